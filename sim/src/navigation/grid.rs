//! Which cells are open, and which are connected. All of it follows from terrain and structures.

use std::hint::select_unpredictable;

use ic_protocol::{CELL, MapInfo, Tile};

use crate::math::{Area, Cell, Point, Size};

/// The eight steps to a neighbour, straight ones first. Bit `n` of an exit mask allows step `n`.
pub(super) const STEPS: [(i32, i32); 8] =
    [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)];

const NO_REGION: u16 = 0;
/// A closed-off region with fewer cells is a trap. A larger one may be a base that is walled on purpose.
const MIN_OPEN_REGION_CELLS: u32 = 100;
const REMEMBERED_ANSWERS: usize = 64;

#[derive(Clone, Copy)]
struct Answer {
    wanted: Cell,
    region: u16,
    nearest: Cell,
}

pub(crate) struct Grid {
    pub size: Size,
    open: Vec<bool>,
    buildable: Vec<bool>,
    /// For each cell, the steps that lead to an open cell without cutting a corner.
    pub(super) exits: Vec<u8>,
    /// Cells with equal labels are connected. The numbers themselves mean nothing.
    regions: Vec<u16>,
    /// The number of cells with each label.
    region_cells: Vec<u32>,
    largest_region_cells: u32,
    regions_are_stale: bool,
    flood: Vec<u16>,
    /// A group asks [`Self::nearest_reachable`] the same thing once for each unit.
    answers: [Option<Answer>; REMEMBERED_ANSWERS],
}

impl Grid {
    pub(crate) fn new(map: &MapInfo) -> Self {
        let size = Size::of(&map.terrain);
        let tiles = &map.terrain.tiles;
        let mut grid = Self {
            size,
            open: tiles.iter().map(|tile| tile.is_passable()).collect(),
            buildable: tiles
                .iter()
                .map(|&tile| tile.is_passable() && tile != Tile::Bridge)
                .collect(),
            exits: vec![0; tiles.len()],
            regions: vec![NO_REGION; tiles.len()],
            region_cells: Vec::with_capacity(tiles.len() / 2 + 2),
            largest_region_cells: 0,
            regions_are_stale: true,
            flood: Vec::with_capacity(tiles.len()),
            answers: [None; REMEMBERED_ANSWERS],
        };
        for &cell in &map.ore {
            grid.buildable[size.index(cell.into())] = false;
        }
        grid.find_exits(size.area());
        grid
    }

    #[inline]
    pub(crate) fn is_open(&self, cell: Cell) -> bool {
        self.size.contains(cell) && self.open[self.size.index(cell)]
    }

    /// Whether the ground would bear a structure, whatever stands there now.
    pub(crate) fn is_buildable(&self, cell: Cell) -> bool {
        self.size.contains(cell) && self.buildable[self.size.index(cell)]
    }

    /// [`Self::is_buildable`] for every cell.
    pub(crate) fn buildable(&self) -> &[bool] {
        &self.buildable
    }

    /// Puts a structure on buildable ground or takes it off.
    pub(crate) fn set_blocked(&mut self, footprint: Area, blocked: bool) {
        for cell in footprint.cells() {
            self.open[self.size.index(cell)] = !blocked;
        }
        self.find_exits(footprint.grown(1));
        self.regions_are_stale = true;
    }

    /// Whether it has the open cells, exits and regions of a grid that was just built.
    pub(crate) fn agrees_with(&self, rebuilt: &mut Self) -> bool {
        // Both label in the order of the cells, so equal regions have equal numbers.
        let has_equal_regions = self.regions_are_stale || {
            rebuilt.refresh_regions();
            self.regions == rebuilt.regions && self.region_cells == rebuilt.region_cells
        };
        has_equal_regions && self.open == rebuilt.open && self.exits == rebuilt.exits
    }

    fn find_exits(&mut self, area: Area) {
        for cell in self.size.clip(area).cells() {
            let mut exits = 0;
            for (bit, (east, south)) in STEPS.into_iter().enumerate() {
                let crossed =
                    [cell.offset(east, south), cell.offset(east, 0), cell.offset(0, south)];
                exits |= u8::from(crossed.into_iter().all(|cell| self.is_open(cell))) << bit;
            }
            self.exits[self.size.index(cell)] = exits;
        }
    }

    /// How far each of [`STEPS`] moves in a per-cell list.
    #[inline]
    pub(super) fn strides(&self) -> [i32; 8] {
        STEPS.map(|(east, south)| south * self.size.width + east)
    }

