//! The `ic-server` program, on real loopback sockets.

mod basics;
mod directory;
mod feeds;
mod fleet;
mod limits;
mod operating;
mod rig;
