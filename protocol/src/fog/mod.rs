//! Fog-authoritative matches: the server alone runs the sim, and tells each client what it may see.

mod entity;
mod update;

use serde::{Deserialize, Serialize};

use crate::{
    Act, CellPos, Event, MatchSetup, Motion, OrderError, Outcome, PlayerId, PlayerOrder, StateHash,
    TimestampedOrder, View,
};
pub use entity::{EntityState, Fields};
pub use update::{Leg, Private, Record, StateUpdate};

/// Who runs a match's sim.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum NetworkKind {
    /// Every player does, on everybody's orders.
    #[default]
    Lockstep,
    /// The server alone does.
    FogAuthoritative,
}

impl NetworkKind {
    /// The name that players see.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lockstep => "Lockstep",
            Self::FogAuthoritative => "Fog-Authoritative (maphack-proof)",
        }
    }
}

/// How a room's match is to be run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Networking {
    /// Who runs the sim.
    pub kind: NetworkKind,
    /// In a fog-authoritative match, spectators also see what no player does.
    pub shows_whole_map: bool,
}

impl Networking {
    /// Whether the server alone runs the sim.
    pub fn is_fog(self) -> bool {
        self.kind == NetworkKind::FogAuthoritative
    }
}

/// Through whose eyes a match is seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sight {
    /// One seat's. Its defeat lifts no fog, or a second identity could give up and look around.
    Seat(PlayerId),
    /// All the players' together.
    Union,
    /// Nothing is hidden.
    Everything,
}

/// All that one [`Sight`] holds at one tick.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Observation {
    /// It has no cells, since those follow from the rest.
    pub view: View,
    /// A bit for each cell that is in sight, then one for each that has been, and then four for the
    /// level of each of the map's ore cells. Each of the three begins a word.
    pub ground: Vec<u64>,
    /// How many of those words are about the fog. Only a server knows.
    pub fog_words: usize,
    /// What the seat may ask for.
    pub rights: Rights,
}

/// Why a seat could not now do each of these, for a screen that has no sim to ask.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rights {
    /// Pause.
    pub pause: Option<OrderError>,
    /// End the pause.
    pub unpause: Option<OrderError>,
    /// Give up.
    pub surrender: Option<OrderError>,
    /// Call each type of vote, naming nobody and no reason.
    pub votes: Vec<Option<OrderError>>,
}

impl Rights {
    /// Whether `order` is worth sending.
    ///
    /// # Errors
    /// With the reason that it would be refused, if that is known already.
    pub fn check(&self, order: &PlayerOrder) -> Result<(), OrderError> {
        let refusal = match *order {
            PlayerOrder::Surrender => self.surrender,
            PlayerOrder::Motion(Motion::Pause { .. }) => self.pause,
            PlayerOrder::Motion(Motion::Unpause) => self.unpause,
            PlayerOrder::Motion(Motion::Propose(proposal)) => {
                let refusal = self.votes.get(usize::from(proposal.rule)).copied().flatten();
                refusal.filter(|it| !matches!(it, OrderError::NoReason | OrderError::NotATeammate))
            }
            _ => None,
        };
        refusal.map_or(Ok(()), Err)
    }
}

/// The sim, as a room sees it.
pub trait Authority: Send {
    /// Runs the next tick.
    fn apply_tick(&mut self, orders: &[TimestampedOrder]);

    /// The last tick that ran.
    fn tick(&self) -> u32;

    /// Overwrites all of `observation` but its view's events and cells.
    fn observe(&self, sight: Sight, observation: &mut Observation);

    /// Appends what was witnessed in the last tick.
    fn append_events(&self, sight: Sight, events: &mut Vec<Event>);

    /// The middle of each seat's first base.
    fn homes(&self) -> &[CellPos];

    /// Every pause, vote and departure so far.
    fn chronicle(&self) -> &[(u32, Act)];

    /// How the match ended, once it has.
    fn outcome(&self) -> Option<&Outcome>;

    /// Whether a replay should have this tick's state hash.
    fn is_hash_due(&self) -> bool;

    /// The hash of the whole state.
    fn state_hash(&self) -> StateHash;

    /// The whole state.
    fn snapshot(&self) -> Vec<u8>;
}

/// Makes a sim from a snapshot, or with none at the start of the match. Fails with the reason.
pub type OpenAuthority = fn(&MatchSetup, Option<&[u8]>) -> Result<Box<dyn Authority>, String>;
