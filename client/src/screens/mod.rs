//! What the screens say and offer, so that the page and the desktop game only lay it out.

pub(crate) mod acts;
pub mod battle;
pub mod cards;
mod destination;
pub mod games;
pub mod help;
mod icons;
mod leaving;
pub mod lobby;
mod phrases;
mod place;
mod problem;
pub(crate) mod refusals;
mod viewpoint;

pub use destination::{BadLink, Destination};
pub use icons::Icon;
pub use leaving::{Parting, Stake, holds_others};
pub use phrases::Language;
pub use place::{Place, SERVER_QUERY};
pub use problem::{Problem, Remedy};
pub use viewpoint::Viewpoint;

/// The line under the game's name.
pub const TAGLINE: &str = "Build a base. Raise an army. Send a link, and fight a friend.";
/// Lines of chat that a screen keeps.
pub const KEPT_CHAT_LINES: usize = 100;
/// The least time between two sounds of the chat.
pub const CHAT_SOUND_PAUSE_S: f64 = 0.3;

/// Minutes and seconds.
pub fn clock_text(seconds: u32) -> String {
    format!("{}:{:02}", seconds / 60, seconds % 60)
}

/// The banner for a connection that is being mended.
pub fn reconnecting_text(is_player_hosted: bool) -> String {
    let who = if is_player_hosted { "host" } else { "server" };
    format!("The connection to the {who} is lost. Trying to reconnect…")
}

/// What fills a front end's window.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub enum Screen {
    /// The first one.
    Menu,
    /// Something is under way, as the text says.
    Waiting(&'static str),
    /// The list of replays.
    Library,
    /// The game browser.
    Games,
    /// A room before its match.
    Lobby,
    /// A match or a replay.
    Battle,
    /// Something has gone wrong.
    Problem(Problem),
}
