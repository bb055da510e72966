//! The AI's levels against each other, one against one, on the maps with two seats in turn.

#![expect(clippy::disallowed_types, reason = "shares are fractions")]

mod report;

use ic_protocol::BotLevel::{self, Easy, Hard, Normal};
use ic_protocol::{
    Controller, GameSpeed, LobbySettings, MapChoice, MatchSetup, PlayerId, PlayerSetup,
};
use ic_sim::{Simulation, built_in_maps};

const SEEDS: u64 = 100;
const TICKS_PER_MINUTE: u32 = 30 * 60;
const LIMIT_TICKS: u32 = 40 * TICKS_PER_MINUTE;

struct Played {
    ticks: u32,
    /// `None` for a draw, or when the time ran out.
    winner: Option<PlayerId>,
    has_ended: bool,
}

fn main() {
    let mut figures = Vec::new();
    let mut all = Vec::new();
    for levels in [[Normal, Easy], [Hard, Normal], [Easy; 2], [Normal; 2], [Hard; 2]] {
        let [first, second] = levels.map(|level| level.name().to_lowercase());
        eprintln!("Playing {first} against {second}");
        let mut played: Vec<_> = (0..SEEDS).map(|seed| play(levels, seed)).collect();
        let first_wins = wins(&played, 0);
        if first == second {
            // Swapping equal levels would replay the same match, so the second hundred are new.
            played.extend((SEEDS..2 * SEEDS).map(|seed| play(levels, seed)));
            let share = percent(wins(&played, 0), wins(&played, 0) + wins(&played, 1));
            figures.push((format!("{first}_first_seat_percent"), share));
        } else {
            let swapped: Vec<_> =
                (0..SEEDS).map(|seed| play([levels[1], levels[0]], seed)).collect();
            let total_wins = first_wins + wins(&swapped, 1);
            played.extend(swapped);
            let share = percent(total_wins, played.len());
            figures.push((format!("{first}_beats_{second}_percent"), share));
        }
        played.sort_by_key(|one| one.ticks);
        let minutes = f64::from(played[played.len() / 2].ticks) / f64::from(TICKS_PER_MINUTE);
        figures.push((format!("{first}_{second}_median_minutes"), minutes));
        figures.push((format!("{first}_{second}_ended_percent"), ended_percent(&played)));
        all.extend(played);
    }
    figures.push(("ended_within_40_minutes_percent".to_owned(), ended_percent(&all)));
    figures.push(("matches".to_owned(), all.len() as f64));
    report::print(&figures);
}

/// A match with the credits and army that a lobby starts with.
fn play(levels: [BotLevel; 2], seed: u64) -> Played {
    let maps: Vec<_> = built_in_maps().iter().filter(|map| map.seats == 2).collect();
    let player = |(level, colour): (BotLevel, u8)| {
        PlayerSetup::new(level.name().to_owned(), colour, Controller::Bot(level))
    };
    let lobby = LobbySettings::default();
    let mut setup = MatchSetup::default();
    setup.seed = seed;
    setup.map = MapChoice::BuiltIn(maps[seed as usize % maps.len()].key.to_owned());
    setup.speed = GameSpeed::Normal;
    setup.starting_credits = lobby.starting_credits;
    setup.starting_army = lobby.starting_army;
    setup.players = levels.into_iter().zip(0..).map(player).collect();
    let mut simulation = Simulation::new(&setup).expect("a built-in map is playable");
    while simulation.outcome().is_none() && simulation.tick() < LIMIT_TICKS {
        simulation.apply_tick(&[]);
    }
    let outcome = simulation.outcome();
    Played {
        ticks: simulation.tick(),
        winner: outcome.and_then(|outcome| outcome.winners.first().copied()),
        has_ended: outcome.is_some(),
    }
}

fn wins(played: &[Played], seat: u8) -> usize {
    played.iter().filter(|one| one.winner == Some(PlayerId(seat))).count()
}

fn ended_percent(played: &[Played]) -> f64 {
    percent(played.iter().filter(|one| one.has_ended).count(), played.len())
}

fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}
