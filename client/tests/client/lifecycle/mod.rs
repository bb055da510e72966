//! From the lobby to the rematch, by the buttons and the console that players have.

mod aftermath;
mod council;
mod lobby;
mod network;
mod operator;
mod pauses;
mod ranked;
mod slips;
mod start;
mod talk;

use ic_client::screens::cards::{Block, Offer, Panels};
use ic_client::session::{Command, Failure, Update};
use ic_net::RoomConfig;
use ic_protocol::record::{Ending, Entry, Note};
use ic_protocol::wire::Refusal;
use ic_protocol::{Act, LobbyError, LobbyRequest, LobbySettings, MapChoice, MatchType, PlayerId};

use crate::table::{Path, Person, Table};

fn lobby(seed: u64, people: u8, configure: fn(&mut RoomConfig)) -> Table {
    println!("seed {seed}");
    let mut table = Table::new(seed, configure);
    table.seat(Path::Socket, None);
    let map_seats = people.max(4);
    let map = MapChoice::Generated { seed: 1, seats: map_seats };
    table.ask(
        0,
        LobbyRequest::Configure({
            let mut settings = LobbySettings::default();
            settings.map = map;
            settings.map_seats = map_seats;
            settings
        }),
    );
    (1..people).for_each(|_| _ = table.seat(Path::Socket, None));
    table.wait_s(1);
    table
}

/// Even seats against odd ones, a second into the match.
fn teams(seed: u64, size: u8, configure: fn(&mut RoomConfig)) -> Table {
    let mut table = lobby(seed, 2 * size, configure);
    for person in 0..table.people.len() {
        let seat = table.people[person].seat.unwrap();
        table.ask(person, LobbyRequest::SetTeam { seat, team: Some(person as u8 % 2) });
    }
    table.start();
    table.wait_until(60, |table| table.people.iter().all(|person| person.view.tick > 30));
    table
}

impl Table {
    fn enter(&mut self, person: usize, line: &str) {
        self.tell(person, Command::Chat(line.into()));
        self.wait_s(1);
    }

    #[track_caller]
    fn press(&mut self, person: usize, name: &str) {
        let offer = self.people[person].offers().into_iter().find(|offer| offer.name == name);
        let offer =
            offer.unwrap_or_else(|| panic!("no {name} in {:?}", self.people[person].panels()));
        self.tell(person, Command::Deed(offer.deed));
        self.wait_s(1);
    }

    fn recorded_acts(&self) -> Vec<Act> {
        let act = |entry: &Entry| {
            if let Entry::Note { note: Note::Act(act), .. } = entry { Some(*act) } else { None }
        };
        self.host.entries.iter().filter_map(act).collect()
    }
}

impl Person {
    fn latest<T>(&self, pick: impl Fn(&Update) -> Option<T>) -> Option<T> {
        self.updates.iter().rev().find_map(|(_, update)| pick(update))
    }

    fn panels(&self) -> Panels {
        self.latest(|it| if let Update::Panels(panels) = it { Some(*panels.clone()) } else { None })
            .unwrap_or_default()
    }

    fn shows(&self, text: &str) -> bool {
        format!("{:?}", self.panels()).contains(text)
    }

    fn rejection(&self) -> String {
        self.latest(|it| if let Update::Rejected(text) = it { Some(text.clone()) } else { None })
            .unwrap_or_default()
    }

    fn offers(&self) -> Vec<Offer> {
        let Panels { screen, prompts, poll, sheet, menu, result, .. } = self.panels();
        let cards = sheet.into_iter().chain(screen.concat()).chain(prompts).chain(poll);
        let offers =
            cards.flat_map(|card| card.blocks).chain(result).flat_map(|block| match block {
                Block::Offers(offers) | Block::Wheel(offers) => offers,
                Block::Row(row) => row.offers,
                _ => Vec::new(),
            });
        offers.chain(menu).collect()
    }
}
