//! The `ic-server` program, on real loopback sockets.

mod basics;
mod damage;
mod directory;
mod feeds;
mod fleet;
mod full;
mod limits;
mod operating;
mod rig;
#[cfg(target_os = "linux")]
mod stalls;
