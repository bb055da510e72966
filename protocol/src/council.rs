//! Pauses and votes: what players ask of the sim, and what it makes of that.

use serde::{Deserialize, Serialize};

use crate::{Effect, KindId, PlayerId};

/// The seconds between the call to play and the first tick that moves, at the start or after a pause.
pub const COUNTDOWN_S: u16 = 3;

/// An order about the match, and not about an army.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
#[non_exhaustive]
pub enum Motion {
    /// Pause, for the reason at this place in the rules.
    Pause { reason: u8 },
    /// End the pause.
    Unpause,
    /// Call a vote.
    Propose(Proposal),
    /// Answer `vote`.
    Cast { vote: u16, is_yes: bool },
    /// Withdraw the sender's own `vote`.
    Cancel { vote: u16 },
}

/// What a vote is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Proposal {
    /// The place of its type in the rules.
    pub rule: u8,
    /// The teammate that it names.
    pub target: Option<PlayerId>,
    /// Why.
    pub reason: Option<KickReason>,
}

/// Why a player should go, or is reported. Free text would be a way to harass them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[expect(missing_docs, reason = "`name` describes each")]
#[non_exhaustive]
pub enum KickReason {
    Afk,
    Griefing,
    Abuse,
    Other,
}

impl KickReason {
    /// Every reason.
    pub const ALL: [Self; 4] = [Self::Afk, Self::Griefing, Self::Abuse, Self::Other];

    /// The word that players see and type.
    pub fn name(self) -> &'static str {
        match self {
            Self::Afk => "AFK",
            Self::Griefing => "Griefing",
            Self::Abuse => "Abuse",
            Self::Other => "Other",
        }
    }
}

/// How a vote ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Resolution {
    /// Enough agreed.
    Passed,
    /// Too many refused for it to pass.
    Rejected,
    /// Its time ran out.
    Expired,
    /// Its proposer withdrew it.
    Cancelled,
    /// Its proposer left.
    ProposerLeft,
    /// The player that it names has left, or come back.
    Moot,
}

/// One line of a match's chronicle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
#[non_exhaustive]
pub enum Act {
    /// `player` paused, for the `reason` at this place in the rules.
    Paused { player: PlayerId, reason: u8 },
    /// `player` ended the pause, or with none it ran out.
    Resumed { player: Option<PlayerId> },
    /// `player` called a vote.
    Proposed { player: PlayerId, effect: Effect, proposal: Proposal },
    /// `player` voted.
    Voted { player: PlayerId, is_yes: bool },
    /// The vote that `player` called is over.
    Resolved { player: PlayerId, effect: Effect, resolution: Resolution },
    /// `player` left for good while they were still playing.
    Abandoned { player: PlayerId },
    /// `player` was voted out.
    Kicked { player: PlayerId },
}

/// What decided a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EndReason {
    /// The last base of a side fell.
    Elimination,
    /// This player gave up.
    Surrender(PlayerId),
    /// The team of this player voted to give up.
    TeamSurrender(PlayerId),
    /// This player left.
    Departure(PlayerId),
    /// The players voted for a draw.
    Agreement,
    /// The players voted to void it.
    Remake,
    /// This player did not load in time, so it never began.
    NotLoaded(PlayerId),
}

/// The pause and the vote that one seat knows of. Ticks are the network's, which never stop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Council {
    /// How many ticks so far were no game time.
    pub paused_ticks: u32,
    /// Set while game time stands still.
    pub pause: Option<Pause>,
    /// The vote that the seat's team is in.
    pub vote: Option<VoteView>,
}

/// A pause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pause {
    /// Whose it is.
    pub player: PlayerId,
    /// The place of its reason in the rules.
    pub reason: u8,
    /// From this tick on, anybody may end it.
    pub grace_tick: u32,
    /// The tick at which its countdown begins, or during that the last tick that stands still.
    pub until_tick: u32,
    /// It has been ended, or has run out.
    pub is_counting_down: bool,
}

/// An open vote.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct VoteView {
    /// What a ballot calls it.
    pub id: u16,
    /// Who called it.
    pub proposer: PlayerId,
    /// What it is about.
    pub proposal: Proposal,
    /// The votes for it.
    pub yes: u8,
    /// Those against it.
    pub no: u8,
    /// How many it takes.
    pub needed: u8,
    /// When its time runs out.
    pub until_tick: u32,
    /// The seat has a vote, and has not cast it.
    pub may_vote: bool,
}

/// How a match went, for its graphs. Ticks are game time.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Annals {
    /// The time between two samples. The first is of tick 0. Once the match is over, the last is
    /// of its final tick, and so may come sooner.
    pub interval_ticks: u32,
    /// Indexed by seat.
    pub players: Vec<Career>,
}

/// One seat's part of the [`Annals`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Career {
    /// Its credits earned so far, and the price of its armed units.
    pub samples: Vec<[u32; 2]>,
    /// When it made each structure that matters, and the first of each other type.
    pub production: Vec<(u32, KindId)>,
}
