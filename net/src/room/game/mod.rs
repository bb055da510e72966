//! A room's match, from the drawing of its seed to its end.

mod agreed;
mod attendance;
mod authority;
mod chronicle;
mod disputes;
mod donors;
mod draw;
mod ending;
mod feed;
mod gallery;
mod inquest;
mod ledger;
mod log;
mod messages;
mod recall;
mod settlement;
mod signatures;
mod start;
mod ticks;
mod vault;

use ic_protocol::limits::SEAT_HOLD_S;
use ic_protocol::record::{Ending, Entry, MatchResult, Note, Opening};
use ic_protocol::wire::ServerMessage;
use ic_protocol::{PlayerId, Presence, PublicKey, Seat, SeatId, SimId};

use super::peer::Session;
use super::peers::Peers;
use super::{LinkId, Lobby, RoomConfig, journal};
use crate::seed::Hashes;
use crate::{Entropy, FogHosting, RelayCore, TokenBucket};
pub(super) use attendance::Attendance;
use authority::Engine;
use chronicle::Chronicle;
use disputes::Disputes;
use donors::Donors;
use draw::{Draw, Progress};
use ledger::{Ledger, Players};
use log::TickLog;
use signatures::Signatures;
use start::{LOADING_LIMIT_US, RETURN_LIMIT_US};
use vault::Vault;
pub(super) use vault::Voucher;

/// A room that people have forgotten in a tab must not hold its place for ever.
const MATCH_LIMIT_US: u64 = 12 * 3_600_000_000;
const CHECK_INTERVAL_US: u64 = 500_000;

/// What a match takes over from its room.
pub(super) struct Rules {
    seat_hold_us: u64,
    spectator_delay_us: u64,
    is_ranked: bool,
    has_referee: bool,
    /// With one, the clients record the match themselves, so they need every tick of it.
    host: Option<PublicKey>,
    sim_id: SimId,
    /// Set if the room runs the sim.
    pub(super) fog: Option<FogHosting>,
    shows_whole_map: bool,
}

impl Rules {
    pub(super) fn of(config: &RoomConfig, lobby: &Lobby) -> Self {
        let &RoomConfig { is_ranked, has_referee, host, sim_id, .. } = config;
        let settings = lobby.settings();
        let hold_s = if is_ranked { *SEAT_HOLD_S.start() } else { settings.seat_hold_s };
        let [seat_hold_us, spectator_delay_us] =
            [hold_s, settings.rules.spectators.delay_s].map(|it| u64::from(it) * 1_000_000);
        let (fog, shows_whole_map) = (
            config.fog.clone().filter(|_| settings.networking.is_fog()),
            settings.networking.shows_whole_map,
        );
        Self {
            seat_hold_us,
            spectator_delay_us,
            is_ranked,
            has_referee,
            host,
            sim_id,
            fog,
            shows_whole_map,
        }
    }
}

pub(super) struct Game {
    pub(super) opening: Opening,
    pub(super) shares: Hashes,
    pub(super) rules: Rules,
    /// Indexed by player.
    contestants: Vec<Contestant>,
    phase: Phase,
    log: TickLog,
    /// The last tick in the journal.
    journalled_tick: u32,
    /// The last tick that spectators may have.
    shown_tick: u32,
    spectator_bytes: TokenBucket,
    ledger: Ledger,
    vault: Vault,
    donors: Donors,
    disputes: Disputes,
    chronicle: Chronicle,
    engine: Option<Box<Engine>>,
    restarts: u32,
    rewind: Option<recall::Rewind>,
    is_settled: bool,
    is_unsaved: bool,
    /// A hash or a keyframe may have come since states were last looked at.
    has_state_news: bool,
    next_check_us: u64,
    closes_us: u64,
}

enum Phase {
    Drawing(Draw),
    /// Before the first tick, and again after a restart.
    Loading {
        until_us: u64,
        is_told: bool,
    },
    Countdown {
        until_us: u64,
    },
    Running(Box<RelayCore>),
    Over {
        result: MatchResult,
        since_us: u64,
    },
}

/// One seat of the match.
struct Contestant {
    seat: SeatId,
    /// A person has it, and has not given it up.
    is_held: bool,
    /// What the relay was last given to announce.
    announced: Presence,
    /// The tick that said that they had left for good.
    gone_tick: Option<u32>,
    /// The tick that said that they were away, unless they came back.
    away_tick: Option<u32>,
    /// How many orders everybody had given when they last went.
    parting_orders: u32,
    withheld_share: bool,
    signatures: Signatures,
    /// How their sim says that the match ended, and when it said so.
    report: Option<(MatchResult, u64)>,
    /// Their state is wrong, so nothing that they report counts until it has been replaced.
    needs_repair: bool,
}

