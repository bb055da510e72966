//! Turns the end of a session into words and a way forward.

use ic_protocol::wire::Refusal;
use ic_protocol::{MatchId, PlayerId};
use ic_replay::Summary;

use crate::replays::describe_ending;
use crate::session::Failure;

/// A screen that says what went wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// Its heading.
    pub title: &'static str,
    /// The cause.
    pub text: String,
    /// What to offer beside the way back to the menu.
    pub remedy: Remedy,
}

/// What a player can do about a [`Problem`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Nothing.
    None,
    /// Visit the same place again, under this label.
    Retry(&'static str),
    /// Type another code.
    Code,
    /// Go in as a spectator, or under this label visit the same place again.
    Watch(Option<&'static str>),
    /// Watch the match as far as it went.
    Replay(MatchId),
    /// Start the game afresh.
    Reload,
    /// Take one's own seat, in place of watching.
    Play,
}

impl Problem {
    /// `replay` names what this computer has recorded of the match, if anything.
    pub fn of(failure: &Failure, replay: Option<MatchId>) -> Self {
        let again = Remedy::Retry("Try again");
        let kept = replay.map_or(Remedy::None, Remedy::Replay);
        let (title, remedy) = match failure {
            Failure::Refused(refusal) => match refusal {
                Refusal::OtherVersion => ("Different versions", Remedy::Reload),
                Refusal::UnknownCode => ("No such room", Remedy::Code),
                Refusal::RoomFull => ("The room is full", Remedy::Watch(Some("Try again"))),
                Refusal::MatchStarted => ("Too late to join", Remedy::None),
                Refusal::Replaced => ("Playing elsewhere", Remedy::Retry("Play here")),
                Refusal::AlreadyHosting => ("You are the host", Remedy::None),
                Refusal::RoomClosed => ("The room is gone", Remedy::None),
                Refusal::HostLeft => ("The host has left", kept),
                Refusal::HostAway => ("The host is away", again),
                Refusal::SeatGivenUp => ("Your seat is gone", Remedy::Watch(None)),
                Refusal::NoSpectators | Refusal::TooManySpectators => ("No place to watch", again),
                Refusal::VotedOut => ("Voted out", Remedy::Watch(None)),
                Refusal::Kicked => ("Removed from the room", again),
                Refusal::AlreadySeated => ("That is your own match", Remedy::Play),
                Refusal::Locked => ("The room is locked", Remedy::Watch(Some("Try again"))),
                Refusal::ServerFull => ("The server is full", again),
                Refusal::ShuttingDown => ("The server is stopping", again),
                Refusal::GaveWay => ("The idle room was closed", Remedy::None),
                Refusal::TooManyRooms => ("Too many new rooms", again),
                Refusal::TooManyConnections => ("Too many connections", again),
                Refusal::RoomCrowded => ("The room is crowded", again),
                Refusal::ServerFault => ("The server has a fault", again),
                Refusal::Banned => ("Banned", Remedy::None),
                _ => ("The server said no", again),
            },
            Failure::HostLost => ("The host is gone", replay.map_or(again, Remedy::Replay)),
            Failure::Broken(_) => ("Something is wrong with the room", again),
            Failure::Unreachable | Failure::Lost | Failure::NoPath => ("No connection", again),
            Failure::NoLadder => ("No ranked play here", Remedy::None),
            Failure::BadSetup(_) => ("The match cannot start", Remedy::None),
            Failure::BadReplay(_) => ("The replay does not play", Remedy::None),
            Failure::CannotResume => ("The match cannot go on", Remedy::Watch(None)),
            Failure::OtherIdentity => ("Another identity's match", Remedy::Watch(None)),
            Failure::AlreadyFinished => ("The match is over", Remedy::Watch(None)),
            Failure::Bug(_) => ("Something is wrong with the game", Remedy::Reload),
        };
        let comfort = if let Remedy::Replay(_) = remedy { " Your replay is kept." } else { "" };
        Self { title, text: format!("{failure}{comfort}"), remedy }
    }

    /// For `player`, whose room has closed since its match ended as `summary` says.
    pub fn ended_while_away(id: MatchId, summary: &Summary, player: PlayerId) -> Self {
        let winners = summary.result.as_ref().map_or(&[][..], |result| &result.winners);
        let ending = if winners.is_empty() || player == PlayerId::NEUTRAL {
            describe_ending(summary)
        } else if winners.contains(&player) {
            "Your side won".into()
        } else {
            "Your side lost".into()
        };
        let text = format!("{ending}. Its room has closed since, and the replay is kept.");
        Self { title: "The match is over", text, remedy: Remedy::Replay(id) }
    }

    /// For a host who comes back to the link of a room that ran in their own tab.
    pub fn own_room_closed() -> Self {
        let text = "It ran in this tab, so it ended when you reloaded or left the page. Any match \
                    is kept under Replays. A new room has a new link.";
        Self {
            title: "Your room has closed",
            text: text.into(),
            remedy: Remedy::Retry("Host a new room"),
        }
    }

    /// Whether no way leads back into the match.
    pub fn is_final(&self) -> bool {
        matches!(self.remedy, Remedy::None | Remedy::Code | Remedy::Watch(None) | Remedy::Replay(_))
    }
}
