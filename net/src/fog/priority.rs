//! Fiedler's priority accumulator: what goes first when not everything fits.

use ic_protocol::{CELL, EntityView, PlayerId, View, WorldPos};

use super::delivery::Item;

pub(super) const OWN: u32 = 256;
pub(super) const NEAR: u32 = 204;
pub(super) const DISTANT: u32 = 102;
const NEUTRAL: u32 = 51;
pub(super) const TERRAIN: u32 = 26;

/// Nearness is judged by blocks of two cells, which 128 bits cover on the largest map.
const BLOCK: i32 = 2 * CELL;
const BLOCKS: usize = 128;
/// Under 15 cells along both axes, give or take one.
const REACH_BLOCKS: usize = 7;

/// The ground near a seat's own entities.
pub(super) struct Vicinity([u128; BLOCKS]);

impl Default for Vicinity {
    fn default() -> Self {
        Self([0; BLOCKS])
    }
}

impl Vicinity {
    pub(super) fn of(view: &View) -> Self {
        let mut rows = [0_u128; BLOCKS];
        for own in view.entities.iter().filter(|entity| entity.owner == view.seat) {
            let [x, y] = block_of(own.position);
            rows[y] |= 1 << x;
        }
        let widen = |row: u128| (0..REACH_BLOCKS).fold(row, |row, _| row | row << 1 | row >> 1);
        let around =
            |y: usize| &rows[y.saturating_sub(REACH_BLOCKS)..BLOCKS.min(y + REACH_BLOCKS + 1)];
        Self(std::array::from_fn(|y| widen(around(y).iter().fold(0, |all, row| all | row))))
    }

    #[inline]
    pub(super) fn tier(&self, entity: &EntityView, seat: PlayerId) -> u32 {
        let [x, y] = block_of(entity.position);
        match entity.owner {
            PlayerId::NEUTRAL => NEUTRAL,
            owner if owner == seat => OWN,
            _ if self.0[y] >> x & 1 == 1 => NEAR,
            _ => DISTANT,
        }
    }
}

fn block_of(position: WorldPos) -> [usize; 2] {
    [position.x, position.y].map(|it| (it / BLOCK) as usize % BLOCKS)
}

/// An item with its priority, as one number. The least goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Candidate(u64);

impl Candidate {
    /// Each of the `rounds` that it has been due has added its `tier`, and `bonus` for each so far.
    #[inline]
    pub(super) fn new(item: Item, tier: u32, rounds: u32, bonus: u16) -> Self {
        let rounds = u64::from(rounds.min(u16::MAX.into()));
        let priority = u64::from(tier) * rounds + u64::from(bonus) * rounds * (rounds + 1) / 2;
        let (kind, place) = match item {
            Item::Entity(slot) => (0, slot),
            Item::Route(slot) => (1, slot),
            Item::Ground(place) => (2, place),
            Item::Private(key) => (3, key),
        };
        Self(!priority.min(u64::MAX >> 18) << 18 | kind << 16 | u64::from(place))
    }

    pub(super) fn item(self) -> Item {
        [Item::Entity, Item::Route, Item::Ground, Item::Private][(self.0 >> 16 & 3) as usize](
            self.0 as u16,
        )
    }
}

/// Brings the first `count` of `candidates` to its front, in their sequence, and gives them.
pub(super) fn foremost(candidates: &mut [Candidate], count: usize) -> &[Candidate] {
    let front = match count < candidates.len() {
        true => candidates.select_nth_unstable(count).0,
        false => candidates,
    };
    front.sort_unstable();
    front
}
