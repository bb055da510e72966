//! The rules of a lobby. A solo match uses them too, with no room around them.

use ic_protocol::limits::{
    MAX_MAP_BYTES, MAX_NAME_CHARS, MAX_PLAYERS, MAX_STARTING_CREDITS, MAX_TEAMS, SEAT_HOLD_S,
};
use ic_protocol::{
    BotLevel, COLOURS, Controller, LobbyError, LobbyRequest, LobbySettings, MapChoice, MatchSetup,
    Mode, PlayerSetup, Roster, Seat, SeatId, clean_text,
};
use serde::{Deserialize, Serialize};

/// Who is seated, and what they will play.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Lobby {
    roster: Roster,
    settings: LobbySettings,
    seats_given: u32,
    started: bool,
}

impl Lobby {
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
        let name = clean_text(name, MAX_NAME_CHARS);
        let id =
            self.add_seat(if name.is_empty() { "Player" } else { &name }, Controller::Human)?;
        self.find_host();
        Ok(id)
    }

    /// Carries out what the seat `from` asks for, or changes nothing.
    pub fn apply(&mut self, from: SeatId, request: LobbyRequest) -> Result<(), LobbyError> {
        if self.started {
            return Err(LobbyError::Started);
        }
        match request {
            LobbyRequest::SetName(name) => self.rename(from, &name)?,
            LobbyRequest::SetReady(ready) => self.seat_mut(from)?.ready = ready,
            LobbyRequest::AllowSpectators(allows) => {
                self.seat_mut(from)?.allows_spectators = allows
            }
            LobbyRequest::SetTeam { team: Some(MAX_TEAMS..), .. } => {
                return Err(LobbyError::OutOfRange);
            }
            LobbyRequest::SetTeam { seat, team } => self.editable(from, seat)?.player.team = team,
            LobbyRequest::SetColour { seat, colour } => self.recolour(from, seat, colour)?,
            _ if from != self.roster.host => return Err(LobbyError::NotHost),
            LobbyRequest::AddBot(level) => self.add_bot(level)?,
            LobbyRequest::SetBotLevel { seat, level } => match self.seat_mut(seat)? {
                seat if seat.is_human() => return Err(LobbyError::WrongSeat),
                seat => seat.player.controller = Controller::Bot(level),
            },
            LobbyRequest::Remove(id) => match self.seat_mut(id)? {
                seat if seat.is_human() && seat.connected => return Err(LobbyError::WrongSeat),
                _ => self.leave(id),
            },
            LobbyRequest::Configure(settings) => self.configure(settings)?,
            LobbyRequest::Start => {
                self.roster.check_start()?;
                self.started = true;
            }
        }
        Ok(())
    }

    /// Whether the host has started the match. From then on the seats are fixed.
    pub fn has_started(&self) -> bool {
        self.started
    }

    /// The match that this lobby describes.
    pub fn setup(&self, seed: u64) -> MatchSetup {
        MatchSetup {
            seed,
            map: self.settings.map.clone(),
            mode: Mode::Conquest,
            speed: self.settings.speed,
            starting_credits: self.settings.starting_credits,
            starting_army: self.settings.starting_army,
            players: self.roster.seats.iter().map(|seat| seat.player.clone()).collect(),
        }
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

    pub(super) fn set_spectators(&mut self, count: usize) {
        self.roster.spectators = count as u8;
    }

    pub(super) fn leave(&mut self, id: SeatId) {
        self.roster.seats.retain(|seat| seat.id != id);
        self.find_host();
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
        let player = PlayerSetup { name: self.distinct(name, id), team: None, colour, controller };
        let ready = controller != Controller::Human;
        self.roster.seats.push(Seat {
            id,
            player,
            ready,
            connected: true,
            allows_spectators: true,
        });
        Ok(id)
    }

    fn add_bot(&mut self, level: BotLevel) -> Result<(), LobbyError> {
        self.add_seat("Bot", Controller::Bot(level)).map(drop)
    }

    fn rename(&mut self, id: SeatId, name: &str) -> Result<(), LobbyError> {
        let name = clean_text(name, MAX_NAME_CHARS);
        if name.is_empty() {
            return Err(LobbyError::EmptyName);
        }
        self.seat_mut(id)?.player.name = self.distinct(&name, id);
        Ok(())
    }

    /// `name`, numbered if another seat has it, so that nobody can speak as somebody else.
    fn distinct(&self, name: &str, id: SeatId) -> String {
        let is_taken = |name: &str| {
            self.roster.seats.iter().any(|seat| seat.id != id && seat.player.name == name)
        };
        let stem = clean_text(name, MAX_NAME_CHARS - 3);
        let mut candidate = name.to_owned();
        let mut number = 1;
        while is_taken(&candidate) {
            number += 1;
            candidate = format!("{stem} {number}");
        }
        candidate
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
        if settings != self.settings {
            self.settings = settings;
            let host = self.roster.host;
            for seat in self.roster.seats.iter_mut().filter(|seat| seat.is_human()) {
                seat.ready &= seat.id == host;
            }
        }
        Ok(())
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

    fn seat_mut(&mut self, id: SeatId) -> Result<&mut Seat, LobbyError> {
        self.roster.seats.iter_mut().find(|seat| seat.id == id).ok_or(LobbyError::WrongSeat)
    }
}
