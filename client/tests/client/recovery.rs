//! What a room takes from its journal after a restart, and what it does when that has lost its end.

use ic_client::session::Failure;
use ic_net::{RoomConfig, RoomEvent};
use ic_protocol::wire::Refusal;
use ic_protocol::{BotLevel, LobbyRequest, PlayerId};

use crate::table::{Path, Person, Table, foggy};
use crate::{duel, playing};

impl Table {
    /// Ends once the first two are playing again.
    fn restart_server(&mut self) {
        self.host.restart(self.now_us);
        self.wait_for_play();
    }

    fn wait_for_play(&mut self) {
        self.wait_s(20);
        let tick = self.host.room.as_ref().unwrap().tick().unwrap();
        self.wait_until(20, |table| table.people[..2].iter().all(|it| it.view.tick > tick + 30));
    }

    fn rematch(&mut self) {
        self.finish();
        (0..2).for_each(|person| self.ask(person, LobbyRequest::Rematch));
        self.wait_s(2);
        self.people.iter_mut().for_each(|person| person.result = None);
    }

    fn refusal_of_newcomer(&mut self, password: &'static str, watches: bool) -> Option<Failure> {
        let person = self.arrive(Path::Socket, move |visitor| {
            visitor.guest.password = password.into();
            visitor.guest.only_watches = watches;
        });
        self.wait_s(2);
        self.people[person].failure.clone()
    }
}

impl Person {
    fn rewinds_heard(&self) -> usize {
        self.heard().iter().filter(|line| line.contains("The match goes on from")).count()
    }
}

#[test]
fn restarts_and_rematches_can_take_turns() {
    for configure in [(|_| {}) as fn(&mut RoomConfig), foggy] {
        let mut table = playing(1, 2, configure);
        for _ in 0..2 {
            table.restart_server();
            table.rematch();
            table.start();
            table.wait_s(10);
        }
        table.restart_server();
        assert_eq!(table.finish().winners, [PlayerId(0)]);
        assert!(table.people.iter().all(|it| it.failure.is_none() && it.rewinds_heard() == 0));
    }
}

#[test]
fn a_rematch_can_follow_a_restart_at_the_result() {
    let mut table = duel(6);
    table.finish();
    table.host.restart(table.now_us);
    table.wait_s(10);
    table.rematch();
    table.start();
    table.wait_s(10);
    table.restart_server();
    assert!(table.finish().tick > 300);
}

#[test]
fn the_lock_the_password_the_kicks_and_the_listing_outlast_a_restart_and_a_rematch() {
    let mut table = Table::new(2, |config| config.has_directory = true);
    (0..2).for_each(|_| _ = table.seat(Path::Socket, Some(BotLevel::Easy)));
    table.ask(0, LobbyRequest::Remove(table.people[1].seat.unwrap()));
    table.wait_s(1);
    table.seat(Path::Socket, Some(BotLevel::Easy));
    table.people.swap(1, 2);
    table.people[2].seat = None;
    let password = LobbyRequest::Password("sesame".into());
    for request in [LobbyRequest::Lock(true), LobbyRequest::List(true), password] {
        table.ask(0, request);
    }
    table.start();
    table.wait_s(10);
    table.restart_server();
    table.rematch();

    let roster = &table.people[0].roster;
    assert!(roster.is_locked && roster.is_listed && roster.has_password, "{roster:?}");
    table.reload(2);
    table.wait_s(2);
    assert_eq!(table.people[2].failure, Some(Failure::Refused(Refusal::Kicked)));
    assert_eq!(table.refusal_of_newcomer("sesame", false), Some(Failure::Refused(Refusal::Locked)));
    table.ask(0, LobbyRequest::Lock(false));
    for (password, gets_a_seat) in [("wrong", false), ("sesame", true)] {
        table.refusal_of_newcomer(password, true);
        let newcomer = table.people.last().unwrap();
        assert_eq!(!newcomer.roster.seats.is_empty(), gets_a_seat, "{password}");
    }
}

#[test]
fn spectators_who_were_shut_out_during_the_match_stay_out_after_a_restart() {
    let mut table = duel(3);
    table.ask(1, LobbyRequest::AllowSpectators(false));
    table.wait_s(1);
    // Their own game would say so again when it came back.
    table.people[1].path.replace(None);
    table.host.restart(table.now_us);
    assert_eq!(table.refusal_of_newcomer("", true), Some(Failure::Refused(Refusal::NoSpectators)));
}

#[test]
fn a_rewind_is_told_to_whoever_comes_back_and_whenever_and_needs_no_repair() {
    for configure in [(|_| {}) as fn(&mut RoomConfig), foggy] {
        let mut table = playing(4, 2, configure);
        table.wait_s(30);
        let sound_bytes = table.host.journal.len();
        table.wait_s(10);
        table.people[1].path.replace(None);
        table.host.journal[sound_bytes + 9] ^= 1;
        table.host.restart(table.now_us);
        table.host.room.as_mut().unwrap().handle_journal_loss();
        // By then the match is past the tick at which the second player's game stands.
        table.wait_s(30);
        table.host.restart(table.now_us);
        table.wait_s(20);
        table.people[1].path.replace(Some(Path::Socket));
        table.wait_for_play();
        table.finish();
        for person in &table.people {
            assert!(person.rewinds_heard() > 0 && person.repairs() == 0, "{:?}", person.heard());
        }
    }
}

#[test]
fn a_player_who_is_ahead_of_the_journal_shows_that_it_lost_its_end() {
    let mut table = duel(5);
    let sound_bytes = table.host.journal.len();
    table.wait_s(10);
    table.host.journal.truncate(sound_bytes);
    table.restart_server();
    let rewinds = table.host.events.iter().filter(|it| matches!(it, RoomEvent::Rewound { .. }));
    assert_eq!(rewinds.count(), 1);
    assert!(table.people.iter().all(|person| person.rewinds_heard() == 1));
    table.finish();
}
