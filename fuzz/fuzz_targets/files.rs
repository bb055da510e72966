//! Maps and snapshots. Random bytes get nowhere in either, so the input also patches good ones.
#![no_main]

use std::sync::LazyLock;

use ic_protocol::snapshot::{leaf, merkle_root, split_sections};
use ic_protocol::{LobbySettings, MapChoice};
use ic_sim::Simulation;

static MAP: LazyLock<Vec<u8>> =
    LazyLock::new(|| ic_sim::map_text(&LobbySettings::default().map).unwrap().into_bytes());
static SNAPSHOT: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut sim = Simulation::new(&ic_sim::brawl_setup(16)).unwrap();
    (0..300).for_each(|_| sim.apply_tick(&[]));
    sim.snapshot()
});

fn patched(good: &[u8], patches: &[u8]) -> Vec<u8> {
    let mut bytes = good.to_vec();
    for &[high, low, byte] in patches.as_chunks().0 {
        bytes[usize::from(u16::from_be_bytes([high, low])) % good.len()] = byte;
    }
    bytes
}

/// Gives a snapshot the hash that it should end in, as anybody could.
fn resealed(mut snapshot: Vec<u8>) -> Option<Vec<u8>> {
    snapshot.truncate(snapshot.len() - 32);
    let leaves: Vec<_> = split_sections(&snapshot[21..]).ok()?.into_iter().map(leaf).collect();
    Some([&snapshot[..], &merkle_root(&leaves).0].concat())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for file in [bytes, &patched(&MAP, bytes)] {
        if let Ok(text) = ic_sim::decode_map_file(file) {
            ic_sim::load_map(&MapChoice::Custom(text)).unwrap();
        }
    }
    for snapshot in [bytes, &resealed(patched(&SNAPSHOT, bytes)).unwrap_or_default()] {
        if let Ok(mut sim) = Simulation::restore(snapshot) {
            (0..3).for_each(|_| sim.apply_tick(&[]));
        }
    }
});
