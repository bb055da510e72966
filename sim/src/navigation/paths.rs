//! The flow fields in use. All units bound for one goal share its field.
//!
//! A budget of cells limits each tick's searching, so how far each search has come affects the
//! game. That much is state; the fields themselves are rebuilt from it.

use serde::{Deserialize, Serialize};

use super::Grid;
use super::field::Field;
use crate::math::{Area, Cell, Point, Size};

const MIN_FIELDS: usize = 96;
/// A larger map has more goals in use at once, and each costs more to search again.
const CELLS_PER_FIELD: usize = 384;
const MIN_BUDGET_CELLS: usize = 16_384;
/// How far along its way a unit looks for a point that it can head straight for.
const LOOK_AHEAD_CELLS: usize = 12;

/// The saved part of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Search {
    /// A cell's index.
    pub goal: u16,
    /// The cost that it has been searched up to. Zero means that it has to start afresh.
    pub horizon: u16,
    pub last_used_tick: u32,
}

impl Search {
    fn repeat(&self, field: &mut Field, grid: &Grid) -> Option<()> {
        field.start(self.goal);
        while field.horizon() < self.horizon {
            if field.is_finished() {
                return None;
            }
            field.advance(grid);
        }
        Some(())
    }
}

pub(crate) struct Paths {
    /// Each belongs to the field at the same place.
    searches: Vec<Search>,
    fields: Vec<Field>,
    tick: u32,
    budget_cells: u32,
}

impl Paths {
    pub(crate) fn new(size: Size) -> Self {
        let count = (size.cell_count() / CELLS_PER_FIELD).max(MIN_FIELDS);
        let fields = (0..count).map(|_| Field::new(size)).collect();
        Self { searches: Vec::with_capacity(count), fields, tick: 0, budget_cells: 0 }
    }

    pub(crate) fn searches(&self) -> &[Search] {
        &self.searches
    }

    /// Repeats saved searches. `None` when they cannot have come from this grid.
    pub(crate) fn resume(&mut self, grid: &Grid, searches: &[Search]) -> Option<()> {
        for (place, search) in searches.iter().enumerate() {
            let field = self.fields.get_mut(place)?;
            grid.exits.get(usize::from(search.goal))?;
            search.repeat(field, grid)?;
            self.searches.push(*search);
        }
        Some(())
    }

    /// Whether one field, a different one for each `turn`, is what a restore would make of it.
    pub(crate) fn is_fresh(&self, grid: &Grid, turn: u32) -> bool {
        let place = turn as usize % self.searches.len().max(1);
        self.searches.get(place).filter(|search| search.horizon > 0).is_none_or(|search| {
            let mut rebuilt = Field::new(grid.size);
            search.repeat(&mut rebuilt, grid).is_some() && rebuilt.agrees_with(&self.fields[place])
        })
    }

    /// The budget covers at least one whole map, so the first to ask never waits long.
    pub(crate) fn begin_tick(&mut self, tick: u32, size: Size) {
        self.tick = tick;
        self.budget_cells = size.cell_count().max(MIN_BUDGET_CELLS) as u32;
    }

    /// Discards the searches that a structure appearing or vanishing on `footprint` would alter.
    pub(crate) fn invalidate(&mut self, size: Size, footprint: Area) {
        for (search, field) in self.searches.iter_mut().zip(&self.fields) {
            if search.horizon > 0 && field.touches(size, footprint.grown(1)) {
                search.horizon = 0;
            }
        }
    }

    /// The furthest point on the way from `from` to `goal` that is in a straight line, leaning
    /// towards `aim`. `None` when this tick's budget runs out first.
    pub(crate) fn waypoint(
        &mut self,
        grid: &Grid,
        from: Point,
        goal: Cell,
        aim: Cell,
    ) -> Option<Point> {
        let field = self.field_reaching(grid, from.cell(), goal)?;
        let mut way = [from.cell(); LOOK_AHEAD_CELLS];
        let mut cell = from.cell();
        for next in &mut way {
            cell = field.downhill(grid, cell, aim).unwrap_or(cell);
            *next = cell;
        }
        let ahead = [11, 8, 5, 3, 2, 1].into_iter().map(|steps| way[steps].centre());
        Some(
            ahead
                .into_iter()
                .find(|&point| grid.is_line_open(from, point))
                .unwrap_or(way[0].centre()),
        )
    }

    fn field_reaching(&mut self, grid: &Grid, from: Cell, goal: Cell) -> Option<&Field> {
        let goal = grid.size.index(goal) as u16;
        let place = match self.searches.iter().position(|search| search.goal == goal) {
            Some(place) => place,
            None if self.budget_cells > 0 => self.claim(goal),
            None => return None,
        };
        let (search, field) = (&mut self.searches[place], &mut self.fields[place]);
        search.last_used_tick = self.tick;
        if search.horizon == 0 {
            if self.budget_cells == 0 {
                return None;
            }
            field.start(goal);
            // Wiping a field is work too.
            self.budget_cells = self.budget_cells.saturating_sub(grid.exits.len() as u32 / 256);
        }
        let from = grid.size.index(from);
        while !field.knows(from) {
            if self.budget_cells == 0 || field.is_finished() {
                return None;
            }
            self.budget_cells = self.budget_cells.saturating_sub(field.advance(grid));
            search.horizon = field.horizon();
        }
        Some(field)
    }

    /// Takes a free field, or else the one that has gone unused for longest.
    fn claim(&mut self, goal: u16) -> usize {
        let search = Search { goal, horizon: 0, last_used_tick: self.tick };
        if self.searches.len() < self.fields.len() {
            self.searches.push(search);
            return self.searches.len() - 1;
        }
        let place = (0..self.searches.len())
            .min_by_key(|&place| self.searches[place].last_used_tick)
            .unwrap_or(0);
        self.searches[place] = search;
        place
    }
}

#[cfg(test)]
mod tests {
    use ic_protocol::MapChoice;

    use super::*;

    #[test]
    fn a_tick_searches_little_more_than_one_map_and_everybody_gets_a_turn() {
        let map = crate::load_map(&MapChoice::Generated { seed: 1, seats: 16 }).unwrap();
        let grid = Grid::new(&map);
        let cells = grid.size.cell_count();
        let mut paths = Paths::new(grid.size);
        let from = Cell::from(map.starts[0]).centre();
        let mut waiting: Vec<Cell> = map.starts[1..].iter().map(|&start| start.into()).collect();
        let mut known = 0;
        for tick in 1..=waiting.len() as u32 {
            paths.begin_tick(tick, grid.size);
            waiting.retain(|&goal| paths.waypoint(&grid, from, goal, goal).is_none());
            let count = |field: &Field| (0..cells).filter(|&cell| field.knows(cell)).count();
            let before = std::mem::replace(&mut known, paths.fields.iter().map(count).sum());
            assert!(known - before < cells * 101 / 100);
        }
        assert!(known > 3 * cells, "the searches would have fitted into too few ticks");
        assert_eq!(waiting, []);
    }
}
