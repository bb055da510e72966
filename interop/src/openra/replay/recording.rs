//! Reads a replay one packet at a time.

use std::io::{self, Read, Seek};

use super::metadata::{self, START_MARK, read_up_to};
use crate::openra::miniyaml::Node;
use crate::openra::{Layout, LayoutError, Order, OrderFault};

/// A server takes 128 KiB from a client, and a game with no server may record more.
const MAX_PACKET_BYTES: i32 = 1024 * 1024;
/// Two weeks at the usual speed.
const MAX_FRAME: u32 = 10_000_000;
/// The frame of the placeholders that servers up to layout F send at the start.
const PLACEHOLDER_FRAME: u32 = 0x7fff_ffff;
const MAX_DAMAGES: usize = 20;
/// Every client sends a packet for every frame, so a longer step is suspect.
const MAX_FRAME_STEP: u32 = 1_000;
/// How a recording's first two payloads begin, and no later one.
const SIGNATURES: [&[u8]; 2] = [b"\xfe\x10HandshakeRequest", b"\xfe\x11HandshakeResponse"];
/// What a handshake means by naming none.
const FIRST_ORDERS_PROTOCOL: u32 = 7;

const CHECKSUM: u8 = 0x65;
const DEPARTURE: u8 = 0xbf;
/// Acknowledgements, pings and pacing.
const LINK_KINDS: [u8; 3] = [0x10, 0x20, 0x76];

/// What one client sent for one frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packet {
    /// The sender. The server calls itself 0, as the first client is called too.
    pub client: i32,
    /// 0 is "at once", and the game's frames count from 1.
    pub frame: u32,
    /// What it holds.
    pub payload: Payload,
}

/// What a packet holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
pub enum Payload {
    /// Orders, or none.
    Orders(Vec<Order>),
    /// The sender has run the frame. From layout F on, `defeated` has a bit for each player who has lost.
    Checksum { hash: u32, defeated: u64 },
    /// This client has left.
    Departure(i32),
    /// Something that says nothing about the game.
    Housekeeping,
}

/// What is wrong with a replay that can still be read in part.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum Damage {
    #[error("the file is cut short in the record at byte {0}")]
    Cut(u64),
    #[error("the trailer is missing, as when the game crashes or the file is cut short")]
    NoTrailer,
    #[error("the trailer at byte {0} is cut short or damaged")]
    BadTrailer(u64),
    #[error(
        "the recording is doubled: a second trailer follows the one at byte {0}, and what lies between them is left out"
    )]
    Doubled(u64),
    #[error(
        "the recording is doubled: it breaks off and begins again at byte {0}, and the rest is left out"
    )]
    Restarted(u64),
    #[error(
        "extra bytes follow the trailer at byte {0}, as when a recording is doubled, and are left out"
    )]
    ExtraBytes(u64),
    #[error("the record at byte {0} has an impossible length or frame, so the rest is left out")]
    Misaligned(u64),
    #[error("the record at byte {0} is damaged, and its rest is left out: {1}")]
    BadOrder(u64, OrderFault),
    #[error("more records are damaged")]
    More,
}

/// Why nothing can be read from a file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReplayError {
    /// It cannot be read at all.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// It is some other kind of file.
    #[error(
        "it is not an OpenRA replay: it has neither a handshake at its start nor a trailer at its end"
    )]
    NotAReplay,
    /// It ends before its version can be told.
    #[error("the replay is cut short within its handshake, so nothing of the game is left")]
    CutAtStart,
    /// Its orders cannot be read.
    #[error(transparent)]
    Layout(#[from] LayoutError),
}

/// A replay being read. It holds one packet at a time, so give it a buffered file.
#[non_exhaustive]
pub struct Recording<R> {
    file: R,
    offset: u64,
    /// The next record. What follows a record shows whether it was whole.
    ahead: Option<Record>,
    has_begun: bool,
    signatures_seen: [bool; 2],
    latest_frame: u32,
    /// The records with an order that cannot be read.
    faults: usize,
    /// Settled at the first order that needs it, since the handshake comes before.
    layout: Option<Layout>,
    handshake: Handshake,
    /// The one at the file's end, until the records lead up to one.
    pub(super) trailer: Option<Node>,
    pub(super) damage: Vec<Damage>,
    pub(super) reencode_differences: u64,
}

struct Record {
    offset: u64,
    client: i32,
    frame: u32,
    payload: Vec<u8>,
}

