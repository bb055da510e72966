//! Fog and ore as the words of an observation, from which a client makes the cells of its view.

use crate::fog::FogProvider;
use crate::math::Size;

const LEVELS_PER_WORD: usize = 16;

/// Gives the number of words that are about the fog.
pub(super) fn pack(
    fog: &impl FogProvider,
    side: u8,
    size: Size,
    ore: &[u8],
    words: &mut Vec<u64>,
) -> usize {
    let places = 0..size.cell_count().div_ceil(64);
    words.clear();
    words.extend(places.clone().map(|place| fog.visible_word(side, place)));
    words.extend(places.map(|place| fog.explored_word(side, place)));
    let fog_words = words.len();
    let word =
        |levels: &[u8]| levels.iter().rfold(0, |word, &level| word << 4 | u64::from(level.min(15)));
    words.extend(ore.chunks(LEVELS_PER_WORD).map(word));
    fog_words
}

/// What [`pack`] wrote. Words that have not come yet read as zero.
pub(super) struct Packed<'a> {
    words: &'a [u64],
    fog_words: usize,
}

impl<'a> Packed<'a> {
    pub(super) fn new(words: &'a [u64], size: Size) -> Self {
        Self { words, fog_words: size.cell_count().div_ceil(64) }
    }

    pub(super) fn ore(&self, place: usize) -> u8 {
        (self.word(2 * self.fog_words + place / LEVELS_PER_WORD) >> (place % LEVELS_PER_WORD * 4)
            & 15) as u8
    }

    fn word(&self, place: usize) -> u64 {
        self.words.get(place).copied().unwrap_or(0)
    }
}

impl FogProvider for Packed<'_> {
    fn visible_word(&self, _: u8, word: usize) -> u64 {
        self.word(word)
    }

    /// The two kinds of word travel apart, and either may come first.
    fn explored_word(&self, _: u8, word: usize) -> u64 {
        self.word(self.fog_words + word) | self.word(word)
    }
}
