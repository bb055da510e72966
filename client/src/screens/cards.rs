//! Screens as plain data. The session writes them, and a front end only lays them out and hands each
//! press back as a [`Deed`].

use ic_protocol::ladder::RankedRequest;
use ic_protocol::talk::Talk;
use ic_protocol::{EntityId, LobbyRequest, PlayerId, PlayerOrder, Proposal, PublicKey, SeatId};
use serde::{Deserialize, Serialize};

use super::{Destination, Stake};
use crate::profile::Action;

/// How long a button that cannot be undone ignores presses after it appears. It is the usual limit
/// of a double-click, whose second half would otherwise answer the question that its first half asked.
pub const GUARD_S: f64 = 0.5;

/// All that a session has to show beside the lobby and the battlefield.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Panels {
    /// Columns of cards that take the lobby's place, unless there are none.
    pub screen: Vec<Vec<Card>>,
    /// Over the battlefield, which stays in play.
    pub prompts: Vec<Card>,
    /// The team's poll, beside the chat.
    pub poll: Option<Card>,
    /// Its answers, for the minimap.
    pub signs: Vec<Sign>,
    /// A dialog, over everything.
    pub sheet: Option<Card>,
    /// More buttons for the lobby, or for the match's menu.
    pub menu: Vec<Offer>,
    /// More for the result.
    pub result: Vec<Block>,
    /// The switch between talking to the team and to everybody.
    pub channel: Option<Offer>,
    /// What the line in the chat box could become.
    pub completions: Vec<String>,
    /// Set while leaving has a price, so that it needs a question.
    pub stake: Option<Stake>,
    /// The ladder has not counted the match, whoever won it.
    pub is_void: bool,
}

/// A heading, and what stands under it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Card {
    /// The heading.
    pub title: String,
    /// From the top.
    pub blocks: Vec<Block>,
}

/// One part of a [`Card`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant's comment explains its fields")]
#[non_exhaustive]
pub enum Block {
    /// A paragraph.
    Text(String),
    /// One that stands out.
    Headline(String),
    /// A line of a list.
    Row(Row),
    /// Buttons side by side.
    Offers(Vec<Offer>),
    /// Buttons in a ring, in reading order, the fifth being its hub.
    Wheel(Vec<Offer>),
    /// A text box called `label`. Its `button` hands the text back as [`Deed::Submit`].
    Field { label: String, button: String },
    /// The link to this room, to copy.
    Invite,
    /// The room's chat.
    Chat,
    /// A graph.
    Chart(Chart),
}

/// A line of a list.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// A player's colour, for a dot.
    pub colour: Option<u8>,
    /// What it is about.
    pub label: String,
    /// Fainter, under that.
    pub detail: String,
    /// At its end.
    pub figure: String,
    /// A bar along it.
    pub percent: Option<u8>,
    /// At its end too.
    pub offers: Vec<Offer>,
    /// It is about the player, among others.
    pub is_own: bool,
}

/// A button.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Offer {
    /// What stands on it.
    pub label: String,
    /// What a screen reader calls it.
    pub name: String,
    /// The action whose hotkey does the same.
    pub hotkey: Option<Action>,
    /// How it looks.
    pub look: Look,
    /// What it does.
    pub deed: Deed,
}

/// How an [`Offer`] looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Look {
    /// Like most.
    Plain,
    /// The likeliest next step.
    Primary,
    /// It cannot be undone.
    Danger,
    /// One of a set, and whether it is the chosen one.
    Choice(bool),
}

/// Lines over the length of a match.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chart {
    /// What it shows.
    pub name: String,
    /// The value at its top.
    pub top: String,
    /// The time at its right end.
    pub end: String,
    /// Each with its player's colour. Points are thousandths, from the lower left.
    pub lines: Vec<(u8, Vec<[u16; 2]>)>,
}

/// A teammate's answer, on the minimap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sign {
    /// In thousandths of the map's size.
    pub at: [u16; 2],
    /// A tick, or else a cross.
    pub agrees: bool,
}

