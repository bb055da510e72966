//! The sim's only source of chance: SplitMix64, with its own range sampling.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Rng(u64);

impl Rng {
    pub(crate) fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub(crate) fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        scramble(self.0)
    }

    /// A number from zero up to, but not including, `bound`.
    pub(crate) fn below(&mut self, bound: u32) -> u32 {
        (((self.next() >> 32) * u64::from(bound)) >> 32) as u32
    }

    /// A number from `least` to `most`, both included.
    pub(crate) fn between(&mut self, least: i32, most: i32) -> i32 {
        least + self.below(least.abs_diff(most) + 1).cast_signed()
    }

    pub(crate) fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len() as u32) as usize)
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last as u32 + 1) as usize);
        }
    }
}

/// Spreads every bit of `value` over the result, one to one.
#[inline]
pub(crate) fn scramble(value: u64) -> u64 {
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn golden_values() {
        let mut rng = Rng::new(0);
        let raw = [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4, 0x06c4_5d18_8009_454f];
        assert_eq!([rng.next(), rng.next(), rng.next()], raw);
        let mut rng = Rng::new(0);
        assert_eq!([rng.below(1000), rng.below(1000), rng.below(1000)], [883, 431, 26]);
        let mut rng = Rng::new(0);
        assert_eq!([rng.between(-5, 5), rng.between(-5, 5), rng.between(-5, 5)], [4, -1, -5]);
        let mut items = [0, 1, 2, 3];
        Rng::new(0).shuffle(&mut items);
        assert_eq!(items, [3, 2, 1, 0]);
    }
}
