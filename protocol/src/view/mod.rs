//! What one seat may know at one tick. Screens see the game through nothing else.

mod cell;
mod encoding;
mod entity;
mod event;
mod overlay;
mod production;

use serde::{Deserialize, Serialize};

pub use cell::{Cell, Fog};
pub use encoding::ViewError;
pub use entity::{Activity, EntityView, Munition, ProjectileView, Route, Waypoint};
pub use event::{Alert, Event};
pub use overlay::{Ghost, Marker, MarkerKind, Overlay};
pub use production::{BuildOption, Economy, QueueItem, QueueView};

use crate::{Council, EndReason, EntityId, PlayerId};

/// The game as one seat knows it. A defeated seat with no ally left, or any seat once the match is
/// over, knows the whole map.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct View {
    /// The last tick that ran.
    pub tick: u32,
    /// Whose knowledge this is.
    pub seat: PlayerId,
    /// Every entity in sight and every remembered structure, in rising order of id.
    /// Passengers are left out.
    pub entities: Vec<EntityView>,
    /// Shots in flight and in sight, in rising order of id.
    pub projectiles: Vec<ProjectileView>,
    /// One for each tile of the terrain, in the same order.
    pub cells: Vec<Cell>,
    /// Where the seat's busy units are bound, and its rally points, in rising order of entity.
    pub routes: Vec<Route>,
    /// The seat's credits and power.
    pub economy: Economy,
    /// The seat's queues that are not empty.
    pub queues: Vec<QueueView>,
    /// Everything that has a queue, in catalogue order.
    pub options: Vec<BuildOption>,
    /// What the seat witnessed since the view before this one.
    pub events: Vec<Event>,
    /// Indexed by [`PlayerId`].
    pub standings: Vec<Standing>,
    /// Set once the match is over.
    pub outcome: Option<Outcome>,
    /// The pause and the vote.
    pub council: Council,
}

impl View {
    /// The entity with this id, if the seat knows of it.
    pub fn entity(&self, id: EntityId) -> Option<&EntityView> {
        let index = self.entities.binary_search_by_key(&id, |entity| entity.id).ok()?;
        self.entities.get(index)
    }
}

/// How one player is doing. Other seats' totals read zero until the match is over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Standing {
    /// Eliminated or surrendered.
    pub defeated: bool,
    /// The tick at which the player lost the connection, until they are back.
    pub away_since_tick: Option<u32>,
    /// Credits from ore, derricks and crates.
    pub credits_earned: u32,
    /// Units and structures produced.
    pub built: u32,
    /// Enemy units and structures destroyed.
    pub destroyed: u32,
    /// Own units and structures lost to enemies.
    pub lost: u32,
}

/// How a match ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Outcome {
    /// The tick that decided it.
    pub tick: u32,
    /// Every seat of the winning side, in rising order; empty for a draw.
    pub winners: Vec<PlayerId>,
    /// What decided it, if the sim says.
    pub reason: Option<EndReason>,
}
