//! Noise's NN handshake, after which each end signs its hash.

use ic_protocol::SimId;
use ic_protocol::bytes::{Malformed, Reader};
use ic_protocol::wire::{self, Refusal};
use snow::params::{CipherChoice, DHChoice, HashChoice};
use snow::resolvers::{CryptoResolver, DefaultResolver};
use snow::types::{Cipher, Dh, Hash, Random};
use snow::{Builder, HandshakeState, StatelessTransportState};

use super::{Entropy, Identity, ProvenKey, Purpose, open, seal};

const PATTERN: &str = "Noise_NN_25519_AESGCM_SHA256";
/// With these, a hello begins `IRON`.
const HELLO: u8 = b'I';
const MAGIC: &[u8] = b"RON";
const WELCOME: u8 = b'W';
/// An ephemeral key.
const FIRST_MESSAGE_BYTES: usize = 32;
/// An ephemeral key and a tag.
const SECOND_MESSAGE_BYTES: usize = 48;

/// What both ends have after the handshake.
pub(crate) struct Keys {
    pub(crate) cipher: StatelessTransportState,
    /// Names this connection alone, so a signature over it is of no use on another.
    pub(crate) hash: [u8; 32],
    /// The version of the protocol that the client has announced.
    pub(crate) version: u16,
}

/// The client's side, between its hello and the room's welcome.
pub(crate) struct Initiator {
    state: HandshakeState,
    pub(crate) hello: Vec<u8>,
    version: u16,
}

impl Initiator {
    pub(crate) fn new(sim_id: SimId, entropy: &mut Entropy) -> Self {
        Self::announcing(wire::VERSION, sim_id, entropy)
    }

    pub(crate) fn announcing(version: u16, sim_id: SimId, entropy: &mut Entropy) -> Self {
        let prologue = prologue(version, sim_id);
        let mut state = start(&prologue, entropy, |builder| builder.build_initiator());
        // snow wants room for a tag even where it writes none.
        let mut message = [0; SECOND_MESSAGE_BYTES];
        state.write_message(&[], &mut message).expect("the buffer fits the pattern");
        Self { state, version, hello: seal(HELLO, &[&prologue, &message[..FIRST_MESSAGE_BYTES]]) }
    }

    pub(crate) fn is_welcome(packet: &[u8]) -> bool {
        open(WELCOME, packet).is_some()
    }

    /// The keys, and the identity of the room that shares them.
    pub(crate) fn finish(mut self, welcome: &[u8]) -> Result<(Keys, ProvenKey), Malformed> {
        let mut body = Reader(open(WELCOME, welcome).ok_or(Malformed)?);
        let message: [u8; SECOND_MESSAGE_BYTES] = body.array()?;
        self.state.read_message(&message, &mut []).map_err(|_| Malformed)?;
        let keys = into_keys(self.state, self.version)?;
        let room = ProvenKey::verify(&wire::decode(body.0)?, Purpose::Room, &keys.hash);
        Ok((keys, room.ok_or(Malformed)?))
    }
}

/// Whether this is the undamaged first packet of a client of any release.
pub(crate) fn is_hello(packet: &[u8]) -> bool {
    open(HELLO, packet).is_some_and(|body| body.starts_with(MAGIC))
}

/// The room's side: the keys, and the welcome that answers `hello`.
pub(crate) fn respond(
    hello: &[u8],
    (sim_id, identity): (SimId, &Identity),
    entropy: &mut Entropy,
) -> Result<(Keys, Vec<u8>), Refusal> {
    let body = open(HELLO, hello).ok_or(Refusal::Malformed)?;
    let version = (wire::FIRST_VERSION..=wire::VERSION)
        .find(|&version| body.starts_with(&prologue(version, sim_id)))
        .ok_or(Refusal::OtherVersion)?;
    let prologue = prologue(version, sim_id);
    let first = &body[prologue.len()..];
    let mut state = start(&prologue, entropy, |builder| builder.build_responder());
    let mut message = [0; SECOND_MESSAGE_BYTES];
    let exchanged =
        state.read_message(first, &mut []).and_then(|_| state.write_message(&[], &mut message));
    exchanged.map_err(|_| Refusal::Malformed)?;
    let keys = into_keys(state, version).map_err(|_| Refusal::Malformed)?;
    let credential = wire::encode(&identity.sign(Purpose::Room, &keys.hash));
    Ok((keys, seal(WELCOME, &[&message, &credential])))
}

fn prologue(version: u16, sim_id: SimId) -> Vec<u8> {
    [MAGIC, &version.to_le_bytes(), &sim_id.0].concat()
}

fn start(
    prologue: &[u8],
    entropy: &mut Entropy,
    build: fn(Builder<'_>) -> Result<HandshakeState, snow::Error>,
) -> HandshakeState {
    let resolver = Box::new(Resolver(entropy.draw()));
    let builder = PATTERN.parse().map(|pattern| Builder::with_resolver(pattern, resolver));
    let state = builder.and_then(|builder| builder.prologue(prologue)).and_then(build);
    state.expect("snow is built with the pattern's primitives")
}

fn into_keys(state: HandshakeState, version: u16) -> Result<Keys, Malformed> {
    let hash = state.get_handshake_hash().try_into().map_err(|_| Malformed)?;
    let cipher = state.into_stateless_transport_mode().map_err(|_| Malformed)?;
    Ok(Keys { cipher, hash, version })
}

/// snow's own primitives, with randomness from the caller in place of the system's.
struct Resolver([u8; 32]);

impl CryptoResolver for Resolver {
    fn resolve_rng(&self) -> Option<Box<dyn Random>> {
        Some(Box::new(Entropy::new(self.0)))
    }

    fn resolve_dh(&self, choice: &DHChoice) -> Option<Box<dyn Dh>> {
        DefaultResolver.resolve_dh(choice)
    }

    fn resolve_hash(&self, choice: &HashChoice) -> Option<Box<dyn Hash>> {
        DefaultResolver.resolve_hash(choice)
    }

    fn resolve_cipher(&self, choice: &CipherChoice) -> Option<Box<dyn Cipher>> {
        DefaultResolver.resolve_cipher(choice)
    }
}

impl Random for Entropy {
    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), snow::Error> {
        for chunk in bytes.chunks_mut(32) {
            chunk.copy_from_slice(&self.draw::<32>()[..chunk.len()]);
        }
        Ok(())
    }
}
