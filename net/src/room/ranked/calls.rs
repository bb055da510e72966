//! What passes between a room and its server's ladder.

use ic_protocol::ladder::Queue;
use ic_protocol::record::Ending;
use ic_protocol::{KickReason, MapChoice, MatchId, PublicKey};

/// Somebody who plays for a rating.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contender {
    /// Their identity, which they have proven.
    pub key: PublicKey,
    /// The name that they go by.
    pub name: String,
}

/// A contender's place in a match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Paired {
    /// Who it is.
    pub who: Contender,
    /// 0 or 1.
    pub team: u8,
    /// Those with equal parties queued together.
    pub party: Option<u8>,
}

/// Whom the ladder opens a room for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
#[non_exhaustive]
pub enum Gathering {
    /// These go back into this queue together.
    Party(Queue, Vec<Contender>),
    /// The `players` choose a map from `pool`, and play.
    Match { queue: Queue, players: Vec<Paired>, pool: Vec<MapChoice> },
}

/// What a room asks of the ladder. Answers go to [`Room::handle_ladder_news`](crate::Room::handle_ladder_news).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
pub enum LadderCall {
    /// This player wants their profile.
    Profile(PublicKey),
    /// This room's party wants a match.
    Search(Queue, Vec<Contender>),
    /// It no longer does.
    Withdraw,
    /// This player accepts or declines the match that was found.
    Answer(PublicKey, bool),
    /// `asker` wants a party room for `members`, to queue again.
    Regroup { asker: PublicKey, queue: Queue, members: Vec<Contender> },
    /// After a restart: these are still in this room's ranked match.
    Resume(Vec<PublicKey>),
    /// A ranked match is over. After a restart it may come again, and must count once.
    Settle(Settlement),
    /// `reporter` complains of `accused`.
    Report { match_id: MatchId, reporter: PublicKey, accused: Contender, reason: KickReason },
    /// Whether somebody of this room's searching party is away. It keeps its place in the queue
    /// meanwhile, and is offered no match.
    Away(bool),
    /// This player now goes by this name. They want their profile again.
    Rename(Contender),
}

/// All that a ranked match's ratings and penalties follow from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settlement {
    /// Its name.
    pub match_id: MatchId,
    /// Its kind.
    pub queue: Queue,
    /// How it ended; `None` if somebody left before it began.
    pub ending: Option<Ending>,
    /// The team that won, if one did.
    pub winner: Option<u8>,
    /// Its length, in game time.
    pub played_s: u32,
    /// Everybody in it.
    pub players: Vec<Participant>,
}

/// One player's part in a [`Settlement`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Participant {
    /// Who, and on which side.
    pub seat: Paired,
    /// If they left, how many orders everybody had given by then.
    pub parting_orders: u32,
    /// When they left while still playing, in game time.
    pub left_s: Option<u32>,
    /// That was by a vote.
    pub was_kicked: bool,
    /// They used every pause that they had.
    pub used_all_pauses: bool,
}
