//! The two seams of the network: where ticks come from, and what moves packets.
//!
//! Neither reads a clock. Times are microseconds on any steady clock of the caller's.

use serde::{Deserialize, Serialize};

use crate::codec::TickRun;
use crate::fog::Observation;
use crate::wire::RelayReport;
use crate::{Act, Outcome, PlayerId, PlayerOrder, StateHash, SyncHash, TickOrders};

/// Turns the local player's orders into everybody's ticks. The game loop knows no more than this.
pub trait NetworkModel {
    /// Takes an order that the local player gave at `clicked_us`, which is now or just before.
    fn submit_order(&mut self, order: PlayerOrder, clicked_us: u64);

    /// What the network needs of the sim. Take every one before the next tick.
    fn poll_request(&mut self) -> Option<SimRequest>;

    /// The next tick, if its time has come. Each follows on from the state that the sim is in.
    fn poll_tick(&mut self, now_us: u64) -> Option<TickOrders>;

    /// What a fog-authoritative match yields in place of ticks. Overwrites `observation` with a later
    /// one if its time has come, adding to its events, and says whether it did.
    fn poll_state(&mut self, _observation: &mut Observation, _now_us: u64) -> bool {
        false
    }

    /// Says whose view a spectator wants, for a model that has to ask for it.
    fn follow(&mut self, _seat: PlayerId) {}

    /// Sends what is due, after orders or reports. Gives the time at which to poll again, if
    /// nothing arrives before.
    fn flush(&mut self, now_us: u64) -> u64;

    /// Says how hard this computer is working.
    fn report_workload(&mut self, workload: Workload);

    /// Takes the fast hash of every tick, in sequence.
    fn report_sync_hash(&mut self, tick: u32, hash: SyncHash);

    /// Takes the full hash of a tick that has one.
    fn report_state_hash(&mut self, tick: u32, hash: StateHash);

    /// Takes the snapshot of a tick that has a keyframe, in place of its full hash.
    fn report_keyframe(&mut self, tick: u32, snapshot: Vec<u8>);

    /// Answers [`SimRequest::Testify`], unless the sim no longer has that tick.
    fn report_evidence(&mut self, tick: u32, snapshot: Option<Vec<u8>>);

    /// Takes the sim's whole chronicle, whenever that may have grown.
    fn report_chronicle(&mut self, chronicle: &[(u32, Act)]);

    /// Says that the local sim has reached the end, in a state with this hash.
    fn report_game_ended(&mut self, outcome: &Outcome, hash: StateHash);

    /// Whether all is well.
    fn status(&self) -> NetworkStatus;

    /// Figures for the network overlay.
    fn diagnostics(&self) -> NetworkDiagnostics;
}

/// What a [`NetworkModel`] can ask of the sim.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SimRequest {
    /// Drop the present state for another, which the model has found trustworthy.
    Restore {
        /// The tick that it stands at.
        tick: u32,
        /// `None` for the start of the match.
        snapshot: Option<Vec<u8>>,
    },
    /// Give the snapshot of this recent tick.
    Testify(u32),
    /// Record these ticks, which the sim will not run. A restore follows.
    Recall(TickRun),
    /// A fog-authoritative match is over, and this was its seed. A restore follows.
    Disclose(u64),
}

/// What can delay an order between its click and its sending.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Workload {
    /// The mean time of a tick in the sim.
    pub tick_us: u32,
    /// 0 when nothing is drawn.
    pub frames_per_second: u16,
}

/// The health of a [`NetworkModel`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum NetworkStatus {
    /// Ticks are flowing.
    #[default]
    Active,
    /// A state to go on from is being downloaded, and this percentage of it has come.
    Downloading(u8),
    /// No more ticks will come over this connection.
    Disconnected,
}

/// Figures about a [`NetworkModel`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NetworkDiagnostics {
    /// The time to the relay and back.
    pub round_trip_us: u32,
    /// Ticks that exist and have not been polled yet.
    pub ticks_behind: u32,
    /// The local player's orders that the relay refused as too old or too many.
    pub orders_dropped: u32,
    /// How long a tick that comes on time waits before it is played.
    pub buffer_us: u32,
    /// The share of recent packets to the relay that were lost.
    pub loss_percent: u8,
    /// The first bad tick of the latest desync in the match, whoever's it was.
    pub desync_tick: Option<u32>,
    /// The relay's latest account of the match.
    pub relay: RelayReport,
    /// Set while a fog-authoritative match runs.
    pub fog: Option<FogDiagnostics>,
    /// Set by a model that follows another engine's orders.
    #[serde(skip)]
    pub bridge: Option<Box<BridgeDiagnostics>>,
}

/// What became of another engine's orders, by that engine's names for them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BridgeDiagnostics {
    /// Those that became this game's.
    pub translated: Vec<(String, u64)>,
    /// Those that this game has nothing like.
    pub dropped: Vec<(String, u64)>,
}

/// Figures about the state that a server sends.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FogDiagnostics {
    /// The entities that are known.
    pub entities: u32,
    /// The datagrams of state so far.
    pub updates: u32,
    /// Their bytes in the last whole second.
    pub bytes_per_second: u32,
    /// How many of the seat's moving units were last heard of 0 ticks before the view's, 1 tick
    /// before, and so on. The last counts all older ones too.
    pub own_unit_ages: [u16; 16],
}

/// Moves whole packets to and from one peer, without blocking. It may lose, repeat, reorder or
/// damage them.
pub trait Transport {
    /// Sends a packet. A transport that is still opening may keep it until it is open.
    fn send(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed>;

    /// Sends one of a connection's last packets, which nothing will repeat.
    fn send_last(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        self.send(packet, now_us)
    }

    /// The next packet, if one has come. Packets that came before a close are delivered first.
    fn receive(&mut self, now_us: u64) -> Result<Option<Vec<u8>>, TransportClosed>;

    /// Whether it now delivers every packet, so that repeating one would be a waste.
    fn is_reliable(&self) -> bool;

    /// Whether another might not open in its place, so that it is worth waiting for longer.
    fn is_last_way(&self) -> bool {
        false
    }

    /// When it next needs a call to [`receive`](Self::receive), though nothing has arrived.
    fn next_deadline_us(&self) -> Option<u64> {
        None
    }
}

impl<T: Transport + ?Sized> Transport for Box<T> {
    fn send(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        (**self).send(packet, now_us)
    }

    fn send_last(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        (**self).send_last(packet, now_us)
    }

    fn receive(&mut self, now_us: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        (**self).receive(now_us)
    }

    fn is_reliable(&self) -> bool {
        (**self).is_reliable()
    }

    fn is_last_way(&self) -> bool {
        (**self).is_last_way()
    }

    fn next_deadline_us(&self) -> Option<u64> {
        (**self).next_deadline_us()
    }
}

/// The transport has closed, or never opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the connection is closed")]
pub struct TransportClosed;
