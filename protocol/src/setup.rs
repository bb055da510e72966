//! Everything that is fixed before a match's first tick.

use serde::{Deserialize, Serialize};

use crate::{Catalogue, CellPos, LobbySettings, MapInfo, MatchRules, PlayerId, PublicKey};

/// The sim's whole input, apart from orders.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MatchSetup {
    /// Seeds the sim's generator.
    pub seed: u64,
    /// Where the match is played.
    pub map: MapChoice,
    /// What the players are there to do.
    pub mode: Mode,
    /// How long a tick lasts.
    pub speed: GameSpeed,
    /// Each player's first credits.
    pub starting_credits: u32,
    /// The units beside each headquarters.
    pub starting_army: StartingArmy,
    /// Indexed by [`PlayerId`].
    pub players: Vec<PlayerSetup>,
    /// What they may do beside playing.
    #[serde(default)]
    pub rules: MatchRules,
}

/// A new lobby's settings, with seed 0 and nobody seated.
impl Default for MatchSetup {
    fn default() -> Self {
        let LobbySettings { map, speed, starting_credits, starting_army, rules, .. } =
            LobbySettings::default();
        Self {
            seed: 0,
            map,
            mode: Mode::Conquest,
            speed,
            starting_credits,
            starting_army,
            players: Vec::new(),
            rules,
        }
    }
}

impl PlayerSetup {
    /// One in no team and no party.
    pub fn new(name: String, colour: u8, controller: Controller) -> Self {
        Self { name, team: None, colour, controller, party: None }
    }
}

impl MatchSetup {
    /// Whether two seats are the same one or share a team.
    pub fn allied(&self, first: PlayerId, second: PlayerId) -> bool {
        let team = |seat: PlayerId| self.players.get(seat.index()).and_then(|player| player.team);
        first == second || (team(first).is_some() && team(first) == team(second))
    }

    /// The seat to whose side the rules keep the spectator with this key, if they do.
    pub fn spectators_side(&self, key: PublicKey) -> Option<PlayerId> {
        let seats = || (0..self.players.len() as u8).map(PlayerId);
        let has_teams =
            seats().any(|seat| seats().any(|other| other != seat && self.allied(seat, other)));
        (has_teams && !self.rules.spectators.see_everything)
            .then(|| PlayerId(key.0[0] % self.players.len() as u8))
    }

    /// The colour of what `owner` owns.
    pub fn colour(&self, owner: PlayerId) -> Colour {
        let player = self.players.get(owner.index());
        player.map_or(Colour::NEUTRAL, |player| Colour::at(player.colour))
    }
}

/// One seat of a match.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PlayerSetup {
    /// Shown to the others. It has no effect on the game.
    pub name: String,
    /// Seats with equal teams share vision and victory. `None` fights everybody.
    pub team: Option<u8>,
    /// An index into [`COLOURS`].
    pub colour: u8,
    /// Who gives its orders.
    pub controller: Controller,
    /// Seats with equal parties came together.
    #[serde(default)]
    pub party: Option<u8>,
}

/// Who gives a seat's orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Controller {
    /// Orders come through the network.
    Human,
    /// The AI inside the sim.
    Bot(BotLevel),
}

/// How well the AI plays. No level sees or gets more than a player would.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum BotLevel {
    /// For a first match.
    Easy,
    /// For someone who knows the genre.
    Normal,
    /// The best that it can do.
    Hard,
}

impl BotLevel {
    /// Every level, weakest first.
    pub const ALL: [Self; 3] = [Self::Easy, Self::Normal, Self::Hard];

    /// The name that players see.
    pub fn name(self) -> &'static str {
        match self {
            Self::Easy => "Easy",
            Self::Normal => "Normal",
            Self::Hard => "Hard",
        }
    }
}

/// Which map to play.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum MapChoice {
    /// One of the sim's own maps, by key.
    BuiltIn(String),
    /// A fair map made from a seed.
    Generated {
        /// Public, and unrelated to the match's seed.
        seed: u32,
        /// How many bases it has.
        seats: u8,
    },
    /// The text of a map file.
    Custom(String),
}

/// What the players are there to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Mode {
    /// Build a base and eliminate the other sides.
    Conquest,
    /// The benchmarks' endless battle: armies march on each other, and the dead are replaced.
    Brawl {
        /// The living units that each seat is kept at.
        army_size: u16,
    },
}

