//! What each side sees, has seen and remembers. Allies are one side, so they share all of it.

mod memory;
mod radius;

pub(crate) use memory::{Memory, Remembered};
pub(crate) use radius::RadiusFog;

use crate::math::{Point, Size};
use crate::rules::Kind;

/// Says which cells a side sees. Everything that hides things from players asks through this.
pub(crate) trait FogProvider {
    /// False if it is the same for every side, so that no team has a secret behind it.
    const HAS_SIDES: bool = true;

    /// A bit for each of the 64 cells from index `64 * word` on that `side` sees now.
    fn visible_word(&self, side: u8, word: usize) -> u64;

    /// The same for the cells that it has ever seen.
    fn explored_word(&self, side: u8, word: usize) -> u64;

    #[inline]
    fn is_visible(&self, side: u8, index: usize) -> bool {
        self.visible_word(side, index / 64) >> (index % 64) & 1 != 0
    }

    #[inline]
    fn is_explored(&self, side: u8, index: usize) -> bool {
        self.explored_word(side, index / 64) >> (index % 64) & 1 != 0
    }

    #[inline]
    fn sees_point(&self, side: u8, size: Size, point: Point) -> bool {
        self.is_visible(side, size.index(point.cell()))
    }

    /// Whether something of `kind` at `position` is in sight. One corner of a structure is enough.
    #[inline]
    fn sees(&self, side: u8, size: Size, kind: &Kind, position: Point) -> bool {
        if !kind.is_structure() {
            return self.sees_point(side, size, position);
        }
        self.sees_structure(side, size, kind, position)
    }

    /// Apart, so that the test for a unit is small enough to inline.
    #[inline(never)]
    fn sees_structure(&self, side: u8, size: Size, kind: &Kind, position: Point) -> bool {
        let footprint = kind.footprint(position);
        let (first, last) = (size.index(footprint.first), size.index(footprint.last));
        let across = (footprint.last.x - footprint.first.x) as usize;
        [first, first + across, last - across, last]
            .into_iter()
            .any(|index| self.is_visible(side, index))
    }
}

/// For those who may see the whole map.
pub(crate) struct NoFog;

impl FogProvider for NoFog {
    const HAS_SIDES: bool = false;

    fn visible_word(&self, _: u8, _: usize) -> u64 {
        u64::MAX
    }

    fn explored_word(&self, _: u8, _: usize) -> u64 {
        u64::MAX
    }
}

/// What any of so many sides sees, whichever side is asked about.
pub(crate) struct Union<'a>(pub &'a RadiusFog, pub u8);

impl FogProvider for Union<'_> {
    const HAS_SIDES: bool = false;

    fn visible_word(&self, _: u8, word: usize) -> u64 {
        (0..self.1).fold(0, |bits, side| bits | self.0.visible_word(side, word))
    }

    fn explored_word(&self, _: u8, word: usize) -> u64 {
        (0..self.1).fold(0, |bits, side| bits | self.0.explored_word(side, word))
    }
}
