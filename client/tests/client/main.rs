//! The client as a front end uses it, in virtual time.

mod controls;
mod debugging;
mod desyncs;
mod fog;
mod hints;
mod hosting;
mod lifecycle;
mod modes;
mod recovery;
mod rejoin;
mod replays;
mod rooms;
mod screen;
mod screen_state;
mod soak;
mod solo;
mod spectators;
mod table;

use ic_client::replays::Recording;
use ic_client::session::{Command, Update};
use ic_net::RoomConfig;
use ic_protocol::record::MatchResult;
use ic_protocol::{BotLevel, LobbySettings, MapChoice, MatchId, PlayerOrder, Secret};
use ic_replay::{Replay, ReplayError, Verified};
use ic_sim::BuiltIn;

use table::{Bug, Person, Table};

/// A match between this many people, whose orders the AI gives.
fn playing(seed: u64, seats: u8, configure: fn(&mut RoomConfig)) -> Table {
    println!("seed {seed}");
    let map = MapChoice::Generated { seed: 1, seats };
    let mut settings = LobbySettings::default();
    settings.map = map;
    settings.map_seats = seats;
    Table::new(seed, configure).playing(settings, &vec![Some(BotLevel::Hard); seats.into()])
}

fn duel(seed: u64) -> Table {
    playing(seed, 2, |_| {})
}

fn recording() -> Recording {
    let (secret, match_id) = (Secret([9; 32]), MatchId([3; 16]));
    Recording::new(secret, match_id, 1, Vec::new())
}

fn verify(file: &[u8]) -> Result<Verified, ReplayError> {
    ic_replay::verify(&Replay::read(file.to_vec())?, || Ok(Box::new(BuiltIn::default())))
}

impl Table {
    /// Everybody but the first gives up. Whoever is still there must end where the replay does.
    fn finish(&mut self) -> MatchResult {
        (1..self.people.len()).for_each(|it| self.tell(it, Command::Order(PlayerOrder::Surrender)));
        let is_there = |person: &&Person| person.failure.is_none();
        self.wait_until(200, |table| {
            table.people.iter().filter(is_there).all(|it| it.result.is_some())
        });
        let hash = verify(&self.host.replay).unwrap().hash;
        for person in self.people.iter().filter(is_there) {
            assert_eq!(person.health.hashes.last().unwrap().1, hash);
        }
        self.people.iter().find_map(|person| person.result.clone()).unwrap()
    }
}

impl Person {
    fn repairs(&self) -> usize {
        let is_repair =
            |it: &Update| matches!(it, Update::Notice(text) if text.contains("repaired"));
        self.updates.iter().filter(|(_, update)| is_repair(update)).count()
    }

    fn heard(&self) -> Vec<&str> {
        let updates = self.updates.iter().map(|(_, update)| update);
        updates
            .filter_map(|it| if let Update::Chat(line) = it { Some(&*line.text) } else { None })
            .collect()
    }
}

#[test]
fn a_few_seeds_of_the_soak_converge() {
    let tallies = Vec::from_iter(
        (0..12).inspect(|seed| println!("seed {seed}")).map(|it| soak::soak(it, None)),
    );
    let has = |fault: fn(&soak::Tally) -> usize| tallies.iter().map(fault).sum::<usize>() > 4;
    assert!(has(|it| it.orders) && has(|it| it.outages) && has(|it| it.reloads));
    assert!(has(|it| it.restarts) && has(|it| it.desyncs) && has(|it| it.spectators));
    assert!(tallies.iter().any(|it| it.fog_rooms > 0));
    assert!(tallies.iter().any(|it| it.rematches > 0));
}

#[test]
fn the_soak_finds_a_planted_bug() {
    for bug in [Bug::LateJournal, Bug::LenientReferee] {
        let fails = |seed| std::panic::catch_unwind(|| soak::soak(seed, Some(bug))).is_err();
        assert!((0..40).any(fails), "{bug:?}");
    }
}

/// In the first, ticks fill the window of a link that has become slow. In the second, an order is
/// given between the welcome and the match.
#[test]
fn no_order_vanishes_unannounced_after_an_outage() {
    [339, 497].into_iter().for_each(|seed| _ = soak::soak(seed, None));
}

/// In the first, the server dies while it owes a repair. In the second, a spectator who is wrong at
/// the very end loses the connection.
#[test]
fn a_repair_outlasts_a_restart_and_the_end() {
    [551, 1_192].into_iter().for_each(|seed| _ = soak::soak(seed, None));
}
