//! What a match allows beside the game itself: pauses, votes and spectators.
//!
//! Times are real seconds at any speed. A gate counts game time, which stands still in a pause.

use serde::{Deserialize, Serialize};

use crate::limits::MAX_SPECTATORS;

/// Names a preset of [`MatchRules`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum MatchType {
    /// Among friends.
    #[default]
    Casual,
    /// As on the ladder.
    Ranked,
    /// The host may change the rules.
    Tournament,
}

impl MatchType {
    /// Every type.
    pub const ALL: [Self; 3] = [Self::Casual, Self::Ranked, Self::Tournament];

    /// The name that players see.
    pub fn name(self) -> &'static str {
        match self {
            Self::Casual => "Casual",
            Self::Ranked => "Ranked",
            Self::Tournament => "Tournament",
        }
    }
}

/// The rules of one match.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MatchRules {
    /// The preset that they began as.
    pub kind: MatchType,
    /// For pauses.
    pub pause: PauseRules,
    /// For spectators.
    pub spectators: SpectatorRules,
    /// A proposal names its type by its place here.
    pub votes: Vec<VoteRule>,
}

/// Who may pause, and for how long.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PauseRules {
    /// How many pauses each player has; `None` for any number.
    pub per_player: Option<u8>,
    /// How long one player's pauses may last together.
    pub total_s: u16,
    /// After this long, anybody may end a pause.
    pub grace_s: u16,
    /// The gate before the first.
    pub earliest_s: u16,
    /// Spectators see the battlefield during a pause.
    pub shows_spectators: bool,
    /// What a pause can be for. A request names one by its place here.
    pub reasons: Vec<String>,
}

/// Who may watch, and what they see.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpectatorRules {
    /// How many may watch at once; 0 for none.
    pub most: u8,
    /// How far behind they are.
    pub delay_s: u16,
    /// Otherwise each is shown one team's side of a team game.
    pub see_everything: bool,
}

/// One type of vote.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct VoteRule {
    /// What `/callvote` calls it.
    pub key: String,
    /// It can be called.
    pub is_enabled: bool,
    /// What happens if it passes.
    pub effect: Effect,
    /// Who sees it and votes.
    pub audience: Audience,
    /// How many must agree.
    pub threshold: Threshold,
    /// How long it is open.
    pub duration_s: u16,
    /// How long a team waits after one that did not pass.
    pub cooldown_s: u16,
    /// The gate before the first.
    pub earliest_s: u16,
    /// The gate after the last.
    pub latest_s: Option<u16>,
    /// How many each player may call; `None` for any number.
    pub per_player: Option<u8>,
    /// The screen asks before it proposes one.
    pub asks_first: bool,
    /// It needs a [`KickReason`](crate::KickReason).
    pub needs_reason: bool,
    /// A party that is the majority of its team has one vote.
    pub counts_party_once: bool,
    /// It may not leave one player alone on a team.
    pub protects_last_player: bool,
    /// It may not name a player who has more than this share of their team's value.
    pub protected_value_percent: Option<u8>,
    /// It needs a teammate.
    pub needs_team: bool,
}

/// What a vote can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Effect {
    /// The proposer's team gives up.
    Surrender,
    /// A teammate is removed, and the others get their forces.
    Kick,
    /// The match is void.
    Remake,
    /// The match is drawn.
    Draw,
    /// The AI plays for a teammate who has lost the connection.
    AiTakeover,
}

impl Effect {
    /// Whether a proposal names a teammate.
    pub fn has_target(self) -> bool {
        matches!(self, Self::Kick | Self::AiTakeover)
    }
}

/// Who takes part in a vote. Bots never do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Audience {
    /// The proposer's team.
    Team,
    /// Everybody.
    AllPlayers,
}

/// How many voters must agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Threshold {
    /// At least the first in every second.
    Fraction(u8, u8),
    /// All.
    Unanimous,
    /// Both of two, two of three, three of four.
    TeamScaled,
}

impl Threshold {
    /// The votes that it takes among this many.
    pub fn needed(self, voters: u32) -> u32 {
        let (part, whole) = match self {
            Self::Fraction(part, whole) => (part, whole.max(1)),
            Self::Unanimous => (1, 1),
            Self::TeamScaled => (2, 3),
        };
        (voters * u32::from(part)).div_ceil(whole.into()).max(1)
    }
}

impl VoteRule {
    /// The type that comes with the game for `effect`, and the start of any other with that effect.
    pub fn usual(effect: Effect) -> Self {
        let (team, all) = (Audience::Team, Audience::AllPlayers);
        let (key, audience, threshold, [duration_s, cooldown_s, earliest_s], per_player) =
            match effect {
                Effect::Surrender => {
                    ("surrender", team, Threshold::TeamScaled, [30, 180, 300], None)
                }
                Effect::Kick => ("kick", team, Threshold::Fraction(2, 3), [30, 300, 120], Some(2)),
                Effect::Remake => ("remake", all, Threshold::Fraction(3, 4), [45, 0, 0], Some(1)),
                Effect::Draw => ("draw", all, Threshold::Unanimous, [60, 300, 600], Some(2)),
                Effect::AiTakeover => ("", team, Threshold::Unanimous, [30, 0, 0], None),
            };
        let is_kick = effect == Effect::Kick;
        Self {
            key: key.into(),
            is_enabled: true,
            effect,
            audience,
            threshold,
            duration_s,
            cooldown_s,
            earliest_s,
            latest_s: (effect == Effect::Remake).then_some(300),
            per_player,
            asks_first: is_kick || effect == Effect::Surrender,
            needs_reason: is_kick,
            counts_party_once: is_kick,
            protects_last_player: is_kick,
            protected_value_percent: is_kick.then_some(40),
            needs_team: is_kick,
        }
    }
}

impl MatchRules {
    /// The preset that comes with the game.
    pub fn usual(kind: MatchType) -> Self {
        let (per_player, total_s, delay_s) = match kind {
            MatchType::Casual => (None, 300, 3),
            MatchType::Ranked => (Some(2), 120, 120),
            MatchType::Tournament => (Some(2), 300, 300),
        };
        let reasons = vec!["a break".into(), "a technical problem".into()];
        let effects = [Effect::Surrender, Effect::Kick, Effect::Remake, Effect::Draw];
        Self {
            kind,
            pause: PauseRules {
                per_player,
                total_s,
                grace_s: 30,
                earliest_s: 30,
                shows_spectators: true,
                reasons,
            },
            spectators: SpectatorRules {
                most: MAX_SPECTATORS as u8,
                delay_s,
                see_everything: kind != MatchType::Ranked,
            },
            votes: effects.map(VoteRule::usual).into(),
        }
    }

    /// For somebody who plays alone, and keeps nobody waiting.
    pub fn solo() -> Self {
        let mut rules = Self { votes: Vec::new(), ..Self::default() };
        (rules.pause.total_s, rules.pause.earliest_s) = (u16::MAX, 0);
        rules
    }
}

impl Default for MatchRules {
    fn default() -> Self {
        Self::usual(MatchType::Casual)
    }
}
