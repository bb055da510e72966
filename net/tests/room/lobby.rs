use ic_protocol::wire::{ClientMessage, ServerMessage};
use ic_protocol::{BotLevel, LobbyError, LobbyRequest, LobbySettings, MapChoice};

use crate::venue::Venue;

fn seats(count: u8) -> LobbyRequest {
    let map = MapChoice::Generated { seed: 1, seats: count };
    LobbyRequest::Configure(LobbySettings { map, map_seats: count, ..LobbySettings::default() })
}

#[test]
fn only_the_host_changes_what_is_not_their_own() {
    let mut venue = Venue::new();
    let (_, guest) = (venue.join(1, "Host"), venue.join(2, "Guest"));
    let [other, own] = [0, 1].map(|index| venue.roster(guest).seats[index].id);
    for request in [
        seats(4),
        LobbyRequest::Start,
        LobbyRequest::AddBot(BotLevel::Easy),
        LobbyRequest::Remove(other),
        LobbyRequest::SetTeam { seat: other, team: Some(0) },
        LobbyRequest::SetColour { seat: other, colour: 9 },
    ] {
        assert_eq!(venue.ask(guest, request), Err(LobbyError::NotHost));
    }
    assert_eq!(venue.ask(guest, LobbyRequest::SetColour { seat: own, colour: 9 }), Ok(()));
}

#[test]
fn a_match_needs_two_sides_that_are_ready_for_these_settings() {
    let mut venue = Venue::new();
    let host = venue.join(1, "Host");
    venue.ask(host, LobbyRequest::SetReady(true)).unwrap();
    assert_eq!(venue.ask(host, LobbyRequest::Start), Err(LobbyError::NoOpponent));

    let guest = venue.join(2, "Guest");
    venue.ask(guest, LobbyRequest::SetReady(true)).unwrap();
    venue.ask(host, seats(3)).unwrap();
    assert_eq!(venue.ask(host, LobbyRequest::Start), Err(LobbyError::NotAllReady));

    venue.ask(guest, LobbyRequest::SetReady(true)).unwrap();
    for seat in venue.roster(host).seats.clone() {
        venue.ask(host, LobbyRequest::SetTeam { seat: seat.id, team: Some(0) }).unwrap();
    }
    assert_eq!(venue.ask(host, LobbyRequest::Start), Err(LobbyError::OneTeam));

    venue.ask(host, LobbyRequest::AddBot(BotLevel::Hard)).unwrap();
    assert_eq!(venue.ask(host, seats(2)), Err(LobbyError::MapTooSmall));
    assert_eq!(venue.ask(host, LobbyRequest::Start), Ok(()));
    assert!(matches!(venue.heard(guest).last(), Some(ServerMessage::Load { .. })));
}

#[test]
fn the_host_role_passes_on() {
    let mut venue = Venue::new();
    let (host, guest) = (venue.join(1, "Host"), venue.join(2, "Guest"));
    venue.send(host, &ClientMessage::Leave);
    assert_eq!(venue.ask(guest, LobbyRequest::AddBot(BotLevel::Easy)), Ok(()));
}

#[test]
fn nobody_can_take_the_name_of_another() {
    let mut venue = Venue::new();
    let (_, guest) = (venue.join(1, "Zoë"), venue.join(2, " Zoë\u{200b}\n"));
    assert_eq!(venue.roster(guest).seats[1].player.name, "Zoë 2");
}

#[test]
fn a_flood_of_chat_is_cut_short() {
    let mut venue = Venue::new();
    let (host, guest) = (venue.join(1, "Host"), venue.join(2, "Guest"));
    (0..50).for_each(|line| venue.send(guest, &ClientMessage::Chat(line.to_string())));
    let lines = venue.heard(host).iter().filter(|it| matches!(it, ServerMessage::Chat(_)));
    assert_eq!(lines.count(), 8);
    assert_eq!(venue.heard(guest).last(), Some(&ServerMessage::Rejected(LobbyError::ChatTooFast)));
}
