use ic_client::screens::cards::Deed;
use ic_protocol::{EndReason, Tweak};

use super::*;

fn refusal_of_newcomer(table: &mut Table) -> Option<Failure> {
    let person = table.arrive(Path::Socket, |_| {});
    table.wait_s(3);
    table.people[person].failure.clone()
}

#[test]
fn the_host_kicks_for_good_and_locks_the_room() {
    let mut table = lobby(1, 3, |_| {});
    table.ask(1, LobbyRequest::Remove(table.people[2].seat.unwrap()));
    ["Manage the room", "Kick: P1", "Yes, kick"].iter().for_each(|name| table.press(0, name));
    assert_eq!(table.people[1].rejection(), LobbyError::NotHost.to_string());
    assert_eq!(table.people[1].failure, Some(Failure::Refused(Refusal::Kicked)));
    table.reload(1);
    table.press(0, "Locked");
    assert_eq!(refusal_of_newcomer(&mut table), Some(Failure::Refused(Refusal::Locked)));
    assert_eq!(table.people[1].failure, Some(Failure::Refused(Refusal::Kicked)));
    table.reload(2);
    table.press(0, "Open");
    assert_eq!(refusal_of_newcomer(&mut table), None);
    assert!(table.people[2].seat.is_some());
}

#[test]
fn a_password_is_asked_for_until_it_is_right() {
    let mut table = lobby(2, 1, |_| {});
    table.ask(0, LobbyRequest::Password("занавес".into()));
    assert_eq!(refusal_of_newcomer(&mut table), None);
    assert!(table.people[1].shows("needs a password"));
    for (guess, is_right) in [("curtain", false), ("занавес", true)] {
        table.tell(1, Command::Deed(Deed::Submit(guess.into())));
        table.wait_s(3);
        assert_eq!(
            (table.people[1].seat.is_some(), table.people[1].shows("That was not it")),
            (is_right, !is_right)
        );
    }
}

#[test]
fn the_role_of_host_is_handed_over_and_passes_on() {
    let mut table = lobby(3, 3, |_| {});
    ["Manage the room", "Make host: P2"].iter().for_each(|name| table.press(0, name));
    assert_eq!(Some(table.people[1].roster.host), table.people[2].seat);
    table.people.pop();
    table.wait_s(125);
    assert_eq!(Some(table.people[1].roster.host), table.people[0].seat);
}

#[test]
fn only_a_tournaments_rules_can_be_changed_and_the_delay_ends_at_ten_minutes() {
    let mut table = lobby(4, 2, |_| {});
    let mut delay_after = |request| {
        table.ask(0, request);
        table.wait_s(1);
        table.people[1].latest(|it| {
            if let Update::Settings(it, _) = it { Some(it.rules.spectators.delay_s) } else { None }
        })
    };
    let delay = |seconds| LobbyRequest::Tweak(Tweak::SpectatorDelay(seconds));
    assert_eq!(delay_after(delay(0)), Some(3));
    assert_eq!(delay_after(LobbyRequest::Preset(MatchType::Ranked)), Some(120));
    assert_eq!(delay_after(LobbyRequest::Preset(MatchType::Tournament)), Some(300));
    assert_eq!([0, 600, 601].map(|seconds| delay_after(delay(seconds))), [0, 600, 600].map(Some));
}

#[test]
fn three_seconds_are_counted_down_before_the_first_tick() {
    let mut table = lobby(5, 2, |_| {});
    table.start();
    for left_s in ["3", "2", "1"] {
        table.wait_until(10, |table| table.people[1].shows(&format!("Headline(\"{left_s}\")")));
        assert_eq!(table.people[1].view.tick, 0);
    }
    table.wait_s(2);
    assert!(table.people[1].view.tick > 0 && table.people[1].panels().prompts.is_empty());
}

#[test]
fn a_match_that_somebody_has_not_loaded_in_120_s_is_cancelled() {
    let mut table = lobby(6, 2, |_| {});
    table.people[1].loads = false;
    table.start();
    table.wait_s(118);
    assert!(
        table.people[0].shows("100%")
            && table.people[0].shows("60%")
            && table.people[0].result.is_none()
    );
    table.wait_s(5);
    let result = table.people[0].result.as_ref().unwrap();
    assert_eq!(
        (result.ending, result.reason),
        (Ending::Remade, Some(EndReason::NotLoaded(PlayerId(1))))
    );
    assert!(table.people[1].shows("Your game did not load"));
}
