//! A small match to put entities on, give orders in and watch.

use std::ops::{Index, IndexMut};

use ic_protocol::{
    Alert, CELL, Controller, EntityId, Event, GameSpeed, KindId, MapChoice, MatchSetup, OrderError,
    PlayerId, PlayerOrder, PlayerSetup, StartingArmy, TimestampedOrder, View, WorldPos,
};

use crate::Simulation;
use crate::map::{Sketch, symbol};
use crate::math::{Area, Cell, Point, Size};
use crate::rules::{General, Kind, Rules};
use crate::state::{Entity, Job, slot_of};
use crate::systems::refresh_sight;
use crate::world::World;

pub(super) const BLUE: PlayerId = PlayerId(0);
pub(super) const RED: PlayerId = PlayerId(1);
pub(super) const YELLOW: PlayerId = PlayerId(2);
pub(super) const CREDITS: u32 = 10_000;
pub(super) const TICKS_PER_MINUTE: u32 = 1800;

/// A column and a row.
pub(super) type Spot = (i32, i32);

pub(super) fn at((x, y): Spot) -> WorldPos {
    Cell::new(x, y).centre().into()
}

pub(super) fn kind(key: &str) -> &'static Kind {
    let rules = Rules::get().unwrap();
    &rules[rules.catalogue().find(key).unwrap()]
}

pub(super) fn general() -> &'static General {
    &Rules::get().unwrap().general
}

pub(super) fn go(units: &[EntityId], to: Spot) -> PlayerOrder {
    PlayerOrder::Move { units: units.to_vec(), target: at(to), queued: false }
}

pub(super) fn attack_move(units: &[EntityId], to: Spot) -> PlayerOrder {
    PlayerOrder::AttackMove { units: units.to_vec(), target: at(to), queued: false }
}

pub(super) fn attack(units: &[EntityId], target: EntityId) -> PlayerOrder {
    PlayerOrder::Attack { units: units.to_vec(), target, queued: false }
}

pub(super) fn enter(units: &[EntityId], target: EntityId) -> PlayerOrder {
    PlayerOrder::Enter { units: units.to_vec(), target, queued: false }
}

pub(super) fn produce(key: &str, count: u8) -> PlayerOrder {
    PlayerOrder::Produce { kind: kind(key).id, count }
}

pub(super) fn build(key: &str, (x, y): Spot) -> PlayerOrder {
    PlayerOrder::Build { kind: kind(key).id, cell: Cell::new(x, y).into() }
}

/// Open ground of 96 by 64 cells, with each seat's headquarters out of the way on its south edge.
pub(super) struct Stage {
    pub simulation: Simulation,
    /// All that each seat has witnessed.
    pub events: Vec<Vec<Event>>,
}

impl Stage {
    pub(super) fn new() -> Self {
        Self::with_ground(&[])
    }

    /// Paints rectangles, each a map symbol and two corners.
    pub(super) fn with_ground(patches: &[(u8, Spot, Spot)]) -> Self {
        Self::with(patches, &[None, None])
    }

    pub(super) fn with(patches: &[(u8, Spot, Spot)], teams: &[Option<u8>]) -> Self {
        let mut sketch = Sketch::new(Size { width: 96, height: 64 }, symbol::GRASS);
        for &(symbol, first, last) in patches {
            let area = Area { first: Cell::new(first.0, first.1), last: Cell::new(last.0, last.1) };
            area.cells().for_each(|cell| sketch.set(cell, symbol));
        }
        let homes = [3, 92, 30, 62].map(|x| Cell::new(x, 60));
        homes[..teams.len()].iter().for_each(|&home| sketch.set(home, symbol::START));
        let player = |&team| {
            let mut player = PlayerSetup::new(String::new(), 0, Controller::Human);
            player.team = team;
            player
        };
        let mut world = World::empty(&{
            let mut setup = MatchSetup::default();
            setup.seed = 1;
            setup.map = MapChoice::Custom(sketch.to_text("Stage"));
            setup.speed = GameSpeed::Normal;
            setup.starting_credits = CREDITS;
            setup.starting_army = StartingArmy::None;
            setup.players = teams.iter().map(player).collect();
            setup
        })
        .unwrap();
        world.info.homes = homes[..teams.len()].iter().map(|&home| home.into()).collect();
        world.found_bases();
        Self { simulation: Simulation::begin(world), events: vec![Vec::new(); teams.len()] }
    }

    pub(super) fn world(&mut self) -> &mut World {
        &mut self.simulation.world
    }

    /// A structure gets its north-west corner on `spot`.
    pub(super) fn put(&mut self, key: &str, owner: PlayerId, spot: Spot) -> EntityId {
        let (kind, cell) = (kind(key), Cell::new(spot.0, spot.1));
        let position = if kind.is_structure() { kind.middle(cell) } else { cell.centre() };
        let id = self.world().spawn(kind.id, owner, position).unwrap().id;
        refresh_sight(self.world());
        id
    }

    /// Walls along the edge of the rectangle with these corners.
    pub(super) fn wall_in(&mut self, owner: PlayerId, first: Spot, last: Spot) -> Vec<EntityId> {
        let inside =
            Area { first: Cell::new(first.0, first.1), last: Cell::new(last.0, last.1) }.grown(-1);
        inside.ring().map(|cell| self.put("wall", owner, (cell.x, cell.y))).collect()
    }

