//! Units, structures and shots as a seat sees them.

use serde::{Deserialize, Serialize};

use crate::{Angle, EntityId, KindId, PlayerId, Stance, WorldPos};

/// A unit, structure or crate. Fields marked private hold their default for other sides' entities.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EntityView {
    /// Stays the same for as long as it lives.
    pub id: EntityId,
    /// Its type.
    pub kind: KindId,
    /// Its owner.
    pub owner: PlayerId,
    /// Its middle; for a structure, the middle of its footprint.
    pub position: WorldPos,
    /// Where its body points.
    pub facing: Angle,
    /// Where its weapon points, whatever the body does.
    pub turret: Angle,
    /// From 1, nearly dead, to 255, unharmed.
    pub health: u8,
    /// Veterancy, from 0 to 3.
    pub rank: u8,
    /// What it is visibly doing.
    pub activity: Activity,
    /// A structure out of sight, shown as it was last seen.
    pub remembered: bool,
    /// Private: a harvester's load from 0 to 255, or a carrier's number of passengers.
    pub cargo: u8,
    /// Private: how it answers enemies.
    pub stance: Stance,
}

/// What an entity is visibly doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Activity {
    /// Nothing.
    #[default]
    Idle,
    /// On its way somewhere.
    Moving,
    /// Standing and fighting.
    Attacking,
    /// Staying on the spot by order.
    Holding,
    /// Gathering ore.
    Harvesting,
    /// Emptying its ore into a refinery.
    Unloading,
    /// A structure being mended.
    Repairing,
    /// A structure that a power shortage has switched off.
    Unpowered,
}

/// How a weapon's shot looks and sounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Munition {
    /// Hits at once, with no projectile.
    Bullet,
    /// A tank gun's flat shot.
    Shell,
    /// Follows its target, trailing smoke.
    Rocket,
    /// Flies in a high arc.
    Artillery,
}

/// A shot in flight. Its height is a matter of looks, left to the renderer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProjectileView {
    /// Stays the same for its whole flight.
    pub id: u32,
    /// What it is.
    pub munition: Munition,
    /// The ground under it.
    pub position: WorldPos,
    /// Where it is heading.
    pub facing: Angle,
    /// How much of its flight is over, from 0 to 255.
    pub progress: u8,
    /// An aircraft fired it.
    pub from_air: bool,
    /// It is aimed at an aircraft.
    pub to_air: bool,
}

/// One leg of where an entity is bound. An entity's legs follow each other in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Route {
    /// The unit, or the structure whose rally point this is.
    pub entity: EntityId,
    /// Where the leg ends.
    pub target: WorldPos,
    /// What happens there.
    pub purpose: Waypoint,
}

/// What a leg of a route is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Waypoint {
    /// Getting there.
    Move,
    /// Fighting there or on the way.
    Attack,
    /// Guarding, harvesting or entering; or, on a leg of no length, a queued order with no target.
    Work,
    /// New units gather there.
    Rally,
}