#[derive(Default)]
struct Handshake {
    is_answered: bool,
    mod_id: Option<String>,
    version: Option<String>,
    orders_protocol: Option<u32>,
}

impl<R: Read + Seek> Recording<R> {
    /// Starts at the front of `file`.
    pub fn new(mut file: R) -> Self {
        Self {
            trailer: metadata::read_last(&mut file),
            file,
            offset: 0,
            ahead: None,
            has_begun: false,
            signatures_seen: [false; 2],
            latest_frame: 0,
            faults: 0,
            layout: None,
            handshake: Handshake::default(),
            damage: Vec::new(),
            reencode_differences: 0,
        }
    }

    /// The mod's id, such as `ra`.
    pub fn mod_id(&self) -> &str {
        self.handshake.mod_id.as_deref().unwrap_or(self.in_trailer("Mod"))
    }

    /// The version that recorded it.
    pub fn version(&self) -> &str {
        self.handshake.version.as_deref().unwrap_or(self.in_trailer("Version"))
    }

    /// The layout of its orders, by what has been read so far.
    ///
    /// # Errors
    /// When that is too old or cannot be told.
    pub fn layout(&self) -> Result<Layout, LayoutError> {
        match self
            .layout
            .map_or_else(|| Layout::of(self.version(), self.handshake.orders_protocol), Ok)
        {
            Err(LayoutError::Unknown(_)) if self.handshake.is_answered => {
                Layout::of(self.version(), Some(FIRST_ORDERS_PROTOCOL))
            }
            layout => layout,
        }
    }

    /// What has been found wrong so far.
    pub fn damage(&self) -> &[Damage] {
        &self.damage
    }

