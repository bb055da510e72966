use std::sync::Arc;

use ic_net::FogHosting;
use ic_protocol::fog::{NetworkKind, Networking};

use super::*;
use crate::table::foggy;

const LABEL: &str = "Network: Fog-Authoritative (maphack-proof)";

fn fog() -> Networking {
    let mut networking = Networking::default();
    networking.kind = NetworkKind::FogAuthoritative;
    networking
}

#[test]
fn only_the_room_sets_the_label_and_a_full_server_says_so() {
    let mut table = lobby(1, 2, |config| {
        config.fog.insert(FogHosting::new(ic_sim::open_authority)).reserve = Arc::new(|| None);
    });
    table.ask(
        0,
        LobbyRequest::Configure({
            let mut settings = LobbySettings::default();
            settings.networking = fog();
            settings
        }),
    );
    table.ask(1, LobbyRequest::Network(fog()));
    table.ask(
        0,
        LobbyRequest::Network({
            let mut networking = fog();
            networking.shows_whole_map = true;
            networking
        }),
    );
    table.wait_s(1);
    assert!(table.people[1].shows("Network: Lockstep"));
    ["Network: Lockstep", "Choose: Fog-Authoritative (maphack-proof)"]
        .iter()
        .for_each(|name| table.press(0, name));
    table.ask(0, LobbyRequest::Preset(MatchType::Tournament));
    table.start();
    table.wait_s(1);
    assert!(table.people[1].shows(LABEL));
    assert_eq!(table.people[0].rejection(), LobbyError::FogFull.to_string());
    table.press(0, "Choose: Lockstep");
    table.start();
    table.wait_until(20, |table| table.people[1].view.tick > 0);

    let mut table = lobby(2, 1, |_| {});
    table.ask(0, LobbyRequest::Network(fog()));
    table.wait_s(1);
    assert_eq!(table.people[0].rejection(), LobbyError::NoFog.to_string());
}

#[test]
fn a_fog_match_has_pauses_and_votes_and_keeps_a_spectator_to_one_team() {
    let mut table = teams(3, 2, |config| {
        foggy(config);
        let rules = &mut config.presets.0[0];
        (rules.votes[0].earliest_s, rules.spectators.see_everything) = (0, false);
    });
    table.enter(0, "/pause");
    assert!(table.people[0].rejection().starts_with("You can pause in 2"));
    let spectator = table.arrive(Path::Socket, |visitor| visitor.guest.only_watches = true);
    table.wait_s(30);
    let view = &table.people[spectator].view;
    assert!(
        view.entities
            .iter()
            .all(|it| it.owner == PlayerId::NEUTRAL || it.owner.0 % 2 == view.seat.0 % 2)
    );
    assert!(view.entities.len() > 5 && view.seat != PlayerId::NEUTRAL);
    table.enter(0, "/pause");
    assert!(table.people[1].shows("P0 paused"));
    table.press(0, "Resume");
    table.enter(0, "/ff");
    assert!(table.people[2].shows("1 of 2 needed") && !table.people[1].shows("needed"));
    table.press(2, "Yes");
    assert_eq!(table.people[1].result.as_ref().unwrap().winners, [PlayerId(1), PlayerId(3)]);
    assert!(matches!(table.recorded_acts()[..], [Act::Paused { .. }, .., Act::Resolved { .. }]));
}

#[test]
fn a_party_that_the_host_has_marked_cannot_kick_a_stranger_by_itself() {
    for is_party in [true, false] {
        let mut table = lobby(4, 6, |config| config.presets.0[0].votes[1].earliest_s = 0);
        for person in 0..6 {
            let seat = table.people[person].seat.unwrap();
            table.ask(person, LobbyRequest::SetTeam { seat, team: Some(person as u8 % 2) });
        }
        let presses = ["Manage the room", "Parties", "A: P0", "A: P2", "Close"];
        presses.iter().filter(|_| is_party).for_each(|name| table.press(0, name));
        table.start();
        table.wait_until(60, |table| table.people[0].view.tick > 30);
        table.enter(0, "/callvote kick P4 afk");
        assert_eq!(table.people[0].rejection().contains("has one vote"), is_party);
        assert_eq!(table.people[2].shows("Vote to kick P4"), !is_party);
    }
}