/// What a button or a hotkey asks of the session.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Deed {
    /// Open this sheet, or close the open one.
    Show(Option<Sheet>),
    /// Give an order.
    Order(PlayerOrder),
    /// Ask something of the room.
    Request(LobbyRequest),
    /// Tell the team something.
    Talk(Talk),
    /// Go there, or with `None` to the menu.
    Open(Option<Destination>),
    /// Have the screen do what a hotkey does.
    Act(Action),
    /// Call a vote, asking for whatever it still lacks.
    Propose(Proposal),
    /// Answer the vote, or failing that the poll.
    Ballot(bool),
    /// Pause, or end the pause.
    TogglePause,
    /// Ask whether to give up, or propose that to the team.
    GiveUp,
    /// Stop hearing the player of this name, or hear them again.
    ToggleMute(String),
    /// Switch between talking to the team and to everybody.
    ToggleChannel,
    /// Begin or end the instant replay.
    Encore(bool),
    /// Offer the signed rating as a file.
    SaveRating,
    /// The text of the open sheet's field, or with none the player's new name.
    Submit(String),
    /// Offer the player's identity as a file.
    ExportIdentity,
}

/// A dialog that a session can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Sheet {
    /// The types of vote.
    Votes,
    /// Whom or why a vote is about, and then whether it is meant.
    Proposal(Proposal),
    /// What a pause is for.
    Pause,
    /// The chat wheel, with phrases or with questions.
    Wheel(bool),
    /// Who is in the room, and what can be done about them.
    Players,
    /// Whether to remove this person.
    Remove(SeatId),
    /// What to report this player for.
    Report(PlayerId),
    /// The match's rules.
    Rules,
    /// Who will run the match.
    Network,
    /// Who came together.
    Parties,
    /// The graphs of a match that is over.
    Statistics(Statistic),
    /// Asks for the room's password, and says whether one was wrong.
    Password(bool),
    /// Whether to give up.
    Surrender,
    /// Whether to sell the last thing that keeps the player in the match.
    SellLast(EntityId),
    /// Whether to remove this spectator.
    RemoveSpectator(PublicKey),
}

/// A page of the statistics.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each is named after what it shows")]
#[non_exhaustive]
pub enum Statistic {
    Economy,
    Army,
    Production,
}

impl Card {
    pub(crate) fn new(title: impl Into<String>, blocks: Vec<Block>) -> Self {
        Self { title: title.into(), blocks }
    }

    /// The harmless answer comes first, since that one gets the keyboard's focus.
    pub(crate) fn question(title: impl Into<String>, text: &str, no: Offer, yes: Offer) -> Self {
        let answers = vec![no.looking(Look::Primary), yes.looking(Look::Danger)];
        Self::new(title, vec![Block::Text(text.into()), Block::Offers(answers)])
    }
}

impl Offer {
    /// Whether it must ignore presses for [`GUARD_S`] after it appears.
    pub fn is_guarded(&self) -> bool {
        match &self.deed {
            Deed::Order(_) | Deed::Encore(true) => true,
            Deed::Request(request) => matches!(
                request,
                LobbyRequest::Remove(_)
                    | LobbyRequest::RemoveSpectator(_)
                    | LobbyRequest::Readmit(_)
                    | LobbyRequest::HandOver(_)
                    | LobbyRequest::Password(_)
                    | LobbyRequest::Report(..)
                    | LobbyRequest::Rematch
                    | LobbyRequest::Ranked(
                        RankedRequest::Answer(_)
                            | RankedRequest::Ban(_)
                            | RankedRequest::Search(None)
                            | RankedRequest::QueueAgain
                    )
            ),
            _ => false,
        }
    }

    pub(crate) fn new(label: impl Into<String>, deed: Deed) -> Self {
        let label = label.into();
        Self { name: label.clone(), label, hotkey: None, look: Look::Plain, deed }
    }

    pub(crate) fn showing(label: impl Into<String>, sheet: Sheet) -> Self {
        Self::new(label, Deed::Show(Some(sheet)))
    }

    pub(crate) fn requesting(label: impl Into<String>, request: LobbyRequest) -> Self {
        Self::new(label, Deed::Request(request))
    }

    pub(crate) fn looking(self, look: Look) -> Self {
        Self { look, ..self }
    }

    pub(crate) fn keyed(self, action: Action) -> Self {
        Self { hotkey: Some(action), ..self }
    }

    /// Tells it from the same button in another row.
    pub(crate) fn about(self, subject: &str) -> Self {
        Self { name: format!("{}: {subject}", self.label), ..self }
    }
}
