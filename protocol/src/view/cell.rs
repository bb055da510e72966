//! What a seat knows about one cell, packed into a byte.

/// How much a seat sees of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fog {
    /// Never seen.
    Shrouded,
    /// Seen before, but not now.
    Explored,
    /// In sight.
    Visible,
}

/// Bits 0 and 1 hold the fog, bit 2 "clear", bit 3 "near the base", and bits 4 to 7 the ore.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cell(pub(super) u8);

impl Cell {
    /// The richest [`ore`](Self::ore) level.
    pub const MAX_ORE: u8 = 15;

    /// Packs what the methods of the same names return.
    #[inline]
    pub fn new(fog: Fog, is_clear: bool, is_near_base: bool, ore: u8) -> Self {
        let flags = u8::from(is_clear) << 2 | u8::from(is_near_base) << 3;
        Self(fog as u8 | flags | ore.min(Self::MAX_ORE) << 4)
    }

    /// One with nothing on it. Only what is explored can be visible.
    #[inline]
    pub fn bare(is_explored: bool, is_visible: bool, is_buildable: bool) -> Self {
        Self(
            (u8::from(is_explored) + u8::from(is_visible))
                | u8::from(is_buildable & is_explored) << 2,
        )
    }

    /// How much the seat sees of it.
    #[inline]
    pub fn fog(self) -> Fog {
        match self.0 & 3 {
            0 => Fog::Shrouded,
            1 => Fog::Explored,
            _ => Fog::Visible,
        }
    }

    /// Whether a structure may cover it, as far as the seat knows. A placement needs this of
    /// every cell under it.
    #[inline]
    pub fn is_clear(self) -> bool {
        self.0 & 4 != 0
    }

    /// Whether it is in reach of the seat's base. A placement needs this of one cell under it.
    #[inline]
    pub fn is_near_base(self) -> bool {
        self.0 & 8 != 0
    }

    /// The ore that the seat last saw there, from 0 to [`MAX_ORE`](Self::MAX_ORE).
    #[inline]
    pub fn ore(self) -> u8 {
        self.0 >> 4
    }
}
