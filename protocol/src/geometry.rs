//! Places and directions. The origin is the map's north-west corner; x runs east and y south.

use serde::{Deserialize, Serialize};

/// World units along one side of a cell.
pub const CELL: i32 = 1024;

/// A point on the ground, in world units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct WorldPos {
    /// Distance east of the origin.
    pub x: i32,
    /// Distance south of the origin.
    pub y: i32,
}

impl WorldPos {
    /// The cell that holds this point. Points far off any map give a cell off every map.
    pub fn cell(self) -> CellPos {
        let axis =
            |units: i32| units.div_euclid(CELL).clamp(i16::MIN.into(), i16::MAX.into()) as i16;
        CellPos { x: axis(self.x), y: axis(self.y) }
    }
}

/// A cell of the map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct CellPos {
    /// The column, from the west.
    pub x: i16,
    /// The row, from the north.
    pub y: i16,
}

impl CellPos {
    /// The middle of the cell.
    pub fn centre(self) -> WorldPos {
        WorldPos { x: i32::from(self.x) * CELL + CELL / 2, y: i32::from(self.y) * CELL + CELL / 2 }
    }
}

/// A direction, 256 steps to the turn: 0 is east, 64 south, 128 west and 192 north.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Angle(pub u8);

impl Angle {
    /// The shortest turn to `other`; positive is clockwise seen from above.
    pub fn turn_to(self, other: Self) -> i8 {
        other.0.wrapping_sub(self.0).cast_signed()
    }
}
