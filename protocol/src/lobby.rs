//! A room before its match: who sits where, and what will be played.

use serde::{Deserialize, Serialize};

use crate::fog::Networking;
use crate::ladder::{Queue, RankedRequest};
use crate::{
    BotLevel, Controller, GameSpeed, KickReason, MapChoice, MatchRules, MatchType, PlayerId,
    PlayerSetup, PublicKey, StartingArmy,
};

/// Names a seat for as long as it is in the room, however the others come and go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct SeatId(pub u32);

/// A person or a bot in a room.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Seat {
    /// What requests call it.
    pub id: SeatId,
    /// What it will be in the match.
    pub player: PlayerSetup,
    /// Bots always are.
    pub ready: bool,
    /// False while a person's seat is being held for their return.
    pub connected: bool,
    /// A casual match has spectators only if every seat allows them.
    pub allows_spectators: bool,
    /// The match is over, and its player would play another.
    pub wants_rematch: bool,
}

impl Seat {
    /// Whether a person plays it.
    pub fn is_human(&self) -> bool {
        self.player.controller == Controller::Human
    }
}

/// Everybody in a room. In a match, a seat's place in the list is its [`crate::PlayerId`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Roster {
    /// In order of arrival.
    pub seats: Vec<Seat>,
    /// Who chooses the settings and starts the match.
    pub host: SeatId,
    /// How many are watching.
    pub spectators: u8,
    /// Nobody new may take a seat.
    pub is_locked: bool,
    /// Anybody new has to give a password.
    pub has_password: bool,
    /// What the room is for.
    pub purpose: Purpose,
    /// Its server has a ladder, and takes reports.
    pub has_ladder: bool,
    /// Its server can run a fog-authoritative match.
    pub offers_fog: bool,
    /// Its server has a game browser.
    pub has_directory: bool,
    /// It shows there.
    pub is_listed: bool,
}

/// Who is behind the names in a room. While a ranked match's map is chosen, the keys are false ones.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct People {
    /// The holder of each seat that a person has.
    pub seated: Vec<(SeatId, PublicKey)>,
    /// Each spectator, with their name.
    pub spectators: Vec<(PublicKey, String)>,
    /// Who has been kicked, the latest first, with their name at the time. Only the host is told.
    pub kicked: Vec<(PublicKey, String)>,
}

/// What a room is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Purpose {
    /// A match that its host arranges.
    #[default]
    Custom,
    /// Queueing together. It never has a match of its own.
    Party,
    /// A match that the queue has made.
    Ranked(Queue),
}

/// How near a match is to its first tick.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Start {
    /// How far each seat has loaded, in percent.
    Loading(Vec<u8>),
    /// The seconds that are left; 0 once it runs.
    Countdown(u8),
}

/// A tournament host's change to the rules.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Tweak {
    /// Each player's pauses.
    Pauses(Option<u8>),
    /// The seconds that those may last together.
    PauseTotal(u16),
    /// The seconds before anybody may end one.
    PauseGrace(u16),
    /// Whether spectators see the battlefield meanwhile.
    PauseShown(bool),
    /// One more reason for a pause.
    PauseReason(String),
    /// The seconds by which spectators are behind.
    SpectatorDelay(u16),
    /// Whether they may see every side.
    SpectatorsSeeEverything(bool),
    /// Whether the type of vote at this place can be called.
    Vote(u8, bool),
    /// The seconds before a team may give up.
    SurrenderFrom(u16),
}

impl Roster {
    /// The seat with this id, if it is still in the room.
    pub fn seat(&self, id: SeatId) -> Option<&Seat> {
        self.seats.iter().find(|seat| seat.id == id)
    }

    /// Whether nobody objects to spectators.
    pub fn allows_spectators(&self) -> bool {
        self.seats.iter().all(|seat| seat.allows_spectators)
    }

    /// Whether more than one person is in the room.
    pub fn has_company(&self) -> bool {
        self.spectators > 0 || self.seats.iter().filter(|seat| seat.is_human()).count() > 1
    }

    /// Whether the match could start now.
    pub fn check_start(&self) -> Result<(), LobbyError> {
        let [first, others @ ..] = self.seats.as_slice() else {
            return Err(LobbyError::NoOpponent);
        };
        if others.is_empty() {
            return Err(LobbyError::NoOpponent);
        }
        let team = first.player.team;
        if team.is_some() && others.iter().all(|seat| seat.player.team == team) {
            return Err(LobbyError::OneTeam);
        }
        if !self.seats.iter().all(|seat| seat.ready) {
            return Err(LobbyError::NotAllReady);
        }
        Ok(())
    }
}

/// What the host chooses.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LobbySettings {
    /// Where to play.
    pub map: MapChoice,
    /// How many seats that map has. A room has no sim to read it with, so the host says.
    pub map_seats: u8,
    /// How fast to play.
    pub speed: GameSpeed,
    /// Each player's first credits.
    pub starting_credits: u32,
    /// Each player's first units.
    pub starting_army: StartingArmy,
    /// How long the match keeps the seat of a player who has lost the connection.
    pub seat_hold_s: u16,
    /// Only [`LobbyRequest::Preset`] and [`LobbyRequest::Tweak`] change these.
    pub rules: MatchRules,
    /// Only the room changes this, so it is the server's own word.
    pub networking: Networking,
}