    /// Checks that a snapshot of now restores, and goes on for `ticks` just as the match does.
    #[track_caller]
    pub(super) fn run_beside_snapshot(&mut self, ticks: u32) {
        let mut restored = Simulation::restore(&self.simulation.snapshot()).unwrap();
        for _ in 0..ticks {
            self.step([]);
            restored.apply_tick(&[]);
            assert_eq!(restored.sync_hash(), self.simulation.sync_hash());
        }
    }

    /// A square block of units, one to a cell, that takes turns through `keys`.
    pub(super) fn squad(
        &mut self,
        keys: &[&str],
        owner: PlayerId,
        (x, y): Spot,
        count: i32,
    ) -> Vec<EntityId> {
        let width = count.isqrt();
        let places = (0..count).map(|place| (x + place % width, y + place / width));
        places.zip(keys.iter().cycle()).map(|(spot, key)| self.put(key, owner, spot)).collect()
    }

    /// Runs one tick with an order that must be valid.
    #[track_caller]
    pub(super) fn order(&mut self, seat: PlayerId, order: PlayerOrder) {
        assert_eq!(self.simulation.validate(seat, &order), Ok(()));
        self.step([(seat, order)]);
    }

    /// Checks that `order` is refused, both when asked about and when given.
    #[track_caller]
    pub(super) fn refuses(&mut self, seat: PlayerId, order: PlayerOrder, error: OrderError) {
        assert_eq!(self.simulation.validate(seat, &order), Err(error));
        let before = self.alerts(seat, Alert::Refused(error));
        self.step([(seat, order)]);
        assert_eq!(self.alerts(seat, Alert::Refused(error)), before + 1);
    }

    /// Runs one tick, and checks that no ground unit has ended up in a blocked cell.
    pub(super) fn step(&mut self, orders: impl IntoIterator<Item = (PlayerId, PlayerOrder)>) {
        let stamp =
            |((player, order), sub_tick_us)| TimestampedOrder { player, sub_tick_us, order };
        self.simulation.apply_tick(&orders.into_iter().zip(0..).map(stamp).collect::<Vec<_>>());
        for (events, seat) in self.events.iter_mut().zip(0..) {
            self.simulation.append_events(PlayerId(seat), events);
        }
        let world = &self.simulation.world;
        for unit in
            world.state.entities.iter().filter(|unit| world.rules[unit.kind].is_ground_unit())
        {
            assert!(world.grid.is_open(unit.position.cell()), "in a wall: {unit:?}");
        }
    }

    pub(super) fn run(&mut self, ticks: u32) {
        (0..ticks).for_each(|_| self.step([]));
    }

    /// Returns how many ticks it took, and fails beyond `limit`.
    #[track_caller]
    pub(super) fn run_until(&mut self, limit: u32, mut is_done: impl FnMut(&Self) -> bool) -> u32 {
        for ticks in 0..=limit {
            if is_done(self) {
                return ticks;
            }
            self.step([]);
        }
        panic!("still waiting after {limit} ticks");
    }

    #[track_caller]
    pub(super) fn run_until_idle(&mut self, limit: u32, units: &[EntityId]) -> u32 {
        self.run_until(limit, |stage| stage.are_idle(units))
    }

    pub(super) fn are_idle(&self, units: &[EntityId]) -> bool {
        units.iter().all(|&id| self[id].task.job == Job::Idle)
    }

    pub(super) fn exists(&self, id: EntityId) -> bool {
        self.simulation.world.state.entities.get(id).is_some()
    }

    pub(super) fn is_unharmed(&self, id: EntityId) -> bool {
        self.exists(id) && self[id].health == self.simulation.world.rules[self[id].kind].health
    }

    pub(super) fn is_near(&self, id: EntityId, spot: Spot, cells: i32) -> bool {
        (self[id].position - Point::from(at(spot))).is_within(cells * CELL)
    }

    pub(super) fn owned(&self, seat: PlayerId, key: &str) -> Vec<EntityId> {
        let wanted: (PlayerId, KindId) = (seat, kind(key).id);
        let entities = self.simulation.world.state.entities.iter();
        entities.filter(|entity| (entity.owner, entity.kind) == wanted).map(|own| own.id).collect()
    }

    pub(super) fn credits(&self, seat: PlayerId) -> u32 {
        self.simulation.world.player(seat).credits
    }

    pub(super) fn view(&self, seat: PlayerId) -> View {
        let mut view = View::default();
        self.simulation.write_view(seat, &mut view);
        view
    }

    /// How often `seat` has been given this alert.
    pub(super) fn alerts(&self, seat: PlayerId, wanted: Alert) -> usize {
        self.witnessed(
            seat,
            |event| matches!(event, Event::Alert { alert, .. } if *alert == wanted),
        )
    }

    pub(super) fn witnessed(&self, seat: PlayerId, matches: impl Fn(&Event) -> bool) -> usize {
        self.events[seat.index()].iter().filter(|event| matches(event)).count()
    }
}

impl Index<EntityId> for Stage {
    type Output = Entity;

    #[track_caller]
    fn index(&self, id: EntityId) -> &Entity {
        self.simulation.world.state.entities.get(id).expect("the entity is gone")
    }
}

impl IndexMut<EntityId> for Stage {
    fn index_mut(&mut self, id: EntityId) -> &mut Entity {
        &mut self.world().state.entities[slot_of(id)]
    }
}
