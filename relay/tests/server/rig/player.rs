//! A player on the real protocol, who runs no sim and reports the same real state at every tick.
//! So one core can be thousands of them.

use std::sync::LazyLock;

use ic_net::{
    Authenticated, Connecting, Connection, ConnectionError, Entropy, Guest, Identity, InLobby,
    Progress, RelayLockstepNetwork, RoomNews,
};
use ic_protocol::snapshot::{KEYFRAME_INTERVAL_TICKS, Snapshot};
use ic_protocol::{
    BotLevel, Controller, EntityId, JoinCode, LobbyRequest, LobbySettings, MapChoice, MatchSetup,
    NetworkModel, PlayerOrder, PlayerSetup, Roster, StateHash, SyncHash, Transport, WorldPos,
};

const MEAN_ORDER_GAP_US: u64 = 400_000;
const HASH_INTERVAL_TICKS: u32 = 120;
const MAP: MapChoice = MapChoice::Generated { seed: 1, seats: 4 };

/// Four AIs' match after five minutes, so that keyframes have their true size.
static STATE: LazyLock<(Vec<u8>, StateHash)> = LazyLock::new(|| {
    let bot = |colour| PlayerSetup::new("Bot".into(), colour, Controller::Bot(BotLevel::Normal));
    let LobbySettings { speed, starting_credits, starting_army, rules, .. } =
        LobbySettings::default();
    let mut setup = MatchSetup::default();
    setup.seed = 1;
    setup.map = MAP;
    setup.speed = speed;
    setup.starting_credits = starting_credits;
    setup.starting_army = starting_army;
    setup.players = (0..4).map(bot).collect();
    setup.rules = rules;
    let mut sim = ic_sim::Simulation::new(&setup).unwrap();
    (0..9_000).for_each(|_| sim.apply_tick(&[]));
    let snapshot = sim.snapshot();
    let hash = Snapshot::claimed_hash(&snapshot).unwrap();
    (snapshot, hash)
});

pub(crate) struct Player {
    stage: Option<Stage>,
    guest: Guest,
    random: fastrand::Rng,
    /// As the host, it starts the match once this many are ready.
    starts_with: Option<usize>,
    next_order_us: u64,
    pub(crate) code: Option<JoinCode>,
    pub(crate) tick: u32,
    /// Everybody's, that have come in ticks.
    pub(crate) orders_seen: u32,
    /// The room's notices and rejections, and the ladder's news.
    pub(crate) heard: Vec<String>,
}

type Link = Box<dyn Transport>;

enum Stage {
    Connecting(Connecting<Link>),
    Authenticated(Connection<Authenticated, Link>),
    Lobby(Connection<InLobby, Link>),
    Playing(Box<RelayLockstepNetwork<Link>>),
}

impl Player {
    pub(crate) fn new(link: Link, seed: u64, starts_with: Option<usize>, now_us: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let [key, entropy] = [(); 2].map(|()| std::array::from_fn(|_| random.u8(..)));
        let mut guest = Guest::new(
            Identity::from_secret(&key),
            format!("Player {seed}"),
            Entropy::new(entropy),
        );
        let stage =
            Some(Stage::Connecting(Connecting::new(link, ic_sim::SIM_ID, &mut guest, now_us)));
        Self {
            stage,
            guest,
            random,
            starts_with,
            next_order_us: 0,
            code: None,
            tick: 0,
            orders_seen: 0,
            heard: Vec::new(),
        }
    }

    /// Plays that match now, so that no player has to stop for it later.
    pub(crate) fn prepare() {
        LazyLock::force(&STATE);
    }

    pub(crate) fn request(&mut self, request: LobbyRequest) {
        let Some(Stage::Lobby(lobby)) = &mut self.stage else { panic!("it is not in a lobby") };
        lobby.request(request);
    }

    pub(crate) fn leave(mut self, now_us: u64) {
        match self.stage.take() {
            Some(Stage::Lobby(lobby)) => lobby.leave(now_us),
            Some(Stage::Playing(network)) => network.leave(now_us),
            _ => {}
        }
    }

