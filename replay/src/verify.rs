//! Checks every signature of a replay, and then plays it again from its start.

use ic_protocol::abi::Machine;
use ic_protocol::limits::MAX_SNAPSHOT_BYTES;
use ic_protocol::record::{Ending, MatchResult};
use ic_protocol::{Controller, PlayerId, StateHash};
use serde::Serialize;

use crate::signatures::{check_attestations, check_seals};
use crate::{Playhead, Replay, ReplayError};

/// What [`verify`] has checked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Verified {
    /// The state hash that playing it again ends in.
    pub hash: StateHash,
    /// The recorded hashes and keyframes that it passed on the way.
    pub states: u32,
    /// The orders that people gave.
    pub orders: u32,
    /// Those of them that their own signatures cover. The last few of a connection may lack one.
    pub signed_orders: u32,
}

/// Checks that `replay` is whole, that its signer signed every byte, and that the sim which `open`
/// gives comes to every hash and to the result in it. No sim is opened for a file that fails before.
///
/// Anybody can sign a replay, so compare the signer in its header with the key that you expect.
///
/// # Errors
/// With the first thing that is wrong.
pub fn verify(
    replay: &Replay,
    open: impl FnOnce() -> Result<Box<dyn Machine>, ReplayError>,
) -> Result<Verified, ReplayError> {
    check_seals(replay)?;
    let result = match (replay.flaw(), replay.certified_result()) {
        (None, Some(certified)) => &certified.result,
        (flaw, _) => return Err(flaw.cloned().unwrap_or(ReplayError::Incomplete(0))),
    };
    let (orders, signed_orders) = check_attestations(replay)?;
    let mut playhead = Playhead::start(replay, open()?)?;
    check_header(replay, &playhead)?;
    let mut states = check_tick(replay, &mut playhead)?;
    while playhead.step(replay, None)? {
        states += check_tick(replay, &mut playhead)?;
    }
    let (tick, hash) = (playhead.tick(), playhead.state_hash()?);
    let outcome = playhead.view(PlayerId::NEUTRAL)?.outcome;
    let is_same = match result.hash {
        Some(_) => {
            outcome.as_ref().is_none_or(|outcome| outcome.tick == tick)
                && *result == MatchResult::of(tick, hash, outcome.as_ref())
        }
        // With no hash to stand on, a result can only say that nothing was decided.
        None => {
            result.winners.is_empty()
                && matches!(
                    result.ending,
                    Ending::Abandoned | Ending::DesyncTerminated | Ending::Remade
                )
        }
    };
    let verified = Verified { hash, states, orders, signed_orders };
    is_same.then_some(verified).ok_or(ReplayError::Differs { what: "result", tick })
}

fn check_header(replay: &Replay, playhead: &Playhead) -> Result<(), ReplayError> {
    let (header, setup) = (&replay.summary().header, &playhead.info().setup);
    let stated = header.players.iter().map(|it| (&it.name, it.team, it.is_bot));
    let played =
        setup.players.iter().map(|it| (&it.name, it.team, it.controller != Controller::Human));
    let is_same = stated.eq(played) && header.tick_us == setup.speed.tick_us();
    is_same.then_some(()).ok_or(ReplayError::Differs { what: "set-up", tick: 0 })
}

/// Compares the playhead's state with all that the replay says of its tick. Gives how much that was.
pub(crate) fn check_tick(replay: &Replay, playhead: &mut Playhead) -> Result<u32, ReplayError> {
    let (tick, index, mut checks) = (playhead.tick(), &replay.index, 0);
    let mut ensure = |holds: bool, what| {
        checks += 1;
        holds.then_some(()).ok_or(ReplayError::Differs { what, tick })
    };
    if let Some((first_tick, span)) = index.sync_hashes.range(..=tick).next_back()
        && let Some(logged) = replay.at(span).as_chunks().0.get((tick - first_tick) as usize)
    {
        ensure(playhead.sync_hash()?.0 == u64::from_le_bytes(*logged), "fast hash")?;
    }
    if let Some(hash) = index.hashes.get(&tick) {
        ensure(playhead.state_hash()? == *hash, "state hash")?;
    }
    if let Some((hash, span)) = index.keyframes.get(&tick) {
        let is_same = playhead.snapshot()? == replay.unpack(span, MAX_SNAPSHOT_BYTES)?;
        ensure(is_same && playhead.state_hash()? == *hash, "keyframe")?;
    }
    Ok(checks)
}
