//! The state that the screens are drawn from.

use ic_client::netgraph::NetGraph;
use ic_client::play::Hud;
use ic_client::profile::{SavedMatch, Settings};
pub(super) use ic_client::screens::Screen;
use ic_client::screens::cards::Panels;
use ic_client::screens::{Destination, Viewpoint, holds_others};
use ic_client::session::{Health, MapListing};
use ic_protocol::record::Note;
use ic_protocol::{
    ChatLine, Invite, LobbySettings, MapInfo, MatchId, MatchInfo, PlayerId, Roster, Seat, SeatId,
    Secret,
};
use ic_replay::Summary;
use leptos::prelude::*;

use super::browser::{address, storage};
use crate::bridge::Visit;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialog {
    GameMenu,
    Settings,
    Help,
    Leave,
    Result,
    Share,
}

/// The replay on the screen.
#[derive(Clone)]
pub(super) struct Shown {
    pub(super) summary: Summary,
    pub(super) notes: Vec<(u32, Note)>,
}

/// A line of chat, with the key of its row.
#[derive(Clone)]
pub(super) struct Said {
    pub(super) id: u32,
    pub(super) line: ChatLine,
}

#[derive(Clone, Copy)]
pub(super) struct App {
    pub(super) screen: RwSignal<Screen>,
    pub(super) dialog: RwSignal<Option<Dialog>>,
    pub(super) settings: RwSignal<Settings>,
    pub(super) secret: RwSignal<Secret>,
    pub(super) visit: StoredValue<(Visit, Destination)>,
    /// The page's query during the visit, to put back if the player stays in it after Back.
    pub(super) visit_query: StoredValue<String>,
    /// What the page last put after the `#` of its address. In a replay, that follows the place.
    pub(super) replay_fragment: StoredValue<String>,
    /// How the replay that is opening is to be shown.
    pub(super) viewpoint: StoredValue<Option<Viewpoint>>,
    /// The match on the screen, as it was last saved for a reload.
    pub(super) saved_match: StoredValue<Option<SavedMatch>>,
    /// `None` in a solo match.
    pub(super) invite: RwSignal<Option<Invite>>,
    /// The place of the address that the player has picked for links.
    pub(super) chosen_base: RwSignal<usize>,
    /// The room runs in this tab.
    pub(super) is_hosting: RwSignal<bool>,
    /// New guests can find that room.
    pub(super) is_reachable: RwSignal<bool>,
    /// Nobody's, for a spectator.
    pub(super) seat: RwSignal<SeatId>,
    pub(super) roster: RwSignal<Roster>,
    pub(super) maps: RwSignal<Vec<MapListing>>,
    pub(super) lobby: RwSignal<LobbySettings>,
    pub(super) map: RwSignal<Result<MapInfo, String>>,
    pub(super) chat: RwSignal<Vec<Said>>,
    pub(super) lines_heard: StoredValue<u32>,
    /// When the chat last made its sound.
    pub(super) chimed_s: StoredValue<f64>,
    /// Why the lobby turned the last request down.
    pub(super) rejection: RwSignal<Option<String>>,
    pub(super) is_reconnecting: RwSignal<bool>,
    pub(super) uses_channel: RwSignal<bool>,
    pub(super) netgraph: StoredValue<NetGraph>,
    pub(super) game: StoredValue<Option<(MatchInfo, PlayerId)>>,
    pub(super) hud: RwSignal<Hud>,
    pub(super) panels: RwSignal<Panels>,
    pub(super) health: RwSignal<Health>,
    pub(super) tick: RwSignal<u32>,
    /// The name of the present match's replay, and whether it can be had yet.
    pub(super) recording: RwSignal<Option<(MatchId, bool)>>,
    /// The player has been told that it is not being kept.
    pub(super) is_unsaved: StoredValue<bool>,
    pub(super) replay: StoredValue<Option<Shown>>,
}

