//! Keys, randomness, and the handshake that encrypts a connection.

mod cleartext;
mod entropy;
mod handshake;
mod identity;
mod rating;

pub use rating::is_rating_genuine;

pub use cleartext::refusal_packet;
pub(crate) use cleartext::{open, read_refusal, seal};
pub use entropy::Entropy;
pub(crate) use handshake::{Initiator, Keys, is_hello, respond};
pub use identity::Identity;
pub(crate) use identity::{ProvenKey, Purpose};

/// The links of a client and a room that have shaken hands.
#[cfg(any(test, feature = "fuzzing"))]
pub(crate) fn linked_pair() -> [crate::link::Link; 2] {
    use crate::link::{Link, Role};
    let (sim_id, entropy) = (ic_protocol::SimId([7; 16]), &mut Entropy::new([1; 32]));
    let initiator = Initiator::new(sim_id, entropy);
    let host = (sim_id, &Identity::from_secret(&[2; 32]));
    let (room, welcome) = respond(&initiator.hello, host, entropy).expect("the hello is good");
    let (client, _) = initiator.finish(&welcome).expect("the welcome is good");
    [Link::new(client.cipher, Role::Client, 0), Link::new(room.cipher, Role::Room, 0)]
}
