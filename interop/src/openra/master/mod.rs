//! The master server: its list of games, and how a game gets into it.

mod advert;
mod list;

pub use advert::{Advert, HEARTBEAT_S, MasterAnswer};
pub use list::{ListError, MAX_LIST_BYTES, read_master_list};
