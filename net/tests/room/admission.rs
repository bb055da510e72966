use ic_net::Identity;
use ic_protocol::wire::{ClientMessage, Hello, Refusal};
use ic_protocol::{LobbyRequest, SimId};

use crate::venue::{SECOND_US, SIM_ID, Venue};

#[test]
fn another_sim_or_protocol_is_told_so() {
    let mut venue = Venue::new();
    let mut later_protocol = Hello::packet(SIM_ID);
    later_protocol[4] += 1;
    for hello in [Hello::packet(SimId([8; 16])), later_protocol] {
        let link = venue.open();
        venue.send_packet(link, &hello);
        assert_eq!(venue.refusal(link), Some(Refusal::OtherVersion));
    }
}

#[test]
fn an_answer_to_another_challenge_takes_no_seat() {
    let mut venue = Venue::new();
    let host = venue.join(1, "Host");
    let ((_, overheard), (link, _)) = (venue.greet(), venue.greet());
    let credential = Identity::from_secret(&[1; 32]).answer(&overheard);
    venue.send(link, &ClientMessage::Authenticate { credential, name: "Host".into() });
    assert_eq!(venue.refusal(link), Some(Refusal::BadCredential));
    assert!(venue.is_open(host));
}

#[test]
fn nothing_reaches_the_lobby_before_the_handshake() {
    let mut venue = Venue::new();
    let (link, _) = venue.greet();
    venue.send(link, &ClientMessage::Lobby(LobbyRequest::Start));
    assert_eq!(venue.refusal(link), Some(Refusal::Malformed));
}

#[test]
fn a_full_room_and_a_started_match_refuse_strangers() {
    let mut venue = Venue::new();
    let links = [1, 2, 3].map(|person| venue.join(person, "Player"));
    assert_eq!(links.map(|link| venue.refusal(link)), [None, None, Some(Refusal::RoomFull)]);

    let (mut venue, _) = Venue::playing();
    let late = venue.join(3, "Late");
    assert_eq!(venue.refusal(late), Some(Refusal::MatchStarted));
}

#[test]
fn the_newer_link_of_an_identity_takes_its_seat() {
    let mut venue = Venue::new();
    let (older, newer) = (venue.join(1, "Host"), venue.join(1, "Host"));
    assert_eq!(venue.refusal(older), Some(Refusal::Replaced));
    assert_eq!(venue.roster(newer).seats.len(), 1);
}

#[test]
fn a_link_that_never_finishes_its_handshake_is_closed() {
    let mut venue = Venue::new();
    let (link, _) = venue.greet();
    venue.wait(10 * SECOND_US);
    assert!(!venue.is_open(link));
    assert_eq!(venue.room.next_deadline_us(), None);
}

#[test]
fn a_lobby_waits_for_a_host_who_went_to_send_the_link() {
    let mut venue = Venue::new();
    let host = venue.join(1, "Host");
    venue.drop_link(host);
    venue.wait(300 * SECOND_US);
    let back = venue.join(1, "Host");
    let roster = venue.roster(back);
    assert!(roster.seats[0].connected && roster.host == roster.seats[0].id);

    venue.drop_link(back);
    venue.wait(600 * SECOND_US);
    assert_eq!(venue.room.next_deadline_us(), None);
}
