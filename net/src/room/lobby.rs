//! The rules of a lobby. A solo match uses them too, with no room around them.

use ic_protocol::fog::Networking;
use ic_protocol::limits::{
    MAX_MAP_BYTES, MAX_PLAYERS, MAX_STARTING_CREDITS, MAX_TEAMS, SEAT_HOLD_S,
};
use ic_protocol::wire::MatchChange;
use ic_protocol::{
    BotLevel, COLOURS, Controller, LobbyError, LobbyRequest, LobbySettings, MapChoice, MatchSetup,
    MatchType, PlayerSetup, Purpose, Roster, Seat, SeatId, clean_name,
};
use serde::{Deserialize, Serialize};

use super::doorkeeper::Doorkeeper;
use super::{Presets, names};

/// Who is seated, and what they will play.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Lobby {
    roster: Roster,
    settings: LobbySettings,
    seats_given: u32,
    started: bool,
    presets: Presets,
    /// How each type of match is run at first; `None` if only lockstep is on offer.
    networkings: Option<[Networking; 3]>,
    /// How many matches it has been through.
    pub(super) round: u32,
    pub(super) doorkeeper: Doorkeeper,
    /// No seat may have a name that looks like one of these.
    #[serde(skip)]
    spectator_names: Vec<String>,
    /// Whose Ready has been cleared and why, until they have been told.
    #[serde(skip)]
    unreadied: Vec<(SeatId, MatchChange)>,
}

impl Lobby {
    pub(super) fn new(
        presets: Presets,
        networkings: Option<[Networking; 3]>,
        kind: MatchType,
        has_ladder: bool,
    ) -> Self {
        let networking = networkings.unwrap_or_default()[kind as usize];
        let mut settings = LobbySettings::default();
        settings.rules = presets.of(kind).clone();
        settings.networking = networking;
        Self {
            settings,
            presets,
            networkings,
            roster: {
                let mut roster = Roster::default();
                roster.has_ladder = has_ladder;
                roster.offers_fog = networkings.is_some();
                roster
            },
            ..Self::default()
        }
    }

    pub(super) fn set_has_directory(&mut self, has_directory: bool) {
        self.roster.has_directory = has_directory;
    }

    /// Everybody who is seated.
    pub fn roster(&self) -> &Roster {
        &self.roster
    }

    /// What the host has chosen.
    pub fn settings(&self) -> &LobbySettings {
        &self.settings
    }

    /// Seats a person. The first one is the host.
    pub fn join(&mut self, name: &str) -> Result<SeatId, LobbyError> {
        let name = clean_name(name);
        let id =
            self.add_seat(if name.is_empty() { "Player" } else { &name }, Controller::Human)?;
        self.find_host();
        // The newcomer is not ready, so the host cannot start without seeing them.
        self.clear_ready(MatchChange::Arrival, self.roster.host);
        Ok(id)
    }

    /// Carries out what the seat `from` asks for, or changes nothing. If that changes the match,
    /// everybody else has to say again that they are ready.
    pub fn apply(&mut self, from: SeatId, request: LobbyRequest) -> Result<(), LobbyError> {
        let players: Vec<_> = self.roster.seats.iter().map(|it| it.player.clone()).collect();
        let settings = self.settings.clone();
        self.carry_out(from, request)?;
        if let Some(change) = self.change_since(&settings, &players) {
            self.clear_ready(change, from);
        }
        Ok(())
    }