impl Game {
    /// The seed in `opening` is replaced by the one that is drawn.
    pub(super) fn new(
        opening: Opening,
        seats: &[Seat],
        rules: Rules,
        entropy: &mut Entropy,
        now_us: u64,
    ) -> Self {
        let own_share = rules.fog.as_ref().map(|_| entropy.draw());
        let mut game = Self::drawn(opening, Vec::new(), seats, rules);
        let people = game.holding().iter().collect();
        game.phase = Phase::Drawing(Draw::new(
            game.opening.match_id,
            seats.len(),
            people,
            own_share,
            now_us,
        ));
        game.closes_us += now_us;
        game
    }

    /// A match whose seed is known, on a clock that stands at 0.
    pub(super) fn drawn(opening: Opening, shares: Hashes, seats: &[Seat], rules: Rules) -> Self {
        let contestant = |seat: &Seat| Contestant {
            seat: seat.id,
            is_held: seat.is_human(),
            announced: Presence::Back,
            gone_tick: None,
            away_tick: None,
            parting_orders: 0,
            withheld_share: false,
            signatures: Signatures::new(),
            report: None,
            needs_repair: false,
        };
        Self {
            opening,
            shares,
            rules,
            contestants: seats.iter().map(contestant).collect(),
            phase: Phase::Loading { until_us: RETURN_LIMIT_US, is_told: true },
            log: TickLog::default(),
            journalled_tick: 0,
            shown_tick: 0,
            spectator_bytes: feed::SPECTATOR_BYTES,
            ledger: Ledger::default(),
            vault: Vault::default(),
            donors: Donors::default(),
            disputes: Disputes::new(seats.len()),
            chronicle: Chronicle::default(),
            engine: None,
            restarts: 0,
            rewind: None,
            is_settled: false,
            is_unsaved: false,
            has_state_news: false,
            next_check_us: 0,
            closes_us: MATCH_LIMIT_US,
        }
    }

    pub(super) fn is_on(&self) -> bool {
        !matches!(self.phase, Phase::Over { .. })
    }

    /// `None` unless the match is over and has winners.
    pub(super) fn has_won(&self, seat: SeatId) -> Option<bool> {
        let Phase::Over { result, .. } = &self.phase else { return None };
        let player = self.player_in(seat).filter(|_| !result.winners.is_empty())?;
        Some(result.winners.contains(&player))
    }

    pub(super) fn last_tick(&self) -> u32 {
        self.log.last_tick()
    }

    pub(super) fn next_tick_us(&self) -> Option<u64> {
        if let Phase::Running(relay) = &self.phase { Some(relay.next_deadline_us()) } else { None }
    }

    pub(super) fn has_journal(&self) -> bool {
        !matches!(self.phase, Phase::Drawing(_))
    }

    /// The seats that people still hold, with their identities.
    pub(super) fn holders(&self) -> impl Iterator<Item = (SeatId, PublicKey)> {
        let seats = self.contestants.iter().zip(&self.opening.keys);
        seats.filter_map(|(it, key)| Some((it.seat, key.filter(|_| it.is_held)?)))
    }

    /// Brings a connection that has just been let in, or that was there at the start, into it.
    pub(super) fn invite(&mut self, session: &mut Session) {
        let player = self.player_of(session);
        match (&mut self.phase, player) {
            (Phase::Drawing(draw), Some(player)) => return session.send(&draw.request(player)),
            (Phase::Drawing(_), None) => return,
            (Phase::Running(relay), Some(player)) => relay.forget_token(player),
            _ => {}
        }
        let (mut setup, mut shares) = (self.opening.setup.clone(), self.shares.clone());
        let veil = self.is_veiled().then(|| self.homes_for(session));
        if veil.is_some() {
            (setup.seed, shares, session.attendance.is_veiled) = (0, Vec::new(), true);
        }
        session.send(&ServerMessage::Load {
            match_id: self.opening.match_id,
            setup,
            player: player.unwrap_or(PlayerId::NEUTRAL),
            shares,
            tick: self.last_tick_for(player),
            veil,
        });
    }

    pub(super) fn forfeit(&mut self, seat: SeatId) {
        let Some(player) = self.player_in(seat) else { return };
        self.contestants[player.index()].is_held = false;
        if let Phase::Drawing(draw) = &mut self.phase {
            draw.stop_awaiting(player);
        }
    }

    /// Puts an event on the replay's timeline, while there is one to put it on.
    pub(super) fn note(&self, note: Note, peers: &mut Peers) {
        if self.has_journal() && self.is_on() {
            journal::record(Entry::Note { tick: self.log.last_tick(), note }, peers);
        }
    }

    pub(super) fn warn_unsaved(&mut self, peers: &mut Peers) {
        if !std::mem::replace(&mut self.is_unsaved, true) {
            let resumed = peers.admitted().filter(|(_, it)| it.attendance.has_resumed());
            resumed.for_each(|(_, session)| session.send(&ServerMessage::Unsaved));
        }
    }

