//! Holds the table of crates in `docs/architecture.md`.

use std::process::Command;

/// Each crate, and the crates of this workspace that it may name as dependencies.
const MAY_USE: [(&str, &[&str]); 14] = [
    ("ic-protocol", &[]),
    ("ic-sim", &["ic-protocol"]),
    ("ic-sim-module", &["ic-protocol", "ic-sim"]),
    ("ic-replay", &["ic-protocol"]),
    ("ic-net", &["ic-protocol"]),
    ("ic-render", &["ic-protocol"]),
    ("ic-client", &["ic-protocol", "ic-sim", "ic-net", "ic-replay"]),
    ("ic-web", &["ic-protocol", "ic-net", "ic-replay", "ic-client", "ic-render"]),
    ("ic-interop", &["ic-protocol"]),
    ("ic-signaling", &["ic-protocol", "ic-interop"]),
    (
        "ic-server",
        &["ic-protocol", "ic-net", "ic-replay", "ic-signaling", "ic-sim", "ic-sim-module"],
    ),
    (
        "iron-curtain",
        &[
            "ic-protocol",
            "ic-net",
            "ic-replay",
            "ic-client",
            "ic-render",
            "ic-server",
            "ic-sim-module",
        ],
    ),
    (
        "ic",
        &[
            "ic-protocol",
            "ic-sim",
            "ic-sim-module",
            "ic-net",
            "ic-replay",
            "ic-client",
            "ic-interop",
            "ic-server",
        ],
    ),
    ("xtask", &[]),
];

#[test]
fn every_crate_keeps_to_its_row() {
    let mut cargo = Command::new(env!("CARGO"));
    let output = cargo.args(["metadata", "--no-deps", "--format-version", "1"]).output().unwrap();
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let packages = metadata["packages"].as_array().unwrap();
    assert_eq!(packages.len(), MAY_USE.len());
    for package in packages {
        let (name, allowed) = MAY_USE.iter().find(|(name, _)| package["name"] == *name).unwrap();
        let dependencies = package["dependencies"].as_array().unwrap().iter();
        for used in dependencies.filter(|it| it["path"].is_string()).map(|it| &it["name"]) {
            assert!(allowed.iter().any(|allowed| used == allowed), "{name} may not use {used}");
        }
    }
}
