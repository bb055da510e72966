//! Things that happen in a moment: the source of effects, sounds and alerts.

use serde::{Deserialize, Serialize};

use crate::{Act, Angle, EntityId, KindId, Munition, OrderError, PlayerId, Presence, WorldPos};

/// Something that a seat witnessed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
#[non_exhaustive]
pub enum Event {
    /// `shooter`, which is in sight and stands at `from`, fired at the point `to`.
    Fired { shooter: EntityId, munition: Munition, from: WorldPos, to: WorldPos, to_air: bool },
    /// A shot landed.
    Impact { munition: Munition, position: WorldPos, in_air: bool },
    /// A unit or structure was destroyed.
    Destroyed { kind: KindId, owner: PlayerId, position: WorldPos, facing: Angle },
    /// A structure went up.
    Placed { entity: EntityId, position: WorldPos },
    /// A structure was sold.
    Sold { kind: KindId, position: WorldPos },
    /// A crate was picked up.
    CrateTaken { position: WorldPos },
    /// A player was eliminated or gave up. Everybody learns of it.
    Defeated { player: PlayerId },
    /// News for this seat alone, with the place that it concerns, if any.
    Alert { alert: Alert, position: Option<WorldPos> },
    /// A player left or returned. Everybody learns of it.
    Presence { player: PlayerId, presence: Presence },
    /// A pause or a vote moved on. A team's vote is news for that team alone.
    Act(Act),
}

/// News for one seat. The sim spaces out those that would repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Alert {
    /// A structure is waiting to be placed.
    StructureReady(KindId),
    /// A unit left its producer.
    UnitReady(KindId),
    /// A structure is taking damage.
    BaseAttacked,
    /// A harvester is taking damage.
    HarvesterAttacked,
    /// Other units are taking damage.
    UnitsAttacked,
    /// More power is drawn than supplied.
    LowPower,
    /// Production is waiting for credits.
    NoCredits,
    /// The seat took a structure over.
    Captured(KindId),
    /// An enemy took one of the seat's structures over.
    LostToCapture(KindId),
    /// A unit gained a rank.
    Promoted(KindId),
    /// A crate held this many credits.
    CrateCredits(u32),
    /// A crate mended the units near it.
    CrateRepair,
    /// The sim refused one of the seat's orders.
    Refused(OrderError),
}
