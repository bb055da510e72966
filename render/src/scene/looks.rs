//! What the renderer needs to know about each type of entity and each owner.

use glam::{Vec2, Vec3};
use ic_protocol::{CELL, Class, KindId, KindInfo, MatchInfo, MatchSetup, PlayerId};

use super::Instance;
use crate::models::{Library, Model};
use crate::palette::Rgb;

/// The height at which aircraft fly, in cells.
pub(crate) const FLIGHT_HEIGHT: f32 = 1.6;

/// Lengths are in cells.
#[derive(Clone, Copy)]
pub(crate) struct Look {
    pub(crate) model: Model,
    pub(crate) class: Class,
    /// Half a structure's footprint, or a unit's radius both ways.
    pub(crate) half_size: Vec2,
    pub(crate) height: f32,
    pub(crate) range: f32,
    pub(crate) harvests: bool,
    pub(crate) seats: u8,
}

impl Look {
    fn new(kind: &KindInfo, library: &Library) -> Self {
        let model = Model::of(kind);
        let half_size = match kind.class {
            Class::Structure => {
                Vec2::from(kind.footprint.map(|side| side.clamp(1, 8).into())) / 2.0
            }
            _ => Vec2::splat((kind.radius as f32 / CELL as f32).clamp(0.15, 2.0)),
        };
        Self {
            model,
            class: kind.class,
            half_size,
            height: library.height(model),
            range: kind.range as f32 / CELL as f32,
            harvests: kind.abilities.harvests,
            seats: kind.abilities.seats,
        }
    }

    pub(crate) fn is_structure(&self) -> bool {
        self.class == Class::Structure
    }

    /// The height of its underside.
    pub(crate) fn altitude(&self) -> f32 {
        if self.class == Class::Aircraft { FLIGHT_HEIGHT } else { 0.0 }
    }

    /// It at rest. A structure always faces south, whatever `facing` is.
    pub(crate) fn instance(&self, place: Vec2, facing: f32, tint: Rgb) -> Instance {
        let facing = if self.is_structure() { 0.0 } else { facing };
        let mut instance = Instance::new(place.extend(self.altitude()), facing, tint);
        if self.model == Model::PlainStructure {
            instance.scale = Vec3::from((self.half_size * 2.0, self.half_size.min_element() + 0.5));
        }
        instance
    }
}

pub(crate) struct Looks {
    kinds: Vec<Look>,
    setup: MatchSetup,
}

impl Looks {
    pub(crate) fn new(info: &MatchInfo, library: &Library) -> Self {
        let kinds = info.catalogue.iter().map(|(_, kind)| Look::new(kind, library)).collect();
        Self { kinds, setup: info.setup.clone() }
    }

    pub(crate) fn get(&self, kind: KindId) -> Option<&Look> {
        self.kinds.get(usize::from(kind.0))
    }

    pub(crate) fn colour(&self, owner: PlayerId) -> Rgb {
        self.setup.colour(owner).rgb
    }

    pub(crate) fn is_hostile(&self, seat: PlayerId, owner: PlayerId) -> bool {
        owner != PlayerId::NEUTRAL && !self.setup.allied(seat, owner)
    }
}
