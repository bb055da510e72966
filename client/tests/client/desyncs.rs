use ic_client::session::{Command, Failure};
use ic_protocol::PlayerId;
use ic_protocol::record::{Ending, Entry};
use ic_protocol::referee::Judge;
use ic_protocol::wire::Refusal;
use ic_replay::{DesyncReport, Playhead, Replay};
use ic_sim::BuiltIn;

use crate::table::{Path, Person, Table};
use crate::{duel, playing, verify};

/// As the server writes them while the match runs.
fn live_reports(table: &Table) -> Vec<DesyncReport> {
    let replay = Replay::read(table.host.replay.clone()).unwrap();
    let report = |it| DesyncReport::new(&replay.summary().header, it, &mut BuiltIn::default());
    let entries = table.host.entries.iter();
    entries
        .filter_map(|it| if let Entry::Desync(it) = it { Some(report(it)) } else { None })
        .collect()
}

fn offline_reports(table: &Table) -> Vec<DesyncReport> {
    let replay = Replay::read(table.host.replay.clone()).unwrap();
    let mut playhead = Playhead::start(&replay, Box::new(BuiltIn::default())).unwrap();
    DesyncReport::of_replay(&replay, &mut playhead).unwrap()
}

fn repairs(table: &Table) -> Vec<usize> {
    table.people.iter().map(Person::repairs).collect()
}

#[test]
fn a_desync_is_named_down_to_its_field_and_repaired() {
    let mut table = duel(1);
    table.wait_s(30);
    let view = table.people[1].view.clone();
    table.tell(1, Command::InjectDesync(1));
    table.wait_s(10);
    assert_eq!(table.finish().ending, Ending::Completed);
    assert_eq!(repairs(&table), [0, 1]);

    let [report] = &live_reports(&table)[..] else { panic!() };
    assert_eq!((report.first_bad_tick, report.odd_player), (view.tick + 1, Some(PlayerId(1))));
    assert_eq!((report.field.as_deref(), report.judge), (Some("health"), Judge::Referee));
    let [difference] = &report.players[1].differences[..] else { panic!("{report:?}") };
    let [right, odd] = [&difference.right, &difference.odd].map(|it| it.parse::<u32>().unwrap());
    assert_eq!((report.entity.is_some(), odd), (true, right - 1));
    assert_eq!(offline_reports(&table), std::slice::from_ref(report));
}

#[test]
fn a_colluding_majority_is_overruled() {
    let mut table = playing(2, 3, |_| {});
    table.wait_until(5, |table| table.people[1].view.tick == table.people[2].view.tick);
    (1..3).for_each(|person| table.tell(person, Command::InjectDesync(0)));
    table.wait_s(10);
    let [report] = &live_reports(&table)[..] else { panic!() };
    assert!(report.players[1].hash.is_some() && report.players[1].hash == report.players[2].hash);
    assert_eq!(repairs(&table), [0, 1, 1]);
    assert_eq!(table.finish().winners, [PlayerId(0)]);
}

#[test]
fn faking_desyncs_neither_ends_a_match_nor_troubles_the_other_player() {
    let mut table = duel(3);
    let tick = table.people[0].view.tick;
    for place in 0..90 {
        table.tell(1, Command::InjectDesync(place));
        table.wait_s(1);
    }
    assert!(table.people[0].view.tick >= tick + 90 * 30 - 2);
    table.wait_s(10);
    assert!(matches!(repairs(&table)[..], [0, (10..)]) && table.host.cases <= 33);
    assert_eq!((table.finish().winners, live_reports(&table).len()), (vec![PlayerId(0)], 8));
}

#[test]
fn what_a_lone_player_got_wrong_is_taken_out_of_the_replay() {
    let mut table = duel(4);
    table.people[0].path.replace(None);
    table.wait_s(1);
    table.tell(1, Command::InjectDesync(0));
    table.wait_s(45);
    table.people[0].path.replace(Some(Path::Socket));
    table.reload(0);
    table.wait_s(15);
    assert!(table.host.entries.iter().any(|it| matches!(it, Entry::Withdrawal { .. })));
    assert_eq!(repairs(&table), [0, 1]);
    table.finish();
}

#[test]
fn a_match_is_terminated_only_when_the_referee_fails() {
    let mut table = duel(5);
    table.host.is_referee_broken = true;
    table.wait_s(25);
    table.tell(1, Command::InjectDesync(0));
    table.wait_until(20, |table| table.people.iter().all(|person| person.result.is_some()));
    assert_eq!(table.host.cases, 2, "from the keyframe, and then from the start");
    assert_eq!(table.people[0].result.as_ref().unwrap().ending, Ending::DesyncTerminated);
    verify(&table.host.replay).unwrap();
}

#[test]
fn with_no_referee_the_majority_decides_and_tires_of_a_faker() {
    let mut table = playing(6, 3, |config| config.has_referee = false);
    for place in 0..5 {
        table.tell(2, Command::InjectDesync(place));
        table.wait_s(6);
    }
    assert_eq!(repairs(&table), [0, 0, 3]);
    assert_eq!(table.people[2].failure, Some(Failure::Refused(Refusal::Desynced)));
    table.finish();
    let report = &offline_reports(&table)[0];
    assert_eq!((report.judge, report.field.as_deref()), (Judge::Majority, Some("health")));
}

#[test]
fn a_state_on_the_word_of_a_host_who_is_an_opponent_is_refused() {
    let mut table = Table::new(7, |_| {});
    table.seat(Path::Socket, None);
    table.arrive(Path::Socket, |visitor| visitor.guest.trusts_room = false);
    table.start();
    table.wait_s(5);
    table.tell(1, Command::InjectDesync(0));
    table.wait_s(10);
    let failure = table.people[1].failure.as_ref().unwrap().to_string();
    assert_eq!(failure, "The host sent a state of the match that you never played.");
}
