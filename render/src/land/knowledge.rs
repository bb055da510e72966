//! What the latest view said about each cell.

use glam::{IVec2, Vec2};
use ic_protocol::{Cell, Fog, View};

use super::Grid;
use crate::lens::to_cells;
use crate::models::Model;
use crate::palette::Rgba;
use crate::scene::Looks;

pub(crate) struct Knowledge {
    pub(crate) grid: Grid,
    cells: Vec<Cell>,
    structures: Vec<Footprint>,
    /// For each cell: in sight, explored, ore and built on, as `survey.wgsl` takes them.
    texels: Vec<Rgba>,
    /// The texels are older than the cells or the structures.
    is_stale: bool,
}

#[derive(Clone, Copy, PartialEq)]
struct Footprint {
    corner: IVec2,
    size: IVec2,
    is_wall: bool,
}

/// How worn the ground is under a wall, which also marks the cell as one.
const UNDER_WALL: u8 = 150;

impl Knowledge {
    pub(crate) fn new(grid: Grid) -> Self {
        Self {
            grid,
            cells: vec![Cell::default(); grid.cell_count()],
            structures: Vec::new(),
            texels: vec![[0; 4]; grid.cell_count()],
            is_stale: true,
        }
    }

    pub(crate) fn observe(&mut self, view: &View, looks: &Looks) {
        let count = self.cells.len().min(view.cells.len());
        if self.cells[..count] != view.cells[..count] {
            self.cells[..count].copy_from_slice(&view.cells[..count]);
            self.is_stale = true;
        }
        let structures = view.entities.iter().filter_map(|entity| {
            let look = looks.get(entity.kind).filter(|look| look.is_structure())?;
            Some(Footprint {
                corner: (to_cells(entity.position) - look.half_size).round().as_ivec2(),
                size: (look.half_size * 2.0).as_ivec2(),
                is_wall: look.model == Model::Wall,
            })
        });
        if !structures.clone().eq(self.structures.iter().copied()) {
            self.structures.clear();
            self.structures.extend(structures);
            self.is_stale = true;
        }
    }

    /// Brings the texels up to date, and returns them if that changed anything.
    pub(crate) fn refresh(&mut self) -> Option<&[Rgba]> {
        if !std::mem::take(&mut self.is_stale) {
            return None;
        }
        for (texel, cell) in self.texels.iter_mut().zip(&self.cells) {
            let is_at_least = |fog: Fog| if cell.fog() >= fog { 255 } else { 0 };
            let ore = if cell.ore() > 0 { 135 + cell.ore() * 8 } else { 0 };
            *texel = [is_at_least(Fog::Visible), is_at_least(Fog::Explored), ore, 0];
        }
        for Footprint { corner, size, is_wall } in &self.structures {
            let cells = Grid { width: size.x, height: size.y }.cells();
            for index in cells.filter_map(|cell| self.grid.index(corner + cell)) {
                self.texels[index][3] = if *is_wall { UNDER_WALL } else { 255 };
            }
        }
        Some(&self.texels)
    }

    /// Off the map, a cell is shrouded and nothing can be built on it.
    pub(crate) fn cell(&self, cell: IVec2) -> Cell {
        self.grid.index(cell).map_or(Cell::default(), |index| self.cells[index])
    }

    pub(crate) fn fog_at(&self, point: Vec2) -> Fog {
        self.cell(point.as_ivec2()).fog()
    }

    pub(crate) fn is_built_on(&self, cell: IVec2) -> bool {
        self.grid.index(cell).is_some_and(|index| self.texels[index][3] > 0)
    }

    pub(crate) fn has_wall(&self, cell: IVec2) -> bool {
        self.grid.index(cell).is_some_and(|index| self.texels[index][3] == UNDER_WALL)
    }
}
