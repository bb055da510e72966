//! One slip, a reload or a restart costs nothing.

use ic_client::screens::cards::Deed;
use ic_protocol::PlayerOrder;
use ic_protocol::talk::Talk;

use super::*;

impl Person {
    /// The chat as its screen shows it, which starts afresh with each connection.
    fn chat_on_screen(&self) -> Vec<&str> {
        let updates = || self.updates.iter().map(|(_, update)| update);
        let seated_at = updates().rposition(|it| matches!(it, Update::Seated { .. })).unwrap();
        let lines = updates().skip(seated_at);
        lines
            .filter_map(|it| if let Update::Chat(line) = it { Some(&*line.text) } else { None })
            .collect()
    }
}

#[test]
fn the_surrender_button_asks_first_and_gg_does_not() {
    let mut table = teams(1, 1, |_| {});
    table.press(0, "Surrender");
    let yes = table.people[0].offers().into_iter().find(|it| it.name == "Yes, surrender");
    assert!(yes.unwrap().is_guarded());
    table.press(0, "Keep playing");
    table.wait_s(3);
    assert_eq!((&table.people[0].view.outcome, table.people[0].panels().sheet), (&None, None));
    ["Surrender", "Yes, surrender"].iter().for_each(|name| table.press(0, name));
    assert_eq!(table.people[0].view.outcome.as_ref().unwrap().winners, [PlayerId(1)]);

    let mut table = teams(2, 1, |_| {});
    table.enter(0, "/gg");
    assert!(table.people[0].view.outcome.is_some());
}

#[test]
fn the_chat_outlasts_a_reload_an_absence_and_a_restart() {
    let mut table = lobby(3, 4, |_| {});
    table.enter(1, "in the lobby");
    for person in 0..4 {
        let seat = table.people[person].seat.unwrap();
        table.ask(person, LobbyRequest::SetTeam { seat, team: Some(person as u8 % 2) });
    }
    table.start();
    table.wait_until(60, |table| table.people.iter().all(|person| person.view.tick > 30));
    table.enter(0, "north");
    table.people[2].path.replace(None);
    table.wait_s(20);
    table.enter(0, "meanwhile");
    table.tell(0, Command::Deed(Deed::Talk(Talk::Phrase(1))));
    table.enter(0, "/all hello");
    let said: Vec<String> = table.people[0].heard().into_iter().map(String::from).collect();
    assert_eq!(said.len(), 5);

    table.people[2].path.replace(Some(Path::Socket));
    table.reload(2);
    table.wait_s(5);
    assert_eq!(table.people[2].chat_on_screen(), said);
    for _ in 0..2 {
        table.host.restart(table.now_us);
        table.wait_s(25);
        assert_eq!(table.people[2].chat_on_screen(), said);
        assert_eq!(table.people[1].chat_on_screen(), ["in the lobby", "hello"]);
    }
    assert!(!format!("{:?}", table.host.entries).contains("meanwhile"));
}

#[test]
fn a_history_of_the_longest_lines_does_not_swamp_whoever_comes_back() {
    let mut table = lobby(4, 2, |_| {});
    (0..120).for_each(|number| table.enter(0, &format!("{number} {}", "🙂".repeat(300))));
    table.reload(1);
    table.wait_s(5);
    assert_eq!(table.people[1].dials.get(), 1);
    assert!(table.people[1].heard().last().unwrap().starts_with("119 "));
}

#[test]
fn a_winner_who_was_away_at_the_end_comes_back_to_the_result() {
    // Without a referee, the match cannot end before the winner's seat has gone.
    let rooms: [fn(&mut RoomConfig); 3] =
        [|_| {}, |config| config.has_referee = false, crate::table::foggy];
    for configure in rooms {
        let mut table = teams(5, 1, configure);
        table.wait_s(30);
        table.people[0].path.replace(None);
        table.wait_s(10);
        table.tell(1, Command::Order(PlayerOrder::Surrender));
        table.wait_s(100);
        table.people[0].path.replace(Some(Path::Socket));
        table.reload(0);
        table.wait_until(60, |table| table.people[0].result.is_some());
        assert_eq!(table.people[0].view.outcome.as_ref().unwrap().winners, [PlayerId(0)]);
        assert!(table.people[0].shows("P1 surrendered"));
    }
}

#[test]
fn watching_ones_own_match_leaves_the_seat_where_it_is() {
    let mut table = teams(6, 1, |_| {});
    let own = ic_net::Identity::from_secret(&crate::table::secret(0));
    let second_browser = table.arrive(Path::Socket, move |visitor| {
        visitor.guest = ic_net::Guest::new(own.clone(), "P0".into(), ic_net::Entropy::new([9; 32]));
        visitor.guest.only_watches = true;
    });
    table.wait_s(3);
    let failures = [0, second_browser].map(|person| table.people[person].failure.clone());
    assert_eq!(failures, [None, Some(Failure::Refused(Refusal::AlreadySeated))]);
}
