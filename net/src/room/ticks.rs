//! What goes out to each player while a match runs: ticks, tokens and figures.

use ic_protocol::PlayerId;
use ic_protocol::codec::{NativeCodec, OrderCodec};
use ic_protocol::wire::{Lane, ServerMessage};

use super::log::TickLog;
use super::peer::Session;
use super::peers::Peers;
use crate::order_chain::SIGNING_INTERVAL_US;
use crate::{Entropy, RelayCore};

/// A link with more than this unacknowledged gets its next ticks later, from the log.
const BACKLOG_BYTES: usize = 16 * 1024;
/// With more loss than this, a tick goes out twice without waiting for the next.
const LOSSY_PER_MILLE: u32 = 3;

/// Links that are equally far along, as nearly all are, share one encoding.
pub(super) fn send_ticks(log: &TickLog, peers: &mut Peers) {
    let mut shared: Option<(u32, u32, Vec<u8>)> = None;
    for (.., session) in peers.seated() {
        while let Some(had_tick) = session.last_tick.filter(|&tick| tick < log.last_tick())
            && log.reaches_back_to(had_tick)
            && session.link.backlog_bytes(Lane::Orders) < BACKLOG_BYTES
        {
            shared.take_if(|(after_tick, ..)| *after_tick != had_tick);
            let (_, last_tick, bytes) = shared.get_or_insert_with(|| {
                let run = log.instalment_after(had_tick);
                (had_tick, run.last_tick, NativeCodec.encode_ticks(&run))
            });
            session.last_tick = Some(*last_tick);
            session.is_swamped |= session.link.send(Lane::Orders, bytes).is_err();
        }
    }
}

/// The half-secondly exchange with one loaded player.
pub(super) fn check_on(
    (player, session): (PlayerId, &mut Session),
    relay: &mut RelayCore,
    entropy: &mut Entropy,
    now_us: u64,
) {
    let tick = session.last_tick.unwrap_or(0);
    if let Some(token) = relay.next_token(player, now_us, || u32::from_le_bytes(entropy.draw())) {
        session.send(&ServerMessage::Token { tick, token });
    }
    if let Some(feedback) = relay.take_feedback(player) {
        session.send(&ServerMessage::Feedback(feedback));
    }
    let is_overdue = |since_us| now_us > since_us + 3 * SIGNING_INTERVAL_US;
    if session.orders.unsigned_since_us.is_some_and(is_overdue) {
        relay.strike(player, now_us);
    }
}

/// A lossy link gets each tick twice, and once more if its player still sees stalls.
pub(super) fn choose_copies(session: &mut Session, arrival_cushion_us: i32) {
    let is_lossy = session.link.loss_per_mille() > LOSSY_PER_MILLE;
    session.link.set_copies(u8::from(is_lossy) + u8::from(arrival_cushion_us < 0));
}
