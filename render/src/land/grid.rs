//! The map's size in cells.

use std::ops::Range;

use glam::IVec2;
use ic_protocol::limits::MAX_MAP_CELLS;
use ic_protocol::{CellPos, Terrain, Tile};

use crate::lens::Lens;

/// The steps to a cell's four neighbours.
pub(crate) const SIDES: [IVec2; 4] = [IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y, IVec2::X];

/// A map's size, held within bounds whatever a file claims.
#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub(crate) width: i32,
    pub(crate) height: i32,
}

impl Grid {
    pub(crate) fn of(terrain: &Terrain) -> Self {
        let side = |cells: u16| i32::from(cells.clamp(1, MAX_MAP_CELLS));
        Self { width: side(terrain.width), height: side(terrain.height) }
    }

    pub(crate) fn size(self) -> [u32; 2] {
        [self.width, self.height].map(i32::cast_unsigned)
    }

    pub(crate) fn cell_count(self) -> usize {
        (self.width * self.height) as usize
    }

    pub(crate) fn index(self, cell: IVec2) -> Option<usize> {
        let is_on_map = (0..self.width).contains(&cell.x) && (0..self.height).contains(&cell.y);
        is_on_map.then(|| (cell.y * self.width + cell.x) as usize)
    }

    /// Every cell, row by row.
    pub(crate) fn cells(self) -> impl Iterator<Item = IVec2> {
        (0..self.height).flat_map(move |y| (0..self.width).map(move |x| IVec2::new(x, y)))
    }

    /// The tile on `cell`, or on the nearest cell of the map.
    pub(crate) fn tile(self, terrain: &Terrain, cell: IVec2) -> Tile {
        let (x, y) = (cell.x.clamp(0, self.width - 1), cell.y.clamp(0, self.height - 1));
        terrain.tile(CellPos { x: x as i16, y: y as i16 }).unwrap_or(Tile::Grass)
    }

    /// Each row within `margin` cells of the view, with its columns that are.
    pub(crate) fn rows_in_view(
        self,
        lens: &Lens,
        margin: f32,
    ) -> impl Iterator<Item = (i32, Range<i32>)> {
        let cells = move |low: f32, high: f32, limit: i32| {
            let start = ((low - margin) as i32).clamp(0, limit);
            start..((high + margin + 1.0) as i32).clamp(start, limit)
        };
        cells(lens.area.min.y, lens.area.max.y, self.height).map(move |y| {
            let (west, east) = lens.span(y as f32);
            (y, cells(west, east, self.width))
        })
    }
}
