//! What a room itself says in its chat.

use serde::{Deserialize, Serialize};

/// Something that has happened to the room. The message is for the player.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[expect(missing_docs, reason = "each message documents its variant")]
#[non_exhaustive]
pub enum Notice {
    #[error("{0} is now the host.")]
    NewHost(String),
    #[error("The host has kicked {0}.")]
    Kicked(String),
    #[error("The host lets {0} come back.")]
    Readmitted(String),
    #[error("The host has locked the room.")]
    Locked,
    #[error("The host has unlocked the room.")]
    Unlocked,
    #[error("The host has set a password.")]
    PasswordSet,
    #[error("The host has cleared the password.")]
    PasswordCleared,
    #[error("{0}, so press Ready again if you agree.")]
    ReadyCleared(MatchChange),
    #[error(
        "The server restarted, and had lost the last part of this match. The match goes on from {}:{:02}.",
        game_time_s / 60,
        game_time_s % 60
    )]
    Rewound { game_time_s: u32 },
    #[error("The server is about to stop or restart, so no new match can start in this room.")]
    ShuttingDown,
    #[error("The others chose a rematch while you were away. {}", match has_won {
        Some(true) => "Your side won the last match.",
        Some(false) => "Your side lost the last match.",
        None => "Nobody won the last match.",
    })]
    LastResult { has_won: Option<bool> },
}

/// How a lobby's match has changed since somebody pressed Ready.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[expect(missing_docs, reason = "each message documents its variant")]
#[non_exhaustive]
pub enum MatchChange {
    #[error("The map has changed")]
    Map,
    #[error("The settings have changed")]
    Settings,
    #[error("The rules have changed")]
    Rules,
    #[error("The network has changed")]
    Network,
    #[error("The teams have changed")]
    Teams,
    #[error("The parties have changed")]
    Parties,
    #[error("The bots have changed")]
    Bots,
    #[error("Another player has joined")]
    Arrival,
    #[error("A player has left")]
    Departure,
    #[error("The speed has changed")]
    Speed,
    #[error("The starting credits have changed")]
    StartingCredits,
    #[error("The starting army has changed")]
    StartingArmy,
    #[error("The time that a seat is held has changed")]
    SeatHold,
}
