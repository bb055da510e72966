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
    /// An order to produce, place, cancel or sell this type was refused, in whole or in part. It
    /// comes beside any [`Refused`](Self::Refused), and names the subject.
    ItemRefused(KindId, OrderError),
    /// A unit of this type could not deploy. It too comes beside any [`Refused`](Self::Refused).
    DeployFailed(KindId, OrderError),
    /// A type was taken off its queue, with a refund.
    ProductionCancelled {
        /// What was ordered.
        kind: KindId,
        /// The structure that it needs, and that the seat no longer has.
        missing: KindId,
    },
    /// A finished unit waits, because no side of its producer leads out into the open.
    NoExit {
        /// The unit's type.
        kind: KindId,
        /// The producer's.
        producer: KindId,
    },
    /// A finished unit of this type waits, because the seat has as many units as it may.
    AtUnitLimit(KindId),
    /// A unit of this type has as many queued orders as it can keep, and dropped the latest.
    TooManyOrders(KindId),
    /// A unit of this type has no way to where it was sent.
    NoRoute(KindId),
    /// What a unit of this type was sent to board or capture is gone, or was taken first.
    TargetLost(KindId),
    /// A unit of this type found no seat in its carrier.
    CarrierFull(KindId),
    /// A carrier of this type came to a queued unload with nobody aboard.
    NoPassengers(KindId),
    /// A harvester has turned back from enemies.
    HarvesterRetreating,
    /// All the ore that harvesters can safely reach is used up.
    NoSafeOre,
    /// A harvester has a load, and no refinery that it can reach.
    NoRefinery,
}

impl Event {
    /// Whether a client of the protocol's first version can decode it.
    pub(crate) fn is_in_first_version(&self) -> bool {
        let Self::Alert { alert, .. } = self else { return true };
        matches!(
            alert,
            Alert::StructureReady(_)
                | Alert::UnitReady(_)
                | Alert::BaseAttacked
                | Alert::HarvesterAttacked
                | Alert::UnitsAttacked
                | Alert::LowPower
                | Alert::NoCredits
                | Alert::Captured(_)
                | Alert::LostToCapture(_)
                | Alert::Promoted(_)
                | Alert::CrateCredits(_)
                | Alert::CrateRepair
                | Alert::Refused(_)
        )
    }
}
