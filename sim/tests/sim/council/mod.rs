//! Each rule of pauses, votes and leaving. Even seats play against odd ones.

mod kicks;
mod leaving;
mod pauses;
mod votes;

use ic_protocol::{
    Act, Effect, KickReason, MapChoice, MatchRules, MatchSetup, MatchType, Motion, OrderError,
    PlayerId, PlayerOrder, Presence, Proposal, Resolution, VoteRule,
};
use ic_sim::Simulation;

use crate::support::*;

const TICKS_PER_S: u32 = 30;
const SURRENDER: Motion = proposal(0, None);
const REMAKE: Motion = proposal(2, None);
const DRAW: Motion = proposal(3, None);
const PAUSE: Motion = Motion::Pause { reason: 0 };

const fn proposal(rule: u8, target: Option<PlayerId>) -> Motion {
    Motion::Propose(Proposal {
        rule,
        target,
        reason: if rule == 1 { Some(KickReason::Afk) } else { None },
    })
}

fn kick(target: u8) -> Motion {
    proposal(1, Some(PlayerId(target)))
}

fn take_over(target: u8) -> Motion {
    proposal(4, Some(PlayerId(target)))
}

struct Match(Simulation);

impl Match {
    /// Under ranked rules, with a vote for an AI's takeover too.
    fn new(team_size: u8, adjust: impl FnOnce(&mut MatchSetup)) -> Self {
        let seats = 2 * team_size;
        let mut setup = in_two_teams(setup(
            MapChoice::Generated { seed: 1, seats },
            1,
            &vec![HUMAN; seats.into()],
        ));
        setup.rules = MatchRules::usual(MatchType::Ranked);
        let mut rule = VoteRule::usual(Effect::AiTakeover);
        rule.key = "ai_takeover".into();
        setup.rules.votes.push(rule);
        adjust(&mut setup);
        Self(Simulation::new(&setup).unwrap())
    }

    /// Nothing has to wait for its gate.
    fn ungated(team_size: u8, adjust: impl FnOnce(&mut MatchSetup)) -> Self {
        Self::new(team_size, |setup| {
            setup.rules.pause.earliest_s = 0;
            setup.rules.votes.iter_mut().for_each(|rule| rule.earliest_s = 0);
            adjust(setup);
        })
    }

    fn of(team_size: u8) -> Self {
        Self::ungated(team_size, |_| {})
    }

    /// Takes a tick, and goes through a snapshot, so that nothing here can be left out of one.
    fn give(&mut self, seat: u8, order: PlayerOrder) {
        self.0.apply_tick(&[stamped(PlayerId(seat), order)]);
        let restored = Simulation::restore(&self.0.snapshot()).unwrap();
        assert_eq!(restored.state_hash(), self.0.state_hash());
        self.0 = restored;
    }

    fn check(&self, seat: u8, motion: Motion) -> Result<(), OrderError> {
        self.0.validate(PlayerId(seat), &PlayerOrder::Motion(motion))
    }

    #[track_caller]
    fn make(&mut self, seat: u8, motion: Motion) {
        assert_eq!(self.check(seat, motion), Ok(()));
        self.give(seat, PlayerOrder::Motion(motion));
    }

    #[track_caller]
    fn cast(&mut self, seats: &[u8], is_yes: bool) {
        for &seat in seats {
            let vote = self.0.council(PlayerId(seat)).vote.expect("an open vote").id;
            self.make(seat, Motion::Cast { vote, is_yes });
        }
    }

    fn set(&mut self, seat: u8, presence: Presence) {
        self.give(seat, PlayerOrder::Presence(presence));
    }

    fn wait_s(&mut self, seconds: u32) {
        run(&mut self.0, seconds * TICKS_PER_S);
    }

    /// Of the latest vote; `None` while it is open.
    fn resolution(&self) -> Option<Resolution> {
        self.0.chronicle().iter().rev().find_map(|&(_, act)| match act {
            Act::Resolved { resolution, .. } => Some(Some(resolution)),
            Act::Proposed { .. } => Some(None),
            _ => None,
        })?
    }

    fn holdings(&self, seat: u8) -> usize {
        view(&self.0, PlayerId::NEUTRAL)
            .entities
            .iter()
            .filter(|entity| entity.owner == PlayerId(seat))
            .count()
    }
}
