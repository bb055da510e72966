//! OpenRA's list and answers, and CnCNet's IRC. The input also completes good beginnings.
#![no_main]

use ic_interop::cncnet::Listener;
use ic_interop::openra::{MasterAnswer, read_master_list};

const BEGINNINGS: [&str; 4] = [
    "",
    r#"[{"address":"192.0.2.1:1","state":1,"mod":"ra","clients":[{"name":"a"}],"version":""#,
    "Game:\n\tAddress: 192.0.2.1:1\n\tState: 1\n\tMod: ra\n\t",
    ":a!b@c NOTICE #games :\u{1}GAME R;1;4;#r;t;",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    MasterAnswer::read(bytes).to_string();
    for beginning in BEGINNINGS {
        let (text, mut listener) =
            ([beginning.as_bytes(), bytes].concat(), Listener::new(&["#games".into()]));
        listener.connect(1, 0);
        listener.receive(&text, 0).ok();
        for game in read_master_list(&text).unwrap_or_default().into_iter().chain(listener.games(0))
        {
            assert!(!game.title.contains(char::is_control));
            assert!(game.link.is_empty() || game.link.starts_with("openra-"));
        }
        for line in (0..8).filter_map(|step| listener.poll_line(step * 2_500).unwrap()) {
            assert_eq!(line.matches(['\r', '\n']).count(), 2);
        }
    }
});
