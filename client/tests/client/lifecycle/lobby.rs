//! A lobby tells its people the truth: about the match, each other, and what the host has done.

use ic_client::screens::cards::Deed;
use ic_protocol::{BotLevel, GameSpeed};

use super::*;

impl Table {
    fn watch_as(&mut self, name: &'static str) -> usize {
        let spectator = self.arrive(Path::Socket, move |visitor| {
            visitor.guest.only_watches = true;
            visitor.guest.name = name.into();
        });
        self.wait_s(2);
        spectator
    }

    fn ask_and_wait(&mut self, person: usize, request: LobbyRequest) {
        self.ask(person, request);
        self.wait_s(1);
    }

    fn is_ready(&self, person: usize) -> bool {
        self.people[0].roster.seat(self.people[person].seat.unwrap()).unwrap().ready
    }
}

#[test]
fn whatever_changes_the_match_clears_ready_and_says_what_it_was() {
    let mut table = lobby(1, 3, |_| {});
    let [host, guest, third] = [0, 1, 2].map(|person| table.people[person].seat.unwrap());
    let bot = ic_protocol::SeatId(4);
    let mut faster = LobbySettings::default();
    faster.map = MapChoice::Generated { seed: 1, seats: 4 };
    faster.map_seats = 4;
    faster.speed = GameSpeed::Fast;
    let mut richer = faster.clone();
    richer.starting_credits = 20_000;
    let changes = [
        (0, LobbyRequest::AddBot(BotLevel::Easy), "The bots have changed"),
        (0, LobbyRequest::SetBotLevel { seat: bot, level: BotLevel::Hard }, "The bots have"),
        (0, LobbyRequest::SetTeam { seat: bot, team: Some(0) }, "The teams have changed"),
        (0, LobbyRequest::SetTeam { seat: guest, team: Some(1) }, "The teams have changed"),
        (2, LobbyRequest::SetTeam { seat: third, team: Some(0) }, "The teams have changed"),
        (0, LobbyRequest::SetParty { seat: host, party: Some(0) }, "The parties have changed"),
        (0, LobbyRequest::Configure(faster), "The speed has changed"),
        (0, LobbyRequest::Configure(richer), "The starting credits have changed"),
        (0, LobbyRequest::Preset(MatchType::Tournament), "The rules have changed"),
        (0, LobbyRequest::Remove(bot), "The bots have changed"),
        (0, LobbyRequest::Remove(third), "A player has left"),
    ];
    for (person, request, words) in changes {
        table.ask_and_wait(1, LobbyRequest::SetReady(true));
        assert!(table.is_ready(1));
        table.ask_and_wait(person, request.clone());
        assert!(!table.is_ready(1), "{request:?}");
        assert!(table.people[1].heard().last().unwrap().starts_with(words), "{request:?}");
        let footer = table.people[1].updates.iter().rev().find_map(|(_, update)| match update {
            Update::Unreadied(reason) => Some(reason.as_str()),
            Update::Retried => Some(""),
            _ => None,
        });
        assert!(footer.unwrap().starts_with(words), "{request:?}");
    }
    table.ask_and_wait(1, LobbyRequest::SetReady(true));
    table.ask_and_wait(0, LobbyRequest::SetName("Ada".into()));
    table.ask_and_wait(0, LobbyRequest::SetColour { seat: host, colour: 9 });
    table.ask_and_wait(0, LobbyRequest::SetTeam { seat: guest, team: Some(1) });
    table.watch_as("Onlooker");
    assert!(table.is_ready(1), "none of those changed the match");
    table.seat(Path::Socket, None);
    table.wait_s(1);
    assert!(!table.is_ready(1));
}

#[test]
fn nobody_gets_a_blank_name_or_one_that_looks_like_anothers() {
    let mut table = lobby(2, 2, |_| {});
    let name_of = |table: &Table| table.people[0].roster.seats[1].player.name.clone();
    for (typed, given) in [("P0\u{200e}", "P0 2"), ("РO", "РO 2"), ("👩‍🚀 قائد", "👩‍🚀 قائد")]
    {
        table.ask_and_wait(1, LobbyRequest::SetName(typed.into()));
        assert_eq!(name_of(&table), given);
    }
    table.ask_and_wait(1, LobbyRequest::SetName("\u{3164}".into()));
    assert_eq!(table.people[1].rejection(), LobbyError::EmptyName.to_string());

    let spectators = ["P0", "\u{3164}", "Eve"].map(|name| table.watch_as(name));
    spectators.iter().for_each(|&spectator| table.enter(spectator, "hello"));
    let speakers = table.people[0].updates.iter().filter_map(|(_, update)| match update {
        Update::Chat(line) => Some(line.name.as_str()),
        _ => None,
    });
    assert_eq!(Vec::from_iter(speakers), ["P0 2", "Spectator", "Eve"]);
    table.ask_and_wait(1, LobbyRequest::SetName("Eve".into()));
    assert_eq!(name_of(&table), "Eve 2");
}

