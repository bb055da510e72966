//! Hands out join codes, and brings guests to the rooms that players host.
//!
//! A [`Service`] passes offers, answers and candidates between a host and each guest. Inside
//! `ic-server` it also carries the encrypted packets of a guest who gets no direct path, and its
//! codes name that server's own rooms too.

mod guest;
mod host;
mod ice;
mod quota;
mod service;
mod socket;

pub use ice::{IceError, IceOptions, IceUrl, IceUrlError};
pub use service::{Found, HostedRoom, Service};
pub use socket::{hang_up, limit_socket, ping_timer, send};
