//! Whether a vote may be called.

use ic_protocol::limits::MAX_VOTE_TYPES;
use ic_protocol::{Audience, Effect, OrderError, PlayerId, Proposal, VoteRule};

use super::{Vote, count, is_person, require, require_time, team, ticks, votes};
use crate::world::World;

pub(super) fn rule(world: &World, place: u8) -> Option<&VoteRule> {
    let place = Some(usize::from(place)).filter(|&place| place < MAX_VOTE_TYPES)?;
    world.info.setup.rules.votes.get(place).filter(|rule| rule.is_enabled)
}

pub(super) fn check(world: &World, seat: PlayerId, proposal: Proposal) -> Result<(), OrderError> {
    let rule = rule(world, proposal.rule).ok_or(OrderError::NotInRules)?;
    let (council, place) = (&world.state.council, usize::from(proposal.rule));
    let member = &council.members[seat.index()];
    require(!rule.needs_team || team(world, seat).count() > 1, OrderError::NoTeam)?;
    let is_in_the_way = |vote: &Vote| votes::concerns(world, vote, seat);
    require(!council.votes.iter().any(is_in_the_way), OrderError::VoteInProgress)?;
    require(rule.latest_s.is_none_or(|it| world.tick() <= ticks(world, it)), OrderError::TooLate)?;
    let has_one = rule.per_player.is_none_or(|most| member.proposals[place] < most);
    require(has_one, OrderError::NoProposalLeft)?;
    require_time(world, world.tick(), ticks(world, rule.earliest_s))?;
    require_time(world, world.network_tick(), member.cooled_tick[place])?;
    require(!rule.needs_reason || proposal.reason.is_some(), OrderError::NoReason)?;
    match (proposal.target, rule.effect.has_target()) {
        (Some(target), true) => check_target(world, seat, target, rule)?,
        (None, false) => {}
        (Some(_), false) => return Err(OrderError::NotInRules),
        (None, true) => return Err(OrderError::NotATeammate),
    }
    let count = count::count(world, &votes::new(world, seat, proposal, rule), rule);
    require(count.voters >= count.needed, OrderError::TooFewVoters)?;
    // Last, so that no other answer depends on a vote that is another team's secret.
    require(rule.audience == Audience::Team || council.votes.is_empty(), OrderError::VoteInProgress)
}

fn check_target(
    world: &World,
    seat: PlayerId,
    target: PlayerId,
    rule: &VoteRule,
) -> Result<(), OrderError> {
    let is_teammate = target != seat && is_person(world, target) && world.are_allies(seat, target);
    require(is_teammate, OrderError::NotATeammate)?;
    require(is_still_meant(world, target, rule.effect), OrderError::NotAway)?;
    let playing = team(world, seat).filter(|&other| world.is_playing(other));
    require(!rule.protects_last_player || playing.clone().count() > 2, OrderError::LastPlayer)?;
    let value = |seat: PlayerId| u64::from(world.census[seat.index()].value);
    let team_value: u64 = playing.map(value).sum();
    let is_fair = rule
        .protected_value_percent
        .is_none_or(|percent| value(target) * 100 <= team_value * u64::from(percent));
    require(is_fair, OrderError::TooValuable)
}

/// Whether `effect` could still be had on the player that a vote names.
pub(super) fn is_still_meant(world: &World, target: PlayerId, effect: Effect) -> bool {
    let is_vacant = || {
        world.player(target).standing.away_since_tick.is_some()
            && world.state.bots.iter().all(|mind| mind.seat() != target)
    };
    is_person(world, target) && (effect != Effect::AiTakeover || is_vacant())
}
