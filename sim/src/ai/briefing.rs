//! All that a bot gets to know: its seat's view, its own books, and the map as a lobby shows it.
//! No other part of the AI can reach the world.

use ic_protocol::{
    Activity, CELL, Cell as CellView, Class, EntityId, Fog, KindId, PlayerId, Stance, View,
};

use crate::map::Map;
use crate::math::{Cell, Point};
use crate::rules::{Kind, Rules, Temperament};
use crate::state::Player;

use crate::world::{Census, World};

/// An entity of the view, with its type looked up.
#[derive(Clone, Copy)]
pub(super) struct Known {
    pub id: EntityId,
    pub kind: &'static Kind,
    pub position: Point,
    /// From 1 to 255.
    pub health: u8,
    pub activity: Activity,
    pub stance: Stance,
    /// Where one of the bot's own is bound.
    pub bound_for: Option<Point>,
}

impl Known {
    pub(super) fn is_near(&self, point: Point, cells: i32) -> bool {
        (self.position - point).is_within(cells * CELL)
    }

    pub(super) fn is_idle(&self) -> bool {
        self.bound_for.is_none() && self.activity == Activity::Idle
    }

    /// What it is worth in a fight.
    pub(super) fn strength(&self) -> u32 {
        if self.kind.weapon.is_some() { self.kind.cost * u32::from(self.health) / 255 } else { 0 }
    }
}

#[derive(Default)]
pub(super) struct Roster {
    structures: Vec<Known>,
    fighters: Vec<Known>,
    workers: Vec<Known>,
    enemy_structures: Vec<Known>,
    enemy_units: Vec<Known>,
    allied_structures: Vec<Known>,
    prizes: Vec<Known>,
}

pub(super) struct Briefing<'a> {
    pub rules: &'static Rules,
    pub temperament: &'static Temperament,
    pub map: &'a Map,
    pub tick: u32,
    pub player: &'a Player,
    pub census: &'a Census,
    /// The middle of its main base.
    pub home: Point,
    pub structures: &'a [Known],
    /// Its armed and its unarmed units.
    pub fighters: &'a [Known],
    pub workers: &'a [Known],
    pub enemy_structures: &'a [Known],
    pub enemy_units: &'a [Known],
    pub allied_structures: &'a [Known],
    /// Crates, and derricks that its side does not hold.
    pub prizes: &'a [Known],
    cells: &'a [CellView],
}

impl<'a> Briefing<'a> {
    pub(super) fn new(
        world: &'a World,
        (player, census): (&'a Player, &'a Census),
        temperament: &'static Temperament,
        view: &'a View,
        tick: u32,
        roster: &'a mut Roster,
    ) -> Self {
        let (rules, seat) = (world.rules, view.seat);
        roster.sort(view, rules, |owner| world.are_allies(seat, owner));
        let first_home = Cell::from(world.info.homes[seat.index()]).centre();
        let rank =
            |known: &Known| (known.kind.income > 0, (known.position - first_home).rough_length());
        let home = roster
            .structures
            .iter()
            .min_by_key(|known| rank(known))
            .map_or(first_home, |known| known.position);
        Self {
            rules,
            temperament,
            map: &world.map,
            tick,
            player,
            census,
            home,
            structures: &roster.structures,
            fighters: &roster.fighters,
            workers: &roster.workers,
            enemy_structures: &roster.enemy_structures,
            enemy_units: &roster.enemy_units,
            allied_structures: &roster.allied_structures,
            prizes: &roster.prizes,
            cells: &view.cells,
        }
    }

    /// Off the map, a cell that has never been seen.
    pub(super) fn cell(&self, cell: Cell) -> CellView {
        let size = self.map.size;
        if size.contains(cell) { self.cells[size.index(cell)] } else { CellView::default() }
    }

    pub(super) fn fog(&self, point: Point) -> Fog {
        self.cell(point.cell()).fog()
    }

    pub(super) fn count(&self, kind: KindId) -> u32 {
        self.census.count(kind)
    }

    pub(super) fn can_produce(&self, kind: KindId) -> bool {
        self.census.can_produce(&self.rules[kind])
    }

    pub(super) fn ticks_since(&self, tick: u32) -> u32 {
        self.tick.saturating_sub(tick)
    }

    pub(super) fn own(&self, kind: KindId) -> impl Iterator<Item = &Known> + Clone {
        let list = if self.rules[kind].is_structure() { self.structures } else { self.workers };
        list.iter().filter(move |known| known.kind.id == kind)
    }

    /// The strength of the enemy's units and towers within `cells` of a point.
    pub(super) fn danger_near(&self, point: Point, cells: i32) -> u32 {
        let enemies = self.enemy_units.iter().chain(self.enemy_structures);
        enemies.filter(|enemy| enemy.is_near(point, cells)).map(Known::strength).sum()
    }

    /// The map's starts that no friend is known to hold.
    pub(super) fn foreign_starts(&self) -> impl Iterator<Item = Point> + Clone {
        self.map.info.starts.iter().map(|&start| Cell::from(start).centre()).filter(|&start| {
            !self
                .structures
                .iter()
                .chain(self.allied_structures)
                .any(|known| known.is_near(start, 7))
        })
    }

    /// Where trouble is likely to come from.
    pub(super) fn front(&self) -> Point {
        let known = nearest(self.enemy_structures.iter().map(|known| known.position), self.home);
        known.unwrap_or(self.map.size.middle())
    }
}

pub(super) fn nearest(points: impl Iterator<Item = Point>, to: Point) -> Option<Point> {
    points.min_by_key(|&point| (point - to).rough_length())
}

impl Roster {
    fn sort(&mut self, view: &View, rules: &'static Rules, is_friend: impl Fn(PlayerId) -> bool) {
        for list in [
            &mut self.structures,
            &mut self.fighters,
            &mut self.workers,
            &mut self.enemy_structures,
            &mut self.enemy_units,
            &mut self.allied_structures,
            &mut self.prizes,
        ] {
            list.clear();
        }
        let mut routes = view.routes.iter().peekable();
        for entity in &view.entities {
            let kind = &rules[entity.kind];
            while routes.next_if(|route| route.entity < entity.id).is_some() {}
            let route = routes.peek().filter(|route| route.entity == entity.id);
            let list =
                match (entity.owner == view.seat, is_friend(entity.owner), kind.is_structure()) {
                    (true, _, true) => &mut self.structures,
                    (true, _, false) if kind.weapon.is_some() => &mut self.fighters,
                    (true, _, false) => &mut self.workers,
                    (false, true, true) => &mut self.allied_structures,
                    (false, true, false) => continue,
                    _ if kind.class == Class::Crate || kind.income > 0 => &mut self.prizes,
                    (false, false, true) => &mut self.enemy_structures,
                    (false, false, false) => &mut self.enemy_units,
                };
            list.push(Known {
                id: entity.id,
                kind,
                position: entity.position.into(),
                health: entity.health,
                activity: entity.activity,
                stance: entity.stance,
                bound_for: route.map(|route| route.target.into()),
            });
        }
    }
}
