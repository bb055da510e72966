//! What clients and rooms say to each other: a [`Hello`], then one postcard message in each packet.

mod hello;
mod messages;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use hello::Hello;
pub use messages::{ClientMessage, Credential, DropReason, Refusal, ServerMessage};

/// The packet is not the message that was expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the packet is malformed")]
pub struct Malformed;

/// The packet for `message`.
pub fn encode(message: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(message).expect("plain data always serialises into a vector")
}

/// The message in `packet`, which must hold nothing else.
pub fn decode<T: DeserializeOwned>(packet: &[u8]) -> Result<T, Malformed> {
    match postcard::take_from_bytes(packet) {
        Ok((message, [])) => Ok(message),
        _ => Err(Malformed),
    }
}
