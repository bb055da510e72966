//! Cells, rectangles of cells, and their places in per-cell lists.

use ic_protocol::{CELL, CellPos, Terrain};

use super::Point;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cell {
    pub x: i32,
    pub y: i32,
}

impl Cell {
    #[inline]
    pub(crate) const fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }

    #[inline]
    pub(crate) fn offset(self, east: i32, south: i32) -> Self {
        Self::new(self.x + east, self.y + south)
    }

    /// Its north-west corner.
    #[inline]
    pub(crate) fn corner(self) -> Point {
        Point::new(self.x * CELL, self.y * CELL)
    }

    #[inline]
    pub(crate) fn centre(self) -> Point {
        self.corner() + Point::new(CELL / 2, CELL / 2)
    }

    /// In cells.
    #[inline]
    pub(crate) fn distance_squared(self, other: Self) -> i32 {
        (self.x - other.x).pow(2) + (self.y - other.y).pow(2)
    }

    /// The square that reaches `cells` to every side.
    #[inline]
    pub(crate) fn around(self, cells: i32) -> Area {
        Area { first: self, last: self }.grown(cells)
    }
}

impl From<CellPos> for Cell {
    fn from(cell: CellPos) -> Self {
        Self::new(cell.x.into(), cell.y.into())
    }
}

impl From<Cell> for CellPos {
    fn from(cell: Cell) -> Self {
        Self { x: cell.x as i16, y: cell.y as i16 }
    }
}

/// A rectangle of cells that includes both corners.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Area {
    pub first: Cell,
    pub last: Cell,
}

impl Area {
    #[inline]
    pub(crate) fn grown(self, cells: i32) -> Self {
        Self { first: self.first.offset(-cells, -cells), last: self.last.offset(cells, cells) }
    }

    #[inline]
    pub(crate) fn contains(self, cell: Cell) -> bool {
        (self.first.x..=self.last.x).contains(&cell.x)
            && (self.first.y..=self.last.y).contains(&cell.y)
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.first.x <= other.last.x
            && other.first.x <= self.last.x
            && self.first.y <= other.last.y
            && other.first.y <= self.last.y
    }

    /// Row by row.
    #[inline]
    pub(crate) fn cells(self) -> impl Iterator<Item = Cell> + Clone {
        let Self { first, last } = self;
        (first.y..last.y + 1).flat_map(move |y| (first.x..last.x + 1).map(move |x| Cell::new(x, y)))
    }

    /// The cells that surround it.
    pub(crate) fn ring(self) -> impl Iterator<Item = Cell> {
        let Self { first, last } = self.grown(1);
        let rows =
            (first.x..=last.x).flat_map(move |x| [Cell::new(x, last.y), Cell::new(x, first.y)]);
        let columns =
            (first.y + 1..last.y).flat_map(move |y| [Cell::new(first.x, y), Cell::new(last.x, y)]);
        rows.chain(columns)
    }

    /// The cell just south of its middle column.
    pub(crate) fn door(self) -> Cell {
        Cell::new((self.first.x + self.last.x + 1) / 2, self.last.y + 1)
    }
}

/// A map's extent in cells. An index into a per-cell list always fits a `u16`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Size {
    pub width: i32,
    pub height: i32,
}

impl Size {
    pub(crate) fn of(terrain: &Terrain) -> Self {
        Self { width: terrain.width.into(), height: terrain.height.into() }
    }

    pub(crate) fn cell_count(self) -> usize {
        (self.width * self.height) as usize
    }

    pub(crate) fn area(self) -> Area {
        Area { first: Cell::new(0, 0), last: Cell::new(self.width - 1, self.height - 1) }
    }

    pub(crate) fn middle(self) -> Point {
        Point::new(self.width * CELL / 2, self.height * CELL / 2)
    }

    #[inline]
    pub(crate) fn contains(self, cell: Cell) -> bool {
        (0..self.width).contains(&cell.x) && (0..self.height).contains(&cell.y)
    }

    /// `cell` must be on the map.
    #[inline]
    pub(crate) fn index(self, cell: Cell) -> usize {
        debug_assert!(self.contains(cell), "{cell:?} is off the map");
        (cell.y * self.width + cell.x) as usize
    }

    #[inline]
    pub(crate) fn cell(self, index: usize) -> Cell {
        Cell::new(index as i32 % self.width, index as i32 / self.width)
    }

    /// The part of `area` that is on the map.
    #[inline]
    pub(crate) fn clip(self, area: Area) -> Area {
        Area {
            first: Cell::new(area.first.x.max(0), area.first.y.max(0)),
            last: Cell::new(area.last.x.min(self.width - 1), area.last.y.min(self.height - 1)),
        }
    }

    /// The nearest point that is no closer to the map's edge than the middle of a cell.
    #[inline]
    pub(crate) fn confine(self, point: Point) -> Point {
        point.clamp(self.area().first.centre(), self.area().last.centre())
    }
}