    /// The next packet, until the records end or can no longer be followed.
    ///
    /// # Errors
    /// When the file cannot be read, is no replay, or has a layout that cannot be read.
    pub fn next_packet(&mut self) -> Result<Option<Packet>, ReplayError> {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.ahead = self.next_record()?;
            if self.signatures_seen == [false; 2] && self.trailer.is_none() {
                return Err(ReplayError::NotAReplay);
            }
        }
        let Some(record) = self.ahead.take() else {
            let is_unknown = matches!(self.layout(), Err(LayoutError::Unknown(_)));
            return if is_unknown && self.signatures_seen[0] {
                Err(ReplayError::CutAtStart)
            } else {
                Ok(None)
            };
        };
        self.ahead = self.next_record()?;
        let is_broken_off = self.ahead.is_none()
            && matches!(self.damage.last(), Some(Damage::Cut(_) | Damage::Misaligned(_)));
        let faults = self.faults;
        let mut packet = self.decode(&record)?;
        if packet.frame > self.latest_frame + MAX_FRAME_STEP
            && (is_broken_off || self.faults > faults)
        {
            (packet.frame, packet.payload) = (0, Payload::Housekeeping);
        }
        self.latest_frame = self.latest_frame.max(packet.frame);
        Ok(Some(packet))
    }

    pub(super) fn in_trailer(&self, key: &str) -> &str {
        self.trailer.as_ref().and_then(|it| it.child("Root")).map_or("", |it| it.text(key))
    }

    fn next_record(&mut self) -> io::Result<Option<Record>> {
        let offset = self.offset;
        let mut head = read_up_to(&mut self.file, 4)?;
        if head == START_MARK.to_le_bytes() {
            return self.read_trailer().map(|()| None);
        }
        head.extend(read_up_to(&mut self.file, 8)?);
        let damage = match *head.as_chunks().0 {
            _ if head.is_empty() => Damage::NoTrailer,
            [client, length, frame] => {
                let (length, frame) = (i32::from_le_bytes(length), u32::from_le_bytes(frame));
                if (4..=MAX_PACKET_BYTES).contains(&length)
                    && (frame <= MAX_FRAME || frame == PLACEHOLDER_FRAME)
                {
                    let bytes = read_up_to(&mut self.file, length.cast_unsigned() - 4)?;
                    self.offset += 8 + u64::from(length.cast_unsigned());
                    let signature = SIGNATURES.iter().position(|it| bytes.starts_with(it));
                    if signature
                        .is_some_and(|it| std::mem::replace(&mut self.signatures_seen[it], true))
                    {
                        Damage::Restarted(offset)
                    } else if bytes.len() + 4 == length as usize {
                        return Ok(Some(Record {
                            offset,
                            client: i32::from_le_bytes(client),
                            frame,
                            payload: bytes,
                        }));
                    } else {
                        Damage::Cut(offset)
                    }
                } else {
                    Damage::Misaligned(offset)
                }
            }
            _ => Damage::Cut(offset),
        };
        self.damage.push(damage);
        Ok(None)
    }

    /// The trailer that follows the records is theirs, whichever ends the file.
    fn read_trailer(&mut self) -> io::Result<()> {
        let Some(own) = metadata::read_after_mark(&mut self.file)? else {
            let damage = if self.trailer.is_some() { Damage::Doubled } else { Damage::BadTrailer };
            self.damage.push(damage(self.offset));
            return Ok(());
        };
        let last = self.trailer.replace(own);
        if !read_up_to(&mut self.file, 1)?.is_empty() {
            let damage = if last.is_some() { Damage::Doubled } else { Damage::ExtraBytes };
            self.damage.push(damage(self.offset));
        }
        Ok(())
    }

    fn decode(
        &mut self,
        &Record { offset, client, frame, payload: ref bytes }: &Record,
    ) -> Result<Packet, LayoutError> {
        let number = |at: usize| bytes.get(at..)?.first_chunk().copied().map(i32::from_le_bytes);
        let payload = match bytes.first() {
            _ if frame == PLACEHOLDER_FRAME => {
                return Ok(Packet { client, frame: 0, payload: Payload::Housekeeping });
            }
            Some(&CHECKSUM) => Payload::Checksum {
                hash: number(1).unwrap_or(0).cast_unsigned(),
                defeated: bytes
                    .get(5..)
                    .and_then(<[u8]>::first_chunk)
                    .map_or(0, |it| u64::from_le_bytes(*it)),
            },
            Some(&DEPARTURE) => Payload::Departure(number(1).unwrap_or(client)),
            Some(kind) if LINK_KINDS.contains(kind) => Payload::Housekeeping,
            _ => Payload::Orders(self.decode_orders(bytes, offset)?),
        };
        Ok(Packet { client, frame, payload })
    }

    fn decode_orders(&mut self, mut bytes: &[u8], offset: u64) -> Result<Vec<Order>, LayoutError> {
        let mut orders = Vec::new();
        while let before @ [kind, ..] = bytes {
            // Any layout will do for a handshake, and for what is no order.
            let layout = if *kind == 0xff { self.settle_layout(before)? } else { Layout::H };
            match Order::decode(&mut bytes, layout) {
                Ok(order) => {
                    let is_same = order
                        .encode(layout)
                        .is_ok_and(|it| it == before[..before.len() - bytes.len()]);
                    self.reencode_differences += u64::from(!is_same);
                    self.note_handshake(&order);
                    orders.push(order);
                }
                Err(fault) => {
                    self.faults += 1;
                    match self.faults - 1 {
                        ..MAX_DAMAGES => self.damage.push(Damage::BadOrder(offset, fault)),
                        MAX_DAMAGES => self.damage.push(Damage::More),
                        _ => {}
                    }
                    break;
                }
            }
        }
        Ok(orders)
    }

    /// The flags widened while the development branch still gave E's protocol, so there the bytes decide.
    fn settle_layout(&mut self, bytes: &[u8]) -> Result<Layout, LayoutError> {
        let fits = |layout| {
            let mut rest = bytes;
            std::iter::from_fn(|| (!rest.is_empty()).then(|| Order::decode(&mut rest, layout)))
                .all(|it| it.is_ok())
        };
        let layout = match self.layout()? {
            Layout::E if self.layout.is_none() && !fits(Layout::E) && fits(Layout::F) => Layout::F,
            layout => layout,
        };
        Ok(*self.layout.insert(layout))
    }

    fn note_handshake(&mut self, order: &Order) {
        let is_handshake =
            order.is_handshake && order.name.starts_with("Handshake") && self.layout.is_none();
        let root = order.text.as_deref().filter(|_| is_handshake).map(Node::parse);
        let Some(node) = root.as_ref().and_then(|it| it.child("Handshake")) else { return };
        self.handshake.is_answered |= order.name == "HandshakeResponse";
        self.handshake.mod_id.get_or_insert_with(|| node.text("Mod").into());
        self.handshake.version.get_or_insert_with(|| node.text("Version").into());
        self.handshake.orders_protocol =
            node.number("OrdersProtocol").or(self.handshake.orders_protocol);
    }
}
