//! What players tell the game to do.

use serde::{Deserialize, Serialize};

use crate::{CellPos, EntityId, KindId, Motion, PlayerId, QueueKind, WorldPos};

/// One action of one player.
///
/// An order with `units` applies to those that the player owns and that can carry it out, since
/// some may die while it travels. With `queued`, they first finish what they are doing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
#[non_exhaustive]
pub enum PlayerOrder {
    /// Go to `target`, or as near as there is a way.
    Move { units: Vec<EntityId>, target: WorldPos, queued: bool },
    /// Go to `target`, stopping to fight what they meet.
    AttackMove { units: Vec<EntityId>, target: WorldPos, queued: bool },
    /// Destroy `target`. Armed structures take this order too.
    Attack { units: Vec<EntityId>, target: EntityId, queued: bool },
    /// Follow and protect the friendly `target`.
    Guard { units: Vec<EntityId>, target: EntityId, queued: bool },
    /// Gather the ore around `target`.
    Harvest { units: Vec<EntityId>, target: WorldPos, queued: bool },
    /// Board the carrier, capture the structure or unload at the refinery `target`.
    Enter { units: Vec<EntityId>, target: EntityId, queued: bool },
    /// Drop every order.
    Stop { units: Vec<EntityId> },
    /// Drop every order and stay on the spot, firing at what comes in range, until the next one.
    Hold { units: Vec<EntityId> },
    /// Change how idle units answer enemies.
    SetStance { units: Vec<EntityId>, stance: Stance },
    /// Let the passengers out.
    Unload { units: Vec<EntityId> },
    /// Turn into a structure on the spot.
    Deploy { units: Vec<EntityId> },
    /// Add `count` of `kind` to its production queue.
    Produce { kind: KindId, count: u8 },
    /// Pause or resume a queue.
    HoldProduction { queue: QueueKind, held: bool },
    /// Take the last `count` of `kind` off its queue, with a refund of what was spent.
    CancelProduction { kind: KindId, count: u8 },
    /// Place a finished structure with its north-west corner on `cell`.
    Build { kind: KindId, cell: CellPos },
    /// Make `building` the one that its queue's units leave, and send them to `target`.
    SetRallyPoint { building: EntityId, target: WorldPos },
    /// Remove `building` for part of its price.
    Sell { building: EntityId },
    /// Start or stop paying to mend `building`.
    Repair { building: EntityId, enabled: bool },
    /// Give up the match. With a person on the team, it is a vote.
    Surrender,
    /// The player has left or returned. Only a relay gives this one.
    Presence(Presence),
    /// Pause, or vote.
    Motion(Motion),
    /// Finish what they are doing, and then do `action` wherever that leaves them.
    Queued { units: Vec<EntityId>, action: QueuedAction },
}

/// The queued form of each order to units that has no target, and so no `queued` flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each is named after its order")]
#[non_exhaustive]
pub enum QueuedAction {
    Stop,
    Hold,
    Unload,
    Deploy,
    SetStance(Stance),
}

/// Whether a seat's player is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Presence {
    /// They have lost the connection, and their seat is held.
    Away,
    /// They are connected again.
    Back,
    /// They have left for good. Their teammates get their forces.
    Gone,
}

impl PlayerOrder {
    /// Replaces every id in it.
    pub fn rename_entities(&mut self, rename: impl Fn(EntityId) -> EntityId) {
        self.units_mut().into_iter().flatten().for_each(|id| *id = rename(*id));
        if let Self::Attack { target: id, .. }
        | Self::Guard { target: id, .. }
        | Self::Enter { target: id, .. }
        | Self::SetRallyPoint { building: id, .. }
        | Self::Sell { building: id }
        | Self::Repair { building: id, .. } = self
        {
            *id = rename(*id);
        }
    }

    /// The list of units, for an order that has one.
    pub fn units_mut(&mut self) -> Option<&mut Vec<EntityId>> {
        match self {
            Self::Move { units, .. }
            | Self::AttackMove { units, .. }
            | Self::Attack { units, .. }
            | Self::Guard { units, .. }
            | Self::Harvest { units, .. }
            | Self::Enter { units, .. }
            | Self::Stop { units }
            | Self::Hold { units }
            | Self::SetStance { units, .. }
            | Self::Unload { units }
            | Self::Deploy { units }
            | Self::Queued { units, .. } => Some(units),
            _ => None,
        }
    }

