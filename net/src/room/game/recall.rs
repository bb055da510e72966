//! Brings a match back to where its journal left it.

use ic_protocol::record::{Entry, Note};
use ic_protocol::wire::{Notice, ServerMessage};
use ic_protocol::{PlayerId, PlayerOrder, TickOrders};

use super::ticks::UNWRITTEN_TICKS;
use super::{Game, Phase};
use crate::room::RoomEvent;
use crate::room::journal::{self, Line};
use crate::room::peer::Session;
use crate::room::peers::Peers;

/// A match has gone back to `tick`, because its journal lost what came later.
pub(super) struct Rewind {
    tick: u32,
    /// The players whose sims are known to have none of the lost ticks.
    cleared: Vec<PlayerId>,
}

impl Game {
    pub(in crate::room) fn recall(&mut self, line: Line) {
        match line {
            Line::Record(Entry::Tick(tick)) if tick.tick > self.log.last_tick() => {
                for stamped in &tick.orders {
                    let contestant = self.contestants.get_mut(stamped.player.index());
                    if let (PlayerOrder::Presence(presence), Some(it)) =
                        (&stamped.order, contestant)
                    {
                        it.announced = *presence;
                    }
                }
                self.journalled_tick = tick.tick;
                self.take_in(tick);
            }
            Line::Record(Entry::Hash { tick, hash }) => _ = self.ledger.recorded.insert(tick, hash),
            Line::Record(Entry::Keyframe(keyframe)) => {
                self.ledger.recorded.insert(keyframe.tick, keyframe.hash);
                self.vault.store(keyframe);
                self.show_spectators(0);
                self.tidy_vault();
            }
            Line::Record(Entry::Withdrawal { tick }) => self.forget_from(tick),
            Line::Record(Entry::Note { tick, note: Note::Act(act) }) => {
                self.chronicle.settled.push((tick, act))
            }
            Line::Record(Entry::Note { note: Note::Repaired { player }, .. }) => {
                self.owe_repair(player, true)
            }
            Line::Record(Entry::Note { note: Note::Restarted, .. }) => self.restarts += 1,
            Line::Mended(player) => self.owe_repair(player, false),
            Line::Record(Entry::Desync(_)) => self.disputes.inquests += 1,
            Line::Record(Entry::End(result)) => self.enter_aftermath(result, 0),
            Line::Voucher(voucher) => _ = self.vault.add_voucher(voucher),
            Line::Refereed(tick) => self.vault.mark_refereed(tick),
            Line::Rewound(tick) => self.rewind = Some(Rewind { tick, cleared: Vec::new() }),
            Line::Record(_) | Line::Tab(..) | Line::Chat(_) | Line::Lobby(_) => {}
        }
    }

    /// A game that is known to be wrong must not count as a witness after a restart.
    fn owe_repair(&mut self, player: PlayerId, is_owed: bool) {
        self.contestants
            .get_mut(player.index())
            .into_iter()
            .for_each(|it| it.needs_repair = is_owed);
    }

    /// Call it after the last line. Gives the tick that the match goes on from.
    pub(in crate::room) fn take_up_again(&mut self) -> u32 {
        let tick = self.journalled_tick + UNWRITTEN_TICKS;
        self.restarts += 1;
        self.log.push(TickOrders { tick, orders: Vec::new() });
        // Whatever was recorded on one player's word alone can still be contradicted.
        self.ledger.reopen_from(self.vault.base_tick());
        self.show_spectators(0);
        if let Phase::Over { .. } = self.phase {
            self.shown_tick = tick;
        }
        tick
    }

    /// Call it before any tick has closed since the restart.
    pub(in crate::room) fn mark_rewound(&mut self, peers: &mut Peers) {
        let tick = self.log.last_tick();
        if !self.is_on() || self.rewind.as_ref().is_some_and(|it| it.tick == tick) {
            return;
        }
        self.rewind = Some(Rewind { tick, cleared: Vec::new() });
        journal::write(Line::Rewound(tick), peers);
        peers.announce(RoomEvent::Rewound { tick });
        let notice = self.rewind_notice(tick);
        for (_, session) in peers.admitted().filter(|(_, it)| it.attendance.has_resumed()) {
            session.send(&notice);
        }
    }

    /// A stalled disk can lose the end of a journal and of its replay alike. Then the only sign is a
    /// player who comes back with a `tick` that the room never closed.
    pub(super) fn proves_rewind(&self, player: Option<PlayerId>, tick: u32) -> bool {
        let is_waiting = self.restarts > 0 && matches!(self.phase, Phase::Loading { .. });
        is_waiting && player.is_some() && tick > self.log.last_tick()
    }

    /// Tells a returning connection of any rewind. True if its sim, at `tick`, may have lost ticks in it.
    pub(super) fn tell_of_rewind(&mut self, session: &mut Session, tick: u32) -> bool {
        let player = self.player_of(session);
        let Some(rewind) = &mut self.rewind else { return false };
        let is_cleared = player.is_some_and(|it| rewind.cleared.contains(&it));
        if !is_cleared {
            rewind.cleared.extend(player);
        }
        let rewind_tick = rewind.tick;
        session.send(&self.rewind_notice(rewind_tick));
        !is_cleared && tick > 0
    }

    fn rewind_notice(&self, tick: u32) -> ServerMessage {
        ServerMessage::Notice(Notice::Rewound { game_time_s: self.game_time_s(tick) })
    }
}