    fn refresh_regions(&mut self) {
        if !std::mem::take(&mut self.regions_are_stale) {
            return;
        }
        self.answers.fill(None);
        self.regions.fill(NO_REGION);
        self.region_cells.clear();
        self.region_cells.push(0);
        let strides = self.strides();
        let mut label = NO_REGION;
        for seed in 0..self.open.len() {
            if !self.open[seed] || self.regions[seed] != NO_REGION {
                continue;
            }
            label += 1;
            self.regions[seed] = label;
            self.flood.push(seed as u16);
            let mut cells = 0;
            while let Some(index) = self.flood.pop() {
                cells += 1;
                let exits = self.exits[usize::from(index)];
                for (bit, stride) in strides[..4].iter().enumerate() {
                    let next = (i32::from(index) + stride) as usize;
                    if exits & 1 << bit != 0 && self.regions[next] == NO_REGION {
                        self.regions[next] = label;
                        self.flood.push(next as u16);
                    }
                }
            }
            self.region_cells.push(cells);
        }
        self.largest_region_cells = self.region_cells.iter().copied().max().unwrap_or(0);
    }

    /// How many cells a ground unit on `cell` could reach. `None` if it is blocked, or a trap.
    pub(crate) fn room_at(&mut self, cell: Cell) -> Option<u32> {
        self.refresh_regions();
        let cells = self.region_cells[usize::from(self.region(cell)?)];
        (cells >= MIN_OPEN_REGION_CELLS.min(self.largest_region_cells)).then_some(cells)
    }

    /// `None` for a blocked cell.
    #[inline]
    fn region(&self, cell: Cell) -> Option<u16> {
        self.is_open(cell).then(|| self.regions[self.size.index(cell)])
    }

    /// Whether a ground unit could go from one cell to the other.
    pub(crate) fn connects(&mut self, from: Cell, to: Cell) -> bool {
        self.refresh_regions();
        self.region(from).is_some_and(|region| self.region(to) == Some(region))
    }

    /// The cell nearest to `wanted` that a unit on `from` can reach.
    pub(crate) fn nearest_reachable(&mut self, wanted: Cell, from: Cell) -> Cell {
        self.refresh_regions();
        let Some(region) = self.region(from) else { return from };
        if self.region(wanted) == Some(region) {
            return wanted;
        }
        let place = (self.size.index(wanted) + usize::from(region) * 7) % REMEMBERED_ANSWERS;
        match self.answers[place] {
            Some(old) if old.wanted == wanted && old.region == region => old.nearest,
            _ => {
                let nearest =
                    self.nearest(wanted, |cell| self.region(cell) == Some(region)).unwrap_or(from);
                self.answers[place] = Some(Answer { wanted, region, nearest });
                nearest
            }
        }
    }

    /// The cell nearest to `wanted` that passes `accept`.
    pub(crate) fn nearest(&self, wanted: Cell, accept: impl Fn(Cell) -> bool) -> Option<Cell> {
        let mut best = accept(wanted).then_some((0, wanted));
        for ring in 1..self.size.width.max(self.size.height) {
            if best.is_some_and(|(distance, _)| distance <= ring * ring) {
                break;
            }
            wanted.around(ring - 1).ring().for_each(|cell| {
                let distance = cell.distance_squared(wanted);
                if best.is_none_or(|(least, _)| distance < least) && accept(cell) {
                    best = Some((distance, cell));
                }
            });
        }
        best.map(|(_, cell)| cell)
    }

    /// Whether the straight line between two points on the map crosses only open cells.
    pub(crate) fn is_line_open(&self, from: Point, to: Point) -> bool {
        let (first, last) = (from.cell(), to.cell());
        let (run, rise) = ((to.x - from.x).abs(), (to.y - from.y).abs());
        let inside = from - first.corner();
        let (east_stride, to_column) =
            if to.x > from.x { (1, CELL - inside.x) } else { (-1, inside.x) };
        let (south_stride, to_row) = if to.y > from.y {
            (self.size.width, CELL - inside.y)
        } else {
            (-self.size.width, inside.y)
        };
        // Negative while the line meets the next column before the next row.
        let mut lead = to_column * rise - to_row * run;
        let (mut columns, mut rows) = ((last.x - first.x).abs(), (last.y - first.y).abs());
        let mut index = self.size.index(first) as i32;
        while columns + rows > 0 {
            let sideways = (rows == 0) | ((columns > 0) & (lead < 0));
            index += select_unpredictable(sideways, east_stride, south_stride);
            lead += select_unpredictable(sideways, CELL * rise, -CELL * run);
            columns -= i32::from(sideways);
            rows -= i32::from(!sideways);
            if !self.open[index as usize] {
                return false;
            }
        }
        true
    }
}
