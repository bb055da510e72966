//! What the ladder needs to know of a ranked match.

use ic_protocol::ladder::Queue;
use ic_protocol::{Act, COUNTDOWN_S, PlayerId};

use super::{Game, Phase};
use crate::room::{Contender, Paired, Participant, Settlement};

impl Game {
    /// Once, when the match is over.
    pub(in crate::room) fn take_settlement(&mut self, queue: Queue) -> Option<Settlement> {
        let Phase::Over { result, .. } = &self.phase else { return None };
        if std::mem::replace(&mut self.is_settled, true) {
            return None;
        }
        let players = &self.opening.setup.players;
        Some(Settlement {
            match_id: self.opening.match_id,
            queue,
            ending: Some(result.ending),
            winner: result.winners.first().and_then(|seat| players.get(seat.index())?.team),
            played_s: self.game_time_s(result.tick),
            players: (0..players.len() as u8)
                .filter_map(|seat| self.participant(PlayerId(seat)))
                .collect(),
        })
    }

    fn participant(&self, player: PlayerId) -> Option<Participant> {
        let (setup, contestant) = (&self.opening.setup, &self.contestants[player.index()]);
        let (seat, acts) = (&setup.players[player.index()], &self.chronicle.settled);
        let tick_of =
            |wanted: Act| acts.iter().find(|(_, act)| *act == wanted).map(|&(tick, _)| tick);
        let kicked_tick = tick_of(Act::Kicked { player });
        // Somebody who never came back left when their connection did.
        let gone_tick =
            tick_of(Act::Abandoned { player }).map(|tick| contestant.away_tick.unwrap_or(tick));
        let is_own_pause = |(_, act): &&(u32, Act)| matches!(*act, Act::Paused { player: who, .. } if who == player);
        let pauses = acts.iter().filter(is_own_pause).count();
        let who = Contender { key: self.opening.keys[player.index()]?, name: seat.name.clone() };
        Some(Participant {
            seat: Paired { who, team: seat.team?, party: seat.party },
            parting_orders: contestant.parting_orders,
            left_s: kicked_tick.or(gone_tick).map(|tick| self.game_time_s(tick)),
            was_kicked: kicked_tick.is_some(),
            used_all_pauses: setup
                .rules
                .pause
                .per_player
                .is_some_and(|most| pauses >= usize::from(most.max(1))),
        })
    }

    pub(super) fn game_time_s(&self, tick: u32) -> u32 {
        let speed = self.opening.setup.speed;
        let (mut paused_ticks, mut since_tick) = (0, None);
        for &(at, act) in self.chronicle.settled.iter().filter(|&&(at, _)| at <= tick) {
            match act {
                Act::Paused { .. } => since_tick = Some(at),
                Act::Resumed { .. } if let Some(since) = since_tick.take() => {
                    paused_ticks +=
                        tick.min(at + speed.ticks_in(COUNTDOWN_S)).saturating_sub(since);
                }
                _ => {}
            }
        }
        speed.seconds_in(since_tick.unwrap_or(tick).saturating_sub(paused_ticks))
    }
}
