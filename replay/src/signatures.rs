//! Checks the recorder's signatures over the file, and the players' over their orders.

use std::collections::BTreeSet;

use ed25519_dalek::{Signature, VerifyingKey};
use ic_protocol::codec::{NativeCodec, OrderCodec};
use ic_protocol::record::{Attestation, OrderChain};
use ic_protocol::{PlayerOrder, PublicKey, wire};

use crate::format::Chain;
use crate::{CertifiedMatchResult, Replay, ReplayError};

/// Twelve hours of sixteen fast players give a third of this.
const MAX_ORDERS: usize = 8_000_000;

fn is_signed(key: PublicKey, statement: &[u8], signature: &[u8]) -> bool {
    let both = VerifyingKey::from_bytes(&key.0).ok().zip(Signature::from_slice(signature).ok());
    both.is_some_and(|(key, signature)| key.verify_strict(statement, &signature).is_ok())
}

impl CertifiedMatchResult {
    /// Whether its signer really signed it.
    pub(crate) fn is_authentic(&self) -> bool {
        is_signed(
            self.signer,
            &Chain(self.replay_hash).result_statement(&self.json),
            &self.signature,
        )
    }
}

pub(crate) fn check_seals(replay: &Replay) -> Result<(), ReplayError> {
    let signer = replay.summary().header.signer;
    for (tick, chain, span) in &replay.index.seals {
        if !is_signed(signer, &chain.seal_statement(), replay.at(span)) {
            return Err(ReplayError::BadSeal(*tick));
        }
    }
    match replay.certified_result() {
        Some(last) if !last.is_authentic() => Err(ReplayError::BadSeal(last.result.tick)),
        _ => Ok(()),
    }
}

/// Gives how many orders the players gave, and how many of those their own signatures cover.
pub(crate) fn check_attestations(replay: &Replay) -> Result<(u32, u32), ReplayError> {
    let header = &replay.summary().header;
    let digests = order_digests(replay)?;
    let (mut covered, mut starts, mut signed) = (vec![0; digests.len()], BTreeSet::new(), 0);
    for span in &replay.index.attestations {
        let attestation: Attestation =
            wire::decode(replay.at(span)).map_err(|_| ReplayError::Damaged(span.start as usize))?;
        let Attestation { player, from, first_order, orders, .. } = attestation;
        let key = header.players.get(player.index()).and_then(|seat| seat.key);
        // One signature must not vouch for two stretches, or the relay could repeat an order.
        let key = key.filter(|_| {
            first_order >= covered[player.index()] && starts.insert((player, from.hash))
        });
        let is_good = key.is_some_and(|key| {
            let ran = digests[player.index()].get(first_order as usize..);
            let chain = ran.and_then(|ran| follow(&attestation, ran.get(..orders as usize)?));
            let statement = chain.map(|chain| chain.statement(header.match_id, player));
            statement.is_some_and(|it| is_signed(key, &it, attestation.signature.as_flattened()))
        });
        if !is_good {
            return Err(ReplayError::BadAttestation(player.0));
        }
        covered[player.index()] = first_order + orders;
        signed += orders;
    }
    Ok((digests.iter().map(Vec::len).sum::<usize>() as u32, signed))
}

/// For each seat, those of its orders in the file.
fn order_digests(replay: &Replay) -> Result<Vec<Vec<[u8; 32]>>, ReplayError> {
    let mut digests = vec![Vec::new(); replay.summary().header.players.len()];
    let (mut after_tick, mut count) = (0, 0);
    for (last_tick, span) in &replay.index.ticks {
        let damaged = ReplayError::Damaged(span.start as usize);
        let run = NativeCodec.decode_ticks(replay.at(span), after_tick).ok();
        let run = run.filter(|run| run.last_tick == *last_tick).ok_or(damaged.clone())?;
        let orders = run.busy.iter().flat_map(|tick| &tick.orders);
        for stamped in orders.filter(|it| !matches!(it.order, PlayerOrder::Presence(_))) {
            count += 1;
            let own = digests.get_mut(stamped.player.index()).filter(|_| count <= MAX_ORDERS);
            own.ok_or(damaged.clone())?.push(OrderChain::digest(&stamped.order));
        }
        after_tick = *last_tick;
    }
    Ok(digests)
}

/// The chain after the orders that `ran`, with the dropped ones in their places between.
fn follow(attestation: &Attestation, ran: &[[u8; 32]]) -> Option<OrderChain> {
    let (mut chain, mut ran) = (attestation.from, ran.iter());
    let mut dropped = attestation.dropped.iter().peekable();
    for place in 0..(ran.len() + dropped.len()) as u32 {
        let digest = dropped.next_if(|(at, _)| *at == place).map(|(_, digest)| digest);
        chain.add(digest.or_else(|| ran.next())?);
    }
    Some(chain)
}