    /// True at the moment that the seed is drawn. Nobody hears of it before the next
    /// [`handle_time`](Self::handle_time), so that the journal can begin first.
    pub(super) fn advance_draw(&mut self, peers: &mut Peers, now_us: u64) -> bool {
        while let Phase::Drawing(draw) = &mut self.phase {
            match draw.advance(now_us) {
                Progress::Waiting => break,
                Progress::NextStep => peers.seated().for_each(|(.., it)| self.invite(it)),
                Progress::Done { seed, shares, withheld } => {
                    (self.opening.setup.seed, self.shares) = (seed, shares);
                    for player in withheld {
                        self.contestants[player.index()].withheld_share = true;
                    }
                    self.phase =
                        Phase::Loading { until_us: now_us + LOADING_LIMIT_US, is_told: false };
                    return true;
                }
            }
        }
        false
    }

    pub(super) fn handle_time(&mut self, peers: &mut Peers, entropy: &mut Entropy, now_us: u64) {
        self.start_engine(peers, now_us);
        self.advance_start(peers, now_us);
        if matches!(&self.phase, Phase::Running(relay) if now_us >= relay.next_deadline_us()) {
            let is_check_due = now_us >= self.next_check_us;
            self.close_ticks(peers, is_check_due, now_us);
            if is_check_due {
                self.next_check_us = now_us + CHECK_INTERVAL_US;
                self.check_on_players(peers, entropy, now_us);
            }
            if now_us >= self.closes_us {
                self.conclude_undecided(Ending::Abandoned, peers, now_us);
            } else if self.rules.fog.is_none() {
                self.settle_disputes(peers, now_us);
                if std::mem::take(&mut self.has_state_news) || is_check_due {
                    self.keep_agreed_states(peers, now_us);
                }
                self.settle_acts(peers, now_us);
                self.end_if_agreed(peers, now_us);
            }
        }
        self.run_engine(peers, now_us);
        self.feed(peers, now_us);
    }

    pub(super) fn next_deadline_us(&self) -> u64 {
        let phase_us = match &self.phase {
            Phase::Drawing(draw) => draw.until_us,
            Phase::Loading { until_us, .. } | Phase::Countdown { until_us } => *until_us,
            Phase::Running(relay) => relay.next_deadline_us(),
            Phase::Over { .. } => self.closes_us.min(self.next_showing_us().unwrap_or(u64::MAX)),
        };
        phase_us.min(self.next_round_us().unwrap_or(u64::MAX))
    }

    pub(super) fn has_expired(&self, now_us: u64) -> bool {
        !self.is_on() && now_us >= self.closes_us
    }

    /// A link whose player has at least this many strikes.
    pub(super) fn first_with_strikes(
        &self,
        limit: u8,
        peers: &mut Peers,
        now_us: u64,
    ) -> Option<LinkId> {
        let Phase::Running(relay) = &self.phase else { return None };
        let links = relay.report(now_us).links;
        let strikes = |seat| Some(links[self.player_in(seat)?.index()]?.strikes);
        peers.seated().find(|&(_, seat, _)| strikes(seat) >= Some(limit)).map(|(link, ..)| link)
    }

    fn player_in(&self, seat: SeatId) -> Option<PlayerId> {
        self.contestants.iter().position(|it| it.seat == seat).map(|index| PlayerId(index as u8))
    }

    fn player_of(&self, session: &Session) -> Option<PlayerId> {
        self.player_in(session.seat()?)
    }

    /// The connection of a player whose sim is following the match.
    fn session_of<'a>(&self, player: PlayerId, peers: &'a mut Peers) -> Option<&'a mut Session> {
        peers
            .in_seat(self.contestants[player.index()].seat)
            .filter(|it| it.attendance.has_resumed())
    }

    fn players_that(&self, holds: impl Fn(&Contestant) -> bool) -> Players {
        (0..)
            .map(PlayerId)
            .zip(&self.contestants)
            .filter(|(_, it)| holds(it))
            .map(|it| it.0)
            .collect()
    }

    /// The people who had not left for good by `tick`.
    fn seated_at(&self, tick: u32) -> Players {
        let staying = self.players_that(|it| it.gone_tick.is_none_or(|gone| gone > tick));
        staying.iter().filter(|player| self.opening.keys[player.index()].is_some()).collect()
    }

    /// The people who still have their seats.
    fn holding(&self) -> Players {
        self.players_that(|it| it.is_held)
    }

    /// Those of them who are connected, and whose reports count.
    fn reporting(&self, peers: &mut Peers) -> Players {
        let sound = self.players_that(|it| it.is_held && !it.needs_repair);
        sound.iter().filter(|&player| self.session_of(player, peers).is_some()).collect()
    }

    /// The last tick that this player, or with `None` a spectator, may know of.
    fn last_tick_for(&self, player: Option<PlayerId>) -> u32 {
        player.map_or(self.shown_tick, |_| self.log.last_tick())
    }
}
