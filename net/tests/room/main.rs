//! A room against clients that speak its messages directly, in virtual time.

mod admission;
mod game;
mod lobby;
mod venue;
