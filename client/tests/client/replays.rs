//! A server's replay, whole, cut and tampered with. The blocks are read as `docs/replays.md` says.

use std::sync::LazyLock;

use ic_client::session::Command;
use ic_protocol::bytes::{Reader, write_sized};
use ic_protocol::record::{Entry, Opening};
use ic_protocol::{PlayerId, PlayerOrder, Secret};
use ic_replay::{Origin, Playhead, RecordedBy, Recorder, Replay, ReplayError};
use ic_sim::BuiltIn;
use sha2::{Digest, Sha256};

use crate::table::Table;
use crate::{duel, verify};

const START_BYTES: usize = 10;

/// It has every kind of block that a server writes for a sound match, and a desync.
fn recorded() -> Table {
    let mut table = duel(1);
    table.tell(0, Command::Chat("hello".into()));
    table.tell(1, Command::InjectDesync(0));
    table.wait_s(21);
    table.finish();
    table
}

static FILE: LazyLock<Vec<u8>> = LazyLock::new(|| recorded().host.replay);

fn blocks(file: &[u8]) -> Vec<(u8, Vec<u8>)> {
    let mut rest = Reader(&file[START_BYTES..]);
    let next = || Some((rest.byte().ok()?, rest.sized().ok()?.to_vec(), rest.array::<4>().ok()?));
    std::iter::from_fn(next).map(|(kind, body, _)| (kind, body)).collect()
}

/// With the checks that anybody can work out.
fn assemble(blocks: &[(u8, Vec<u8>)]) -> Vec<u8> {
    let mut file = FILE[..START_BYTES].to_vec();
    let mut chain = Sha256::digest(&file);
    for (kind, body) in blocks {
        let mut block = vec![*kind];
        write_sized(&mut block, body);
        chain = Sha256::new().chain_update(chain).chain_update(&block).finalize();
        file.extend([&block, &chain[..4]].concat());
    }
    file
}

#[test]
fn changing_adding_or_dropping_any_one_byte_fails_verification() {
    verify(&FILE).unwrap();
    for place in 0..FILE.len() {
        let (before, byte, after) = (&FILE[..place], FILE[place], &FILE[place + 1..]);
        for middle in [&[byte ^ 1 << (place % 8)][..], &[], &[byte, byte]] {
            assert!(verify(&[before, middle, after].concat()).is_err(), "byte {place}: {middle:?}");
        }
    }
}

#[test]
fn a_change_with_its_checks_put_right_fails_on_a_signature() {
    let good = blocks(&FILE);
    assert_eq!(assemble(&good), *FILE);
    let mut kinds = Vec::from_iter(good.iter().map(|(kind, _)| *kind));
    kinds.sort_unstable();
    kinds.dedup();
    assert_eq!(kinds, [1, 2, 3, 4, 5, 6, 8, 10, 11, 12, 13, 14]);
    for place in 0..good.len() {
        let (mut changed, mut dropped) = (good.clone(), good.clone());
        *changed[place].1.last_mut().unwrap() ^= 1;
        dropped.remove(place);
        for forged in [changed, dropped] {
            let replay = Replay::read(assemble(&forged));
            let ran = |_| panic!("block {place} was changed, and the sim was opened");
            assert!(replay.and_then(|it| ic_replay::verify(&it, || ran(()))).is_err());
        }
    }
}

#[test]
fn a_file_cut_anywhere_plays_up_to_its_last_whole_block() {
    let (whole, good) = (Replay::read(FILE.clone()).unwrap(), blocks(&FILE));
    let ends = Vec::from_iter((2..=good.len()).map(|count| assemble(&good[..count]).len()));
    let hash_at = |replay: &Replay, tick| {
        let mut playhead = Playhead::start(replay, Box::new(BuiltIn::default())).unwrap();
        playhead.seek(replay, tick).unwrap();
        playhead.state_hash().unwrap()
    };
    for length in 1..FILE.len() {
        let read = Replay::read(FILE[..length].to_vec());
        let Some(&end) = ends.iter().rfind(|&&end| end <= length) else {
            assert_eq!(read.err(), Some(ReplayError::Incomplete(0)));
            continue;
        };
        let (replay, ticks) = (read.as_ref().unwrap(), read.as_ref().unwrap().summary().ticks);
        assert_eq!(
            (replay.summary().bytes, replay.flaw()),
            (end as u32, Some(&ReplayError::Incomplete(ticks)))
        );
        if length % 499 == 0 {
            assert_eq!(hash_at(replay, u32::MAX), hash_at(&whole, ticks));
        }
    }
}

#[test]
fn not_even_its_signer_can_change_an_order_or_the_winner() {
    let (entries, replay) = (recorded().host.entries, Replay::read(FILE.clone()).unwrap());
    let header = &replay.summary().header;
    let opening = Opening {
        match_id: header.match_id,
        started_unix_s: 0,
        setup: Playhead::start(&replay, Box::new(BuiltIn::default())).unwrap().info().setup.clone(),
        keys: header.players.iter().map(|seat| seat.key).collect(),
    };
    let signed_anew = |change: fn(&mut Entry)| {
        let (secret, recorded_by) = (&Secret([1; 32]), RecordedBy::Server);
        let origin = Origin::new(secret, recorded_by, header.sim_id);
        let mut recorder = Recorder::begin(&opening, &origin);
        for mut entry in entries.clone() {
            change(&mut entry);
            recorder.record(&entry);
        }
        verify(&recorder.take_bytes()).err()
    };
    assert_eq!(signed_anew(|_| {}), None);
    let other_winner = signed_anew(|entry| {
        if let Entry::End(result) = entry {
            result.winners = vec![PlayerId(1)];
        }
    });
    assert!(matches!(other_winner, Some(ReplayError::Differs { what: "result", .. })));
    let false_surrender = signed_anew(|entry| {
        if let Entry::Tick(tick) = entry {
            let own = tick.orders.iter_mut().filter(|it| it.player == PlayerId(0));
            own.for_each(|it| it.order = PlayerOrder::Surrender);
        }
    });
    assert_eq!(false_surrender, Some(ReplayError::BadAttestation(0)));
}

#[test]
fn a_block_that_unpacks_past_its_limit_is_refused() {
    let bomb = ic_protocol::bytes::deflate(&vec![0; 7 << 20]);
    for kind in [2, 3, 4, 8] {
        let mut blocks = blocks(&FILE);
        let (_, body) = blocks.iter_mut().find(|block| block.0 == kind).unwrap();
        body.splice(if kind == 8 { 36.. } else { 0.. }, bomb.iter().copied());
        let replay = Replay::read(assemble(&blocks)).unwrap();
        let mut playhead = Playhead::start(&replay, Box::new(BuiltIn::default()));
        let error = match kind {
            3 => replay.map_text().err(),
            4 => replay.module().err(),
            8 => playhead.as_mut().unwrap().seek(&replay, 620).err(),
            _ => playhead.err(),
        };
        assert!(matches!(error, Some(ReplayError::Damaged(_))), "kind {kind}: {error:?}");
    }
}

#[test]
fn a_later_format_is_named_and_a_later_kind_of_block_is_skipped() {
    let mut later = FILE.clone();
    later[8] = 2;
    assert_eq!(Replay::read(later).err(), Some(ReplayError::Version(2)));
    let mut blocks = blocks(&FILE);
    blocks.insert(5, (200, vec![1, 2, 3]));
    assert_eq!(Replay::read(assemble(&blocks)).unwrap().flaw(), None);
}
