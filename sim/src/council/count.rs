//! Who has a vote, and how the votes stand. It is worked out afresh, since people come and go.

use ic_protocol::{Audience, Effect, PlayerId, VoteRule};

use super::{Vote, is_human, is_person, team, ticks};
use crate::world::World;

/// Somebody who only reloads must not come back to a match that was voided without them.
const ABSENCE_S: u16 = 15;
const MIN_KICK_VOTES: u32 = 2;

#[derive(Default)]
pub(super) struct Count {
    pub(super) voters: u32,
    pub(super) yes: u32,
    pub(super) no: u32,
    pub(super) needed: u32,
}

impl Count {
    fn add(&mut self, ballot: Option<bool>) {
        self.voters += 1;
        self.yes += u32::from(ballot == Some(true));
        self.no += u32::from(ballot == Some(false));
    }
}

pub(super) fn has_vote(world: &World, vote: &Vote, rule: &VoteRule, seat: PlayerId) -> bool {
    let is_absent = || {
        let since_tick = world.player(seat).standing.away_since_tick;
        vote.ballots[seat.index()].is_none()
            && since_tick.is_some_and(|it| {
                world.network_tick().saturating_sub(it) >= ticks(world, ABSENCE_S)
            })
    };
    is_person(world, seat)
        && (rule.audience == Audience::AllPlayers || world.are_allies(vote.proposer, seat))
        && vote.proposal.target != Some(seat)
        && !(rule.effect == Effect::Remake && is_absent())
}

pub(super) fn count(world: &World, vote: &Vote, rule: &VoteRule) -> Count {
    let party = ruling_party(world, vote.proposer).filter(|_| rule.counts_party_once);
    let (mut count, mut within_party) = (Count::default(), Count::default());
    for seat in world.seats().filter(|&seat| has_vote(world, vote, rule, seat)) {
        let is_in_party = party.is_some() && party_of(world, seat) == party;
        let count = if is_in_party { &mut within_party } else { &mut count };
        count.add(vote.ballots[seat.index()]);
    }
    // The party's one vote is that of its own majority.
    if let Count { voters: voters @ 1.., yes, no, .. } = within_party {
        count.add(Some(2 * yes > voters).filter(|&is_yes| is_yes || 2 * no >= voters));
    }
    if rule.effect == Effect::Surrender {
        let has_left = |&seat: &PlayerId| {
            is_human(world, seat) && world.state.council.members[seat.index()].has_left
        };
        team(world, vote.proposer).filter(has_left).for_each(|_| count.add(Some(true)));
    }
    let least = if rule.effect == Effect::Kick { MIN_KICK_VOTES } else { 1 };
    Count { needed: rule.threshold.needed(count.voters).max(least), ..count }
}

fn party_of(world: &World, seat: PlayerId) -> Option<u8> {
    world.info.setup.players[seat.index()].party
}

/// The party that is more than half of a team of three or more, and not all of it.
fn ruling_party(world: &World, seat: PlayerId) -> Option<u8> {
    let team = team(world, seat);
    let size = team.clone().count();
    let members = |party: u8| team.clone().filter(|&it| party_of(world, it) == Some(party)).count();
    team.clone()
        .filter_map(|it| party_of(world, it))
        .find(|&party| (size / 2 + 1..size).contains(&members(party)))
}
