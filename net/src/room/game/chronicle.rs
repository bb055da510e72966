//! The relay cannot see a pause or a vote, so it learns of each from the players or the referee.

use std::collections::BTreeMap;

use ic_protocol::limits::{MAX_ACTS, MAX_PLAYERS};
use ic_protocol::record::{Entry, Note};
use ic_protocol::{Act, PlayerId, PublicKey, SeatId};

use super::{Game, Phase};
use crate::room::journal;
use crate::room::peers::Peers;

/// How long the others have to tell the same story, before the referee is asked.
const PATIENCE_TICKS: u32 = 30;

type Line = (u32, Act);

#[derive(Default)]
pub(super) struct Chronicle {
    pub(super) settled: Vec<Line>,
    /// What each player says that each later line is.
    claims: BTreeMap<(usize, PlayerId), Line>,
    /// Up to this tick the referee has spoken.
    judged_tick: u32,
}

impl Game {
    pub(super) fn claim_acts(&mut self, player: PlayerId, first: u16, lines: Vec<Line>) {
        let Chronicle { settled, claims, judged_tick } = &mut self.chronicle;
        for (place, line) in (usize::from(first)..MAX_ACTS + MAX_PLAYERS).zip(lines) {
            if place >= settled.len() && (*judged_tick + 1..=self.log.last_tick()).contains(&line.0)
            {
                claims.insert((place, player), line);
            }
        }
    }

    pub(super) fn settle_acts(&mut self, peers: &mut Peers, now_us: u64) {
        while let Some(line) = self.agreed_act() {
            self.add_act(line, peers);
        }
        let is_overdue = |&(tick, _): &Line| self.log.last_tick() - tick >= PATIENCE_TICKS;
        if self.rules.has_referee && self.is_on() && self.chronicle.claims.values().any(is_overdue)
        {
            self.ask_referee(peers, now_us);
        }
    }

    pub(super) fn take_referees_acts(&mut self, lines: &[Line], tick: u32, peers: &mut Peers) {
        lines.iter().skip(self.chronicle.settled.len()).for_each(|&line| self.add_act(line, peers));
        self.chronicle.judged_tick = tick;
        self.chronicle.claims.retain(|_, line| line.0 > tick);
    }

    /// The seat of somebody who has been voted out, and still holds it. The room's own host has to stay.
    pub(in crate::room) fn first_voted_out(&self) -> Option<SeatId> {
        self.chronicle.settled.iter().find_map(|(_, act)| {
            let Act::Kicked { player } = act else { return None };
            let contestant = self.contestants.get(player.index()).filter(|it| it.is_held)?;
            (self.opening.keys[player.index()] != self.rules.host).then_some(contestant.seat)
        })
    }

    /// The seat of the player with this key, if the match is over, and they were in it to the end or
    /// their side has won it without them.
    pub(in crate::room) fn seat_after_end(&self, key: PublicKey) -> Option<SeatId> {
        let Phase::Over { result, .. } = &self.phase else { return None };
        let place = self.opening.keys.iter().position(|it| *it == Some(key))?;
        let (player, contestant) = (PlayerId(place as u8), &self.contestants[place]);
        let was_voted_out = self.chronicle.settled.iter().any(|it| it.1 == Act::Kicked { player });
        let has_stayed = contestant.gone_tick.is_none_or(|tick| tick > result.tick);
        ((has_stayed || result.winners.contains(&player)) && !was_voted_out)
            .then_some(contestant.seat)
    }

    /// With a referee it takes everybody's word, and in a ranked match nobody's will do.
    fn agreed_act(&self) -> Option<Line> {
        let (place, holding) = (self.chronicle.settled.len(), self.holding());
        let needed = match self.rules.has_referee {
            true if self.rules.is_ranked => return None,
            true => holding.count().max(2),
            false => holding.count() / 2 + 1,
        };
        let claims =
            || holding.iter().filter_map(|player| self.chronicle.claims.get(&(place, player)));
        claims()
            .find(|&line| claims().filter(|&other| other == line).count() >= needed as usize)
            .copied()
    }

    fn add_act(&mut self, (tick, act): Line, peers: &mut Peers) {
        let Chronicle { settled, claims, .. } = &mut self.chronicle;
        settled.push((tick, act));
        claims.retain(|&(place, _), _| place >= settled.len());
        if self.is_on() {
            journal::record(Entry::Note { tick, note: Note::Act(act) }, peers);
        }
    }
}
