//! Fog in which everything sees a disc around itself, kept as one bit for each cell and side.

use serde::{Deserialize, Serialize};

use super::FogProvider;
use crate::math::{Cell, Size};
use crate::rules::MAX_SIGHT_CELLS;

const RADII: usize = MAX_SIGHT_CELLS as usize + 1;

/// Half the width of a disc's row, by the disc's radius and the row's distance from its middle.
const HALF_WIDTHS: [[u8; RADII]; RADII] = {
    let mut table = [[0; RADII]; RADII];
    let mut entry = 0;
    while entry < RADII * RADII {
        let (radius, row) = (entry / RADII, entry % RADII);
        table[radius][row] = (radius * radius + radius).saturating_sub(row * row).isqrt() as u8;
        entry += 1;
    }
    table
};

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct RadiusFog {
    pub words_per_side: u32,
    pub visible: Vec<u64>,
    pub explored: Vec<u64>,
}

impl RadiusFog {
    pub(crate) fn new(size: Size, sides: usize) -> Self {
        // The spare word lets a row always be written as two words.
        let words = size.cell_count().div_ceil(64) + 1;
        Self {
            words_per_side: words as u32,
            visible: vec![0; words * sides],
            explored: vec![0; words * sides],
        }
    }

    /// Begins a side's refresh, which [`Self::reveal`] continues and [`Self::explore`] ends.
    pub(crate) fn darken(&mut self, side: u8) {
        let words = self.words_per_side as usize;
        self.visible[usize::from(side) * words..][..words].fill(0);
    }

    #[inline]
    pub(crate) fn reveal(&mut self, side: u8, size: Size, middle: Cell, radius: u8) {
        let words = &mut self.visible[usize::from(side) * self.words_per_side as usize..];
        let half_widths = &HALF_WIDTHS[usize::from(radius)];
        let mut light = |first: i32, cells: i32| {
            let (first, run) = (first as usize, (1_u64 << cells) - 1);
            let pair = &mut words[first / 64..first / 64 + 2];
            pair[0] |= run << (first % 64);
            pair[1] |= run >> 1 >> (63 - first % 64);
        };
        let square = middle.around(radius.into());
        let rows = size.clip(square);
        if rows == square {
            let centre = size.index(middle) as i32;
            for (&half_width, row) in half_widths[..=usize::from(radius)].iter().zip(0..) {
                let half_width = i32::from(half_width);
                light(centre - half_width - row * size.width, 2 * half_width + 1);
                light(centre - half_width + row * size.width, 2 * half_width + 1);
            }
            return;
        }
        for y in rows.first.y..rows.last.y + 1 {
            let half_width = i32::from(half_widths[y.abs_diff(middle.y) as usize % RADII]);
            let west = (middle.x - half_width).max(0);
            light(y * size.width + west, (middle.x + half_width).min(size.width - 1) - west + 1);
        }
    }

    pub(crate) fn explore(&mut self) {
        for (explored, visible) in self.explored.iter_mut().zip(&self.visible) {
            *explored |= visible;
        }
    }
}

impl FogProvider for RadiusFog {
    #[inline]
    fn visible_word(&self, side: u8, word: usize) -> u64 {
        self.visible[usize::from(side) * self.words_per_side as usize + word]
    }

    #[inline]
    fn explored_word(&self, side: u8, word: usize) -> u64 {
        self.explored[usize::from(side) * self.words_per_side as usize + word]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sight_is_a_disc_that_ends_at_the_edge_of_the_map() {
        let size = Size { width: 37, height: 33 };
        for (middle, radius) in size.area().cells().zip((0..=MAX_SIGHT_CELLS).cycle()) {
            let mut fog = RadiusFog::new(size, 2);
            fog.reveal(0, size, middle, radius);
            for (index, cell) in size.area().cells().enumerate() {
                let is_inside = cell.distance_squared(middle) <= i32::from(radius * (radius + 1));
                assert_eq!([0, 1].map(|side| fog.is_visible(side, index)), [is_inside, false]);
            }
        }
    }
}
