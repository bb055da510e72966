//! What the local player is pointing at. The client makes it and the renderer draws it; the sim
//! never sees it.

use crate::{CellPos, EntityId, KindId, Waypoint, WorldPos};

/// Marks drawn over the world.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Overlay {
    /// The selection, in rising order.
    pub selected: Vec<EntityId>,
    /// The entity under the pointer.
    pub hovered: Option<EntityId>,
    /// Recent orders.
    pub markers: Vec<Marker>,
    /// The legs of the selection's routes: from, to and what for.
    pub lines: Vec<(WorldPos, WorldPos, Waypoint)>,
    /// The structure being placed.
    pub ghost: Option<Ghost>,
}

/// The sign that an order was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Marker {
    /// Where it was aimed.
    pub position: WorldPos,
    /// What sort of order it was.
    pub kind: MarkerKind,
    /// How much of its short life is over, from 0 to 255.
    pub age: u8,
}

/// The sorts of [`Marker`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MarkerKind {
    /// A move or a rally point.
    Move,
    /// An attack or attack-move.
    Attack,
    /// Guarding, harvesting or entering.
    Work,
}

/// A structure that follows the pointer until it is placed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ghost {
    /// What it will be.
    pub kind: KindId,
    /// Its north-west corner.
    pub cell: CellPos,
    /// It can be placed here.
    pub valid: bool,
}
