//! What becomes of a player's seat when they leave a screen.

use ic_protocol::Roster;
use serde::{Deserialize, Serialize};

use super::Screen;
use crate::play::Hud;

/// What leaving would put a rating or a place in the queue at risk for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Stake {
    /// The queue has found a match, and waits for everybody to accept it.
    MatchFound,
    /// The sides are banning maps.
    RankedBans,
    /// The match is on.
    RankedMatch,
}

impl Stake {
    /// A ranked match can be lost before it starts, so the menu leads back into it from the moment that
    /// it is found. Says whether this change of stake opens that way (`true`) or closes it.
    pub fn way_back(before: Option<Self>, after: Option<Self>) -> Option<bool> {
        match (before, after) {
            (None, Some(Self::MatchFound | Self::RankedBans)) => Some(true),
            (Some(Self::MatchFound | Self::RankedBans), None) => Some(false),
            _ => None,
        }
    }
}

/// How a visit ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parting {
    /// The room is told that the seat is free.
    pub gives_up: bool,
    /// The menu is no longer to lead back into the match.
    pub forgets_way_back: bool,
}

impl Parting {
    /// The player has chosen to go from `screen` to the menu.
    pub fn to_menu(screen: &Screen, is_reconnecting: bool) -> Self {
        Self {
            // Somebody who is still on their way back into a match has not chosen to give it up.
            gives_up: !matches!(screen, Screen::Waiting(_)),
            // With no connection the room cannot be told, and holds the seat.
            forgets_way_back: *screen == Screen::Battle && !is_reconnecting,
        }
    }

    /// The same, when the player has agreed to give up a [`Stake`].
    pub fn from_stake(is_reconnecting: bool) -> Self {
        Self::to_menu(&Screen::Battle, is_reconnecting)
    }

    /// A link asks no questions, so it gives up no match: the menu leads back into that. `hud` is that
    /// of the match on the screen.
    pub fn for_link(is_in_room: bool, hud: Option<&Hud>) -> Self {
        let is_playing = hud.is_some_and(|hud| hud.verdict.is_none());
        Self { gives_up: is_in_room && !is_playing, forgets_way_back: false }
    }
}

/// Whether a host who left would end a room that somebody else is still using.
pub fn holds_others(roster: &Roster, hud: Option<&Hud>) -> bool {
    roster.has_company() && !hud.is_some_and(Hud::is_over)
}