    fn carry_out(&mut self, from: SeatId, request: LobbyRequest) -> Result<(), LobbyError> {
        let purpose = self.roster.purpose;
        match request {
            LobbyRequest::AllowSpectators(allows) => {
                self.seat_mut(from)?.allows_spectators = allows
            }
            _ if self.started => return Err(LobbyError::Started),
            _ if matches!(purpose, Purpose::Ranked(_)) => return Err(LobbyError::NotNow),
            LobbyRequest::SetName(name) => self.rename(from, &name)?,
            LobbyRequest::SetReady(ready) => self.seat_mut(from)?.ready = ready,
            LobbyRequest::SetTeam { team: Some(MAX_TEAMS..), .. } => {
                return Err(LobbyError::OutOfRange);
            }
            LobbyRequest::SetTeam { seat, team } => self.editable(from, seat)?.player.team = team,
            LobbyRequest::SetColour { seat, colour } => self.recolour(from, seat, colour)?,
            _ if from != self.roster.host => return Err(LobbyError::NotHost),
            LobbyRequest::Remove(id) if id == from => return Err(LobbyError::WrongSeat),
            LobbyRequest::Vacate(id) if self.seat_mut(id)?.connected => {
                return Err(LobbyError::WrongSeat);
            }
            LobbyRequest::Remove(id) | LobbyRequest::Vacate(id) => {
                self.seat_mut(id)?;
                self.roster.seats.retain(|seat| seat.id != id);
            }
            LobbyRequest::Lock(is_locked) => self.roster.is_locked = is_locked,
            LobbyRequest::Password(text) => {
                self.roster.has_password = self.doorkeeper.set_password(&text)
            }
            LobbyRequest::HandOver(id) => match self.seat_mut(id)? {
                seat if seat.is_human() && seat.connected => self.roster.host = id,
                _ => return Err(LobbyError::WrongSeat),
            },
            _ if purpose == Purpose::Party => return Err(LobbyError::NotNow),
            LobbyRequest::Rematch | LobbyRequest::Report(..) | LobbyRequest::Ranked(_) => {
                return Err(LobbyError::NotNow);
            }
            LobbyRequest::List(_) if !self.roster.has_directory => return Err(LobbyError::NotNow),
            LobbyRequest::List(is_listed) => self.roster.is_listed = is_listed,
            LobbyRequest::Preset(kind) => self.choose_preset(kind),
            LobbyRequest::Network(networking) => self.choose_networking(networking)?,
            LobbyRequest::SetParty { party: Some(MAX_TEAMS..), .. } => {
                return Err(LobbyError::OutOfRange);
            }
            LobbyRequest::SetParty { seat, party } => self.seat_mut(seat)?.player.party = party,
            LobbyRequest::Tweak(tweak) => {
                self.settings.rules = self.presets.tweaked(&self.settings.rules, tweak)?
            }
            LobbyRequest::AddBot(level) => self.add_bot(level)?,
            LobbyRequest::SetBotLevel { seat, level } => match self.seat_mut(seat)? {
                seat if seat.is_human() => return Err(LobbyError::WrongSeat),
                seat => seat.player.controller = Controller::Bot(level),
            },
            LobbyRequest::Configure(settings) => self.configure(settings)?,
            LobbyRequest::Start => {
                self.roster.check_start()?;
                self.started = true;
            }
            _ => return Err(LobbyError::NotNow),
        }
        Ok(())
    }

    /// Whether the host has started the match. From then on the seats are fixed.
    pub fn has_started(&self) -> bool {
        self.started
    }

    /// The match that this lobby describes.
    pub fn setup(&self, seed: u64) -> MatchSetup {
        let mut setup = MatchSetup::default();
        setup.seed = seed;
        setup.map = self.settings.map.clone();
        setup.speed = self.settings.speed;
        setup.starting_credits = self.settings.starting_credits;
        setup.starting_army = self.settings.starting_army;
        setup.players = self.roster.seats.iter().map(|seat| seat.player.clone()).collect();
        setup.rules = self.settings.rules.clone();
        setup
    }

    /// It has as many seats as the purpose needs, and for a ranked match no more.
    pub(super) fn dedicate(&mut self, purpose: Purpose, seats: usize) {
        (self.roster.purpose, self.settings.map_seats) = (purpose, seats as u8);
        self.roster.is_locked = matches!(purpose, Purpose::Ranked(_));
    }

    /// Starts a match that the queue has made.
    pub(super) fn start_on(&mut self, map: MapChoice) {
        (self.settings.map, self.started) = (map, true);
    }