    /// The units that the order names; empty for orders about production or structures.
    pub fn units(&self) -> &[EntityId] {
        match self {
            Self::Move { units, .. }
            | Self::AttackMove { units, .. }
            | Self::Attack { units, .. }
            | Self::Guard { units, .. }
            | Self::Harvest { units, .. }
            | Self::Enter { units, .. }
            | Self::Stop { units }
            | Self::Hold { units }
            | Self::SetStance { units, .. }
            | Self::Unload { units }
            | Self::Deploy { units }
            | Self::Queued { units, .. } => units,
            Self::Produce { .. }
            | Self::HoldProduction { .. }
            | Self::CancelProduction { .. }
            | Self::Build { .. }
            | Self::SetRallyPoint { .. }
            | Self::Sell { .. }
            | Self::Repair { .. }
            | Self::Surrender
            | Self::Presence(_)
            | Self::Motion(_) => &[],
        }
    }
}

/// How an idle unit answers enemies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Stance {
    /// Chases whatever it sees.
    Aggressive,
    /// Fights what comes near, then returns to its post.
    #[default]
    Defensive,
    /// Fires only when told to.
    HoldFire,
}

/// An order with its sender and its moment within a tick.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TimestampedOrder {
    /// Who gave it.
    pub player: PlayerId,
    /// Time from the tick's start to the click.
    pub sub_tick_us: u32,
    /// What to do.
    pub order: PlayerOrder,
}

/// Everything that one tick executes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TickOrders {
    /// The tick that these orders produce. The first is 1; tick 0 is the starting state.
    pub tick: u32,
    /// The orders in the sequence that they run in: earliest click first.
    pub orders: Vec<TimestampedOrder>,
}

impl TickOrders {
    /// About how many bytes it takes up, for queues that bound what they hold.
    pub fn size_in_memory(&self) -> usize {
        let size =
            |stamped: &TimestampedOrder| size_of_val(stamped) + size_of_val(stamped.order.units());
        size_of_val(self) + self.orders.iter().map(size).sum::<usize>()
    }
}

/// Why the sim refuses an order. The text is for the player.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[expect(missing_docs, reason = "each message documents its variant")]
#[non_exhaustive]
pub enum OrderError {
    #[error("You are no longer in this match")]
    NotPlaying,
    #[error("None of the selected units can follow that order")]
    NoAbleUnit,
    #[error("That order names too many units")]
    TooManyUnits,
    /// Also the answer for a target that exists unseen, so that orders cannot probe the fog.
    #[error("The order's target is gone, or out of sight")]
    NoSuchTarget,
    #[error("That order cannot be given on that target")]
    WrongTarget,
    #[error("That place is off the map")]
    OffMap,
    #[error("A structure that it needs is missing, so it cannot be produced")]
    NotAvailable,
    #[error("That production queue is full")]
    QueueFull,
    #[error("That item is no longer in production")]
    NotInProduction,
    #[error("That structure is not finished")]
    NotReady,
    #[error("Something is in the way of that structure")]
    Obstructed,
    #[error("That site is too far from your base")]
    TooFarFromBase,
    #[error("You have reached the unit limit")]
    UnitLimit,
    #[error("The match is paused")]
    Paused,
    #[error("The match is not paused")]
    NotPaused,
    #[error("You have no pause left")]
    NoPauseLeft,
    #[error("That pause or vote is possible in {0} s")]
    TooEarly(u16),
    #[error("It is too late in the match for that vote")]
    TooLate,
    #[error("This match's rules do not have that pause or vote")]
    NotInRules,
    #[error("A vote is already in progress")]
    VoteInProgress,
    #[error("You have called that vote as often as you may")]
    NoProposalLeft,
    #[error("That vote needs a team")]
    NoTeam,
    #[error("That vote has to name a person on your team who is still playing")]
    NotATeammate,
    #[error("That vote needs a reason")]
    NoReason,
    #[error("That would leave one player alone on the team")]
    LastPlayer,
    #[error("That player has too much of the team's army and base to be voted out")]
    TooValuable,
    #[error("Too few others could vote on that. A party that is most of a team has one vote")]
    TooFewVoters,
    #[error("That player has not lost the connection, or the AI has their seat already")]
    NotAway,
    #[error("No vote is waiting for your answer")]
    NoSuchVote,
    #[error("You have voted already")]
    AlreadyVoted,
}
