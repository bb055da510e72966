//! The `ic-server` program, on real loopback sockets.

mod basics;
mod directory;
mod feeds;
mod limits;
mod operating;
mod rig;
