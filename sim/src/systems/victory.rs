//! Elimination and the end of the match.

use ic_protocol::{EndReason, Event, Mode, Outcome, PlayerId};

use crate::world::World;

pub(crate) fn judge(world: &mut World) {
    if world.info.setup.mode == Mode::Conquest {
        for seat in world.seats() {
            if world.is_playing(seat) && world.census[seat.index()].vital == 0 {
                defeat(world, seat, EndReason::Elimination);
            }
        }
    }
    let mut survivors = world.seats().filter(|&seat| world.is_playing(seat));
    let first = survivors.next();
    let is_with_first = |seat| first.is_some_and(|first| world.are_allies(first, seat));
    if survivors.all(is_with_first) {
        let winners = world.seats().filter(|&seat| is_with_first(seat)).collect();
        end(world, winners, world.state.clock.last_defeat);
    }
}

pub(crate) fn end_undecided(world: &mut World, reason: EndReason) {
    end(world, Vec::new(), reason);
}

fn end(world: &mut World, winners: Vec<PlayerId>, reason: EndReason) {
    world.state.clock.outcome =
        Some(Outcome { tick: world.network_tick(), winners, reason: Some(reason) });
}

/// Takes `seat` out of the match. Its derricks turn neutral and all else that it owns blows up.
pub(crate) fn defeat(world: &mut World, seat: PlayerId, reason: EndReason) {
    world.state.clock.last_defeat = reason;
    let player = world.player_mut(seat);
    player.standing.defeated = true;
    player.queues = Default::default();
    world.announce(Event::Defeated { player: seat });
    for slot in 0..world.state.entities.slots.len() {
        let entity = &world.state.entities[slot];
        if entity.exists() && entity.owner == seat {
            if world.rules[entity.kind].income > 0 {
                world.transfer(entity.id, PlayerId::NEUTRAL);
            } else {
                world.destroy(entity.id);
            }
        }
    }
}
