//! The unfinished matches that the menu leads back into.

use std::fs;
use std::path::{Path, PathBuf};

use ic_client::screens::{Destination, Place};

use super::{read_link, write_link};

/// A solo match has a file of its own, so that it cannot replace the only way into a room.
pub(crate) struct WaysBack {
    room: Slot,
    solo: Slot,
}

struct Slot {
    path: PathBuf,
    place: Option<Place>,
}

impl WaysBack {
    pub(super) fn load(data_dir: &Path) -> Self {
        let [room, solo] = ["open-match", "open-solo"]
            .map(|name| data_dir.join(name))
            .map(|path| Slot { place: read_link(&path), path });
        Self { room, solo }
    }

    /// A room's first.
    pub(crate) fn places(&self) -> Vec<Place> {
        [&self.room, &self.solo].into_iter().filter_map(|slot| slot.place.clone()).collect()
    }

    /// A room takes the place of a solo match too, which the library still leads into.
    pub(crate) fn set(&mut self, place: Place) {
        let slot = if let Destination::Resume(_) = place.destination {
            self.room.forget(&place);
            &mut self.solo
        } else {
            self.solo.place.clone().iter().for_each(|solo| self.solo.forget(solo));
            &mut self.room
        };
        write_link(&slot.path, slot.place.insert(place)).ok();
    }

    pub(crate) fn forget(&mut self, place: &Place) {
        self.room.forget(place);
        self.solo.forget(place);
    }
}

impl Slot {
    fn forget(&mut self, place: &Place) {
        self.place.take_if(|own| own == place);
        // Another window may have begun a later match, which stays.
        if read_link(&self.path).as_ref() == Some(place) {
            fs::remove_file(&self.path).ok();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solo_match_leaves_the_way_into_a_room() {
        let dir = tempfile::tempdir().unwrap();
        let room: Place = "http://127.0.0.1:9/#IRON-7K3M".parse().unwrap();
        let solo = Place::here(Destination::Resume(ic_protocol::MatchId([7; 16])));
        let mut ways = WaysBack::load(dir.path());
        ways.set(room.clone());
        ways.set(solo.clone());
        assert_eq!(WaysBack::load(dir.path()).places(), [room.clone(), solo.clone()]);
        ways.forget(&room);
        assert_eq!(WaysBack::load(dir.path()).places(), [solo]);
        ways.set(room.clone());
        assert_eq!(WaysBack::load(dir.path()).places(), [room]);
    }
}
