//! A room and its clients on simulated wires, in virtual time. The benchmark runs in it too.

use std::cell::RefCell;
use std::rc::Rc;

use ic_net::{
    Authenticated, Conditions, Connecting, Connection, ConnectionError, Entropy, Guest, Identity,
    InLobby, LinkId, Progress, RelayLockstepNetwork, Room, RoomConfig, RoomEvent, RoomNews,
    RoomOutput, Wire,
};
use ic_protocol::limits::MAX_PACKET_BYTES;
use ic_protocol::record::Entry;
use ic_protocol::{
    LobbyRequest, LobbySettings, MapChoice, MatchSetup, NetworkModel, PlayerOrder, SimId, SyncHash,
    TickOrders, Transport, TransportClosed,
};

pub(crate) const SIM_ID: SimId = SimId([7; 16]);
pub(crate) const SECOND_US: u64 = 1_000_000;
pub(crate) const TICK_US: u64 = 33_333;

/// Both directions between one client and the room.
pub(crate) struct Line {
    pub(crate) up: Wire,
    pub(crate) down: Wire,
    pub(crate) down_bytes: usize,
    /// Every packet that the client sent.
    pub(crate) sent: Vec<Vec<u8>>,
}

/// A client's end of its line, and how far its clock is ahead of the wires'.
pub(crate) struct End(Rc<RefCell<Line>>, u64);

impl Transport for End {
    fn send(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        assert!(packet.len() <= MAX_PACKET_BYTES);
        let mut line = self.0.borrow_mut();
        line.up.send(packet, now_us - self.1);
        line.sent.push(packet.to_vec());
        Ok(())
    }

    fn receive(&mut self, now_us: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        Ok(self.0.borrow_mut().down.receive(now_us - self.1))
    }

    fn is_reliable(&self) -> bool {
        false
    }
}

pub(crate) enum Stage {
    Connecting(Connecting<End>),
    Authenticated(Connection<Authenticated, End>),
    InLobby(Connection<InLobby, End>),
    InGame(Box<RelayLockstepNetwork<End>>),
    Gone(Option<ConnectionError>),
}

pub(crate) struct Client {
    pub(crate) line: Rc<RefCell<Line>>,
    pub(crate) stage: Stage,
    pub(crate) guest: Guest,
    pub(crate) news: Vec<RoomNews>,
    pub(crate) setup: Option<MatchSetup>,
    /// Each tick that it ran, and when.
    pub(crate) ticks: Vec<(u64, TickOrders)>,
    /// Its connection works, but its sim runs no ticks.
    pub(crate) is_frozen: bool,
    /// What its sim gives as every tick's hash.
    pub(crate) hash: SyncHash,
    /// How far its own clock is ahead of the room's.
    pub(crate) clock_us: u64,
    due_us: u64,
}

pub(crate) struct World {
    pub(crate) room: Room,
    pub(crate) now_us: u64,
    pub(crate) clients: Vec<Client>,
    pub(crate) events: Vec<RoomEvent>,
    /// What the room has put into the replay, but for the ticks.
    pub(crate) entries: Vec<Entry>,
    pub(crate) random: fastrand::Rng,
}

impl World {
    pub(crate) fn new(seed: u64, is_ranked: bool) -> Self {
        eprintln!("seed {seed}");
        let mut random = fastrand::Rng::with_seed(seed);
        let (code, secret) = ("7K3M".parse().unwrap(), std::array::from_fn(|_| random.u8(..)));
        let mut config = RoomConfig::new(code, SIM_ID, secret);
        config.is_ranked = is_ranked;
        let (clients, events, entries) = Default::default();
        Self { room: Room::new(config), now_us: 0, clients, events, entries, random }
    }

    /// Seats a player on each of these links, and gets them all ready.
    pub(crate) fn gather(&mut self, links: &[Conditions]) {
        let seats = links.len() as u8;
        for (person, &conditions) in (0..).zip(links) {
            let client = self.join(person, conditions);
            if client == 0 {
                let map = MapChoice::Generated { seed: 1, seats };
                let mut settings = LobbySettings::default();
                settings.map = map;
                settings.map_seats = seats;
                self.ask(0, LobbyRequest::Configure(settings));
            }
            self.wait(5 * SECOND_US);
        }
        for client in self.clients.len() - links.len()..self.clients.len() {
            self.ask(client, LobbyRequest::SetReady(true));
        }
        self.wait_until(|world| {
            let mut news = world.clients[0].news.iter().rev();
            let latest = news.find(|it| matches!(it, RoomNews::Roster(_)));
            matches!(latest, Some(RoomNews::Roster(it)) if it.seats.iter().all(|seat| seat.ready))
        });
    }

