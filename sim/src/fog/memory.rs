//! What a side last saw of things that stay put.

use ic_protocol::{Angle, EntityId, KindId, PlayerId};
use serde::{Deserialize, Serialize};

use crate::math::Point;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Memory {
    /// Other sides' structures, in rising order of id.
    pub structures: Vec<Remembered>,
    /// The level of each of the map's ore cells.
    pub ore: Vec<u8>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Remembered {
    pub id: EntityId,
    pub kind: KindId,
    pub owner: PlayerId,
    pub position: Point,
    pub turret: Angle,
    pub health_level: u8,
}

impl Memory {
    pub(crate) fn structure(&self, id: EntityId) -> Option<&Remembered> {
        self.place_of(id).ok().map(|place| &self.structures[place])
    }

    pub(crate) fn note(&mut self, structure: Remembered) {
        match self.place_of(structure.id) {
            Ok(place) => self.structures[place] = structure,
            Err(place) => self.structures.insert(place, structure),
        }
    }

    pub(crate) fn forget(&mut self, id: EntityId) {
        if let Ok(place) = self.place_of(id) {
            self.structures.remove(place);
        }
    }

    fn place_of(&self, id: EntityId) -> Result<usize, usize> {
        self.structures.binary_search_by_key(&id, |structure| structure.id)
    }
}
