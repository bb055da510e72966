//! Brings a match back to where its journal left it.

use ic_protocol::record::{Entry, Note};
use ic_protocol::{PlayerId, PlayerOrder, TickOrders};

use super::ticks::UNWRITTEN_TICKS;
use super::{Game, Phase};
use crate::room::journal::Line;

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
            Line::Record(_) | Line::Tab(..) => {}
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
}
