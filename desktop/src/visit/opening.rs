//! Sets out for a place.

use std::path::PathBuf;
use std::task::Waker;
use std::time::{Duration, UNIX_EPOCH};

use ic_client::address::ServerAddress;
use ic_client::replays::Recording;
use ic_client::screens::{Destination, Parting, Place, Remedy};
use ic_client::session::{Command, Session, Visitor};
use ic_net::{Entropy, Guest, Identity};
use ic_protocol::MatchId;

use super::runner::{AnySession, Runner};
use crate::app::{App, Screen};
use crate::network::{Dialer, LanHost, invite_bases};
use crate::random;
use crate::storage::Library;

/// The games on this network have answered by this long after the start.
const DISCOVERY_S: f64 = 2.5;

impl App {
    pub(crate) fn open(&mut self, place: Place) {
        let (destination, viewpoint) = place.destination.split_viewpoint();
        let place = Place { destination, ..place };
        // A room that sends its player on to another has a seat there for the identity that it knows.
        if self.visit.invite.is_none() {
            self.profile.follow_other_windows();
        }
        self.set_out(place.clone());
        self.visit.viewpoint = viewpoint;
        let (recording, secret) = (self.recording(), self.profile.secret);
        match (place.destination, place.server) {
            (Destination::Solo | Destination::Brawl(_), _) => {
                let (name, seed) =
                    (self.profile.settings.name.clone(), u64::from_le_bytes(random()));
                self.run(move |_| Session::solo(&name, seed, recording));
            }
            (Destination::Resume(id), _) => self.load(
                move |library| library.take_up(id),
                move |app, file| {
                    app.run(move |_| Session::resume_solo(file, &secret));
                    app.visit.command(Command::Module(recording.module));
                },
            ),
            (Destination::Replay(id, tick), server) => self.load(
                move |library| library.obtain(id, server.as_ref()),
                move |app, file| app.play_replay(file, tick),
            ),
            (Destination::Host, None) => self.host_lan(),
            (Destination::Host, Some(server)) => {
                let (visitor, dialer) = (self.visitor(), self.dialer(server));
                self.run(move |waker| Session::host(visitor, dialer(waker).rendezvous()));
            }
            (Destination::Ranked, None) => {
                self.fail("No server", "Name one under Play online.".into(), Remedy::None)
            }
            (
                room @ (Destination::Room(_)
                | Destination::Watch(_)
                | Destination::Party(_)
                | Destination::Ranked),
                Some(server),
            ) => self.join(server, &room),
            (Destination::Room(_) | Destination::Watch(_) | Destination::Party(_), None) => {
                self.visit.searches_until_s = Some(DISCOVERY_S);
                self.context.request_repaint();
            }
            _ => self.go_to_menu(),
        }
    }

    /// A solo lobby, set up as the match on the screen was.
    pub(crate) fn play_again(&mut self) {
        let setup = self.visit.stage.as_ref().map(|stage| stage.play.info().setup.clone());
        self.open(Place::here(Destination::Solo));
        if let Some(setup) = setup {
            self.visit.command(Command::Recreate(Box::new(setup)));
        }
    }

    pub(crate) fn open_file(&mut self, path: PathBuf) {
        self.set_out(Place::here(Destination::Replay(MatchId::default(), 0)));
        self.visit.place = None;
        self.load(move |library| library.read(&path), |app, file| app.play_replay(file, 0));
    }

    /// Goes somewhere else on the same server.
    pub(crate) fn open_beside(&mut self, destination: Destination) {
        let server = self.visit.place.take().and_then(|place| place.server);
        self.open(Place { server, destination });
    }

    /// A code alone means a game on this network, or failing that one on the player's own server.
    pub(super) fn look_for_code(&mut self) {
        let (Some(until_s), Some(place)) = (self.visit.searches_until_s, self.visit.place.clone())
        else {
            return;
        };
        let Some(invite) = place.destination.invite() else { return };
        let nearby = self.discovery.games().into_iter().find(|(game, _)| game.code == invite.code);
        if nearby.is_none() && self.now_s() < until_s {
            return self.context.request_repaint_after(Duration::from_millis(100));
        }
        match nearby.map(|(_, server)| server).or(self.profile.settings.server.parse().ok()) {
            Some(server) => self.open(Place { server: Some(server), ..place }),
            None => {
                let text = "No game on this network has that code. For a room elsewhere, paste its \
                            whole link, or name its server under Play online.";
                self.fail("No such room", text.into(), Remedy::Code);
            }
        }
    }

