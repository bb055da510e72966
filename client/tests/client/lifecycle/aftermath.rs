use ic_net::LadderCall;
use ic_protocol::KickReason;

use super::*;

#[test]
fn the_result_has_graphs_a_timeline_and_the_last_30_s() {
    let mut table = crate::duel(1);
    table.wait_s(100);
    let end_tick = table.finish().tick;
    table.press(0, "Statistics");
    let chart = table.people[0]
        .panels()
        .sheet
        .unwrap()
        .blocks
        .into_iter()
        .find_map(|it| if let Block::Chart(it) = it { Some(it) } else { None });
    let chart = chart.unwrap();
    let top: u32 = chart.top.parse().unwrap();
    for ((_, points), standing) in chart.lines.iter().zip(&table.people[0].view.standings) {
        assert!(standing.credits_earned > 0 && points.is_sorted());
        assert_eq!(points.last(), Some(&[1_000, (standing.credits_earned * 1_000 / top) as u16]));
        assert!(table.people[0].shows(&format!("up to {}", standing.credits_earned)));
    }
    table.press(0, "Production");
    assert!(table.people[0].shows("Refinery"));
    table.press(0, "Last 30 seconds");
    assert!(
        (end_tick - 900..end_tick - 800).contains(&table.people[0].view.tick),
        "{}",
        table.people[0].view.tick
    );
    table.wait_s(32);
    assert_eq!(
        (table.people[0].view.tick, table.people[0].shows("Instant replay")),
        (end_tick, false)
    );
}

#[test]
fn a_rematch_takes_everybody_back_to_the_lobby() {
    let mut table = teams(2, 1, |_| {});
    table.finish();
    table.enter(1, "gg");
    table.press(0, "Rematch");
    assert!(table.people[1].shows("P0 would play again") && table.people[0].heard() == ["gg"]);
    table.press(1, "Rematch");
    table.start();
    table.people.iter_mut().for_each(|person| person.result = None);
    table.wait_s(10);
    assert!(table.finish().tick > 100);
}

#[test]
fn whoever_was_away_at_a_rematch_is_told_who_won() {
    for away in 0..2 {
        let mut table = teams(21, 1, |_| {});
        let has_won = table.finish().winners.contains(&PlayerId(away as u8));
        let path = table.people[away].path.replace(None);
        table.wait_s(15);
        table.press(1 - away, "Rematch");
        table.wait_s(2);
        table.people[away].path.replace(path);
        table.reload(away);
        table.wait_s(3);
        let words = if has_won { "Your side won" } else { "Your side lost" };
        assert!(table.people[away].heard().iter().any(|line| line.contains(words)));
        assert!(!table.people[1 - away].heard().iter().any(|line| line.contains("Your side")));
    }
}

#[test]
fn the_list_of_votes_lets_a_lone_player_give_up_at_once() {
    let mut table = teams(22, 1, |_| {});
    ["Call a vote", "Give up", "Yes, surrender"].iter().for_each(|name| table.press(0, name));
    table.wait_s(5);
    assert_eq!(table.people[0].result.as_ref().unwrap().winners, [PlayerId(1)]);
}

#[test]
fn the_room_closes_five_minutes_after_the_end() {
    let mut table = teams(3, 1, |_| {});
    table.finish();
    table.wait_s(290);
    assert!(table.people[0].shows("Rematch"));
    table.wait_s(15);
    assert!(!table.people[0].shows("Rematch") && table.people[0].shows("Statistics"));
}

#[test]
fn a_player_reports_once_and_a_spectator_never() {
    let mut table = teams(4, 1, |config| config.has_ladder = true);
    let spectator = table.arrive(Path::Socket, |visitor| visitor.guest.only_watches = true);
    table.wait_s(6);
    ["Players", "Report: P1", "Abuse"].iter().for_each(|name| table.press(0, name));
    for (person, error) in [(0, LobbyError::AlreadyReported), (spectator, LobbyError::OnlyWatching)]
    {
        table.ask(person, LobbyRequest::Report(PlayerId(1), KickReason::Other));
        table.wait_s(1);
        assert_eq!(table.people[person].rejection(), error.to_string());
    }
    assert!(matches!(
        table.host.ladder_calls[..],
        [LadderCall::Report { reason: KickReason::Abuse, .. }]
    ));
}
