//! Checks a match's set-up and lays out its first state.

use std::collections::BTreeMap;

use ic_protocol::limits::{MAX_PLAYERS, MAX_STARTING_CREDITS};
use ic_protocol::{Angle, CELL, EndReason, MatchInfo, MatchSetup, Mode, PlayerId};

use super::{Census, NEUTRAL_SIDE, NO_ORE, News, SpatialIndex, World};
use crate::ai::Mind;
use crate::audit::Purity;
use crate::brawl::MAX_BRAWL_UNITS;
use crate::fog::{Memory, RadiusFog};
use crate::map::{Map, MapError, assign_homes};
use crate::math::{Cell, Rng, UNIT, direction, heading};
use crate::navigation::{Grid, Paths};
use crate::rules::Rules;
use crate::state::{Clock, Entities, Player, State};
use crate::systems::{Scratch, Sources};

/// Room that lists start with in an ordinary match, so that they rarely grow.
const USUAL_ENTITIES_PER_SEAT: usize = 256;

/// Why a match cannot start. Displays as a sentence for a player.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum SetupError {
    #[error("The map cannot be played. {0}")]
    Map(#[from] MapError),
    #[error("A match needs 2 to {MAX_PLAYERS} players")]
    PlayerCount,
    #[error("This map has room for {seats} players, and there are {players}")]
    TooFewStarts { seats: usize, players: usize },
    #[error("Everybody is on the same team, so there is nobody to fight")]
    OneSide,
    #[error("A player can start with at most {MAX_STARTING_CREDITS} credits")]
    TooManyCredits,
    #[error(
        "A brawl needs at least one unit for each player, and at most {MAX_BRAWL_UNITS} in all"
    )]
    BrawlSize,
    #[error("This build's rules files are faulty: {0}")]
    Rules(&'static str),
}

impl World {
    /// A match with nothing on the map yet.
    pub(crate) fn empty(setup: &MatchSetup) -> Result<Self, SetupError> {
        let rules = Rules::get().map_err(SetupError::Rules)?;
        let capacity = check_numbers(setup)?;
        let map = Map::load(&setup.map)?;
        let (players, size) = (setup.players.len(), map.size);
        if players > map.info.starts.len() {
            return Err(SetupError::TooFewStarts { seats: map.info.starts.len(), players });
        }
        let (sides, side_count) = number_sides(setup);
        if side_count < 2 {
            return Err(SetupError::OneSide);
        }
        let mut rng = Rng::new(setup.seed);
        let homes = assign_homes(&map, &sides[..players], &mut rng);
        let mut ore_places = vec![NO_ORE; size.cell_count()];
        for (&cell, place) in map.info.ore.iter().zip(0..) {
            ore_places[size.index(cell.into())] = place;
        }
        let bots = Mind::for_bots(setup, &mut rng);
        let state = State {
            bots,
            clock: Clock {
                tick: 0,
                paused_ticks: 0,
                rng,
                orders: 0,
                shots: 0,
                returned_tick: 0,
                last_defeat: EndReason::Elimination,
                outcome: None,
            },
            council: crate::council::State::new(players),
            annals: crate::annals::new(players),
            players: vec![Player { credits: setup.starting_credits, ..Player::default() }; players],
            entities: Entities::with_capacity(capacity),
            plans: BTreeMap::new(),
            projectiles: Vec::with_capacity(capacity),
            ore: map.ore_levels.clone(),
            fog: RadiusFog::new(size, side_count),
            memories: vec![
                Memory { structures: Vec::new(), ore: map.ore_levels.clone() };
                side_count
            ],
        };
        Ok(Self {
            rules,
            info: MatchInfo {
                setup: setup.clone(),
                map: map.info.clone(),
                homes: homes.into_iter().map(Into::into).collect(),
                catalogue: rules.catalogue(),
            },
            state,
            grid: Grid::new(&map.info),
            paths: Paths::new(size),
            census: vec![Census::default(); players],
            spatial: SpatialIndex::new(size, capacity),
            news: News::with_capacity(capacity),
            scratch: Scratch::with_capacity(capacity),
            sources: Sources::with_capacity(capacity),
            sides,
            purity: Purity::default(),
            ore_places,
            map,
        })
    }

    /// Puts the derricks, headquarters and starting armies on the map.
    pub(crate) fn found_bases(&mut self) {
        let named = &self.rules.named;
        for corner in self.map.derricks.clone() {
            self.spawn(named.derrick, PlayerId::NEUTRAL, self.rules[named.derrick].middle(corner));
        }
        for seat in self.seats() {
            self.spawn(
                named.headquarters,
                seat,
                Cell::from(self.info.homes[seat.index()]).centre(),
            );
        }
        for seat in self.seats() {
            self.line_up_army(seat);
        }
    }

    /// In arcs on the side of the base that faces the middle of the map.
    fn line_up_army(&mut self, seat: PlayerId) {
        const PER_ARC: i32 = 5;
        let home = Cell::from(self.info.homes[seat.index()]);
        let front = heading(self.size().middle() - home.centre());
        for (&kind, place) in
            self.rules.starting_army(self.info.setup.starting_army).iter().zip(0..)
        {
            let from_middle = (place % PER_ARC + 1) / 2 * if place % 2 == 0 { 14 } else { -14 };
            let bearing = Angle(front.0.wrapping_add(from_middle as u8));
            let offset = direction(bearing).scaled(4 * CELL + place / PER_ARC * 5 * CELL / 4, UNIT);
            let wanted = self.size().confine(home.centre() + offset);
            let cell = self.grid.nearest_reachable(wanted.cell(), home.around(1).door());
            let position = if cell == wanted.cell() { wanted } else { cell.centre() };
            if let Some(unit) = self.spawn(kind, seat, position) {
                (unit.facing, unit.turret) = (front, front);
            }
        }
    }
}

/// Returns how many entities to make room for.
fn check_numbers(setup: &MatchSetup) -> Result<usize, SetupError> {
    let players = setup.players.len();
    if !(2..=MAX_PLAYERS).contains(&players) {
        return Err(SetupError::PlayerCount);
    }
    if setup.starting_credits > MAX_STARTING_CREDITS {
        return Err(SetupError::TooManyCredits);
    }
    match setup.mode {
        Mode::Brawl { army_size } => Some(players * usize::from(army_size))
            .filter(|&units| (1..=MAX_BRAWL_UNITS as usize).contains(&units))
            .ok_or(SetupError::BrawlSize),
        _ => Ok(players * USUAL_ENTITIES_PER_SEAT),
    }
}

/// Each seat's side, and the number of sides.
fn number_sides(setup: &MatchSetup) -> ([u8; 256], usize) {
    let mut sides = [NEUTRAL_SIDE; 256];
    let mut count = 0;
    for seat in (0..setup.players.len() as u8).map(PlayerId) {
        let ally = (0..seat.0).map(PlayerId).find(|&earlier| setup.allied(earlier, seat));
        sides[seat.index()] = ally.map_or(count, |ally| sides[ally.index()]);
        count += u8::from(ally.is_none());
    }
    (sides, count.into())
}
