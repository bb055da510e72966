//! Maps and snapshots. Random bytes get nowhere in either, so the input also patches good ones.
#![no_main]

use std::sync::LazyLock;

use ic_protocol::{LobbySettings, MapChoice};
use ic_sim::Simulation;
use sha2::{Digest, Sha256};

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
    let (mut rest, mut level) = (&snapshot[21..], Vec::new());
    while !rest.is_empty() {
        let length = u32::from_le_bytes(*rest[1..].first_chunk()?) as usize;
        level.push(Sha256::digest([&[0], rest.split_off(..length + 5)?].concat()).to_vec());
    }
    while level.len() > 1 {
        let parent = |pair: &[Vec<u8>]| match pair {
            [lone] => lone.clone(),
            _ => Sha256::digest([vec![1], pair.concat()].concat()).to_vec(),
        };
        level = level.chunks(2).map(parent).collect();
    }
    Some([snapshot, level.pop()?].concat())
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
