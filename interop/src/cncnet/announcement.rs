//! What a host says of its room. Its tunnel and its channel are never read.

use ic_protocol::directory::{CNCNET, GameListing, GameStatus};

pub(super) enum Announcement {
    Open(Box<GameListing>),
    Closed,
}

/// Revisions have only ever appended fields, so any with the first eleven will do.
pub(super) fn read(message: &str, host: &str, game_name: &str) -> Option<Announcement> {
    let text = message.strip_prefix("\u{1}GAME ")?.trim_end_matches('\u{1}');
    let fields: Vec<_> = text.split(';').collect();
    let [_, version, limit, _, title, flags, players, map, mode, _, _, ..] = fields[..] else {
        return None;
    };
    let flags: Option<Vec<_>> = flags.chars().map(|it| it.to_digit(2).map(|it| it == 1)).collect();
    let [is_locked, has_password, is_closed, _, _, ..] = flags?[..] else { return None };
    if is_closed {
        return Some(Announcement::Closed);
    }
    let mut game = GameListing::default();
    game.engine = CNCNET.into();
    (game.version, game.title, game.host, game.map) =
        (version.into(), title.into(), host.into(), map.into());
    game.rules = if mode.is_empty() { game_name.into() } else { format!("{game_name}, {mode}") };
    game.players = players.split(',').filter(|it| !it.is_empty()).map(String::from).collect();
    game.seats = limit.trim().parse().ok()?;
    if is_locked || game.players.len() >= game.seats.into() {
        game.status = GameStatus::Full;
    }
    game.has_password = has_password;
    game.clean();
    Some(Announcement::Open(Box::new(game)))
}