    /// A match that has run for a few seconds.
    pub(crate) fn playing(mut self, links: &[Conditions]) -> Self {
        self.gather(links);
        self.ask(0, LobbyRequest::Start);
        self.wait_until(|world| world.clients.iter().all(|client| client.ticks.len() > 90));
        self
    }

    pub(crate) fn guest(&mut self, person: u8) -> Guest {
        let entropy = Entropy::new(std::array::from_fn(|_| self.random.u8(..)));
        Guest::new(Identity::from_secret(&[person; 32]), format!("Player {person}"), entropy)
    }

    /// Connects `person`, and waits until they are seated or turned away.
    pub(crate) fn join(&mut self, person: u8, conditions: Conditions) -> usize {
        let guest = self.guest(person);
        self.join_as(guest, SIM_ID, conditions)
    }

    pub(crate) fn join_as(
        &mut self,
        mut guest: Guest,
        sim_id: SimId,
        conditions: Conditions,
    ) -> usize {
        let [up, down] = [(); 2].map(|()| Wire::new(conditions, self.random.u64(..)));
        let line = Rc::new(RefCell::new(Line { up, down, down_bytes: 0, sent: Vec::new() }));
        let (index, clock_us) = (self.clients.len(), self.random.u64(..3_600 * SECOND_US));
        let connecting = Connecting::new(
            End(line.clone(), clock_us),
            sim_id,
            &mut guest,
            self.now_us + clock_us,
        );
        self.clients.push(Client {
            line,
            stage: Stage::Connecting(connecting),
            guest,
            news: Vec::new(),
            setup: None,
            ticks: Vec::new(),
            is_frozen: false,
            hash: SyncHash(0),
            clock_us,
            due_us: self.now_us,
        });
        self.room.connect(LinkId(index as u64), self.now_us);
        self.wait_until(|it| {
            !matches!(it.clients[index].stage, Stage::Connecting(_) | Stage::Authenticated(_))
        });
        index
    }

    pub(crate) fn ask(&mut self, client: usize, request: LobbyRequest) {
        let Stage::InLobby(connection) = &mut self.clients[client].stage else { panic!() };
        connection.request(request);
        self.clients[client].advance(self.now_us);
    }

    /// Gives an order now, claiming that the click was `shift_us` later.
    pub(crate) fn order(&mut self, client: usize, order: PlayerOrder, shift_us: i64) {
        let client = &mut self.clients[client];
        let clicked_us = (self.now_us + client.clock_us).saturating_add_signed(shift_us);
        client.network().submit_order(order, clicked_us);
        client.advance(self.now_us);
    }

    pub(crate) fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        let limit_us = self.now_us + 120 * SECOND_US;
        while !is_done(self) {
            assert!(self.now_us < limit_us, "it never happened");
            self.wait(1_000);
        }
    }

    pub(crate) fn wait(&mut self, duration_us: u64) {
        let until_us = self.now_us + duration_us;
        loop {
            self.serve();
            for client in self.clients.iter_mut().filter(|it| it.next_us() <= self.now_us) {
                client.advance(self.now_us);
            }
            let arrivals =
                self.clients.iter().filter_map(|it| it.line.borrow().up.next_arrival_us());
            let times = self.clients.iter().map(Client::next_us).chain(arrivals);
            let next_us = times.chain(self.room.next_deadline_us()).min().unwrap_or(u64::MAX);
            self.now_us = next_us.clamp(self.now_us, until_us);
            if next_us > until_us {
                return;
            }
        }
    }

    fn serve(&mut self) {
        for (link, client) in (0..).map(LinkId).zip(&self.clients) {
            while let Some(packet) = client.line.borrow_mut().up.receive(self.now_us) {
                self.room.handle_packet(link, &packet, false, self.now_us);
            }
        }
        self.room.handle_time(self.now_us);
        while let Some(output) = self.room.poll_output() {
            match output {
                RoomOutput::Send { link, packet } => {
                    assert!(packet.len() <= MAX_PACKET_BYTES);
                    let mut line = self.clients[link.0 as usize].line.borrow_mut();
                    line.down.send(&packet, self.now_us);
                    line.down_bytes += packet.len();
                }
                RoomOutput::Event(event) => self.events.push(event),
                RoomOutput::Record(Entry::Tick(_)) => {}
                RoomOutput::Record(entry) => self.entries.push(entry),
                _ => {}
            }
        }
    }
}

