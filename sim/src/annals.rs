//! Keeps what the graphs after a match are drawn from. It has no effect on the game.

use ic_protocol::{Annals, Career, KindId, Mode, PlayerId};

use crate::rules::Trait;
use crate::world::World;

const FIRST_INTERVAL_TICKS: u32 = 150;
/// With this many, every second one goes and the interval doubles.
const MAX_SAMPLES: usize = 96;
const MAX_PRODUCTION: usize = 64;

pub(crate) fn new(seats: usize) -> Annals {
    let career = |_| Career {
        samples: Vec::with_capacity(MAX_SAMPLES),
        production: Vec::with_capacity(MAX_PRODUCTION),
    };
    Annals { interval_ticks: FIRST_INTERVAL_TICKS, players: (0..seats).map(career).collect() }
}

pub(crate) fn fit(annals: &Annals, seats: usize) -> bool {
    annals.interval_ticks >= FIRST_INTERVAL_TICKS
        && annals.players.len() == seats
        && annals
            .players
            .iter()
            .all(|it| it.samples.len() <= MAX_SAMPLES && it.production.len() <= MAX_PRODUCTION)
}

pub(crate) fn sample(world: &mut World) {
    if !world.tick().is_multiple_of(world.state.annals.interval_ticks) {
        return;
    }
    let (annals, players) = (&mut world.state.annals, &world.state.players);
    let mut has_thinned = false;
    for ((career, player), census) in annals.players.iter_mut().zip(players).zip(&world.census) {
        career.samples.push([player.standing.credits_earned, census.army_value]);
        if career.samples.len() >= MAX_SAMPLES {
            let mut is_kept = [true, false].into_iter().cycle();
            career.samples.retain(|_| is_kept.next() == Some(true));
            has_thinned = true;
        }
    }
    annals.interval_ticks = annals.interval_ticks.saturating_mul(1 + u32::from(has_thinned));
}

/// Ends each seat's samples with its final figures, in place of any sample of the same tick.
pub(crate) fn sample_end(world: &mut World) {
    let earlier = world.tick().div_ceil(world.state.annals.interval_ticks) as usize;
    let (annals, players) = (&mut world.state.annals, &world.state.players);
    for ((career, player), census) in annals.players.iter_mut().zip(players).zip(&world.census) {
        career.samples.truncate(earlier);
        career.samples.push([player.standing.credits_earned, census.army_value]);
    }
}

pub(crate) fn note_production(world: &mut World, owner: PlayerId, kind: KindId) {
    let (tick, made) = (world.tick(), &world.rules[kind]);
    let is_news = tick > 0 && world.info.setup.mode == Mode::Conquest;
    let Some(career) = world.state.annals.players.get_mut(owner.index()).filter(|_| is_news) else {
        return;
    };
    let is_first = career.production.iter().all(|&(_, earlier)| earlier != kind);
    if career.production.len() < MAX_PRODUCTION
        && (is_first || made.is_structure() && made.has(Trait::Vital))
    {
        career.production.push((tick, kind));
    }
}
