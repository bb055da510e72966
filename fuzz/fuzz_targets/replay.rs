//! Replays. The input patches, repeats and adds to the blocks of a good one, whose checks are then
//! put right, as anybody could.
#![no_main]

use std::sync::LazyLock;

use ic_client::headless::{BotMatch, Output};
use ic_client::replays::Recording;
use ic_protocol::bytes::{Reader, write_sized};
use ic_protocol::{MatchId, PlayerId, Secret};
use ic_replay::{DesyncReport, Playhead, Replay, ReplayError};
use ic_sim::BuiltIn;
use sha2::{Digest, Sha256};

const START_BYTES: usize = 10;

static GOOD: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let (secret, match_id) = (Secret([1; 32]), MatchId([2; 16]));
    let recording = Recording::new(secret, match_id, 0, Vec::new());
    let mut bots = BotMatch::new(2, 1);
    bots.max_ticks = 620;
    let mut file = Vec::new();
    let mut write = |output| {
        if let Output::Replay(bytes) = output {
            file.extend(bytes);
        }
    };
    bots.run_with(Some(&recording), None, &mut write).unwrap();
    file
});

fn altered(mut script: Reader<'_>) -> Vec<u8> {
    let mut rest = Reader(&GOOD[START_BYTES..]);
    let next = || Some((rest.byte().ok()?, rest.sized().ok()?.to_vec(), rest.array::<4>().ok()?));
    let mut blocks: Vec<_> = std::iter::from_fn(next).map(|(kind, body, _)| (kind, body)).collect();
    while let (Ok([place, kind, offset]), Ok(bytes)) = (script.array(), script.sized()) {
        let place = usize::from(place) % blocks.len();
        match kind {
            0..16 => blocks.insert(place, (kind, bytes.to_vec())),
            16..32 => blocks.insert(place, blocks[usize::from(offset) % blocks.len()].clone()),
            _ => {
                let body = blocks[place].1.iter_mut().skip(offset.into());
                body.zip(bytes).for_each(|(old, new)| *old = *new);
            }
        }
    }
    let mut file = GOOD[..START_BYTES].to_vec();
    let mut chain = Sha256::digest(&file);
    for (kind, body) in blocks {
        let mut block = vec![kind];
        write_sized(&mut block, &body);
        chain = Sha256::new().chain_update(chain).chain_update(&block).finalize();
        file.extend([&block, &chain[..4]].concat());
    }
    file
}

fn play(file: Vec<u8>) -> Result<(), ReplayError> {
    let replay = Replay::read(file)?;
    let _ = (replay.module(), replay.map_text());
    ic_replay::verify(&replay, || Err(ReplayError::NotAReplay)).ok();
    let mut playhead = Playhead::start(&replay, Box::new(BuiltIn::default()))?;
    playhead.seek(&replay, 610)?;
    playhead.view(PlayerId::NEUTRAL)?;
    if replay.summary().ticks < 1_000 {
        DesyncReport::of_replay(&replay, &mut playhead)?;
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    play(bytes.to_vec()).ok();
    play(altered(Reader(bytes))).ok();
});
