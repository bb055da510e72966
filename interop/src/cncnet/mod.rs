//! CnCNet's games, which their hosts announce on IRC.

mod announcement;
mod irc;
mod listener;

pub use listener::{CHANNELS, Hangup, Listener, WARM_UP_MS};
