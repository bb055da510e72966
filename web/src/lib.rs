//! The game in a browser.
//!
//! The worker holds the connection and the sim, so a match goes on while its tab is hidden. The
//! page draws what the worker sends, and sends back what the player does.
#![cfg(target_arch = "wasm32")]

mod bridge;
mod page;
mod worker;

pub use page::run as run_page;
pub use worker::run as run_worker;
