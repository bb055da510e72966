//! What a seat may know of other entities. Orders and units act on nothing else.

use ic_protocol::{EntityId, KindId, PlayerId};

use super::World;
use crate::fog::FogProvider;
use crate::math::Point;
use crate::state::Entity;

#[derive(Clone, Copy)]
pub(crate) struct Sighting {
    pub kind: KindId,
    pub owner: PlayerId,
    pub position: Point,
}

impl World {
    /// Whether `seat`, one of the match's, sees an entity that is on the map.
    #[inline]
    pub(crate) fn sees(&self, seat: PlayerId, entity: &Entity) -> bool {
        self.are_allies(seat, entity.owner)
            || self.state.fog.sees(
                self.side(seat),
                self.size(),
                &self.rules[entity.kind],
                entity.position,
            )
    }

    /// An entity that `seat` sees or remembers. A remembered one may be gone.
    pub(crate) fn sighting(&self, seat: PlayerId, id: EntityId) -> Option<Sighting> {
        if let Some(entity) =
            self.state.entities.on_map(id).filter(|entity| self.sees(seat, entity))
        {
            return Some(Sighting {
                kind: entity.kind,
                owner: entity.owner,
                position: entity.position,
            });
        }
        let old = self.state.memories[usize::from(self.side(seat))].structure(id)?;
        Some(Sighting { kind: old.kind, owner: old.owner, position: old.position })
    }

    /// Whether fog hides nothing from `seat`: a spectator, or one with nothing left to play for.
    pub(crate) fn shows_everything_to(&self, seat: PlayerId) -> bool {
        !self.seats().any(|other| self.are_allies(seat, other) && self.is_playing(other))
    }
}
