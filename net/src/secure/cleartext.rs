//! The packets that come before encryption: a kind, a body and a checksum.
//!
//! The checksum stops no forger. It makes a damaged packet count as lost, and not as a message.

use ic_protocol::wire::{self, Refusal};
use sha2::{Digest, Sha256};

use super::entropy::prefix;

const REFUSAL: u8 = b'R';

fn checksum(bytes: &[u8]) -> [u8; 4] {
    prefix(Sha256::digest(bytes).into())
}

pub(crate) fn seal(kind: u8, parts: &[&[u8]]) -> Vec<u8> {
    let mut packet = [&[kind][..], &parts.concat()].concat();
    packet.extend(checksum(&packet));
    packet
}

/// The body of an undamaged packet of this kind.
pub(crate) fn open(kind: u8, packet: &[u8]) -> Option<&[u8]> {
    let (content, sum) = packet.split_last_chunk()?;
    content.strip_prefix(&[kind]).filter(|_| checksum(content) == *sum)
}

/// The packet that turns a client away before the handshake. Its layout never changes, so that any
/// two releases can at least tell each other that they differ.
pub fn refusal_packet(refusal: Refusal) -> Vec<u8> {
    seal(REFUSAL, &[&wire::encode(&refusal)])
}

pub(crate) fn read_refusal(packet: &[u8]) -> Option<Refusal> {
    wire::decode(open(REFUSAL, packet)?).ok()
}
