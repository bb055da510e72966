//! A match as the systems see it: its state, and everything that is fixed or follows from that.

mod census;
mod knowledge;
mod lifecycle;
mod news;
mod setup;
mod spatial;

use ic_protocol::{MatchInfo, PlayerId};

pub(crate) use census::Census;
pub(crate) use knowledge::Sighting;
pub(crate) use news::News;
pub use setup::SetupError;
pub(crate) use spatial::{Body, Layer, Motion, SpatialIndex};

use crate::audit::Purity;
use crate::map::Map;
use crate::math::{Cell, Size};
use crate::navigation::{Grid, Paths};
use crate::rules::Rules;
use crate::state::{Player, State};
use crate::systems::{Scratch, Sources};

/// The side of whatever no player owns.
pub(crate) const NEUTRAL_SIDE: u8 = ic_protocol::limits::MAX_PLAYERS as u8;

const NO_ORE: u16 = u16::MAX;

pub(crate) struct World {
    pub rules: &'static Rules,
    pub info: MatchInfo,
    pub map: Map,
    pub state: State,
    pub grid: Grid,
    pub paths: Paths,
    /// Indexed by seat.
    pub census: Vec<Census>,
    /// Where everything stood when this tick's orders had run.
    pub spatial: SpatialIndex,
    pub news: News,
    pub scratch: Scratch,
    pub sources: Sources,
    pub purity: Purity,
    /// Indexed by any [`PlayerId`]. Allies have the same side.
    sides: [u8; 256],
    /// For each cell, its place in the lists of ore.
    ore_places: Vec<u16>,
}

impl World {
    #[inline]
    pub(crate) fn size(&self) -> Size {
        self.map.size
    }

    /// Game time.
    #[inline]
    pub(crate) fn tick(&self) -> u32 {
        self.state.clock.tick.saturating_sub(self.state.clock.paused_ticks)
    }

    /// Real time, which goes on in a pause. Everything outside the sim counts in it.
    pub(crate) fn network_tick(&self) -> u32 {
        self.state.clock.tick
    }

    #[inline]
    pub(crate) fn side(&self, owner: PlayerId) -> u8 {
        self.sides[owner.index()]
    }

    #[inline]
    pub(crate) fn are_allies(&self, first: PlayerId, second: PlayerId) -> bool {
        self.side(first) == self.side(second)
    }

    pub(crate) fn seats(&self) -> impl Iterator<Item = PlayerId> + Clone + use<> {
        (0..self.state.players.len() as u8).map(PlayerId)
    }

    pub(crate) fn side_count(&self) -> u8 {
        self.state.memories.len() as u8
    }

    /// `seat` must be one of the match's.
    pub(crate) fn player(&self, seat: PlayerId) -> &Player {
        &self.state.players[seat.index()]
    }

    /// `seat` must be one of the match's.
    pub(crate) fn player_mut(&mut self, seat: PlayerId) -> &mut Player {
        &mut self.state.players[seat.index()]
    }

    /// Whether `seat` exists and can still give orders.
    pub(crate) fn is_playing(&self, seat: PlayerId) -> bool {
        self.state.clock.outcome.is_none()
            && self.state.players.get(seat.index()).is_some_and(|player| !player.standing.defeated)
    }

    /// The place of a cell on the map in the lists of ore, if ore grows there.
    pub(crate) fn ore_place(&self, cell: Cell) -> Option<usize> {
        Some(self.ore_places[self.size().index(cell)])
            .filter(|&place| place != NO_ORE)
            .map(usize::from)
    }
}
