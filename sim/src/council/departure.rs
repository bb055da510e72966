//! Giving up, leaving and being voted out, and what becomes of the forces.

use ic_protocol::{
    Act, Effect, EndReason, Event, Motion, OrderError, PlayerId, Presence, Proposal,
};

use super::{is_human, is_person, proposals, record, team, votes};
use crate::state::Job;
use crate::systems::defeat;
use crate::world::World;

/// What giving up comes to while another person plays on the team.
fn as_motion(world: &World, seat: PlayerId) -> Option<Result<Motion, OrderError>> {
    team(world, seat).find(|&other| other != seat && is_person(world, other))?;
    let is_surrender =
        |place| proposals::rule(world, place).is_some_and(|it| it.effect == Effect::Surrender);
    let motion = match votes::view(world, seat).filter(|vote| is_surrender(vote.proposal.rule)) {
        Some(vote) => Some(Motion::Cast { vote: vote.id, is_yes: true }),
        None => (0..=u8::MAX)
            .find(|&place| is_surrender(place))
            .map(|rule| Motion::Propose(Proposal { rule, target: None, reason: None })),
    };
    Some(motion.ok_or(OrderError::NotInRules))
}

pub(crate) fn check_surrender(world: &World, seat: PlayerId) -> Result<(), OrderError> {
    as_motion(world, seat).map_or(Ok(()), |motion| super::check(world, seat, motion?))
}

pub(crate) fn surrender(world: &mut World, seat: PlayerId) {
    match as_motion(world, seat) {
        Some(motion) => motion.into_iter().for_each(|motion| super::execute(world, seat, motion)),
        // A bot that was there from the start plays on, and one that only stood in does not.
        None => {
            for other in world.seats() {
                let goes = other == seat || world.are_allies(seat, other) && is_human(world, other);
                if goes && world.is_playing(other) {
                    defeat(world, other, EndReason::Surrender(seat));
                }
            }
        }
    }
}

pub(super) fn concede(world: &mut World, proposer: PlayerId) {
    for seat in world.seats() {
        if world.are_allies(proposer, seat) && world.is_playing(seat) {
            defeat(world, seat, EndReason::TeamSurrender(proposer));
        }
    }
}

pub(crate) fn note_presence(world: &mut World, player: PlayerId, presence: Presence) {
    let tick = world.network_tick();
    world.player_mut(player).standing.away_since_tick =
        (presence == Presence::Away).then_some(tick);
    world.announce(Event::Presence { player, presence });
    let has_stand_in =
        is_human(world, player) && world.state.bots.iter().any(|it| it.seat() == player);
    match presence {
        Presence::Away => {}
        Presence::Back => {
            world.state.clock.returned_tick = tick;
            world.state.bots.retain(|mind| !has_stand_in || mind.seat() != player);
        }
        Presence::Gone if world.state.council.members[player.index()].has_left => {}
        Presence::Gone => {
            world.state.council.members[player.index()].has_left = true;
            record(world, Act::Abandoned { player }, None);
            if !has_stand_in {
                bequeath(world, player);
            }
            dismiss_stand_ins(world, player);
        }
    }
}

pub(super) fn kick(world: &mut World, player: PlayerId) {
    world.state.council.members[player.index()].has_left = true;
    record(world, Act::Kicked { player }, None);
    bequeath(world, player);
}

/// The AI stands in only for as long as somebody on the team is left to play beside it.
fn dismiss_stand_ins(world: &mut World, leaver: PlayerId) {
    if team(world, leaver).any(|seat| is_person(world, seat)) {
        return;
    }
    for seat in world.seats() {
        if world.are_allies(leaver, seat) && is_human(world, seat) && world.is_playing(seat) {
            bequeath(world, seat);
        }
    }
}

/// Deals a leaver's forces and credits out to their teammates, and takes the seat out of the match.
fn bequeath(world: &mut World, leaver: PlayerId) {
    let heirs: Vec<_> =
        team(world, leaver).filter(|&it| it != leaver && world.is_playing(it)).collect();
    let owned = world.state.entities.iter().filter(|entity| entity.owner == leaver);
    let mut estate: Vec<_> = owned.copied().collect();
    // A passenger goes wherever its carrier has gone.
    estate.sort_by_key(|entity| entity.task.job == Job::Ride);
    for entity in estate {
        let is_structure = world.rules[entity.kind].is_structure();
        let holdings = |heir: &PlayerId| {
            let census = &world.census[heir.index()];
            if is_structure { census.structures } else { census.units }
        };
        let carrier =
            world.state.entities.get(entity.task.target).filter(|_| entity.task.job == Job::Ride);
        let heir = heirs
            .iter()
            .copied()
            .min_by_key(holdings)
            .map(|poorest| carrier.map_or(poorest, |it| it.owner));
        heir.into_iter().for_each(|heir| world.hand_over(entity.id, heir));
    }
    if let Some(share) = world.player(leaver).credits.checked_div(heirs.len() as u32) {
        world.player_mut(leaver).credits = 0;
        heirs.iter().for_each(|&heir| world.player_mut(heir).refund(share));
    }
    defeat(world, leaver, EndReason::Departure(leaver));
}
