use ic_client::session::{Failure, Update};
use ic_net::RoomEvent;
use ic_protocol::{BotLevel, LobbySettings, PlayerId};

use crate::table::Table;

const RIVALS: [Option<BotLevel>; 2] = [Some(BotLevel::Hard), Some(BotLevel::Normal)];

fn assert_in_step(table: &Table) {
    let [first, second] = &table.people[..] else { panic!() };
    assert!(first.health.hashes.len() > 5);
    assert_eq!(first.health.hashes, second.health.hashes);
    assert!(!table.events.iter().any(|event| matches!(event, RoomEvent::Desync { .. })));
}

#[test]
fn the_lobbys_default_map_has_the_seats_that_it_claims() {
    let settings = LobbySettings::default();
    assert_eq!(
        ic_sim::load_map(&settings.map).unwrap().starts.len(),
        usize::from(settings.map_seats)
    );
}

#[test]
fn a_whole_match_runs_through_a_room_with_equal_hashes() {
    let mut table = Table::playing(1, [Some(BotLevel::Hard), None]);
    while table.people[0].view.outcome.is_none() {
        assert!(table.people[0].view.tick < 40_000, "the match does not end");
        table.wait_s(30);
    }
    table.wait_s(1);
    let outcome = table.people[1].view.outcome.clone();
    assert_eq!(outcome.as_ref().unwrap().winners, [PlayerId(0)]);
    assert_eq!(table.events.last(), Some(&RoomEvent::MatchEnded { outcome }));
    assert_eq!(table.people[0].hashes, table.people[1].hashes);
    assert_in_step(&table);
}

#[test]
fn a_lost_connection_is_mended_by_itself() {
    let mut table = Table::playing(2, RIVALS);
    table.wait_s(20);
    table.set_online(1, false);
    table.wait_s(40);
    assert!(matches!(table.people[1].updates.last(), Some(Update::Reconnecting)));
    table.set_online(1, true);
    table.wait_s(30);
    assert_in_step(&table);
}

#[test]
fn a_reload_replays_the_match_so_far() {
    let mut table = Table::playing(3, RIVALS);
    table.wait_s(120);
    table.people[1] = table.visit(1, RIVALS[1]);
    table.wait_s(10);
    assert_eq!(table.people[1].view.seat, PlayerId(1));
    assert_in_step(&table);
}

#[test]
fn a_player_who_stays_away_loses_and_is_told() {
    let mut table = Table::playing(4, RIVALS);
    table.wait_s(5);
    table.set_online(1, false);
    table.wait_s(90);
    assert_eq!(table.people[0].view.outcome.as_ref().unwrap().winners, [PlayerId(0)]);
    assert!(matches!(table.people[1].updates.last(), Some(Update::Failed(Failure::Lost))));
}
