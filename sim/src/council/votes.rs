//! A vote, from its proposal to its effect.

use ic_protocol::limits::MAX_PLAYERS;
use ic_protocol::{
    Act, Audience, Effect, EndReason, OrderError, PlayerId, Proposal, Resolution, VoteRule,
    VoteView,
};

use super::count::{Count, count, has_vote};
use super::proposals::{is_still_meant, rule};
use super::{Vote, departure, is_person, record, require, ticks};
use crate::systems::end_undecided;
use crate::world::World;

pub(super) fn new(world: &World, proposer: PlayerId, proposal: Proposal, rule: &VoteRule) -> Vote {
    Vote {
        // A count of the votes would tell a team that another has called one.
        id: (world.network_tick() as u16).wrapping_mul(MAX_PLAYERS as u16) + u16::from(proposer.0),
        proposer,
        proposal,
        until_tick: world.network_tick().saturating_add(ticks(world, rule.duration_s)),
        ballots: std::array::from_fn(|seat| (seat == proposer.index()).then_some(true)),
    }
}

/// Whether the team of `seat` is in it.
pub(super) fn concerns(world: &World, vote: &Vote, seat: PlayerId) -> bool {
    only_team(world, vote).is_none_or(|proposer| world.are_allies(proposer, seat))
}

pub(super) fn open(world: &mut World, player: PlayerId, proposal: Proposal) {
    let Some(rule) = rule(world, proposal.rule) else { return };
    let (vote, effect) = (new(world, player, proposal, rule), rule.effect);
    let council = &mut world.state.council;
    council.votes.push(vote);

    let called = &mut council.members[player.index()].proposals[usize::from(proposal.rule)];
    *called = called.saturating_add(1);
    record(world, Act::Proposed { player, effect, proposal }, only_team(world, &vote));
}

pub(super) fn check_ballot(world: &World, seat: PlayerId, id: u16) -> Result<(), OrderError> {
    let is_open_to_seat = |vote: &&Vote| {
        vote.id == id
            && rule(world, vote.proposal.rule).is_some_and(|rule| has_vote(world, vote, rule, seat))
    };
    let vote =
        world.state.council.votes.iter().find(is_open_to_seat).ok_or(OrderError::NoSuchVote)?;
    require(vote.ballots[seat.index()].is_none(), OrderError::AlreadyVoted)
}

pub(super) fn cast(world: &mut World, player: PlayerId, id: u16, is_yes: bool) {
    let Some(vote) = world.state.council.votes.iter_mut().find(|vote| vote.id == id) else {
        return;
    };
    vote.ballots[player.index()] = Some(is_yes);
    let vote = *vote;
    record(world, Act::Voted { player, is_yes }, only_team(world, &vote));
}

pub(super) fn cancel(world: &mut World, id: u16) {
    if let Some(place) = world.state.council.votes.iter().position(|vote| vote.id == id) {
        resolve(world, place, Resolution::Cancelled);
    }
}

pub(super) fn settle(world: &mut World) {
    let decided = |world: &World| {
        let mut votes = world.state.council.votes.iter().enumerate();
        votes.find_map(|(place, vote)| Some((place, resolution(world, vote)?)))
    };
    while let Some((place, resolution)) =
        decided(world).filter(|_| world.state.clock.outcome.is_none())
    {
        resolve(world, place, resolution);
    }
}

pub(super) fn view(world: &World, seat: PlayerId) -> Option<VoteView> {
    let is_shown = |vote: &&Vote| seat == PlayerId::NEUTRAL || concerns(world, vote, seat);
    let vote = world.state.council.votes.iter().find(is_shown)?;
    let rule = rule(world, vote.proposal.rule)?;
    let (Count { yes, no, needed, .. }, &Vote { id, proposer, proposal, until_tick, .. }) =
        (count(world, vote, rule), vote);
    let may_vote = check_ballot(world, seat, id).is_ok();
    Some(VoteView {
        id,
        proposer,
        proposal,
        yes: yes as u8,
        no: no as u8,
        needed: needed as u8,
        until_tick,
        may_vote,
    })
}

/// The proposer, if it is for their team alone.
fn only_team(world: &World, vote: &Vote) -> Option<PlayerId> {
    rule(world, vote.proposal.rule)
        .filter(|rule| rule.audience == Audience::Team)
        .map(|_| vote.proposer)
}

fn resolution(world: &World, vote: &Vote) -> Option<Resolution> {
    let rule = rule(world, vote.proposal.rule)?;
    let Count { voters, yes, no, needed } = count(world, vote, rule);
    Some(match vote.proposal.target {
        // Whoever leaves counts as wanting to give up, the proposer too.
        _ if !is_person(world, vote.proposer) && rule.effect != Effect::Surrender => {
            Resolution::ProposerLeft
        }
        Some(target) if !is_still_meant(world, target, rule.effect) => Resolution::Moot,
        _ if yes >= needed => Resolution::Passed,
        _ if voters - no < needed => Resolution::Rejected,
        _ if world.network_tick() >= vote.until_tick => Resolution::Expired,
        _ => return None,
    })
}

fn resolve(world: &mut World, place: usize, resolution: Resolution) {
    let vote = world.state.council.votes.remove(place);
    let Some(&VoteRule { effect, cooldown_s, .. }) = rule(world, vote.proposal.rule) else {
        return;
    };
    let player = vote.proposer;
    record(world, Act::Resolved { player, effect, resolution }, only_team(world, &vote));
    match (effect, vote.proposal.target) {
        _ if resolution != Resolution::Passed => {
            let cooled_tick = world.network_tick().saturating_add(ticks(world, cooldown_s));
            for seat in world.seats() {
                if world.are_allies(player, seat) {
                    let member = &mut world.state.council.members[seat.index()];
                    member.cooled_tick[usize::from(vote.proposal.rule)] = cooled_tick;
                }
            }
        }
        (Effect::Surrender, _) => departure::concede(world, player),
        (Effect::Kick, Some(target)) => departure::kick(world, target),
        (Effect::AiTakeover, Some(target)) => crate::ai::stand_in(world, target),
        (Effect::Remake, _) => end_undecided(world, EndReason::Remake),
        (Effect::Draw, _) => end_undecided(world, EndReason::Agreement),
        _ => {}
    }
}
