//! Ranked play, as a dedicated server and its players talk about it.

use serde::{Deserialize, Serialize};

use crate::{JoinCode, MapChoice, MatchId, PublicKey};

/// A rating is provisional until this many matches have counted.
pub const PLACEMENT_MATCHES: u32 = 10;

/// A kind of ranked match. Each has its own ratings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Queue {
    /// One against one.
    #[serde(rename = "1v1")]
    Duel,
    /// Two against two.
    #[serde(rename = "2v2")]
    Doubles,
}

impl Queue {
    /// Every queue.
    pub const ALL: [Self; 2] = [Self::Duel, Self::Doubles];

    /// The name that players see.
    pub fn name(self) -> &'static str {
        match self {
            Self::Duel => "1v1",
            Self::Doubles => "2v2",
        }
    }

    /// The players on each side.
    pub fn team_size(self) -> usize {
        self as usize + 1
    }
}

/// What a player asks about ranked play.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum RankedRequest {
    /// Make this new room a party, which queues together.
    Gather,
    /// Look for a match, or with `None` stop. Only a party's host may start.
    Search(Option<Queue>),
    /// Accept or decline the match that was found.
    Answer(bool),
    /// Strike the map at this place from the pool.
    Ban(u8),
    /// After a ranked match: go back into the queue, with the same party.
    QueueAgain,
}

/// What the ladder tells a player.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum LadderNews {
    /// Where their party stands. It comes each second while that is not idle.
    Search(Search),
    /// Their ratings and matches, and the best players.
    Profile(Box<Profile>),
    /// What a match has done to their rating.
    Rated(Box<Rated>),
    /// They are wanted in this room.
    Go(JoinCode),
    /// Something that they should know, such as why they cannot queue.
    Notice(String),
}

/// A party's place in the queue.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
#[non_exhaustive]
pub enum Search {
    /// It is not in one.
    #[default]
    Idle,
    /// It has waited so long, and would take opponents within `range` of its rating.
    Waiting { queue: Queue, waited_s: u32, range: u16 },
    /// A match waits for everybody to accept it.
    Found { queue: Queue, left_s: u8, accepted: u8, has_accepted: bool },
}

/// A rating, as players see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rating {
    /// Glicko-2's rating.
    pub points: i32,
    /// Its deviation.
    pub deviation: u16,
    /// The matches that have counted.
    pub matches: u32,
    /// Those of them that were won.
    pub wins: u32,
}

impl Rating {
    /// Its tier and division, or how far its placement has come.
    pub fn tier(self) -> String {
        const TIERS: [&str; 8] = [
            "Recruit",
            "Private",
            "Corporal",
            "Sergeant",
            "Lieutenant",
            "Captain",
            "Major",
            "Colonel",
        ];
        let division = (self.points.clamp(900, 9_000) - 900) as usize / 50;
        match TIERS.get(division / 3) {
            _ if self.matches < PLACEMENT_MATCHES => {
                format!("Placement {} of {PLACEMENT_MATCHES}", self.matches)
            }
            Some(tier) => format!("{tier} {}", ["III", "II", "I"][division % 3]),
            None => "General".into(),
        }
    }
}

/// What a party's screen shows.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Profile {
    /// The player's own, in each queue that they have played.
    pub ratings: Vec<(Queue, Rating)>,
    /// The best of each queue, best first.
    pub leaders: Vec<Leader>,
    /// The player's latest matches, newest first.
    pub history: Vec<PastMatch>,
}

/// One line of a leaderboard.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Leader {
    /// Whose board it is on.
    pub queue: Queue,
    /// Who it is.
    pub key: PublicKey,
    /// The name that they go by.
    pub name: String,
    /// Their rating.
    pub rating: Rating,
}

/// One line of a player's history.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PastMatch {
    /// The name of its replay, if it came to have one.
    pub replay: Option<MatchId>,
    /// Which kind it was.
    pub queue: Queue,
    /// When it was settled, in seconds since 1970.
    pub ended_unix_s: u64,
    /// The other side's names.
    pub opponents: Vec<String>,
    /// `won`, `lost`, `drew`, `left` or `void`.
    pub outcome: String,
    /// The points gained.
    pub change: i32,
}

/// What one match meant for one player.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rated {
    /// Their rating before it.
    pub before: Rating,
    /// The server's word on their rating after it; `None` if it did not count.
    pub record: Option<SignedRating>,
    /// How long they have to wait before they can queue.
    pub cooldown_s: u32,
}

/// A server's statement of a rating. `docs/ranked.md` has the bytes that are signed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RatingRecord {
    /// Its format: 1.
    pub version: u8,
    /// Whose rating it is.
    pub player: PublicKey,
    /// In which queue.
    pub queue: Queue,
    /// The rating. Of two records, the one with more matches is the later.
    pub rating: Rating,
    /// The match that led to it.
    pub match_id: MatchId,
    /// When, in seconds since 1970.
    pub issued_unix_s: u64,
}

/// A [`RatingRecord`] that anybody can check.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SignedRating {
    /// What is stated.
    pub record: RatingRecord,
    /// The server's key.
    pub signer: PublicKey,
    /// Its Ed25519 signature, in hex.
    pub signature: String,
}

/// The choice of a ranked match's map, as one player sees it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Veto {
    /// Each map, and whether it is still in.
    pub pool: Vec<(MapChoice, bool)>,
    /// The team whose turn it is; `None` until everybody is there.
    pub turn: Option<u8>,
    /// What was left of the turn when this was sent.
    pub left_s: u8,
    /// Somebody left, so there will be no match.
    pub is_called_off: bool,
}
