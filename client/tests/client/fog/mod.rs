//! Matches that the server alone runs.

mod secrecy;
mod spectators;

use ic_client::session::{Command, Update};
use ic_protocol::{
    Activity, Alert, BotLevel, CELL, Event, LobbySettings, MapChoice, OrderError, PlayerId,
    PlayerOrder, QueuedAction, StartingArmy, WorldPos,
};

use crate::table::{Path, Table, Truth, foggy, profile};

fn heavy(seed: u64) -> Table {
    println!("seed {seed}");
    let map = MapChoice::Generated { seed: 1, seats: 2 };
    let mut settings = LobbySettings::default();
    settings.map = map;
    settings.starting_army = StartingArmy::Heavy;
    Table::new(seed, foggy).playing(settings, &[None; 2])
}

/// Every unit of each player makes for the other's base.
fn charge(table: &mut Table) {
    let homes = Truth::of(&table.host).sim.info().homes.clone();
    for person in 0..2 {
        let view = &table.people[person].view;
        let units =
            view.entities.iter().filter(|it| it.owner == view.seat).map(|it| it.id).collect();
        let order =
            PlayerOrder::AttackMove { units, target: homes[1 - person].centre(), queued: false };
        table.tell(person, Command::Order(order));
    }
}

#[test]
fn a_whole_match_shows_just_what_lockstep_would_and_ends_on_the_replays_hash() {
    let mut table = Table::new(1, foggy)
        .playing(LobbySettings::default(), &[Some(BotLevel::Hard), Some(BotLevel::Easy)]);
    let (mut truth, mut events) = (Truth::of(&table.host), Vec::new());
    while table.people[0].result.is_none() {
        for person in table.people.iter().filter(|it| it.health.diagnostics.fog.is_some()) {
            truth.assert_shown(&table.host, person);
            assert!(person.health.hashes.is_empty());
        }
        events.append(&mut table.people[0].view.events);
        table.wait_s(2);
    }
    table.wait_s(3);
    assert_eq!((table.finish().winners, table.host.cases), (vec![PlayerId(0)], 0));
    assert!(events.iter().any(|it| matches!(it, Event::Alert { .. })));
    assert!(events.iter().any(|it| matches!(it, Event::Destroyed { .. })));
    let has_encore = |it: &Update| format!("{it:?}").contains("Last 30 seconds");
    assert!(table.people[1].updates.iter().rev().take(9).any(|(_, it)| has_encore(it)));
}

#[test]
fn a_second_after_a_hostile_link_heals_the_world_is_the_servers() {
    for seed in 0..12 {
        let mut table = heavy(seed);
        table.people[0].path.replace(Some(profile("broadband")));
        table.reload(0);
        table.wait_s(2);
        charge(&mut table);
        table.people[0].path.replace(Some(profile("hostile")));
        table.wait_s(12 + 2 * seed);
        table.people[0].path.replace(Some(profile("broadband")));
        table.wait_s(1);
        let [healed, sound] = [0, 1].map(|it| table.people[it].view.tick);
        assert!(healed + 8 >= sound, "{healed} of {sound}");
        Truth::of(&table.host).assert_shown(&table.host, &table.people[0]);
    }
}

#[test]
fn a_new_connection_keeps_a_players_ids_and_a_restart_makes_the_old_ones_void() {
    let mut table = heavy(2);
    let own_ids = |table: &Table| {
        let own = table.people[0].view.entities.iter().filter(|it| it.owner == PlayerId(0));
        Vec::from_iter(own.map(|it| it.id))
    };
    let first_ids = own_ids(&table);
    table.wait_s(25);
    table.reload(0);
    table.wait_s(1);
    assert_eq!(own_ids(&table), first_ids);
    charge(&mut table);
    table.wait_s(3);
    table.host.restart(table.now_us);
    table.wait_s(5);
    assert!(own_ids(&table).iter().all(|id| !first_ids.contains(id)));
    Truth::of(&table.host).assert_shown(&table.host, &table.people[0]);
    assert!(table.people[0].view.tick > 900 && !table.people[0].view.routes.is_empty());
    table.finish();
}

#[test]
fn a_player_who_is_away_at_the_end_comes_back_to_it() {
    let mut table = heavy(3);
    table.people[0].path.replace(None);
    table.tell(1, Command::Order(PlayerOrder::Surrender));
    table.wait_s(12);
    table.people[0].path.replace(Some(Path::Socket));
    table.wait_until(30, |table| table.people[0].view.outcome.is_some());
    assert_eq!(table.finish().winners, [PlayerId(0)]);
}

#[test]
fn a_queued_order_and_the_subject_of_a_refusal_cross_a_fog_room() {
    let mut table = heavy(1);
    let view = &table.people[0].view;
    let unit = *view.entities.iter().rfind(|it| it.owner == view.seat).unwrap();
    let target = WorldPos { x: unit.position.x + 3 * CELL, ..unit.position };
    let (units, kind) = (vec![unit.id], unit.kind);
    for order in [
        PlayerOrder::Move { units: units.clone(), target, queued: false },
        PlayerOrder::Queued { units, action: QueuedAction::Hold },
        PlayerOrder::Produce { kind, count: 1 },
    ] {
        table.tell(0, Command::Order(order));
    }
    table.wait_s(1);
    assert_eq!(table.people[0].view.routes.len(), 2);
    let alert = Alert::ItemRefused(kind, OrderError::NotAvailable);
    assert!(table.people[0].view.events.contains(&Event::Alert { alert, position: None }));
    table.wait_s(5);
    assert_eq!(table.people[0].view.entity(unit.id).unwrap().activity, Activity::Holding);
}
