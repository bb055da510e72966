use ic_protocol::Resolution;

use super::*;

#[test]
fn chat_and_a_reload_work_in_a_pause_which_the_replay_shows() {
    let mut table = teams(1, 1, |_| {});
    table.enter(0, "/pause");
    assert!(table.people[0].rejection().starts_with("You can pause in "));
    table.wait_s(30);
    table.enter(0, "/pause technical");
    table.reload(1);
    table.wait_s(5);
    table.enter(1, "back");
    assert_eq!(table.people[0].heard(), ["back"]);
    assert!(
        table.people[1].shows("a technical problem") && table.people[1].shows("You can end it in")
    );
    table.press(0, "Resume");
    table.wait_s(4);
    assert!(table.people[1].panels().prompts.is_empty());
    table.finish();
    let player = PlayerId(0);
    assert_eq!(
        table.recorded_acts(),
        [Act::Paused { player, reason: 1 }, Act::Resumed { player: Some(player) }]
    );
}

#[test]
fn a_team_surrenders_by_a_vote_that_survives_the_server() {
    let mut table = teams(2, 2, |_| {});
    table.wait_s(300);
    ["Surrender", "Yes, call the vote"].iter().for_each(|name| table.press(0, name));
    assert!(
        table.people[2].shows("Vote to surrender") && table.people[1].panels().prompts.is_empty()
    );
    table.host.restart(table.now_us);
    table.wait_s(12);
    table.press(2, "Yes");
    table.wait_until(20, |table| table.people.iter().all(|it| it.result.is_some()));
    let result = table.people[0].result.as_ref().unwrap();
    assert_eq!(
        (result.ending, &result.winners[..]),
        (Ending::Completed, &[PlayerId(1), PlayerId(3)][..])
    );
    assert!(matches!(
        table.recorded_acts()[..],
        [
            Act::Proposed { .. },
            Act::Voted { .. },
            Act::Resolved { resolution: Resolution::Passed, .. }
        ]
    ));
}

#[test]
fn whoever_is_voted_out_loses_their_seat_and_may_only_watch() {
    for configure in [|_: &mut RoomConfig| {}, |config: &mut RoomConfig| config.has_referee = false]
    {
        let mut table = teams(3, 3, configure);
        table.wait_s(120);
        table.enter(0, "/callvote kick p4");
        assert_eq!(
            table.people[0].rejection(),
            "You cannot call a vote to kick P4: it needs a reason"
        );
        table.enter(0, "/callvote kick p4 afk");
        table.enter(2, "/vote yes");
        table.wait_s(10);
        table.reload(4);
        table.wait_s(10);
        assert_eq!(table.people[4].seat, None);
        assert!(table.recorded_acts().contains(&Act::Kicked { player: PlayerId(4) }));
        let spectator = table.arrive(Path::Socket, |visitor| visitor.guest.only_watches = true);
        table.wait_until(30, |table| table.people[spectator].view.tick > 3_600);
    }
}

#[test]
fn a_remake_is_certified_as_one() {
    let mut table = teams(4, 1, |_| {});
    ["Call a vote", "Call: Remake"].iter().for_each(|name| table.press(0, name));
    table.press(1, "Yes");
    table.wait_until(20, |table| table.people[0].result.is_some());
    assert_eq!(table.people[0].result.as_ref().unwrap().ending, Ending::Remade);
    assert!(crate::verify(&table.host.replay).is_ok());
}

#[test]
fn a_vote_that_comes_too_early_is_named_in_its_refusal() {
    let mut table = teams(2, 2, |_| {});
    table.enter(0, "/callvote surrender");
    let refusal = table.people[0].rejection();
    assert!(refusal.starts_with("You can call a vote to surrender in "), "{refusal}");
}
