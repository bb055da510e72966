//! A room and its clients, in virtual time.

mod admission;
mod faults;
mod game;
mod keyframes;
mod lobby;
mod tampering;
mod world;

use ic_net::{Conditions, ConnectionError, RoomNews};
use ic_protocol::wire::Refusal;
use ic_protocol::{EntityId, PlayerOrder, Roster};

use world::{Client, Stage, World};

fn link(name: &str) -> Conditions {
    Conditions::named(name).unwrap()
}

fn duel(seed: u64) -> World {
    World::new(seed, false).playing(&[link("broadband"); 2])
}

fn sell(id: u32) -> PlayerOrder {
    PlayerOrder::Sell { building: EntityId(id) }
}

impl Client {
    fn refusal(&self) -> Option<Refusal> {
        match self.stage {
            Stage::Gone(Some(ConnectionError::Refused(refusal))) => Some(refusal),
            _ => None,
        }
    }

    fn roster(&self) -> &Roster {
        let mut rosters = self.news.iter().filter_map(|news| match news {
            RoomNews::Roster(roster) => Some(roster),
            _ => None,
        });
        rosters.next_back().unwrap()
    }

    /// Vanishes without a word.
    fn crash(&mut self) {
        self.stage = Stage::Gone(None);
    }

    fn set_conditions(&self, conditions: Conditions) {
        let mut line = self.line.borrow_mut();
        (line.up.conditions, line.down.conditions) = (conditions, conditions);
    }
}
