//! A room that runs beside a player's own game.

mod embedded;
mod rendezvous;

use ic_protocol::directory::GameListing;
use ic_protocol::{JoinCode, Transport};

use crate::ConnectionError;
pub use embedded::EmbeddedRelayNetwork;
pub use rendezvous::Rendezvous;

/// Where a hosted room's guests come from.
pub trait Entrance {
    /// Reads what has arrived.
    fn receive(&mut self, now_us: u64) -> Registration<'_>;

    /// The connection of the next new guest.
    fn accept(&mut self) -> Option<Box<dyn Transport>>;

    /// Sends what is due. Gives the time of the next call, if nothing arrives before.
    fn flush(&mut self, now_us: u64) -> u64;

    /// Whether it has a game browser.
    fn has_directory(&self) -> bool {
        false
    }

    /// Shows the room there, or with `None` no longer.
    fn list(&mut self, _listing: Option<Box<GameListing>>, _now_us: u64) {}

    /// The room has been idle since this time, or with `None` is in use.
    fn set_idle_since(&mut self, _since_us: Option<u64>) {}

    /// The room has closed for good.
    fn close(&mut self, now_us: u64);
}

/// Whether guests can find a room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Registration<'a> {
    /// It has no code yet.
    Pending,
    /// This code leads to it.
    Open(&'a JoinCode),
    /// Its code leads nowhere for now. Guests with a direct path play on.
    Interrupted,
    /// It will get no code.
    Failed(ConnectionError),
}
