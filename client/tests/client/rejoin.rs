use ic_client::session::{Command, Failure, Update};
use ic_protocol::record::{Ending, Entry};
use ic_protocol::wire::Refusal;
use ic_protocol::{LobbySettings, PlayerId, PlayerOrder, Presence};

use crate::table::{Path, SECOND_US, Table};
use crate::{duel, verify};

fn comings_and_goings(table: &Table) -> Vec<(PlayerId, Presence)> {
    let ticks = table.host.entries.iter().filter_map(|it| match it {
        Entry::Tick(tick) => Some(&tick.orders),
        _ => None,
    });
    let presences = ticks.flatten().filter_map(|it| match it.order {
        PlayerOrder::Presence(presence) => Some((it.player, presence)),
        _ => None,
    });
    presences.collect()
}

#[test]
fn when_everybody_reloads_at_once_each_goes_on_from_the_last_keyframe() {
    let mut table = duel(1);
    table.wait_until(60, |table| table.people[0].view.tick > 1_300);
    (0..2).for_each(|person| drop(table.reload(person)));
    table.wait_s(1);
    for (seat, person) in (0..).map(PlayerId).zip(&table.people) {
        assert_eq!((person.view.seat, person.hashes.keys().next()), (seat, Some(&1_230)));
    }
    table.finish();
    assert_eq!(table.host.cases, 0);
}

#[test]
fn an_outage_is_in_the_ticks_and_slows_nobody_else() {
    let mut table = duel(2);
    table.people[1].path.replace(None);
    for second in 0..45 {
        if second == 30 {
            assert!(matches!(table.people[1].updates.last(), Some((_, Update::Reconnecting))));
            assert!(table.people[0].view.standings[1].away_since_tick.is_some());
            table.people[1].path.replace(Some(Path::Socket));
        }
        let tick = table.people[0].view.tick;
        table.wait_s(1);
        assert!((29..=31).contains(&(table.people[0].view.tick - tick)), "second {second}");
    }
    let away_and_back = [Presence::Away, Presence::Back].map(|it| (PlayerId(1), it));
    assert_eq!(comings_and_goings(&table), away_and_back);
    table.finish();
}

#[test]
fn a_lobby_can_hold_a_seat_for_longer() {
    let mut settings = LobbySettings::default();
    settings.seat_hold_s = 180;
    let mut table = Table::new(3, |_| {}).playing(settings, &[None; 2]);
    table.people[1].path.replace(None);
    table.wait_s(170);
    table.people[1].path.replace(Some(Path::Socket));
    table.wait_s(15);
    assert_eq!(comings_and_goings(&table).last(), Some(&(PlayerId(1), Presence::Back)));
}

#[test]
fn retries_back_off_and_a_change_of_network_cuts_the_wait_short() {
    let mut table = duel(4);
    table.host.kill();
    table.wait_s(30);
    assert!((8..14).contains(&table.people[1].dials.get()), "{:?}", table.people[1].dials);
    table.host.restart(table.now_us);
    table.tell(1, Command::Probe);
    table.wait_us(SECOND_US / 4);
    let newest_first = table.people[1].updates.iter().rev();
    let mut since = newest_first.take_while(|(_, update)| !matches!(update, Update::Reconnecting));
    assert!(since.any(|(_, update)| matches!(update, Update::Seated { .. })));
}

#[test]
fn the_newer_tab_keeps_the_seat_even_from_an_older_one_that_was_offline() {
    let mut table = duel(5);
    let replaced = Some(Failure::Refused(Refusal::Replaced));
    let second = table.duplicate(1);
    table.wait_s(2);
    assert_eq!(table.people[1].failure, replaced);

    table.people[second].path.replace(None);
    table.wait_s(10);
    let third = table.duplicate(1);
    table.wait_s(2);
    table.people[second].path.replace(Some(Path::Socket));
    table.wait_s(15);
    assert_eq!([second, third].map(|tab| table.people[tab].failure.clone()), [replaced, None]);
    assert_eq!(table.finish().winners, [PlayerId(0)]);
}

#[test]
fn a_reload_at_any_moment_of_the_start_leads_into_the_match() {
    for step in 2..14 {
        let mut table = Table::new(step, |_| {});
        (0..2).for_each(|_| _ = table.seat(Path::Socket, None));
        table.start();
        table.wait_us(step * 20_000);
        table.reload(1);
        table.wait_until(20, |table| table.people.iter().all(|person| person.view.tick > 60));
        assert_eq!(table.people[1].view.seat, PlayerId(1), "after {step} steps");
        table.finish();
    }
}

#[test]
fn a_match_outlives_its_server_twice() {
    let mut table = duel(6);
    for _ in 0..2 {
        table.wait_s(25);
        table.host.kill();
        table.wait_s(100);
        table.host.restart(table.now_us);
        let tick = table.people[0].view.tick;
        table.wait_until(20, |table| table.people.iter().all(|it| it.view.tick > tick + 60));
    }
    assert_eq!(table.finish().winners, [PlayerId(0)]);
    assert!(table.people.iter().all(|person| person.repairs() == 0));
}

#[test]
fn a_match_that_everybody_is_cut_off_from_has_no_winner() {
    let mut table = duel(7);
    for person in 0..2 {
        table.people[person].path.replace(None);
        table.wait_s(2);
    }
    table.wait_s(80);
    let Some(Entry::End(result)) = table.host.entries.last() else { panic!() };
    assert_eq!(result.ending, Ending::Abandoned);
    assert_eq!(result.hash, Some(verify(&table.host.replay).unwrap().hash));
}

#[test]
fn after_a_long_absence_the_referee_has_a_keyframe_ready() {
    let mut settings = LobbySettings::default();
    settings.seat_hold_s = 600;
    let mut table = Table::new(8, |_| {}).playing(settings, &[None; 2]);
    table.people[1].path.replace(None);
    table.wait_s(310);
    table.people[1].path.replace(Some(Path::Socket));
    table.reload(1);
    table.wait_s(1);
    assert!(table.people[1].hashes.keys().next() > Some(&9_000) && table.host.cases == 1);
    table.finish();
}
