//! The queues between connections and their room.

use std::sync::atomic::{AtomicU64, Ordering};

use ic_net::LinkId;
use ic_protocol::ladder::LadderNews;
use ic_protocol::limits::MAX_PACKET_BYTES;
use ic_protocol::referee::Ruling;
use ic_protocol::{PublicKey, TokenBucket};
use ic_signaling::Shortcut;
use tokio::sync::mpsc::{self, Receiver, Sender};
use tokio::time::Instant;

const INBOX_PACKETS: usize = 64;
/// Over twenty seconds of ticks, and under 500 KB. A client that reads no faster is cut off, and can come back.
const OUTBOX_PACKETS: usize = 1_024;

/// Twice what a room allows, for packets that the room would only ignore and so never count.
const PACKET_LIMIT: TokenBucket = TokenBucket::new(4_096, 1_024);

static NEXT_LINK: AtomicU64 = AtomicU64::new(0);

pub(super) enum Input {
    Connect(LinkId, Sender<Vec<u8>>),
    /// The link's packets may skip its queue.
    Shortcut(LinkId, Shortcut),
    /// With whether the path that it came by is reliable.
    Packet(LinkId, Vec<u8>, bool),
    Disconnect(LinkId),
    Ruling(Option<Box<Ruling>>),
    Ladder(PublicKey, Box<LadderNews>),
    /// The server is full, so the room is to close if it is still idle since this time.
    GiveWay(u64),
}

/// The way into a running room.
#[derive(Clone)]
pub(crate) struct RoomHandle(pub(super) Sender<Input>);

/// One connection's ends of the queues to and from its room.
pub(crate) struct RoomLink {
    id: LinkId,
    inbox: Sender<Input>,
    outbox: Receiver<Vec<u8>>,
    opened: Instant,
    packets: TokenBucket,
}

impl RoomHandle {
    /// A handle, and the inbox that it leads to.
    pub(super) fn new() -> (Self, Receiver<Input>) {
        let (sender, inbox) = mpsc::channel(INBOX_PACKETS);
        (Self(sender), inbox)
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.0.is_closed()
    }

    pub(crate) async fn tell(&self, key: PublicKey, news: LadderNews) {
        self.0.send(Input::Ladder(key, Box::new(news))).await.ok();
    }

    /// `None` when the room has just closed.
    pub(super) async fn connect(&self) -> Option<RoomLink> {
        let (link, connect) = self.new_link();
        self.0.send(connect).await.ok().map(|()| link)
    }

    pub(super) fn new_link(&self) -> (RoomLink, Input) {
        let id = LinkId(NEXT_LINK.fetch_add(1, Ordering::Relaxed));
        let (sender, outbox) = mpsc::channel(OUTBOX_PACKETS);
        let (opened, packets) = (Instant::now(), PACKET_LIMIT);
        (
            RoomLink { id, inbox: self.0.clone(), outbox, opened, packets },
            Input::Connect(id, sender),
        )
    }
}

impl RoomLink {
    /// `None` once the room has closed this link.
    pub(crate) async fn next_packet(&mut self) -> Option<Vec<u8>> {
        self.outbox.recv().await
    }

    pub(crate) async fn offer(&self, shortcut: Option<Shortcut>) {
        if let Some(shortcut) = shortcut {
            self.inbox.send(Input::Shortcut(self.id, shortcut)).await.ok();
        }
    }

    pub(crate) fn is_drained(&self) -> bool {
        self.outbox.is_empty()
    }

    /// Waits while the room's inbox is full, which slows the sender and nobody else. False for a
    /// packet past the limits, which goes no further.
    pub(crate) async fn deliver(&mut self, packet: Vec<u8>, is_reliable: bool) -> bool {
        let is_within = packet.len() <= MAX_PACKET_BYTES
            && self.packets.take(1, self.opened.elapsed().as_micros() as u64);
        if is_within {
            self.inbox.send(Input::Packet(self.id, packet, is_reliable)).await.ok();
        }
        is_within
    }

    pub(crate) async fn close(self) {
        self.inbox.send(Input::Disconnect(self.id)).await.ok();
    }
}