    /// After a match, it is a lobby again for the seats that are still held.
    pub(super) fn reopen(&mut self, is_held: impl Fn(SeatId) -> bool) {
        self.roster.seats.retain(|seat| !seat.is_human() || is_held(seat.id));
        for seat in &mut self.roster.seats {
            (seat.ready, seat.wants_rematch) = (!seat.is_human(), false);
        }
        (self.started, self.round) = (false, self.round + 1);
        self.find_host();
    }

    pub(super) fn has_seated(&self) -> bool {
        self.seats_given > 0
    }

    pub(super) fn set_connected(&mut self, id: SeatId, connected: bool) {
        if let Ok(seat) = self.seat_mut(id) {
            seat.connected = connected;
            seat.ready &= connected;
        }
    }

    pub(super) fn set_spectators(&mut self, count: usize, names: Vec<String>) {
        self.roster.spectators = count as u8;
        self.spectator_names = names;
    }

    pub(super) fn leave(&mut self, id: SeatId) {
        if self.roster.seat(id).is_some() {
            self.roster.seats.retain(|seat| seat.id != id);
            self.find_host();
            self.clear_ready(MatchChange::Departure, id);
        }
    }

    pub(super) fn take_unreadied(&mut self) -> Vec<(SeatId, MatchChange)> {
        std::mem::take(&mut self.unreadied)
    }

    fn find_host(&mut self) {
        if self.roster.seat(self.roster.host).is_none() {
            let people = self.roster.seats.iter().filter(|seat| seat.is_human());
            let heir = people.min_by_key(|seat| (!seat.connected, seat.id));
            self.roster.host = heir.map_or(SeatId::default(), |seat| seat.id);
        }
    }

    fn add_seat(&mut self, name: &str, controller: Controller) -> Result<SeatId, LobbyError> {
        if self.started {
            return Err(LobbyError::Started);
        }
        let has_space = self.roster.seats.len() < self.settings.map_seats.into();
        let colour = (0..COLOURS.len() as u8).find(|&colour| self.wearer(colour).is_none());
        let colour = colour.filter(|_| has_space).ok_or(LobbyError::Full)?;
        // Ids begin at 1, so the default host of an empty lobby is nobody.
        self.seats_given += 1;
        let id = SeatId(self.seats_given);
        let player = PlayerSetup::new(self.distinct(name, id), colour, controller);
        let ready = controller != Controller::Human;
        self.roster.seats.push(Seat {
            id,
            player,
            ready,
            connected: true,
            allows_spectators: true,
            wants_rematch: false,
        });
        Ok(id)
    }

    fn add_bot(&mut self, level: BotLevel) -> Result<(), LobbyError> {
        self.add_seat("Bot", Controller::Bot(level)).map(drop)
    }

    pub(super) fn rename(&mut self, id: SeatId, name: &str) -> Result<(), LobbyError> {
        let name = clean_name(name);
        if name.is_empty() {
            return Err(LobbyError::EmptyName);
        }
        self.seat_mut(id)?.player.name = self.distinct(&name, id);
        Ok(())
    }

    /// `name`, numbered if it looks like a spectator's, or that of another seat than `id`.
    pub(super) fn distinct(&self, name: &str, id: SeatId) -> String {
        let others = self.roster.seats.iter().filter(|seat| seat.id != id);
        let taken = others.map(|seat| &seat.player.name).chain(&self.spectator_names);
        names::distinct(name, taken.map(String::as_str))
    }

    fn recolour(&mut self, from: SeatId, id: SeatId, colour: u8) -> Result<(), LobbyError> {
        if usize::from(colour) >= COLOURS.len() {
            return Err(LobbyError::OutOfRange);
        }
        if self.wearer(colour).is_some_and(|wearer| wearer != id) {
            return Err(LobbyError::ColourTaken);
        }
        self.editable(from, id)?.player.colour = colour;
        Ok(())
    }

