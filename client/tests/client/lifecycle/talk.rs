use ic_client::screens::Language;
use ic_client::screens::cards::Deed;
use ic_protocol::WorldPos;
use ic_protocol::talk::Talk;

use super::*;

#[test]
fn team_chat_reaches_the_team_alone_and_no_file() {
    let mut table = teams(1, 2, |_| {});
    let spectator = table.arrive(Path::Socket, |visitor| visitor.guest.only_watches = true);
    table.wait_s(6);
    table.enter(0, "北から行く");
    table.enter(0, "/all مرحبا");
    table.reload(1);
    table.wait_s(6);
    assert_eq!(table.people[2].heard(), ["北から行く", "مرحبا"]);
    [1, 3, spectator].iter().for_each(|&other| assert_eq!(table.people[other].heard(), ["مرحبا"]));
    assert!(!format!("{:?}", table.host.entries).contains('北'));
}

#[test]
fn a_muted_player_is_not_heard_until_unmuted() {
    let mut table = teams(2, 1, |_| {});
    table.enter(0, "/mute p1");
    table.enter(1, "one");
    table.enter(0, "/unmute P1");
    table.enter(1, "two");
    assert_eq!(table.people[0].heard(), ["You no longer hear P1.", "You now hear P1.", "two"]);
}

#[test]
fn pings_go_to_the_team_at_a_limited_rate() {
    let mut table = teams(3, 2, |_| {});
    (0..7).for_each(|x| table.tell(0, Command::Deed(Deed::Talk(Talk::Ping(WorldPos { x, y: 9 })))));
    table.wait_s(1);
    let pings =
        |it: &Person| it.updates.iter().filter(|(_, it)| matches!(it, Update::Ping(_))).count();
    assert_eq!(Vec::from_iter(table.people.iter().map(pings)), [5, 0, 5, 0]);
    assert_eq!(table.people[0].rejection(), LobbyError::SignalTooFast.to_string());
}

#[test]
fn a_poll_is_read_in_each_players_language_and_closes() {
    let mut table = teams(4, 2, |_| {});
    let mut questions = std::collections::BTreeSet::new();
    table.enter(0, "/poll 10");
    for language in [Language::English, Language::German, Language::Russian, Language::Chinese] {
        table.tell(2, Command::Prefer { language, allows_spectators: true });
        table.wait_s(1);
        questions.insert(table.people[2].panels().poll.unwrap().title);
    }
    assert_eq!((questions.len(), table.people[1].panels().poll), (4, None));
    table.enter(2, "/poll 11");
    assert_eq!(table.people[2].rejection(), LobbyError::PollOpen.to_string());
    table.press(2, "Agree");
    assert!(table.people[0].heard()[0].ends_with("1 agreed, 0 disagreed"));
    for _ in 0..2 {
        table.enter(0, "/poll 11");
        table.wait_s(13);
        assert!(table.people[2].panels().poll.is_some());
        table.wait_s(2);
        assert!(table.people[2].panels().poll.is_none());
    }
    table.enter(0, "/poll 11");
    assert_eq!(table.people[0].rejection(), LobbyError::TooManyPolls.to_string());
}

#[test]
fn the_console_completes_and_answers_its_sender_alone() {
    let mut table = teams(5, 2, |_| {});
    for (typed, expected) in [
        ("/ca", "/callvote "),
        ("/callvote kick ", "/callvote kick P2 "),
        ("net.sh", "net.show_diagnostics"),
    ] {
        table.tell(0, Command::Typing(typed.into()));
        table.wait_s(1);
        assert_eq!(table.people[0].panels().completions, [expected]);
    }
    let answers = [
        ("/HELP vote", "/vote yes | no"),
        ("／nonsense", "There is no /nonsense"),
        ("/callvote lunch", "surrender, kick, remake, draw"),
        ("/callvote kick nobody afk", "Nobody here is called nobody"),
        ("/vote yes", "vote"),
        ("net.simulate_loss 90", "up to 50"),
        ("net.simulate_latency 400", "is now 400"),
    ];
    for (line, answer) in answers {
        table.enter(0, line);
        assert!(
            table.people[0].heard().last().unwrap().contains(answer),
            "{:?}",
            table.people[0].heard()
        );
    }
    table.wait_s(20);
    assert!(table.people[0].health.diagnostics.round_trip_us > 380_000);
    assert!(table.people[2].heard().is_empty());
}