/// How fast game time runs. The rules count in ticks, 30 to a game second.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "`tick_us` defines each speed")]
#[non_exhaustive]
pub enum GameSpeed {
    Slowest,
    Slower,
    Slow,
    #[default]
    Normal,
    Fast,
    Fastest,
}

impl GameSpeed {
    /// Every speed, slowest first.
    pub const ALL: [Self; 6] =
        [Self::Slowest, Self::Slower, Self::Slow, Self::Normal, Self::Fast, Self::Fastest];

    /// The real time that one tick lasts.
    pub fn tick_us(self) -> u32 {
        match self {
            Self::Slowest => 80_000,
            Self::Slower => 67_000,
            Self::Slow => 50_000,
            Self::Normal => 33_333,
            Self::Fast => 25_000,
            Self::Fastest => 20_000,
        }
    }

    /// The ticks in this many real seconds.
    pub fn ticks_in(self, seconds: u16) -> u32 {
        (u64::from(seconds) * 1_000_000 / u64::from(self.tick_us())) as u32
    }

    /// The real seconds that this many ticks take, to the nearest.
    pub fn seconds_in(self, ticks: u32) -> u32 {
        ((u64::from(ticks) * u64::from(self.tick_us()) + 500_000) / 1_000_000) as u32
    }

    /// The name that players see.
    pub fn name(self) -> &'static str {
        match self {
            Self::Slowest => "Slowest",
            Self::Slower => "Slower",
            Self::Slow => "Slow",
            Self::Normal => "Normal",
            Self::Fast => "Fast",
            Self::Fastest => "Fastest",
        }
    }
}

/// The units that each player starts with, beside a headquarters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum StartingArmy {
    /// The headquarters alone.
    None,
    /// Enough to scout and hold off a raid.
    #[default]
    Light,
    /// Enough to attack at once.
    Heavy,
}

impl StartingArmy {
    /// Every choice, smallest first.
    pub const ALL: [Self; 3] = [Self::None, Self::Light, Self::Heavy];

    /// The name that players see.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "None",
            Self::Light => "Light",
            Self::Heavy => "Heavy",
        }
    }
}

/// A player's colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour {
    /// The name that players see.
    pub name: &'static str,
    /// Red, green and blue, in sRGB.
    pub rgb: [u8; 3],
}

impl Colour {
    /// For whatever no player owns.
    pub const NEUTRAL: Self = Self { name: "Neutral", rgb: [168, 160, 144] };

    /// The entry of [`COLOURS`] at `index`, or the neutral colour when there is none.
    pub fn at(index: u8) -> Self {
        COLOURS.get(usize::from(index)).copied().unwrap_or(Self::NEUTRAL)
    }
}

/// The colours that players choose from. Seats take them in this order, and the first eight stay
/// apart under the common kinds of colour blindness.
pub const COLOURS: [Colour; crate::limits::MAX_PLAYERS] = [
    Colour { name: "Blue", rgb: [36, 102, 226] },
    Colour { name: "Red", rgb: [214, 58, 26] },
    Colour { name: "Yellow", rgb: [246, 218, 62] },
    Colour { name: "Sky", rgb: [118, 222, 255] },
    Colour { name: "White", rgb: [242, 248, 240] },
    Colour { name: "Black", rgb: [30, 36, 44] },
    Colour { name: "Teal", rgb: [0, 166, 116] },
    Colour { name: "Purple", rgb: [90, 30, 136] },
    Colour { name: "Orange", rgb: [244, 150, 24] },
    Colour { name: "Pink", rgb: [244, 146, 196] },
    Colour { name: "Lime", rgb: [156, 232, 72] },
    Colour { name: "Maroon", rgb: [124, 20, 44] },
    Colour { name: "Magenta", rgb: [214, 44, 200] },
    Colour { name: "Brown", rgb: [136, 90, 44] },
    Colour { name: "Mint", rgb: [168, 248, 208] },
    Colour { name: "Slate", rgb: [100, 118, 146] },
];

/// What the screens learn once, when a match begins.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MatchInfo {
    /// The match's set-up.
    pub setup: MatchSetup,
    /// Its map.
    pub map: MapInfo,
    /// The middle of each seat's first base, indexed by [`PlayerId`].
    pub homes: Vec<CellPos>,
    /// Its types of entity.
    pub catalogue: Catalogue,
}