    fn configure(&mut self, settings: LobbySettings) -> Result<(), LobbyError> {
        let map_fits = match &settings.map {
            MapChoice::BuiltIn(text) | MapChoice::Custom(text) => text.len() <= MAX_MAP_BYTES,
            MapChoice::Generated { seats, .. } => *seats == settings.map_seats,
            _ => false,
        };
        if !map_fits
            || !(2..=MAX_PLAYERS).contains(&settings.map_seats.into())
            || settings.starting_credits > MAX_STARTING_CREDITS
            || !SEAT_HOLD_S.contains(&settings.seat_hold_s)
        {
            return Err(LobbyError::OutOfRange);
        }
        if self.roster.seats.len() > settings.map_seats.into() {
            return Err(LobbyError::MapTooSmall);
        }
        let (rules, networking) = (self.settings.rules.clone(), self.settings.networking);
        let mut settings = settings;
        settings.rules = rules;
        settings.networking = networking;
        self.settings = settings;
        Ok(())
    }

    /// A network that the host has chosen outlasts a change of the rules.
    fn choose_preset(&mut self, kind: MatchType) {
        let (usual, chosen) = (self.networkings.unwrap_or_default(), self.settings.networking.kind);
        let mut networking = usual[kind as usize];
        if chosen != usual[self.settings.rules.kind as usize].kind {
            networking.kind = chosen;
        }
        self.settings.rules = self.presets.of(kind).clone();
        self.settings.networking = networking;
    }

    fn choose_networking(&mut self, networking: Networking) -> Result<(), LobbyError> {
        let kind = self.settings.rules.kind;
        let usual = self.networkings.ok_or(LobbyError::NoFog)?[kind as usize];
        if networking.shows_whole_map != usual.shows_whole_map && kind != MatchType::Tournament {
            return Err(LobbyError::FixedRules);
        }
        self.settings.networking = networking;
        Ok(())
    }

    /// How the match differs from the one with these `settings` and `players`. Names and colours
    /// change nothing in it.
    fn change_since(
        &self,
        settings: &LobbySettings,
        players: &[PlayerSetup],
    ) -> Option<MatchChange> {
        let now = || self.roster.seats.iter().map(|seat| &seat.player);
        let is_bot = |player: &&PlayerSetup| player.controller != Controller::Human;
        let level = |player: &PlayerSetup| player.controller;
        let changes = [
            (settings.map != self.settings.map, MatchChange::Map),
            (settings.rules != self.settings.rules, MatchChange::Rules),
            (settings.networking != self.settings.networking, MatchChange::Network),
            (settings.speed != self.settings.speed, MatchChange::Speed),
            (
                settings.starting_credits != self.settings.starting_credits,
                MatchChange::StartingCredits,
            ),
            (settings.starting_army != self.settings.starting_army, MatchChange::StartingArmy),
            (settings.seat_hold_s != self.settings.seat_hold_s, MatchChange::SeatHold),
            (*settings != self.settings, MatchChange::Settings),
            (
                now().filter(is_bot).map(level).ne(players.iter().filter(is_bot).map(level)),
                MatchChange::Bots,
            ),
            (now().len() != players.len(), MatchChange::Departure),
            (now().zip(players).any(|(new, old)| new.team != old.team), MatchChange::Teams),
            (now().zip(players).any(|(new, old)| new.party != old.party), MatchChange::Parties),
        ];
        changes.into_iter().find(|(is_changed, _)| *is_changed).map(|(_, change)| change)
    }

    fn clear_ready(&mut self, change: MatchChange, except: SeatId) {
        for seat in &mut self.roster.seats {
            if seat.ready && seat.is_human() && seat.id != except {
                seat.ready = false;
                self.unreadied.retain(|(other, _)| *other != seat.id);
                self.unreadied.push((seat.id, change));
            }
        }
    }

    fn wearer(&self, colour: u8) -> Option<SeatId> {
        self.roster.seats.iter().find(|seat| seat.player.colour == colour).map(|seat| seat.id)
    }

    fn editable(&mut self, from: SeatId, id: SeatId) -> Result<&mut Seat, LobbyError> {
        if from != id && from != self.roster.host {
            return Err(LobbyError::NotHost);
        }
        self.seat_mut(id)
    }

    pub(super) fn seat_mut(&mut self, id: SeatId) -> Result<&mut Seat, LobbyError> {
        self.roster.seats.iter_mut().find(|seat| seat.id == id).ok_or(LobbyError::WrongSeat)
    }
}
