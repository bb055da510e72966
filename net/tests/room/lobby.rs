use ic_net::RoomNews;
use ic_protocol::{BotLevel, LobbyError, LobbyRequest, LobbySettings, MapChoice};

use crate::link;
use crate::world::{SECOND_US, Stage, World};

const HOST: usize = 0;
const GUEST: usize = 1;

fn lobby() -> World {
    let mut world = World::new(1, false);
    world.gather(&[link("broadband"); 2]);
    world
}

fn answer(world: &mut World, client: usize, request: LobbyRequest) -> Result<(), LobbyError> {
    let heard = world.clients[client].news.len();
    world.ask(client, request);
    world.wait(SECOND_US);
    match world.clients[client].news[heard..] {
        [RoomNews::Rejected(error)] => Err(error),
        _ => Ok(()),
    }
}

fn seats(count: u8) -> LobbyRequest {
    let map = MapChoice::Generated { seed: 2, seats: count };
    let mut settings = LobbySettings::default();
    settings.map = map;
    settings.map_seats = count;
    LobbyRequest::Configure(settings)
}

#[test]
fn only_the_host_changes_what_is_not_their_own() {
    let mut world = lobby();
    let [other, own] = [HOST, GUEST].map(|index| world.clients[GUEST].roster().seats[index].id);
    for request in [
        seats(4),
        LobbyRequest::Start,
        LobbyRequest::AddBot(BotLevel::Easy),
        LobbyRequest::Remove(other),
        LobbyRequest::SetTeam { seat: other, team: Some(0) },
        LobbyRequest::SetColour { seat: other, colour: 9 },
    ] {
        assert_eq!(answer(&mut world, GUEST, request), Err(LobbyError::NotHost));
    }
    assert_eq!(answer(&mut world, GUEST, LobbyRequest::SetColour { seat: own, colour: 9 }), Ok(()));
}

#[test]
fn a_match_needs_two_sides_that_are_ready_for_these_settings() {
    let world = &mut lobby();
    answer(world, HOST, seats(3)).unwrap();
    assert_eq!(answer(world, HOST, LobbyRequest::Start), Err(LobbyError::NotAllReady));

    for seat in world.clients[HOST].roster().seats.clone() {
        answer(world, HOST, LobbyRequest::SetTeam { seat: seat.id, team: Some(0) }).unwrap();
    }
    assert_eq!(answer(world, HOST, LobbyRequest::Start), Err(LobbyError::OneTeam));

    answer(world, HOST, LobbyRequest::AddBot(BotLevel::Hard)).unwrap();
    assert_eq!(answer(world, HOST, seats(2)), Err(LobbyError::MapTooSmall));
    answer(world, GUEST, LobbyRequest::SetReady(true)).unwrap();
    assert_eq!(answer(world, HOST, LobbyRequest::Start), Ok(()));
    assert_eq!(world.clients[GUEST].setup.as_ref().unwrap().players.len(), 3);
}

#[test]
fn the_host_role_passes_on() {
    let world = &mut lobby();
    let host = &mut world.clients[HOST];
    let Stage::InLobby(connection) = std::mem::replace(&mut host.stage, Stage::Gone(None)) else {
        panic!()
    };
    connection.leave(world.now_us + host.clock_us);
    world.wait(SECOND_US);
    assert_eq!(answer(world, GUEST, LobbyRequest::Start), Err(LobbyError::NoOpponent));
}

#[test]
fn nobody_can_take_the_name_of_another() {
    let world = &mut lobby();
    answer(world, GUEST, LobbyRequest::SetName(" Player\u{200b} 0\n".into())).unwrap();
    assert_eq!(world.clients[HOST].roster().seats[GUEST].player.name, "Player 0 2");
}

#[test]
fn a_flood_of_chat_is_cut_short() {
    let world = &mut lobby();
    let Stage::InLobby(connection) = &mut world.clients[GUEST].stage else { panic!() };
    (0..50).for_each(|line| connection.chat(line.to_string()));
    world.wait(SECOND_US);
    let lines = world.clients[HOST].news.iter().filter(|it| matches!(it, RoomNews::Chat(_)));
    assert_eq!(lines.count(), 8);
    assert_eq!(
        world.clients[GUEST].news.last(),
        Some(&RoomNews::Rejected(LobbyError::ChatTooFast))
    );
}

#[test]
fn a_run_of_large_maps_swamps_no_slow_guest() {
    let mut world = World::new(1, false);
    world.gather(&[link("broadband"), link("bad")]);
    let map = |letter: char| MapChoice::Custom(letter.to_string().repeat(96 * 1024));
    let settings = |letter| {
        let mut settings = LobbySettings::default();
        settings.map = map(letter);
        settings
    };
    for letter in 'a'..='f' {
        world.ask(HOST, LobbyRequest::Configure(settings(letter)));
        world.wait(2 * SECOND_US);
    }
    let last = RoomNews::Settings(settings('f'));
    world.wait_until(|world| world.clients[GUEST].news.contains(&last));
}
