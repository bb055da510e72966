#![no_main]

use ic_protocol::fog::StateUpdate;
use ic_protocol::signal::{HostMessage, ServiceMessage, Signal};
use ic_protocol::wire::{self, ClientMessage, ServerMessage};
use ic_protocol::{Invite, View};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(message) = wire::decode::<ClientMessage>(bytes) {
        assert_eq!(wire::decode(&wire::encode(&message)), Ok(message));
    }
    if let Ok(message) = wire::decode::<ServerMessage>(bytes) {
        assert_eq!(wire::decode(&wire::encode(&message)), Ok(message));
    }
    if let Some(signal) = Signal::from_packet(bytes) {
        assert_eq!(Signal::from_packet(&signal.to_packet()), Some(signal));
    }
    if let Ok(message) = wire::decode::<HostMessage>(bytes) {
        assert_eq!(wire::decode(&wire::encode(&message)), Ok(message));
    }
    if let Ok(message) = wire::decode::<ServiceMessage>(bytes) {
        assert_eq!(wire::decode(&wire::encode(&message)), Ok(message));
    }
    if let Ok(update) = StateUpdate::decode(bytes) {
        let count = update.records.len() as u16;
        let mut again = StateUpdate::header(update.tick, update.recipient, count).to_vec();
        update.records.iter().for_each(|record| record.write(&mut again));
        assert_eq!(StateUpdate::decode(&again), Ok(update));
    }
    if let Ok(view) = View::decode(bytes) {
        let mut again = Vec::new();
        view.encode(&mut again);
        assert_eq!(View::decode(&again), Ok(view));
    }
    if let Ok(invite) = String::from_utf8_lossy(bytes).parse::<Invite>() {
        assert_eq!(invite.to_string().parse(), Ok(invite));
    }
});
