//! What a room sends to a client of each version of the protocol.

use ic_protocol::wire::Entrant;
use ic_protocol::{LobbyRequest, SeatId};

use super::*;
use crate::link::{Arrival, Link, Role};
use crate::secure::{Initiator, Purpose as Signing};

const SIM_ID: SimId = SimId([7; 16]);
/// The number of `Disclosure`, the last message of version 1.
const LAST_MESSAGE_OF_VERSION_1: u8 = 21;

struct Client {
    link: Link,
    /// Each message as it came.
    received: Vec<Vec<u8>>,
    refusal: Option<Refusal>,
}

struct Rig {
    room: Room,
    clients: Vec<Client>,
    now_us: u64,
}

impl Rig {
    fn new() -> Self {
        let room = Room::new(RoomConfig::new("7K3M".parse().unwrap(), SIM_ID, [1; 32]));
        Self { room, clients: Vec::new(), now_us: 0 }
    }

    fn join(&mut self, version: u16, person: u8, only_watches: bool) -> usize {
        let id = LinkId(self.clients.len() as u64);
        let initiator = Initiator::announcing(version, SIM_ID, &mut Entropy::new([id.0 as u8; 32]));
        self.room.connect(id, self.now_us);
        self.room.handle_packet(id, &initiator.hello, true, self.now_us);
        let Some(RoomOutput::Send { packet, .. }) = self.room.poll_output() else { panic!() };
        let (keys, _) = initiator.finish(&packet).unwrap();
        let credential = Identity::from_secret(&[person; 32]).sign(Signing::Client, &keys.hash);
        let link = Link::new(keys.cipher, Role::Client, self.now_us);
        self.clients.push(Client { link, received: Vec::new(), refusal: None });
        let mut entrant = Entrant::default();
        entrant.only_watches = only_watches;
        self.send(id.0 as usize, &ClientMessage::Authenticate { credential, entrant });
        id.0 as usize
    }

    /// Lets half a second pass after it.
    fn send(&mut self, client: usize, message: &ClientMessage) {
        assert!(self.clients[client].link.send(message.lane(), &wire::encode(message)).is_ok());
        for _ in 0..50 {
            self.now_us += 10_000;
            for (id, client) in (0..).map(LinkId).zip(&mut self.clients) {
                while let Some(packet) = client.link.poll_packet(self.now_us) {
                    self.room.handle_packet(id, &packet, true, self.now_us);
                }
            }
            self.room.handle_time(self.now_us);
            while let Some(output) = self.room.poll_output() {
                let RoomOutput::Send { link, packet } = output else { continue };
                let client = &mut self.clients[link.0 as usize];
                if let Ok(Arrival::Closed(reason)) = client.link.receive(&packet, self.now_us) {
                    client.refusal = wire::decode(&reason).ok();
                }
                let messages = std::iter::from_fn(|| client.link.next_message());
                client.received.extend(messages.map(|(_, bytes)| bytes));
            }
        }
    }
}

#[test]
fn a_client_of_version_1_hears_the_chat_and_no_later_message() {
    let mut rig = Rig::new();
    let (new, old) = (rig.join(2, 1, false), rig.join(1, 2, false));
    rig.send(new, &ClientMessage::Chat("hi".into()));
    rig.send(new, &ClientMessage::Lobby(LobbyRequest::Lock(true)));
    rig.send(new, &ClientMessage::Lobby(LobbyRequest::HandOver(SeatId(2))));
    let latest = |client: usize| rig.clients[client].received.iter().map(|bytes| bytes[0]).max();
    assert!(latest(new) > Some(LAST_MESSAGE_OF_VERSION_1));
    assert!(latest(old) <= Some(LAST_MESSAGE_OF_VERSION_1));
    assert!(rig.clients[old].received.contains(&b"\x07\x06Player\x00\x00\x02hi\x00".to_vec()));
}

#[test]
fn watching_ones_own_seat_is_refused_unless_the_client_is_too_old_to_ask() {
    let mut rig = Rig::new();
    let (player, new) = (rig.join(2, 1, false), rig.join(2, 1, true));
    let refusal = |rig: &Rig, client: usize| rig.clients[client].refusal;
    assert_eq!([refusal(&rig, player), refusal(&rig, new)], [None, Some(Refusal::AlreadySeated)]);
    let old = rig.join(1, 1, true);
    assert_eq!([refusal(&rig, player), refusal(&rig, old)], [Some(Refusal::Replaced), None]);
}
