use ic_client::session::{Command, Failure};
use ic_protocol::wire::Refusal;
use ic_protocol::{LobbyRequest, PlayerId};

use crate::table::{Path, Table, profile};
use crate::{duel, playing};

fn watch(table: &mut Table, path: Path) -> usize {
    table.arrive(path, |visitor| visitor.guest.only_watches = true)
}

#[test]
fn a_late_spectator_gets_no_tick_or_keyframe_before_its_time() {
    let casual: fn(&mut ic_net::RoomConfig) = |_| {};
    for (configure, delay_ticks) in [(casual, 90), (|config| config.is_ranked = true, 3_600)] {
        let mut table = playing(1, 2, configure);
        // The room has the keyframe of 1,200 by now, and may show only that of 600.
        table.wait_until(200, |table| table.people[0].view.tick > 1_150 + delay_ticks);
        let spectator = watch(&mut table, Path::Socket);
        table.wait_s(1);
        for _ in 0..10 {
            let [playing, watching] = [0, spectator].map(|it| table.people[it].view.tick);
            assert!((delay_ticks - 2..delay_ticks + 5).contains(&(playing - watching)));
            table.wait_s(1);
        }
        let hashes = &table.people[spectator].hashes;
        assert!(hashes.contains_key(&1_170) && !hashes.contains_key(&600));
        table.finish();
    }
}

#[test]
fn fifty_may_watch_on_any_link_and_slow_nobody() {
    let mut table = duel(2);
    table.wait_s(20);
    let hold_ms = table.people[0].health.diagnostics.relay.hold_ms;
    (0..50).for_each(|_| _ = watch(&mut table, profile("bad")));
    for _ in 0..12 {
        let tick = table.people[0].view.tick;
        table.wait_s(1);
        assert!((29..=31).contains(&(table.people[0].view.tick - tick)));
        assert!(table.people[0].health.diagnostics.relay.hold_ms <= hold_ms + 2);
    }
    let one_more = watch(&mut table, Path::Socket);
    table.wait_s(1);
    assert!(table.people[..one_more].iter().all(|person| person.view.tick > 600));
    assert_eq!(table.people[0].roster.spectators, 50);
    assert_eq!(table.people[one_more].failure, Some(Failure::Refused(Refusal::TooManySpectators)));
}

#[test]
fn any_player_can_keep_spectators_out() {
    let mut table = Table::new(3, |_| {});
    (0..2).for_each(|_| _ = table.seat(Path::Socket, None));
    watch(&mut table, Path::Socket);
    table.wait_s(1);
    table.ask(1, LobbyRequest::AllowSpectators(false));
    table.start();
    table.wait_s(2);
    watch(&mut table, Path::Socket);
    table.arrive(Path::Socket, |_| {});
    table.wait_s(2);
    let refusals = [Refusal::NoSpectators, Refusal::NoSpectators, Refusal::MatchStarted];
    assert_eq!(
        [2, 3, 4].map(|it| table.people[it].failure.clone()),
        refusals.map(Failure::Refused).map(Some)
    );
}

#[test]
fn players_hear_spectators_only_once_the_match_is_over() {
    let mut table = duel(4);
    let [first, second] = [(); 2].map(|()| watch(&mut table, Path::Socket));
    let say = |table: &mut Table, person, text: &str| {
        table.wait_s(1);
        table.tell(person, Command::Chat(text.into()));
        table.wait_s(1);
    };
    say(&mut table, first, "tanks in the north");
    say(&mut table, 0, "hello");
    table.reload(1);
    table.wait_s(2);
    assert_eq!(table.finish().winners, [PlayerId(0)]);
    say(&mut table, first, "well played");
    assert_eq!(table.people[1].heard(), ["hello", "well played"]);
    assert_eq!(table.people[second].heard(), ["tanks in the north", "hello", "well played"]);
}

#[test]
fn a_spectators_desync_is_repaired_and_is_no_dispute() {
    let mut table = duel(5);
    let spectator = watch(&mut table, Path::Socket);
    table.wait_s(5);
    table.tell(spectator, Command::InjectDesync(0));
    table.wait_s(5);
    table.finish();
    assert_eq!((table.people[spectator].repairs(), table.host.cases), (1, 0));
}
