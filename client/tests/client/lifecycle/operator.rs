//! What a full or draining server does to a room, as its players see it.

use ic_client::screens::{Problem, Remedy};
use ic_net::{LadderCall, Room};

use super::ranked::ranked_duel;
use super::*;
use crate::table::SECOND_US;

impl Table {
    fn room(&mut self) -> &mut Room {
        self.host.room.as_mut().unwrap()
    }

    fn idle_s(&mut self) -> Option<u64> {
        let now_us = self.now_us;
        self.room().idle_since_us().map(|since_us| (now_us - since_us) / SECOND_US)
    }
}

#[test]
fn only_what_a_person_does_ends_idleness() {
    let mut table = lobby(1, 2, |_| {});
    table.wait_s(100);
    table.people[1].path.replace(None);
    table.wait_s(20);
    table.people[1].path.replace(Some(Path::Socket));
    table.wait_s(20);
    assert!(table.people[0].roster.seats[1].connected && table.idle_s() >= Some(140));
    let uses: [fn(&mut Table); 3] = [
        |table| table.enter(1, "still here"),
        |table| table.ask(0, LobbyRequest::SetReady(true)),
        |table| _ = table.seat(Path::Socket, None),
    ];
    for use_it in uses {
        table.wait_s(30);
        use_it(&mut table);
        table.wait_s(1);
        assert!(table.idle_s().unwrap() < 3);
    }
}

#[test]
fn a_lobby_that_gives_way_says_why_and_nobody_knocks_again() {
    let mut table = lobby(2, 2, |_| {});
    table.room().give_way();
    table.wait_s(60);
    let failure = Failure::Refused(Refusal::GaveWay);
    for person in &table.people {
        assert_eq!((person.failure.as_ref(), person.dials.get()), (Some(&failure), 1));
    }
    assert_eq!(Problem::of(&failure, None).remedy, Remedy::None);
    assert_eq!(table.room().next_deadline_us(), None);
}

#[test]
fn a_match_and_the_bans_never_give_way_and_a_finished_match_keeps_its_result() {
    assert_eq!(ranked_duel(3).idle_s(), None);
    let mut table = teams(4, 1, |_| {});
    table.wait_s(200);
    table.room().give_way();
    table.finish();
    assert!(table.idle_s().unwrap() < 3);
    table.room().give_way();
    table.wait_s(5);
    assert!(table.people.iter().all(|it| it.failure.is_none() && it.shows("Statistics")));
    assert_eq!(table.room().next_deadline_us(), None);
}

#[test]
fn a_draining_room_plays_its_match_out_and_refuses_the_rematch() {
    let mut table = teams(5, 1, |_| {});
    table.room().drain();
    table.wait_s(10);
    let warnings =
        |person: &Person| person.heard().iter().filter(|it| it.contains("about to stop")).count();
    assert_eq!(warnings(&table.people[0]), 0);
    table.finish();
    for person in 0..2 {
        table.press(person, "Rematch");
        assert_eq!(table.people[person].rejection(), LobbyError::ShuttingDown.to_string());
        assert_eq!(warnings(&table.people[person]), 1);
    }
}

#[test]
fn draining_calls_the_bans_off_and_blames_nobody() {
    let mut table = ranked_duel(6);
    table.room().drain();
    table.wait_s(60);
    assert!(
        table.people.iter().all(|it| it.failure == Some(Failure::Refused(Refusal::ShuttingDown)))
    );
    let [LadderCall::Settle(settlement)] = &table.host.ladder_calls[..] else { panic!() };
    assert!(settlement.players.iter().all(|it| it.left_s.is_none()) && table.host.setup.is_none());
}
