//! The ground of a map, which never changes during a match.

use serde::{Deserialize, Serialize};

use crate::CellPos;

/// What covers one cell. All passable ground is level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Tile {
    /// Open ground.
    Grass,
    /// Open ground: bare earth and beaches.
    Sand,
    /// Open ground.
    Road,
    /// A way over water that nothing can be built on.
    Bridge,
    /// Only aircraft cross it.
    Water,
    /// A rock ridge. Only aircraft cross it.
    Cliff,
    /// Woods. Only aircraft cross them.
    Trees,
}

impl Tile {
    /// Whether ground units can enter it.
    pub fn is_passable(self) -> bool {
        matches!(self, Self::Grass | Self::Sand | Self::Road | Self::Bridge)
    }
}

/// A map's grid of tiles.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Terrain {
    /// Cells from west to east.
    pub width: u16,
    /// Cells from north to south.
    pub height: u16,
    /// Row by row from the north-west corner.
    pub tiles: Vec<Tile>,
}

impl Terrain {
    /// Where `cell` is in `tiles` and in every other per-cell list; `None` off the map.
    pub fn index(&self, cell: CellPos) -> Option<usize> {
        let (x, y) = (u16::try_from(cell.x).ok()?, u16::try_from(cell.y).ok()?);
        (x < self.width && y < self.height)
            .then(|| usize::from(y) * usize::from(self.width) + usize::from(x))
    }

    /// The tile on `cell`; `None` off the map.
    pub fn tile(&self, cell: CellPos) -> Option<Tile> {
        self.tiles.get(self.index(cell)?).copied()
    }
}

/// A map as a lobby shows it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MapInfo {
    /// The name that players see.
    pub name: String,
    /// The ground.
    pub terrain: Terrain,
    /// The middle of each base; one for every seat that the map offers.
    pub starts: Vec<CellPos>,
    /// The cells that begin with ore.
    pub ore: Vec<CellPos>,
}