impl App {
    pub(super) fn new() -> Self {
        let app = Self {
            screen: RwSignal::new(Screen::Menu),
            dialog: RwSignal::default(),
            settings: RwSignal::new(storage::load_settings()),
            secret: RwSignal::new(storage::load_secret()),
            visit_query: StoredValue::default(),
            replay_fragment: StoredValue::default(),
            viewpoint: StoredValue::default(),
            saved_match: StoredValue::default(),
            visit: StoredValue::new((0, Destination::Room(None))),
            invite: RwSignal::default(),
            chosen_base: RwSignal::default(),
            is_hosting: RwSignal::default(),
            is_reachable: RwSignal::new(true),
            seat: RwSignal::default(),
            roster: RwSignal::default(),
            maps: RwSignal::default(),
            lobby: RwSignal::default(),
            map: RwSignal::new(Ok(MapInfo::default())),
            chat: RwSignal::default(),
            lines_heard: StoredValue::default(),
            chimed_s: StoredValue::default(),
            rejection: RwSignal::default(),
            is_reconnecting: RwSignal::default(),
            uses_channel: RwSignal::default(),
            netgraph: StoredValue::default(),
            game: StoredValue::default(),
            hud: RwSignal::default(),
            panels: RwSignal::default(),
            health: RwSignal::default(),
            tick: RwSignal::default(),
            recording: RwSignal::default(),
            is_unsaved: StoredValue::default(),
            replay: StoredValue::default(),
        };
        Effect::new(move || app.settings.with(storage::save_settings));
        Effect::new(move || app.settings.with(super::link::prefer));
        app
    }

    pub(super) fn is_host(self) -> bool {
        self.roster.with(|roster| roster.host) == self.seat.get()
    }

    pub(super) fn is_player_hosted(self) -> bool {
        self.invite.with(|invite| invite.as_ref().is_some_and(|invite| invite.pin.is_some()))
    }

    /// Whether leaving would end a room that somebody else is still using.
    pub(super) fn holds_others(self) -> bool {
        self.is_hosting.get() && holds_others(&self.roster.read(), Some(&self.hud.read()))
    }

    /// Whether leaving would cost somebody a match or a rating, so that it needs a question.
    pub(super) fn has_stake(self) -> bool {
        self.holds_others() || self.panels.with(|panels| panels.stake.is_some())
    }

    /// Whether the match on the screen is only being watched, live or as a replay.
    pub(super) fn is_watching(self) -> bool {
        self.with_game(|_, own| own == PlayerId::NEUTRAL)
    }

    pub(super) fn is_replay(self) -> bool {
        self.replay.with_value(Option::is_some)
    }

    pub(super) fn destination(self) -> Destination {
        self.visit.with_value(|(_, destination)| destination.clone())
    }

    /// The address for links to this visit's server.
    pub(super) async fn link_base(self) -> String {
        let bases = address::invite_bases().await;
        bases
            .get(self.chosen_base.get_untracked())
            .or(bases.first())
            .cloned()
            .unwrap_or_else(address::base_url)
    }

    pub(super) fn seat_with(self, id: SeatId) -> Option<Seat> {
        self.roster.with(|roster| roster.seat(id).cloned())
    }

    /// One part of the HUD, which changes only when that part does.
    pub(super) fn hud_part<T>(self, part: fn(&Hud) -> T) -> Memo<T>
    where
        T: PartialEq + Send + Sync + 'static,
    {
        Memo::new(move |_| self.hud.with(part))
    }

    /// The same for the session's panels.
    pub(super) fn panel<T: PartialEq + Send + Sync + 'static>(
        self,
        part: fn(&Panels) -> T,
    ) -> Memo<T> {
        Memo::new(move |_| self.panels.with(part))
    }

    /// Reads the facts of the match on the screen; the default when there is none.
    pub(super) fn with_game<T: Default>(self, read: impl FnOnce(&MatchInfo, PlayerId) -> T) -> T {
        self.game
            .with_value(|game| game.as_ref().map(|(info, own)| read(info, *own)))
            .unwrap_or_default()
    }
}