#[test]
fn a_mute_follows_one_identity_through_a_new_name_and_a_reload() {
    let mut table = lobby(3, 2, |_| {});
    let twin = table.watch_as("P1");
    table.enter(0, "/mute Nobody");
    table.enter(0, "/mute p1");
    table.ask_and_wait(1, LobbyRequest::SetName("Other".into()));
    table.enter(1, "muted");
    table.enter(twin, "heard");
    let answers = ["Nobody else here is called Nobody.", "You no longer hear P1.", "heard"];
    assert_eq!(table.people[0].heard(), answers);

    let stored = table.people[0]
        .latest(|it| if let Update::Muted(keys) = it { Some(keys.clone()) } else { None });
    table.reload(0);
    table.tell(0, Command::Mute(stored.unwrap()));
    table.wait_s(2);
    table.tell(0, Command::Deed(Deed::ToggleMute("Other".into())));
    table.enter(1, "back");
    assert_eq!(table.people[0].heard(), ["heard", "back"]);
}

#[test]
fn a_kick_holds_for_somebody_who_is_away_until_it_is_undone() {
    let mut table = lobby(4, 3, |_| {});
    table.people[1].path.replace(None);
    table.wait_until(30, |table| !table.people[0].roster.seats[1].connected);
    ["Manage the room", "Kick: P1", "Yes, kick"].iter().for_each(|name| table.press(0, name));
    table.people[1].path.replace(Some(Path::Socket));
    table.wait_until(30, |table| table.people[1].failure.is_some());
    assert_eq!(table.people[1].failure, Some(Failure::Refused(Refusal::Kicked)));

    table.press(2, "Manage the room");
    assert!(!table.people[2].shows("P1"), "only the host is told who was kicked");
    table.press(0, "Let back in: P1");
    table.reload(1);
    table.wait_until(30, |table| table.people[1].seat.is_some());
    assert_eq!(table.people[2].heard(), ["The host has kicked P1.", "The host lets P1 come back."]);
}

#[test]
fn a_spectator_who_is_kicked_from_a_match_stays_out_through_a_restart() {
    let mut table = teams(5, 1, |_| {});
    let spectator = table.watch_as("Heckler");
    table.press(1, "Players");
    assert!(table.people[1].shows("Mute: Heckler") && !table.people[1].shows("Kick"));
    ["Players", "Kick: Heckler", "Yes, kick"].iter().for_each(|name| table.press(0, name));
    assert_eq!(table.people[spectator].failure, Some(Failure::Refused(Refusal::Kicked)));
    table.host.restart(table.now_us);
    table.reload(spectator);
    table.wait_s(10);
    assert_eq!(table.people[spectator].failure, Some(Failure::Refused(Refusal::Kicked)));
}

#[test]
fn everybody_is_told_of_a_lock_a_password_and_a_new_host() {
    let mut table = lobby(6, 3, |_| {});
    let heir = table.people[2].seat.unwrap();
    for request in [
        LobbyRequest::Lock(true),
        LobbyRequest::Password("curtain".into()),
        LobbyRequest::Lock(false),
        LobbyRequest::HandOver(heir),
    ] {
        table.ask_and_wait(0, request);
    }
    table.people[2].session.leave(table.now_us);
    table.wait_s(2);
    table.reload(1);
    table.wait_s(2);
    let notices = [
        "The host has locked the room.",
        "The host has set a password.",
        "The host has unlocked the room.",
        "P2 is now the host.",
        "P0 is now the host.",
    ];
    assert_eq!([table.people[0].heard(), table.people[1].heard()], [notices; 2]);
}

#[test]
fn a_map_is_saved_under_its_name_and_another_file_is_called_what_it_is() {
    let mut table = lobby(7, 1, |_| {});
    table.tell(0, Command::ChooseMap(MapChoice::BuiltIn("dry_gulch".into())));
    table.wait_s(1);
    table.tell(0, Command::ExportMap);
    table.wait_s(1);
    let name = table.people[0]
        .latest(|it| if let Update::File(name, _) = it { Some(name.clone()) } else { None });
    assert_eq!(name.unwrap(), "dry-gulch.icmap");
    let photo = [&b"\xff\xd8\xff\xe0"[..], &[0x91; 2_000_000]].concat();
    let files = [
        (&b"PK\x03\x04\x14\0\x9c"[..], "a zip archive"),
        (&photo, "a JPEG picture"),
        (b"ICREP\r\n\x1a", "an Iron Curtain replay"),
        (b"\x7fELF\x02\x01\x01\xf0", "a binary file"),
        (b"iron-curtain-map 1\nname: \xc9tang", "save the map as UTF-8"),
    ];
    for (bytes, words) in files {
        table.tell(0, Command::ChooseMapFile(bytes.into()));
        table.wait_s(1);
        assert!(table.people[0].rejection().contains(words), "{}", table.people[0].rejection());
    }
}

#[test]
fn a_spectator_gives_the_password_once_until_it_changes() {
    let mut table = lobby(31, 2, |_| {});
    table.ask_and_wait(0, LobbyRequest::Password("sesame".into()));
    let typed = std::cell::Cell::new("sesame");
    let spectator = table.arrive(Path::Socket, move |visitor| {
        (visitor.guest.password, visitor.guest.only_watches) = (typed.take().into(), true);
    });
    table.wait_s(2);
    for is_let_in in [true, false] {
        table.reload(spectator);
        table.wait_s(2);
        assert_eq!(!table.people[spectator].roster.seats.is_empty(), is_let_in);
        table.ask_and_wait(0, LobbyRequest::Password("barley".into()));
    }
}
