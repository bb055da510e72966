//! One flow field: the cost of the way from each cell to a goal, worked out only as far as needed.

use super::Grid;
use super::grid::STEPS;
use crate::math::{Area, Cell, Size};

/// The cost of each of [`STEPS`]; 7 to 5 is close to the square root of two.
const STEP_COSTS: [u16; 8] = [5, 5, 5, 5, 7, 7, 7, 7];
/// One more than the dearest step, so that the frontier's costs never share a bucket.
const BUCKETS: usize = 8;
const UNREACHED: u16 = u16::MAX;
/// The search ends here, about 13,000 cells from the goal, so that costs cannot overflow.
const MAX_COST: u16 = UNREACHED - 2 * BUCKETS as u16;

/// Dijkstra's search outwards from the goal, in rounds of equal cost, which can stop and resume.
pub(super) struct Field {
    costs: Vec<u16>,
    frontier: [Vec<u16>; BUCKETS],
    /// Every cell that costs less than this has been expanded.
    horizon: u16,
}

impl Field {
    pub(super) fn new(size: Size) -> Self {
        let bucket_cells = 2 * (size.width + size.height) as usize;
        Self {
            // Zeroed memory costs nothing until a search first uses it.
            costs: vec![0; size.cell_count()],
            frontier: std::array::from_fn(|_| Vec::with_capacity(bucket_cells)),
            horizon: 0,
        }
    }

    pub(super) fn start(&mut self, goal: u16) {
        self.costs.fill(UNREACHED);
        self.frontier.iter_mut().for_each(Vec::clear);
        self.horizon = 0;
        self.costs[usize::from(goal)] = 0;
        self.frontier[0].push(goal);
    }

    pub(super) fn horizon(&self) -> u16 {
        self.horizon
    }

    pub(super) fn knows(&self, index: usize) -> bool {
        self.costs[index] < self.horizon
    }

    pub(super) fn is_finished(&self) -> bool {
        self.horizon >= MAX_COST || self.frontier.iter().all(Vec::is_empty)
    }

    /// Whether the two know the same cells, at the same costs.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        self.horizon == other.horizon && self.costs == other.costs
    }

    /// Whether the search has come to any cell of `area`.
    pub(super) fn touches(&self, size: Size, area: Area) -> bool {
        size.clip(area).cells().any(|cell| self.costs[size.index(cell)] != UNREACHED)
    }

    /// Expands the cells at the horizon, and returns how many it looked at.
    pub(super) fn advance(&mut self, grid: &Grid) -> u32 {
        let (cost, strides) = (self.horizon, grid.strides());
        let mut round = std::mem::take(&mut self.frontier[usize::from(cost) % BUCKETS]);
        for &index in &round {
            if self.costs[usize::from(index)] != cost {
                continue;
            }
            let exits = grid.exits[usize::from(index)];
            for step in 0..STEPS.len() {
                let next = (i32::from(index) + strides[step]) as usize;
                let next_cost = cost + STEP_COSTS[step];
                if exits & 1 << step != 0 && next_cost < self.costs[next] {
                    self.costs[next] = next_cost;
                    self.frontier[usize::from(next_cost) % BUCKETS].push(next as u16);
                }
            }
        }
        let looked_at = round.len() as u32;
        round.clear();
        self.frontier[usize::from(cost) % BUCKETS] = round;
        self.horizon += 1;
        looked_at
    }

    /// The next cell on a shortest way from a known cell; `None` on the goal. Of equally short
    /// ways it takes the one that heads most directly for `aim`.
    pub(super) fn downhill(&self, grid: &Grid, from: Cell, aim: Cell) -> Option<Cell> {
        let index = grid.size.index(from);
        let (cost, exits, strides) = (self.costs[index], grid.exits[index], grid.strides());
        let mut best = None;
        for (step, (east, south)) in STEPS.into_iter().enumerate() {
            let next = (index as i32 + strides[step]) as usize;
            if exits & 1 << step != 0
                && cost.checked_sub(STEP_COSTS[step]) == Some(self.costs[next])
            {
                let cell = from.offset(east, south);
                let gain = from.distance_squared(aim) - cell.distance_squared(aim);
                let gain_for_cost = gain * (12 - i32::from(STEP_COSTS[step]));
                if best.is_none_or(|(most, _)| gain_for_cost > most) {
                    best = Some((gain_for_cost, cell));
                }
            }
        }
        best.map(|(_, cell)| cell)
    }
}
