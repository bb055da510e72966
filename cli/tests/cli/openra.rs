use std::fs;
use std::path::Path;

use crate::{complaint, ic, json, printed};

/// Real replays are other people's, so they lie outside the repository, with their counts.
#[test]
fn real_replays_give_their_known_counts() {
    let usual = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/openra");
    let samples = std::env::var("IC_OPENRA_SAMPLES").unwrap_or(usual.into());
    let Ok(expected) = fs::read(Path::new(&samples).join("expected.json")) else {
        // Written past the harness, which would hide it.
        let note = b"skipped: no OpenRA replays; name their folder in IC_OPENRA_SAMPLES\n";
        return std::io::Write::write_all(&mut std::io::stderr(), note).unwrap();
    };
    let expected: Vec<serde_json::Map<_, _>> = serde_json::from_slice(&expected).unwrap();
    assert!(!expected.is_empty());
    for mut counts in expected {
        let file = format!("{samples}/{}", counts.remove("file").unwrap().as_str().unwrap());
        let report = json(ic(&["openra", "inspect", &file, "--json"]).output().unwrap());
        counts.iter().for_each(|(key, value)| assert_eq!(&report[key], value, "{file}: {key}"));
        assert_eq!(report["damage"], serde_json::json!([]));
        assert!(printed(ic(&["openra", "inspect", &file]).output().unwrap()).contains(" start "));
    }
}

#[test]
fn damage_is_named_and_another_file_is_refused() {
    let (dir, text) = (tempfile::tempdir().unwrap(), "Handshake:\n\tVersion: release-20231010");
    let order = [b"\xfe\x10HandshakeRequest", &[text.len() as u8][..], text.as_bytes()].concat();
    let file = dir.path().join("cut.orarep");
    fs::write(
        &file,
        [&[0; 4], &[order.len() as u8 + 4, 0, 0, 0], &[0; 4], &order[..], &[0; 5]].concat(),
    )
    .unwrap();
    let report = json(ic(&["openra", "inspect", "--json"]).arg(&file).output().unwrap());
    assert_eq!((&report["orders"], &report["layout"]), (&1.into(), &"G".into()));
    assert!(report["damage"][0].as_str().unwrap().contains("cut short"));
    assert!(complaint(&["openra", "inspect", "Cargo.toml"]).contains("not an OpenRA replay"));
}
