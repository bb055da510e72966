//! Elimination and the end of the match.

use ic_protocol::{Event, Mode, Outcome, PlayerId};

use crate::world::World;

pub(super) fn run(world: &mut World) {
    if world.info.setup.mode == Mode::Conquest {
        for seat in world.seats() {
            if world.is_playing(seat) && world.census[seat.index()].vital == 0 {
                defeat(world, seat);
            }
        }
    }
    let mut survivors = world.seats().filter(|&seat| world.is_playing(seat));
    let first = survivors.next();
    let is_with_first = |seat| first.is_some_and(|first| world.are_allies(first, seat));
    if survivors.all(is_with_first) {
        let winners = world.seats().filter(|&seat| is_with_first(seat)).collect();
        world.state.clock.outcome = Some(Outcome { tick: world.tick(), winners });
    }
}

/// Takes `seat` out of the match. Its derricks turn neutral and all else that it owns blows up.
pub(crate) fn defeat(world: &mut World, seat: PlayerId) {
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