impl Client {
    pub(crate) fn network(&mut self) -> &mut RelayLockstepNetwork<End> {
        match &mut self.stage {
            Stage::InGame(network) => network,
            Stage::Gone(error) => panic!("the client is gone: {error:?}"),
            _ => panic!("the client is in no match"),
        }
    }

    /// The share of the gaps between its ticks that were over one and a half ticks long.
    pub(crate) fn stall_share(&self, since_us: u64) -> f64 {
        let ticks = &self.ticks[self.ticks.partition_point(|(at_us, _)| *at_us < since_us)..];
        let stalls = ticks.windows(2).filter(|pair| pair[1].0 - pair[0].0 > TICK_US * 3 / 2);
        stalls.count() as f64 / (ticks.len() - 1) as f64
    }

    /// The orders of `player` that it ran, each with the time at which it did.
    pub(crate) fn orders_of(&self, player: usize) -> impl Iterator<Item = (u64, &PlayerOrder)> {
        let all =
            self.ticks.iter().flat_map(|(at_us, tick)| tick.orders.iter().map(|it| (*at_us, it)));
        all.filter(move |(_, it)| it.player.index() == player).map(|(at_us, it)| (at_us, &it.order))
    }

    fn next_us(&self) -> u64 {
        let arrival_us = self.line.borrow().down.next_arrival_us();
        let arrival_us = arrival_us.filter(|_| !matches!(self.stage, Stage::Gone(_)));
        self.due_us.min(arrival_us.unwrap_or(u64::MAX))
    }

    pub(crate) fn advance(&mut self, now_us: u64) {
        loop {
            let stage = std::mem::replace(&mut self.stage, Stage::Gone(None));
            let polled = self.poll(stage, now_us);
            let due_us;
            (self.stage, due_us) = polled.unwrap_or_else(|error| (Stage::Gone(Some(error)), None));
            if let Some(due_us) = due_us {
                return self.due_us = due_us.saturating_sub(self.clock_us).max(now_us + 1);
            }
        }
    }

    /// The next stage, and when to poll it: `None` for at once.
    fn poll(&mut self, stage: Stage, now_us: u64) -> Result<(Stage, Option<u64>), ConnectionError> {
        let local_us = now_us + self.clock_us;
        Ok(match stage {
            Stage::Connecting(it) => match it.authenticate(&mut self.guest, local_us)? {
                Progress::Waiting(same, due_us) => (Stage::Connecting(same), Some(due_us)),
                Progress::Advanced(next) => (Stage::Authenticated(next), None),
            },
            Stage::Authenticated(it) => match it.join_lobby(local_us)? {
                Progress::Waiting(same, due_us) => (Stage::Authenticated(same), Some(due_us)),
                Progress::Advanced(next) => (Stage::InLobby(next), None),
            },
            Stage::InLobby(it) => match it.start_game(&mut self.guest, local_us)? {
                Progress::Waiting(mut same, due_us) => {
                    self.news.extend(std::iter::from_fn(|| same.next_news()));
                    (Stage::InLobby(same), Some(due_us))
                }
                Progress::Advanced(next) => {
                    self.setup = Some(next.setup().clone());
                    let mut network = RelayLockstepNetwork::new(next, 0);
                    network.announce_loaded();
                    (Stage::InGame(Box::new(network)), None)
                }
            },
            Stage::InGame(mut network) => {
                network.receive(local_us);
                while !self.is_frozen
                    && let Some(tick) = network.poll_tick(local_us)
                {
                    network.report_sync_hash(tick.tick, self.hash);
                    self.ticks.push((now_us, tick));
                }
                self.news.extend(std::iter::from_fn(|| network.next_news()));
                network.error().map_or(Ok(()), Err)?;
                let rest_us = if self.is_frozen { 10_000 } else { 0 };
                let due_us = network.flush(local_us).max(local_us + rest_us);
                (Stage::InGame(network), Some(due_us))
            }
            gone @ Stage::Gone(_) => (gone, Some(u64::MAX)),
        })
    }
}
