//! Which set-ups make a match, and how it begins.

use ic_protocol::limits::MAX_STARTING_CREDITS;
use ic_protocol::{CellPos, MapChoice, MatchSetup, Mode, PlayerId, StartingArmy};
use ic_sim::{SetupError, Simulation, built_in_maps};

use crate::support::*;

#[test]
fn an_unplayable_set_up_is_refused_with_its_cause() {
    let error = |edit: fn(&mut MatchSetup)| {
        let mut setup = setup(built_in("crossing"), 1, &[HUMAN, HUMAN]);
        edit(&mut setup);
        Simulation::new(&setup).err().unwrap()
    };
    assert_eq!(error(|setup| setup.players.truncate(1)), SetupError::PlayerCount);
    assert_eq!(
        error(|setup| setup.players.resize(17, setup.players[0].clone())),
        SetupError::PlayerCount
    );
    assert_eq!(
        error(|setup| setup.players.extend_from_within(..1)),
        SetupError::TooFewStarts { seats: 2, players: 3 }
    );
    assert_eq!(
        error(|setup| setup.players.iter_mut().for_each(|player| player.team = Some(1))),
        SetupError::OneSide
    );
    assert_eq!(
        error(|setup| setup.starting_credits = MAX_STARTING_CREDITS + 1),
        SetupError::TooManyCredits
    );
    assert_eq!(
        error(|setup| setup.mode = Mode::Brawl { army_size: u16::MAX }),
        SetupError::BrawlSize
    );
    assert!(
        error(|setup| setup.map = built_in("atlantis")).to_string().contains("crossing, dry_gulch")
    );
    assert!(matches!(
        error(|setup| setup.map = MapChoice::Generated { seed: 0, seats: 17 }),
        SetupError::Map(_)
    ));
}

#[test]
fn every_seat_begins_with_the_same_on_every_map() {
    let built = built_in_maps().iter().map(|map| (built_in(map.key), map.seats));
    for (map, seats) in built.chain([(MapChoice::Generated { seed: 1, seats: 16 }, 16)]) {
        let units = StartingArmy::ALL.map(|starting_army| {
            let mut setup = setup(map.clone(), 1, &vec![HUMAN; seats.into()]);
            setup.starting_army = starting_army;
            let simulation = Simulation::new(&setup).unwrap();
            let belongings = |seat| {
                let view = view(&simulation, PlayerId(seat));
                let own = view.entities.iter().filter(|entity| entity.owner == view.seat);
                (own.map(|entity| entity.kind).collect::<Vec<_>>(), view.economy)
            };
            assert!((1..seats).all(|seat| belongings(seat) == belongings(0)));
            simulation.living_units()
        });
        assert!(units[0] == 0 && units.is_sorted_by(|less, more| less < more));
    }
}

#[test]
fn allies_start_nearer_to_each_other_than_to_their_enemies() {
    let distance = |from: CellPos, to: CellPos| {
        (i32::from(from.x - to.x).pow(2) + i32::from(from.y - to.y).pow(2)).isqrt()
    };
    for (key, seats) in [("long_front", 6), ("caldera", 8)] {
        for seed in 0..8 {
            let setup = in_two_teams(setup(built_in(key), seed, &vec![HUMAN; seats]));
            let homes = Simulation::new(&setup).unwrap().info().homes.clone();
            let mean = |others: Vec<&CellPos>| {
                others.iter().map(|&&other| distance(homes[0], other)).sum::<i32>()
                    / others.len() as i32
            };
            assert!(
                mean(homes.iter().skip(2).step_by(2).collect())
                    < mean(homes.iter().skip(1).step_by(2).collect())
            );
        }
    }
}
