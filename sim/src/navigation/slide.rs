//! Keeps a moving unit out of blocked cells.

use ic_protocol::CELL;

use super::Grid;
use crate::math::Point;

/// Less than half a cell, so that the largest unit still fits a gap of one.
const MAX_CLEARANCE: i32 = 420;
const EVERY_EXIT: u8 = 0xff;

impl Grid {
    /// Where a unit on an open cell ends up after a `step` of under a cell, sliding along walls.
    #[inline]
    pub(crate) fn slide(&self, from: Point, step: Point, radius: i32) -> Point {
        let mut to = from + step;
        if self.exits[self.size.index(from.cell())] != EVERY_EXIT {
            if !self.is_open(Point::new(to.x, from.y).cell()) {
                to.x = from.x;
            }
            if !self.is_open(to.cell()) {
                to.y = from.y;
            }
        }
        if self.exits[self.size.index(to.cell())] == EVERY_EXIT {
            return to;
        }
        self.keep_clear(to, radius.min(MAX_CLEARANCE))
    }

    /// Moves `position` within its cell until no blocked cell is nearer than `clearance`.
    fn keep_clear(&self, position: Point, clearance: i32) -> Point {
        let cell = position.cell();
        let from_centre = position - cell.centre();
        let side = |offset: i32| if offset < 0 { -1 } else { 1 };
        let (east, south) = (side(from_centre.x), side(from_centre.y));
        // The gaps to the cell's nearest two edges.
        let mut gap = Point::new(CELL / 2 - from_centre.x.abs(), CELL / 2 - from_centre.y.abs());
        let wall_beside = !self.is_open(cell.offset(east, 0));
        let wall_ahead = !self.is_open(cell.offset(0, south));
        if wall_beside {
            gap.x = gap.x.max(clearance);
        }
        if wall_ahead {
            gap.y = gap.y.max(clearance);
        }
        if gap.is_within(clearance - 4) && !self.is_open(cell.offset(east, south)) {
            // Corners are round, so that a unit which grazes one rolls past it.
            gap += Point::new(1, 1);
            gap = gap.scaled(clearance, gap.length());
        }
        cell.centre() + Point::new((CELL / 2 - gap.x) * east, (CELL / 2 - gap.y) * south)
    }
}
