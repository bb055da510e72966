//! A visit to a room, a solo match or a replay, as the window follows it.

mod files;
mod opening;
mod outbound;
mod runner;
mod saved_place;
mod updates;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ic_client::netgraph::NetGraph;
use ic_client::play::Hud;
use ic_client::profile::SavedMatch;
use ic_client::screens::cards::Panels;
use ic_client::screens::{
    Destination, Language, Parting, Place, Problem, Remedy, Viewpoint, holds_others,
};
use ic_client::session::{Command, Health, MapListing};
use ic_protocol::record::Note;
use ic_protocol::{
    ChatLine, Invite, LobbyRequest, LobbySettings, MapInfo, MatchId, PublicKey, Roster, SeatId,
};
use ic_replay::Summary;

use crate::app::{App, Dialog, Screen};
use crate::network::LanHost;
use crate::stage::Stage;
use runner::Runner;

#[derive(Default)]
pub(crate) struct Visit {
    /// Tells it from the visits before, whose errands may still come back.
    pub(crate) number: u64,
    /// Where a retry leads.
    pub(crate) place: Option<Place>,
    /// The room runs on this computer.
    pub(crate) is_hosting: bool,
    /// New guests cannot find that room.
    pub(crate) is_unreachable: bool,
    pub(crate) lan: Option<LanHost>,
    /// `None` in a solo match.
    pub(crate) invite: Option<Invite>,
    /// The addresses under which a friend could open the room, best first.
    pub(crate) invite_bases: Vec<String>,
    /// Nobody's, for a spectator.
    pub(crate) seat: SeatId,
    pub(crate) roster: Roster,
    pub(crate) maps: Vec<MapListing>,
    pub(crate) lobby: LobbySettings,
    pub(crate) map: Option<Result<MapInfo, String>>,
    /// Each line with the time at which it came.
    pub(crate) chat: Vec<(f64, ChatLine)>,
    /// Why the last request was turned down.
    pub(crate) rejection: Option<String>,
    pub(crate) is_reconnecting: bool,
    pub(crate) stage: Option<Stage>,
    pub(crate) panels: Panels,
    pub(crate) health: Health,
    pub(crate) netgraph: NetGraph,
    /// The name of the match's replay, and whether it can be had yet.
    pub(crate) recording: Option<(MatchId, bool)>,
    /// The replay on the screen.
    pub(crate) replay: Option<(Summary, Vec<(u32, Note)>)>,
    runner: Option<Runner>,
    uses_udp: Arc<AtomicBool>,
    /// The settings as the session was last told them.
    preferred: Option<(Language, bool, Vec<PublicKey>)>,
    /// How the replay that is opening is to be shown.
    viewpoint: Option<Viewpoint>,
    /// The match on the screen as it was last saved, and when to look at it again.
    saved_match: Option<(SavedMatch, f64)>,
    is_path_unreliable: bool,
    is_asking_for_path: bool,
    /// Until when a code is looked for among the games on this network.
    searches_until_s: Option<f64>,
}

impl Visit {
    pub(crate) fn command(&self, command: Command) {
        if let Some(runner) = &self.runner {
            runner.send(command);
        }
    }

    pub(crate) fn request(&self, request: LobbyRequest) {
        self.command(Command::Lobby(request));
    }

    /// Whether this player chooses the lobby's settings.
    pub(crate) fn leads(&self) -> bool {
        self.roster.host == self.seat
    }

    pub(crate) fn is_player_hosted(&self) -> bool {
        self.invite.as_ref().is_some_and(|invite| invite.pin.is_some())
    }

    /// Whether leaving would end a room that somebody else is still using.
    pub(crate) fn holds_others(&self) -> bool {
        self.is_hosting && holds_others(&self.roster, self.hud())
    }

    /// Whether leaving would cost somebody a match or a rating, so that it needs a question.
    pub(crate) fn has_stake(&self) -> bool {
        self.holds_others() || self.panels.stake.is_some()
    }

    /// Whether the player is in a room's match, which would go on without them.
    pub(crate) fn is_playing_online(&self) -> bool {
        self.invite.is_some() && self.stage.as_ref().is_some_and(|stage| stage.play.is_playing())
    }

    fn hud(&self) -> Option<&Hud> {
        self.stage.as_ref().map(|stage| &stage.hud)
    }

    pub(crate) fn transport(&self) -> &'static str {
        match self.invite {
            Some(_) if self.is_hosting => "local",
            Some(_) if self.uses_udp.load(Ordering::Relaxed) => "udp",
            Some(_) if self.is_path_unreliable => "webrtc",
            Some(_) => "websocket",
            None => "local",
        }
    }

    fn move_to(&mut self, destination: Destination) {
        self.place.iter_mut().for_each(|place| place.destination = destination.clone());
    }
}

impl App {
    /// Gives up any match that is on, and shows the menu.
    pub(crate) fn go_to_menu(&mut self) {
        self.part(match self.visit.panels.stake {
            Some(_) => Parting::from_stake(self.visit.is_reconnecting),
            None => Parting::to_menu(&self.screen, self.visit.is_reconnecting),
        });
        self.screen = Screen::Menu;
    }

    /// Asks first, if others depend on this host, or leaving counts against the player.
    pub(crate) fn go_to_menu_politely(&mut self) {
        match self.visit.has_stake() {
            true => self.dialog = Some(Dialog::Leave),
            false => self.go_to_menu(),
        }
    }

    /// The seat stays the player's, so that mending the problem leads back into the match.
    pub(crate) fn fail(&mut self, title: &'static str, text: String, remedy: Remedy) {
        self.leave(false);
        self.screen = Screen::Problem(Problem { title, text, remedy });
    }

    pub(crate) fn leave(&mut self, gives_up: bool) {
        self.save_match();
        let (number, place) = (self.visit.number + 1, self.visit.place.clone());
        let old = std::mem::replace(&mut self.visit, Visit { number, place, ..Visit::default() });
        self.closing.retain(|thread| !thread.is_finished());
        // A room ends with its host's visit, whatever the reason.
        let thread = old.runner.map(|runner| runner.leave(gives_up || old.is_hosting));
        // A replay's own sim may take long to stop, and has nothing to write.
        self.closing.extend(thread.filter(|_| old.replay.is_none()));
        self.discovery.announce(None);
        (self.dialog, self.forms) = Default::default();
    }

    fn part(&mut self, parting: Parting) {
        if parting.forgets_way_back {
            self.forget_way_back();
        }
        self.leave(parting.gives_up);
    }

    fn forget_way_back(&mut self) {
        self.visit.place.iter().for_each(|place| self.profile.ways_back.forget(place));
    }
}
