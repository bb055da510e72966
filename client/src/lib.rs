//! What every front end shares.
//!
//! A [`session::Session`] runs beside the sim: it joins a room or sets up a solo match, and turns
//! ticks into views. A [`play::Play`] runs beside the screen: it turns views into a scene and a
//! HUD, and input into orders. The two talk in plain data, so a thread or a worker can lie between.
//!
//! `examples/rusher.rs` is a bot that plays through a session. This plays a match with no player at all:
//!
//! ```
//! let mut bots = ic_client::headless::BotMatch::new(2, 7);
//! bots.max_ticks = 300;
//! assert_eq!(bots.run()?.hash, bots.run()?.hash);
//! # Ok::<(), ic_client::headless::MatchError>(())
//! ```

pub mod address;
pub mod debug;
pub mod headless;
pub mod netgraph;
pub mod pace;
pub mod play;
pub mod profile;
pub mod replays;
pub mod screens;
pub mod session;
pub mod sound;
mod tape;
