//! Finds the entities near a point. Rebuilt every tick by a counting sort over cells, so that the
//! entities of a row of cells lie side by side in memory.

use ic_protocol::{Activity, Angle, Class, KindId};

use super::{NEUTRAL_SIDE, World};
use crate::math::{Area, Cell, Point, Size};
use crate::rules::Kind;
use crate::state::{Entity, Job};

/// Cells along each side of a block, as a power of two.
const BLOCK_SHIFT: i32 = 2;

/// How a body takes part in jostling.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Motion {
    /// A structure or crate.
    #[default]
    Fixed,
    Moving,
    /// Gives way.
    Idle,
    /// Fighting or mining, and makes room only for others that are.
    Busy,
    /// Never gives way.
    Planted,
}

impl Motion {
    #[inline]
    pub(crate) fn of(entity: &Entity, kind: &Kind) -> Self {
        match entity.activity {
            _ if !kind.class.is_unit() => Self::Fixed,
            Activity::Moving => Self::Moving,
            _ if entity.task.job == Job::Hold => Self::Planted,
            Activity::Unloading => Self::Planted,
            Activity::Attacking | Activity::Harvesting => Self::Busy,
            _ => Self::Idle,
        }
    }
}

/// Only units of one layer get in each other's way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Layer {
    #[default]
    Scenery,
    Ground,
    Air,
}

/// The little of an entity that its neighbours need.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Body {
    pub position: Point,
    pub slot: u16,
    pub kind: KindId,
    pub side: u8,
    pub facing: Angle,
    pub motion: Motion,
    pub layer: Layer,
    /// The length of its last step.
    pub speed: u8,
    /// In fours of world units.
    pub quarter_radius: u8,
}

impl Body {
    #[inline]
    pub(crate) fn radius(&self) -> i32 {
        i32::from(self.quarter_radius) * 4
    }
}

pub(crate) struct SpatialIndex {
    size: Size,
    /// By cell, then by slot.
    bodies: Vec<Body>,
    /// Where each cell's bodies begin, and one more entry for where the last cell's end.
    starts: Vec<u16>,
    blocks: Size,
    /// For each block of cells, a bit for each side that has something in it.
    sides_present: Vec<u32>,
}

impl SpatialIndex {
    pub(super) fn new(size: Size, capacity: usize) -> Self {
        let blocks = Size {
            width: (size.width >> BLOCK_SHIFT) + 1,
            height: (size.height >> BLOCK_SHIFT) + 1,
        };
        Self {
            size,
            bodies: Vec::with_capacity(capacity),
            starts: vec![0; size.cell_count() + 1],
            blocks,
            sides_present: vec![0; blocks.cell_count()],
        }
    }

    pub(crate) fn bodies(&self) -> &[Body] {
        &self.bodies
    }

    /// Visits every body whose middle is within `reach` of `point` along both axes, and some more.
    #[inline]
    pub(crate) fn for_each_near<'a>(
        &'a self,
        point: Point,
        reach: i32,
        mut visit: impl FnMut(&'a Body),
    ) {
        let Area { first, last } = self.cells_near(point, reach);
        for y in first.y..last.y + 1 {
            let start = self.starts[self.size.index(Cell::new(first.x, y))];
            let end = self.starts[self.size.index(Cell::new(last.x, y)) + 1];
            self.bodies[start.into()..end.into()].iter().for_each(&mut visit);
        }
    }

    /// False only when [`Self::for_each_near`] would find no enemy of `side`. Much quicker.
    #[inline]
    pub(crate) fn may_have_enemy_near(&self, side: u8, point: Point, reach: i32) -> bool {
        let Area { first, last } = self.cells_near(point, reach);
        let (first, last) = (block_of(first), block_of(last));
        let present = (first.y..last.y + 1).fold(0, |present, y| {
            let row =
                self.blocks.index(Cell::new(first.x, y))..=self.blocks.index(Cell::new(last.x, y));
            self.sides_present[row].iter().fold(present, |present, sides| present | sides)
        });
        present & !(1 << side | 1 << NEUTRAL_SIDE) != 0
    }

    #[inline]
    fn cells_near(&self, point: Point, reach: i32) -> Area {
        let reach = Point::new(reach, reach);
        self.size.clip(Area { first: (point - reach).cell(), last: (point + reach).cell() })
    }
}

#[inline]
fn block_of(cell: Cell) -> Cell {
    Cell::new(cell.x >> BLOCK_SHIFT, cell.y >> BLOCK_SHIFT)
}

impl World {
    pub(crate) fn rebuild_spatial_index(&mut self) {
        let index = &mut self.spatial;
        let entities =
            self.state.entities.slots.iter().enumerate().filter(|(_, entity)| entity.is_on_map());
        index.starts.fill(0);
        index.sides_present.fill(0);
        for (_, entity) in entities.clone() {
            index.starts[index.size.index(entity.position.cell())] += 1;
        }
        let mut total = 0;
        for start in &mut index.starts {
            total += *start;
            *start = total;
        }
        index.bodies.resize(total.into(), Body::default());
        // Each entry is now its cell's end. Filling backwards leaves it at the cell's start.
        for (slot, entity) in entities.rev() {
            let (kind, cell) = (&self.rules[entity.kind], entity.position.cell());
            let side = self.sides[entity.owner.index()];
            let start = &mut index.starts[index.size.index(cell)];
            *start -= 1;
            index.bodies[usize::from(*start)] = Body {
                position: entity.position,
                slot: slot as u16,
                kind: entity.kind,
                side,
                facing: entity.facing,
                motion: Motion::of(entity, kind),
                layer: match kind.class {
                    Class::Structure | Class::Crate => Layer::Scenery,
                    Class::Infantry | Class::Vehicle => Layer::Ground,
                    _ => Layer::Air,
                },
                speed: entity.last_step().rough_length().min(255) as u8,
                quarter_radius: (kind.radius / 4) as u8,
            };
            index.sides_present[index.blocks.index(block_of(cell))] |= 1 << side;
        }
    }
}
