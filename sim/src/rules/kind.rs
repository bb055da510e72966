//! One type of entity, with every name resolved.

use ic_protocol::{CELL, Class, KindId, Munition, QueueKind};

use super::schema::{Armour, KindEntry, Trait};
use crate::math::{Area, Cell, Point};

pub(crate) const MAX_KINDS: usize = 32;
/// Neighbour searches rely on no unit being larger.
pub(crate) const MAX_RADIUS: i32 = CELL / 2;
pub(crate) const MAX_SIGHT_CELLS: u8 = 15;
pub(crate) const ARMOURS: usize = 5;

#[derive(Debug)]
pub(crate) struct Kind {
    pub id: KindId,
    pub class: Class,
    pub armour: Armour,
    pub queue: Option<QueueKind>,
    pub requires: Vec<KindId>,
    pub produces: Vec<QueueKind>,
    pub cost: u32,
    pub build_ticks: u32,
    pub power: i32,
    pub health: u16,
    pub sight_cells: u8,
    /// Half a structure's footprint in world units; zero for anything else.
    pub half_size: Point,
    pub radius: i32,
    pub speed: i32,
    pub turn_rate: u8,
    /// Zero when the weapon is fixed to the body.
    pub turret_turn_rate: u8,
    pub weapon: Option<Weapon>,
    pub comes_with: Option<KindId>,
    pub deploys_into: Option<KindId>,
    pub ore_capacity: u8,
    pub seats: u8,
    pub income: u32,
    pub(super) trait_bits: u8,
    pub(super) text: Text,
}

/// What only the screens need.
#[derive(Debug)]
pub(super) struct Text {
    pub key: String,
    pub description: String,
    pub strong_against: String,
    pub weak_against: String,
}

impl From<&KindEntry> for Text {
    fn from(entry: &KindEntry) -> Self {
        Self {
            key: entry.key.clone(),
            description: entry.description.clone(),
            strong_against: entry.strong_against.clone(),
            weak_against: entry.weak_against.clone(),
        }
    }
}

impl Kind {
    #[inline]
    pub(crate) fn has(&self, wanted: Trait) -> bool {
        self.trait_bits & 1 << wanted as u8 != 0
    }

    #[inline]
    pub(crate) fn is_structure(&self) -> bool {
        self.class == Class::Structure
    }

    #[inline]
    pub(crate) fn is_ground_unit(&self) -> bool {
        matches!(self.class, Class::Infantry | Class::Vehicle)
    }

    #[inline]
    pub(crate) fn flies(&self) -> bool {
        self.class == Class::Aircraft
    }

    pub(crate) fn harvests(&self) -> bool {
        self.ore_capacity > 0
    }

    pub(crate) fn makes_units(&self) -> bool {
        self.produces
            .iter()
            .any(|queue| !matches!(queue, QueueKind::Structures | QueueKind::Defences))
    }

    /// Whether units come to or leave by the cell south of it, which must then stay open.
    pub(crate) fn has_door(&self) -> bool {
        self.makes_units() || self.has(Trait::Refines)
    }

    #[inline]
    pub(crate) fn can_hit(&self, target: &Self) -> bool {
        self.weapon.as_ref().is_some_and(|weapon| weapon.percent_against(target) > 0)
    }

    /// The cells under a structure whose middle is at `position`.
    #[inline]
    pub(crate) fn footprint(&self, position: Point) -> Area {
        let last = position + self.half_size - Point::new(1, 1);
        Area { first: (position - self.half_size).cell(), last: last.cell() }
    }

    /// The middle of a structure whose north-west cell is `corner`.
    pub(crate) fn middle(&self, corner: Cell) -> Point {
        corner.corner() + self.half_size
    }

    /// The way from `from` to the nearest part of a structure at `position`, or to a unit's middle.
    #[inline]
    pub(crate) fn offset_from(&self, from: Point, position: Point) -> Point {
        from.clamp(position - self.half_size, position + self.half_size) - from
    }
}

#[derive(Debug)]
pub(crate) struct Weapon {
    pub munition: Munition,
    pub damage: u32,
    pub reload_ticks: u8,
    pub range: i32,
    pub min_range: i32,
    pub speed: i32,
    pub splash: i32,
    /// Percentages of the damage, indexed by [`Armour`].
    pub versus: [u8; ARMOURS],
}

impl Weapon {
    #[inline]
    pub(crate) fn percent_against(&self, target: &Kind) -> u32 {
        if target.class == Class::Crate { 0 } else { self.versus[target.armour as usize].into() }
    }

    /// Whether a target at this offset is neither too far nor too near.
    #[inline]
    pub(crate) fn reaches(&self, offset: Point) -> bool {
        offset.is_within(self.range) && (self.min_range == 0 || !offset.is_within(self.min_range))
    }
}
