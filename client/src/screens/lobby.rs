//! The lobby's words and choices.

use ic_protocol::limits::{MAX_PLAYERS, MAX_TEAMS};
use ic_protocol::{
    BotLevel, LobbyError, LobbyRequest, LobbySettings, MapChoice, MapInfo, MatchSetup, Roster,
    Seat, SeatId, clean_name,
};

use crate::profile::Settings;
use crate::session::MapListing;

/// The starting credits on offer.
pub const CREDITS: [u32; 5] = [2_500, 5_000, 10_000, 20_000, 50_000];
/// How long a lost seat may be held.
pub const SEAT_HOLDS_S: [u16; 4] = [60, 180, 600, 1_800];
/// For a host whose code leads nowhere for now.
pub const UNREACHABLE: &str = "The server does not answer, so nobody can join just now.";

/// One of [`CREDITS`].
pub fn credits_text(credits: u32) -> String {
    format!("{},{:03}", credits / 1_000, credits % 1_000)
}

/// One of [`SEAT_HOLDS_S`].
pub fn hold_text(hold_s: u16) -> String {
    format!("{} min", hold_s / 60)
}

/// Who is trusted with the clock, and what follows from that.
pub fn trust(is_player_hosted: bool, is_hosting: bool) -> (&'static str, &'static str) {
    let by_player = "This room is hosted by a player.";
    match (is_player_hosted, is_hosting) {
        (_, true) => (by_player, "That is you. It ends for everybody if you leave."),
        (true, false) => (by_player, "Their computer keeps the clock, and it ends if they leave."),
        (false, false) => {
            ("This room is hosted by the server.", "It keeps the clock and settles disputes.")
        }
    }
}

/// What the lobby is waiting for, as `own` sees it.
pub fn status(roster: &Roster, own: SeatId) -> String {
    let Some(seat) = roster.seat(own) else {
        return "You are a spectator. The match will show here once it starts.".into();
    };
    match roster.check_start() {
        Err(LobbyError::NotAllReady) if !seat.ready => "Press Ready when you are.".into(),
        Err(LobbyError::NotAllReady) => {
            let late = roster.seats.iter().filter(|seat| !seat.ready);
            let names: Vec<_> = late.map(|seat| seat.player.name.as_str()).collect();
            format!("Waiting for {}.", names.join(", "))
        }
        Err(error) => error.to_string(),
        Ok(()) if roster.host == own => "Everyone is ready.".into(),
        Ok(()) => "Waiting for the host to start the match.".into(),
    }
}

/// Whether a seat's player is there, and ready.
pub fn seat_state(seat: &Seat) -> &'static str {
    match (seat.connected, seat.ready) {
        (false, _) => "Away",
        (true, true) => "Is ready",
        (true, false) => "Not ready",
    }
}

/// The line under the players, if there is one.
pub fn vacancy(free_seats: usize, is_host: bool) -> Option<String> {
    match free_seats {
        0 => is_host.then(|| "Every seat is taken. A larger map has more.".into()),
        1 => Some("1 open seat".into()),
        count => Some(format!("{count} open seats")),
    }
}

/// What stands beside the switch for spectators.
pub fn audience(roster: &Roster, own: SeatId) -> String {
    let own_allows = roster.seat(own).is_some_and(|seat| seat.allows_spectators);
    match (roster.allows_spectators(), roster.spectators) {
        (false, _) if own_allows => "Another player does not".into(),
        (false, _) | (true, 0) => String::new(),
        (true, count) => format!("{count} watching"),
    }
}

/// No team, and then each team.
pub fn team_names() -> Vec<String> {
    let teams = (1..=MAX_TEAMS).map(|team| format!("Team {team}"));
    std::iter::once("No team".to_owned()).chain(teams).collect()
}

/// The sizes of a generated map, from two seats up.
pub fn seat_count_names() -> Vec<String> {
    (2..=MAX_PLAYERS).map(|seats| format!("{seats} players")).collect()
}

/// The built-in maps, then the generator, then the loaded file if there is one.
pub fn map_names(
    maps: &[MapListing],
    settings: &LobbySettings,
    loaded: Option<&MapInfo>,
) -> Vec<String> {
    let built_in = maps.iter().map(|map| format!("{} ({} players)", map.name, map.seats));
    let file = loaded.filter(|_| matches!(settings.map, MapChoice::Custom(_)));
    let file = file.map(|map| format!("{} ({} players, from a file)", map.name, map.starts.len()));
    built_in.chain(["Generated map".into()]).chain(file).collect()
}

/// The place of the chosen map among [`map_names`].
pub fn map_place(maps: &[MapListing], settings: &LobbySettings) -> usize {
    match &settings.map {
        MapChoice::BuiltIn(key) => maps.iter().position(|map| map.key == *key).unwrap_or(0),
        MapChoice::Generated { .. } => maps.len(),
        _ => maps.len() + 1,
    }
}

/// The map at this place among [`map_names`], unless that is the file. `seed` is for the generator.
pub fn map_at(place: usize, maps: &[MapListing], seats: u8, seed: u32) -> Option<MapChoice> {
    let built_in = maps.get(place).map(|map| MapChoice::BuiltIn(map.key.clone()));
    built_in.or((place == maps.len()).then_some(MapChoice::Generated { seed, seats }))
}

/// A map's picture, in words.
pub fn describe_map(map: &MapInfo) -> String {
    let (width, height) = (map.terrain.width, map.terrain.height);
    format!("{}, {width} by {height} cells, with {} bases", map.name, map.starts.len())
}

/// The seats of the map that nobody has.
pub fn free_seats(settings: &LobbySettings, roster: &Roster) -> usize {
    usize::from(settings.map_seats).saturating_sub(roster.seats.len())
}

/// Whether the host is offered to remove this seat with one click.
pub fn is_removable(seat: &Seat) -> bool {
    !seat.is_human() || !seat.connected
}

/// What that click asks for. Unlike a kick, it lets a person come back.
pub fn removal(seat: &Seat) -> LobbyRequest {
    if seat.is_human() { LobbyRequest::Vacate(seat.id) } else { LobbyRequest::Remove(seat.id) }
}

/// A solo lobby's choices, for [`Command::Recreate`](crate::session::Command::Recreate).
pub fn solo_setup(settings: &LobbySettings, roster: &Roster) -> MatchSetup {
    let mut setup = MatchSetup::default();
    setup.map = settings.map.clone();
    setup.speed = settings.speed;
    setup.starting_credits = settings.starting_credits;
    setup.starting_army = settings.starting_army;
    setup.players = roster.seats.iter().map(|seat| seat.player.clone()).collect();
    setup
}

/// The place of a seat's team among [`team_names`].
pub fn team_place(seat: &Seat) -> usize {
    seat.player.team.map_or(0, |team| usize::from(team) + 1)
}

/// Asks for the team at this place among [`team_names`].
pub fn choose_team(seat: SeatId, place: usize) -> LobbyRequest {
    LobbyRequest::SetTeam { seat, team: (place as u8).checked_sub(1) }
}

/// Asks for the name that was typed, and keeps it unless it is empty.
pub fn choose_name(typed: &str, settings: &mut Settings) -> LobbyRequest {
    let name = clean_name(typed);
    if !name.is_empty() {
        settings.name.clone_from(&name);
    }
    LobbyRequest::SetName(name)
}

/// Each level of bot.
pub fn level_names() -> Vec<String> {
    BotLevel::ALL.map(|level| format!("{} bot", level.name())).into()
}