    /// Gives the time of the next call, unless a packet comes before.
    pub(crate) fn poll(&mut self, now_us: u64) -> Result<u64, ConnectionError> {
        let (stage, due_us) = match self.stage.take().ok_or(ConnectionError::Lost)? {
            Stage::Connecting(it) => step(
                it.authenticate(&mut self.guest, now_us)?,
                Stage::Connecting,
                Stage::Authenticated,
            ),
            Stage::Authenticated(it) => {
                step(it.join_lobby(now_us)?, Stage::Authenticated, |it| self.sit_down(it))
            }
            Stage::Lobby(mut lobby) => {
                lobby = match lobby.start_game(&mut self.guest, now_us)? {
                    Progress::Waiting(lobby, _) => lobby,
                    Progress::Advanced(game) => {
                        let mut network = Box::new(RelayLockstepNetwork::new(game, 0));
                        network.announce_loaded();
                        self.stage = Some(Stage::Playing(network));
                        return Ok(0);
                    }
                };
                while let Some(news) = lobby.next_news() {
                    match news {
                        RoomNews::Roster(roster) => self.answer(&mut lobby, &roster),
                        news => self.hear(&news),
                    }
                }
                (Stage::Lobby(lobby), now_us + 20_000)
            }
            Stage::Playing(mut network) => {
                let due_us = self.play(&mut network, now_us)?;
                (Stage::Playing(network), due_us)
            }
        };
        self.stage = Some(stage);
        Ok(due_us)
    }

    fn sit_down(&mut self, mut lobby: Connection<InLobby, Link>) -> Stage {
        self.code = Some(lobby.code().clone());
        if self.starts_with.is_some() {
            let mut settings = LobbySettings::default();
            settings.map = MAP;
            settings.map_seats = 4;
            lobby.request(LobbyRequest::Configure(settings));
        }
        Stage::Lobby(lobby)
    }

    fn answer(&mut self, lobby: &mut Connection<InLobby, Link>, roster: &Roster) {
        if lobby.seat().and_then(|seat| roster.seat(seat)).is_some_and(|seat| !seat.ready) {
            lobby.request(LobbyRequest::SetReady(true));
        } else if roster.check_start().is_ok()
            && self.starts_with.take_if(|it| *it == roster.seats.len()).is_some()
        {
            lobby.request(LobbyRequest::Start);
        }
    }

    fn hear(&mut self, news: &RoomNews) {
        match news {
            RoomNews::Notice(notice) => self.heard.push(notice.to_string()),
            RoomNews::Rejected(error) => self.heard.push(error.to_string()),
            RoomNews::Ladder(news) => self.heard.push(format!("{news:?}")),
            RoomNews::Unsaved => self.heard.push("Unsaved".into()),
            _ => {}
        }
    }

    fn play(
        &mut self,
        network: &mut RelayLockstepNetwork<Link>,
        now_us: u64,
    ) -> Result<u64, ConnectionError> {
        network.receive(now_us);
        while network.poll_request().is_some() {}
        while let Some(news) = network.next_news() {
            self.hear(&news);
        }
        while let Some(tick) = network.poll_tick(now_us) {
            (self.tick, self.orders_seen) =
                (tick.tick, self.orders_seen + tick.orders.len() as u32);
            network.report_sync_hash(
                self.tick,
                SyncHash(u64::from(self.tick).wrapping_mul(0x9e37_79b9_7f4a_7c15)),
            );
            if self.tick.is_multiple_of(HASH_INTERVAL_TICKS) {
                network.report_state_hash(self.tick, STATE.1);
            }
            if self.tick.is_multiple_of(KEYFRAME_INTERVAL_TICKS) {
                network.report_keyframe(self.tick, STATE.0.clone());
            }
        }
        if now_us >= self.next_order_us {
            if self.tick > 0 {
                network.submit_order(any_order(&mut self.random), now_us);
            }
            self.next_order_us = now_us + self.random.u64(..2 * MEAN_ORDER_GAP_US);
        }
        let due_us = network.flush(now_us).min(self.next_order_us);
        network.error().map_or(Ok(due_us), Err)
    }
}

/// A move of 1 to 24 units.
pub(crate) fn any_order(random: &mut fastrand::Rng) -> PlayerOrder {
    let first = random.u32(1..2_000);
    let units = (0..random.u32(1..=24)).map(|place| EntityId(first + 3 * place)).collect();
    PlayerOrder::Move {
        units,
        target: WorldPos { x: random.i32(0..100_000), y: random.i32(0..100_000) },
        queued: false,
    }
}

fn step<Same, Next>(
    progress: Progress<Same, Next>,
    stay: fn(Same) -> Stage,
    advance: impl FnOnce(Next) -> Stage,
) -> (Stage, u64) {
    match progress {
        Progress::Waiting(same, due_us) => (stay(same), due_us),
        Progress::Advanced(next) => (advance(next), 0),
    }
}
