//! One datagram of a match's state, which decodes alone. `docs/fog.md` has the bytes.

use serde::{Deserialize, Serialize};

use super::entity::read_id;
use super::{EntityState, Fields, Rights};
use crate::bytes::{Malformed, Reader, write_sized};
use crate::{
    BuildOption, Council, Economy, EntityId, Event, PlayerId, ProjectileView, QueueKind, QueueView,
    Standing, Waypoint, WorldPos, wire,
};

const STATE_UPDATE: u8 = 0x20;
const ENTER: u8 = 1;
const UPDATE: u8 = 2;
const LEAVE: u8 = 3;
/// From here on a record has its length, so a reader can skip a type that it does not know. A type's
/// layout never changes: another version gets another number.
const END_OF_TICK: u8 = 0x10;
const GROUND: u8 = 0x11;
const ROUTE: u8 = 0x12;
const SHOT: u8 = 0x13;
const EVENT: u8 = 0x14;
const PRIVATE: u8 = 0x15;

/// Where one leg of a route ends, and what for.
pub type Leg = (WorldPos, Waypoint);

/// Some of what one client may see at one tick.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StateUpdate {
    /// The tick that it describes.
    pub tick: u32,
    /// Whom it is for; neutral for a spectator.
    pub recipient: PlayerId,
    /// In the sequence that they apply in.
    pub records: Vec<Record>,
}

/// One piece of a [`StateUpdate`]. Every id in it is an alias of the recipient's own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Record {
    /// An entity has come into sight.
    Enter(EntityState),
    /// These of its fields differ from what the client has acknowledged.
    Update(Fields, EntityState),
    /// It is gone, or out of sight.
    Leave(EntityId),
    /// The tick's last record. The client has acknowledged this percentage of its first snapshot.
    EndOfTick(u8),
    /// The word at this place of [`Observation::ground`](super::Observation::ground).
    Ground(u16, u64),
    /// Where one of the seat's own is bound.
    Route(EntityId, Vec<Leg>),
    /// A shot in flight, for this tick alone.
    Shot(ProjectileView),
    /// Something to see or hear, which is not sent again.
    Event(Event),
    /// Something of the seat's own.
    Private(Private),
}

/// One part of what only a seat knows. A later one replaces an earlier of the same [`key`](Self::key).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Private {
    /// Whose view this is, and their economy.
    Economy(PlayerId, Economy),
    /// What they can make.
    Options(Vec<BuildOption>),
    /// The pause and their vote.
    Council(Council),
    /// What they may ask for.
    Rights(Rights),
    /// How many of this connection's orders have run.
    OrdersRun(u32),
    /// This queue, unless it is empty.
    Queue(QueueKind, Option<QueueView>),
    /// What they know of how this player is doing.
    Standing(PlayerId, Standing),
}

impl Private {
    /// Which part it is.
    pub fn key(&self) -> usize {
        match *self {
            Self::Economy(..) => 0,
            Self::Options(_) => 1,
            Self::Council(_) => 2,
            Self::Rights(_) => 3,
            Self::OrdersRun(_) => 4,
            Self::Queue(queue, _) => 5 + queue as usize,
            Self::Standing(player, _) => 5 + QueueKind::ALL.len() + player.index(),
        }
    }
}

impl StateUpdate {
    /// The size of its header.
    pub const HEADER_BYTES: usize = 13;
    /// With a link's own bytes, this fills a packet.
    pub const MAX_BYTES: usize = 432;

    /// The header of one with so many `records`, whose bytes follow it.
    pub fn header(tick: u32, recipient: PlayerId, records: u16) -> [u8; Self::HEADER_BYTES] {
        let mut header = [STATE_UPDATE; Self::HEADER_BYTES];
        header[1..9].copy_from_slice(&u64::from(tick).to_le_bytes());
        header[9..11].copy_from_slice(&u16::from(recipient.0).to_le_bytes());
        header[11..].copy_from_slice(&records.to_le_bytes());
        header
    }

    /// Reads one, whole.
    ///
    /// # Errors
    /// When it is cut short or too long, or has a reserved bit set.
    pub fn decode(bytes: &[u8]) -> Result<Self, Malformed> {
        let bytes = &mut Reader(bytes.strip_prefix(&[STATE_UPDATE]).ok_or(Malformed)?);
        let tick = u64::from_le_bytes(bytes.array()?).try_into().map_err(|_| Malformed)?;
        let recipient = u16::from_le_bytes(bytes.array()?).try_into().map_err(|_| Malformed)?;
        let count = u16::from_le_bytes(bytes.array()?);
        let records =
            (0..count).filter_map(|_| Record::read(bytes).transpose()).collect::<Result<_, _>>()?;
        bytes
            .is_empty()
            .then_some(Self { tick, recipient: PlayerId(recipient), records })
            .ok_or(Malformed)
    }
}

impl Record {
    /// Appends its bytes.
    pub fn write(&self, out: &mut Vec<u8>) {
        match self {
            Self::Enter(state) => {
                out.push(ENTER);
                state.write_enter(out);
            }
            Self::Update(fields, state) => {
                out.push(UPDATE);
                state.write_update(*fields, out);
            }
            Self::Leave(id) => {
                out.push(LEAVE);
                out.extend(id.0.to_le_bytes());
            }
            Self::EndOfTick(percent) => write_extension(END_OF_TICK, percent, out),
            Self::Ground(place, word) => write_extension(GROUND, &(place, word.to_le_bytes()), out),
            Self::Route(id, legs) => write_extension(ROUTE, &(id, legs), out),
            Self::Shot(shot) => write_extension(SHOT, shot, out),
            Self::Event(event) => write_extension(EVENT, event, out),
            Self::Private(private) => write_extension(PRIVATE, private, out),
        }
    }

    fn read(bytes: &mut Reader<'_>) -> Result<Option<Self>, Malformed> {
        Ok(Some(match bytes.byte()? {
            ENTER => Self::Enter(EntityState::read_enter(bytes)?),
            UPDATE => EntityState::read_update(bytes)
                .map(|(fields, state)| Self::Update(fields, state))?,
            LEAVE => Self::Leave(read_id(bytes)?),
            ..END_OF_TICK => return Err(Malformed),
            END_OF_TICK => Self::EndOfTick(wire::decode(bytes.sized()?)?),
            GROUND => wire::decode(bytes.sized()?)
                .map(|(place, word)| Self::Ground(place, u64::from_le_bytes(word)))?,
            ROUTE => wire::decode(bytes.sized()?).map(|(id, legs)| Self::Route(id, legs))?,
            SHOT => Self::Shot(wire::decode(bytes.sized()?)?),
            EVENT => Self::Event(wire::decode(bytes.sized()?)?),
            PRIVATE => Self::Private(wire::decode(bytes.sized()?)?),
            _ => return bytes.sized().map(|_| None),
        }))
    }
}

fn write_extension(kind: u8, body: &impl Serialize, out: &mut Vec<u8>) {
    out.push(kind);
    // Nearly all are small, and need no allocation.
    match postcard::to_slice(body, &mut [0; 48]) {
        Ok(bytes) => write_sized(out, bytes),
        Err(_) => write_sized(out, &wire::encode(body)),
    }
}