impl Default for LobbySettings {
    fn default() -> Self {
        Self {
            map: MapChoice::BuiltIn("crossing".into()),
            map_seats: 2,
            speed: GameSpeed::default(),
            starting_credits: 5_000,
            starting_army: StartingArmy::default(),
            seat_hold_s: *crate::limits::SEAT_HOLD_S.start(),
            rules: MatchRules::default(),
            networking: Networking::default(),
        }
    }
}

/// A change that a player asks of the lobby. Anyone may change their own seat; the rest is for the
/// host.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
#[non_exhaustive]
pub enum LobbyRequest {
    /// Rename the sender.
    SetName(String),
    /// Say whether the sender is ready.
    SetReady(bool),
    /// Put `seat` on `team`, counted from 0, or on none.
    SetTeam { seat: SeatId, team: Option<u8> },
    /// Give `seat` a colour that nobody has.
    SetColour { seat: SeatId, colour: u8 },
    /// Fill a free seat with a bot.
    AddBot(BotLevel),
    /// Change how well the bot in `seat` plays.
    SetBotLevel { seat: SeatId, level: BotLevel },
    /// Free a seat. Its person cannot come back, unless they are readmitted.
    Remove(SeatId),
    /// Change the settings. The other people have to say again that they are ready.
    Configure(LobbySettings),
    /// Begin the match.
    Start,
    /// Say whether the sender allows spectators.
    AllowSpectators(bool),
    /// Give nobody new a seat, or do so again.
    Lock(bool),
    /// Ask anybody new for this. Empty for none.
    Password(String),
    /// Make the person in this seat the host.
    HandOver(SeatId),
    /// Play by these rules.
    Preset(MatchType),
    /// Change a tournament's rules.
    Tweak(Tweak),
    /// After the match: play another, once everybody who is still here wants to.
    Rematch,
    /// Tell the server's operator of this player.
    Report(PlayerId, KickReason),
    /// Something about ranked play.
    Ranked(RankedRequest),
    /// Run the match this way.
    Network(Networking),
    /// Mark `seat` as one of a `party` that came together, or of none.
    SetParty { seat: SeatId, party: Option<u8> },
    /// Show the room in the game browser, or hide it again.
    List(bool),
    /// Free the seat of somebody who is away. They may come back to a free one.
    Vacate(SeatId),
    /// Send a spectator away. They cannot come back, unless they are readmitted.
    RemoveSpectator(PublicKey),
    /// Let somebody who was removed come back.
    Readmit(PublicKey),
}

/// Why a room turned a request down. The message is for the player.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[expect(missing_docs, reason = "each message documents its variant")]
#[non_exhaustive]
pub enum LobbyError {
    #[error("Only the host can do that.")]
    NotHost,
    #[error("That seat cannot be changed that way.")]
    WrongSeat,
    #[error("Every seat is taken. Choose a larger map for more.")]
    Full,
    #[error("That map has too few seats for everyone here.")]
    MapTooSmall,
    #[error("Somebody else has that colour.")]
    ColourTaken,
    #[error("A name needs at least one character.")]
    EmptyName,
    #[error("That setting is out of range.")]
    OutOfRange,
    #[error("A match needs an opponent. Invite a friend or add a bot.")]
    NoOpponent,
    #[error("Everyone is on the same team.")]
    OneTeam,
    #[error("Everyone has to press Ready, the host too.")]
    NotAllReady,
    #[error("The match has already started.")]
    Started,
    #[error("You are chatting too fast. That line was not sent.")]
    ChatTooFast,
    #[error("A spectator cannot do that.")]
    OnlyWatching,
    #[error("That cannot be done in this room, or not just now.")]
    NotNow,
    #[error("Only a tournament's rules can be changed, within what the server allows.")]
    FixedRules,
    #[error("You have no team to talk to just now.")]
    NoTeam,
    #[error("You are signalling too fast.")]
    SignalTooFast,
    #[error("Your team has a poll open already.")]
    PollOpen,
    #[error("You may start three polls in five minutes.")]
    TooManyPolls,
    #[error("There is no poll for you to answer.")]
    NoPoll,
    #[error("Ranked play and reports need a dedicated server with a data folder.")]
    NoLadder,
    #[error("Your party is too large for that queue, or somebody is away.")]
    WrongParty,
    #[error("It is the other side's turn.")]
    NotYourTurn,
    #[error("You have reported that player already.")]
    AlreadyReported,
    #[error("Only a dedicated server can run a fog-authoritative match, and this room's does not.")]
    NoFog,
    #[error(
        "The server is at its limit of fog-authoritative matches. Try again soon, or choose lockstep."
    )]
    FogFull,
    #[error("The server is about to stop or restart, so it starts no new match.")]
    ShuttingDown,
}

/// One line of chat.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ChatLine {
    /// The sender's name at the time.
    pub name: String,
    /// The sender's colour at the time.
    pub colour: u8,
    /// The sender has no seat.
    pub is_spectator: bool,
    /// What they said.
    pub text: String,
    /// Only their team hears it.
    #[serde(default)]
    pub is_for_team: bool,
}
