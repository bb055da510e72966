#![no_main]

use ic_protocol::wire::{self, ClientMessage, ServerMessage};
use ic_protocol::{JoinCode, View};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(message) = wire::decode::<ClientMessage>(bytes) {
        assert_eq!(wire::decode(&wire::encode(&message)), Ok(message));
    }
    if let Ok(message) = wire::decode::<ServerMessage>(bytes) {
        assert_eq!(wire::decode(&wire::encode(&message)), Ok(message));
    }
    if let Ok(view) = View::decode(bytes) {
        let mut again = Vec::new();
        view.encode(&mut again);
        assert_eq!(View::decode(&again), Ok(view));
    }
    if let Ok(code) = String::from_utf8_lossy(bytes).parse::<JoinCode>() {
        assert_eq!(code.to_string().parse(), Ok(code));
    }
});
