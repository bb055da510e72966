use ic_client::debug::{DebugLevel, Debugging};
use ic_client::session::{Command, Failure, Update};
use ic_protocol::record::Ending;
use ic_protocol::{BotLevel, PlayerId};
use ic_replay::{DesyncReport, Playhead, Replay};
use ic_sim::BuiltIn;

use crate::table::{Path, Person, Table};
use crate::{recording, verify};

/// The second person checks as told, and the first plays to win.
fn checked_match(level: DebugLevel, has_dual_sim: bool) -> Table {
    println!("seed 1");
    let mut table = Table::new(1, |_| {});
    table.seat(Path::Socket, Some(BotLevel::Hard));
    table.arrive(Path::Socket, move |visitor| {
        visitor.autopilot = Some(BotLevel::Easy);
        let mut debugging = Debugging::new(level, recording());
        debugging.has_dual_sim = has_dual_sim;
        visitor.debugging = Some(debugging);
    });
    table.start();
    table.wait_s(5);
    table
}

fn file(person: &Person, name_end: &str) -> Vec<u8> {
    let pieces = person.updates.iter().filter_map(|(_, update)| match update {
        Update::Debug(piece) if piece.name.ends_with(name_end) => Some(&piece.bytes),
        _ => None,
    });
    pieces.flatten().copied().collect()
}

#[test]
fn a_whole_match_passes_every_check_and_they_change_nothing() {
    let mut table = checked_match(DebugLevel::PeriodicSnapshots, true);
    table.wait_until(1_500, |table| table.people.iter().all(|it| it.result.is_some()));
    let [plain, checked] = &table.people[..] else { panic!() };
    let result = checked.result.as_ref().unwrap();
    assert_eq!((result.ending, &result.winners[..]), (Ending::Completed, &[PlayerId(0)][..]));
    assert_eq!((&plain.hashes, table.host.cases), (&checked.hashes, 0));

    let log = verify(&file(checked, "orders.icrep")).unwrap();
    assert!(log.states > result.tick && Some(log.hash) == result.hash);
    let snapshot = ic_sim::Simulation::restore(&file(checked, "_1200.snap")).unwrap();
    assert_eq!(snapshot.state_hash(), plain.hashes[&1_200]);
    let hosted = verify(&table.host.replay).unwrap();
    assert!(hosted.orders > 100 && hosted.signed_orders + 10 > hosted.orders, "{hosted:?}");
}

#[test]
fn the_dual_sim_stops_at_the_very_tick() {
    let mut table = checked_match(DebugLevel::Off, true);
    let tick = table.people[1].view.tick + 1;
    table.tell(1, Command::InjectDesync(0));
    table.wait_s(1);
    let bug = format!("at tick {tick}, two sims that were given the same orders differ");
    assert_eq!(table.people[1].failure, Some(Failure::Bug(bug)));
    assert!(!file(&table.people[1], "_shadow.snap").is_empty());
}

#[test]
fn an_order_log_shows_where_its_sim_went_wrong() {
    let mut table = checked_match(DebugLevel::OrderLog, false);
    let tick = table.people[1].view.tick + 1;
    table.tell(1, Command::InjectDesync(0));
    table.wait_s(10);
    let log = Replay::read(file(&table.people[1], "orders.icrep")).unwrap();
    let mut playhead = Playhead::start(&log, Box::new(BuiltIn::default())).unwrap();
    let [report] = &DesyncReport::of_replay(&log, &mut playhead).unwrap()[..] else { panic!() };
    assert_eq!((report.first_bad_tick, report.field.as_deref()), (tick, Some("health")));
}