    fn set_out(&mut self, place: Place) {
        self.part(Parting::for_link(self.visit.invite.is_some(), self.visit.hud()));
        self.screen = Screen::Waiting(place.destination.waiting_text());
        self.visit.is_hosting = place.destination == Destination::Host;
        self.visit.invite_bases = Vec::from_iter(place.server.as_ref().map(ToString::to_string));
        let is_room = place.destination.invite().is_some()
            || matches!(
                place.destination,
                Destination::Room(_) | Destination::Host | Destination::Ranked
            );
        if let Some(server) = place.server.clone().filter(|_| is_room) {
            self.in_background(
                move || invite_bases(&server),
                |app, bases| app.visit.invite_bases = bases,
            );
        }
        self.visit.place = Some(place);
    }

    /// Reads a replay, once earlier visits have written theirs.
    fn load(
        &mut self,
        read: impl FnOnce(Library) -> Result<Vec<u8>, String> + Send + 'static,
        then: impl FnOnce(&mut Self, Vec<u8>) + Send + 'static,
    ) {
        let library = self.settled_library();
        self.in_background(
            move || read(library()),
            |app, file| match file {
                Ok(file) => then(app, file),
                Err(reason) => {
                    let remedy = app
                        .visit
                        .place
                        .as_ref()
                        .map_or(Remedy::None, |_| Remedy::Retry("Try again"));
                    app.fail("The match does not open", reason, remedy);
                }
            },
        );
    }

    fn play_replay(&mut self, file: Vec<u8>, tick: u32) {
        self.run(move |_| Session::replay(file, ic_replay::interpret));
        for command in self.visit.viewpoint.into_iter().flat_map(|it| it.commands(tick)) {
            self.visit.command(command);
        }
    }

    fn host_lan(&mut self) {
        match LanHost::start(self.lan_port) {
            Ok((lan, entrance)) => {
                let visitor = self.visitor();
                (self.visit.invite_bases, self.visit.lan) = (lan.urls(), Some(lan));
                self.run(move |waker| Session::host(visitor, entrance.open(waker)));
            }
            Err(reason) => {
                self.fail("The game cannot be hosted", reason, Remedy::Retry("Try again"))
            }
        }
    }

    fn join(&mut self, server: ServerAddress, room: &Destination) {
        let (visitor, dialer) = (self.visitor().bound_for(room), self.dialer(server));
        let code = room.invite().map(|it| it.code.clone());
        self.run(move |waker| {
            let (dialer, is_ranked) = (dialer(waker), visitor.gathers);
            Session::online(code, visitor, Box::new(move |code| dialer.join(code, is_ranked)))
        });
    }

    fn run(&mut self, open: impl FnOnce(Waker) -> AnySession + Send + 'static) {
        let library = self.profile.library.clone();
        self.visit.runner = Some(Runner::start(self.context.clone(), library, open));
        self.pass_on_settings();
    }

    fn dialer(&self, server: ServerAddress) -> impl FnOnce(Waker) -> Dialer + use<> {
        let (runtime, uses_udp) = (self.runtime.handle().clone(), self.visit.uses_udp.clone());
        move |waker| Dialer { runtime, waker, server, uses_udp }
    }

    fn visitor(&self) -> Visitor {
        let (identity, name) =
            (Identity::from_secret(&self.profile.secret.0), self.profile.settings.name.clone());
        let mut visitor = Visitor::new(Guest::new(identity, name, Entropy::new(random())));
        visitor.recording = Some(self.recording());
        visitor
    }

    fn recording(&self) -> Recording {
        Recording::new(
            self.profile.secret,
            MatchId(random()),
            UNIX_EPOCH.elapsed().unwrap_or_default().as_secs(),
            ic_sim_module::PACKED.to_vec(),
        )
    }
}
