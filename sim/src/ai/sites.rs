//! Where a bot puts its structures.

use ic_protocol::{CELL, Fog};

use super::briefing::{Briefing, nearest};
use crate::math::{Area, Cell, Point, Rng};
use crate::rules::{Kind, Trait};

/// A refinery this near a field's middle serves it.
const SERVING_CELLS: i32 = 11;
const SEARCH_CELLS: i32 = 12;

/// Whether a structure fits on `site` with a lane all round, so that a base never walls itself in.
pub(super) fn has_room(briefing: &Briefing<'_>, site: Area) -> bool {
    let is_lane = |cell: Cell| briefing.cell(cell).is_clear() || briefing.cell(cell).ore() > 0;
    site.cells().all(|cell| briefing.cell(cell).is_clear()) && site.ring().all(is_lane)
}

/// The north-west cell of a good place for `kind`.
pub(super) fn choose(briefing: &Briefing<'_>, kind: &Kind, rng: &mut Rng) -> Option<Cell> {
    let wanted = if kind.has(Trait::Refines) {
        field_to_serve(briefing).unwrap_or(briefing.home)
    } else if kind.weapon.is_some() {
        tower_post(briefing, rng)
    } else {
        let forward = if kind.makes_units() { 4 * CELL } else { -2 * CELL };
        let to_front = briefing.front() - briefing.home;
        let whim = Point::new(rng.between(-3 * CELL, 3 * CELL), rng.between(-3 * CELL, 3 * CELL));
        briefing.home + to_front.scaled(forward, to_front.length().max(1)) + whim
    };
    let anchors = briefing.structures.iter().filter(|known| known.kind.has(Trait::ExtendsBase));
    let nearest_anchor = nearest(anchors.clone().map(|known| known.position), wanted);
    let mut anchors =
        nearest_anchor.into_iter().chain(rng.pick(briefing.structures).map(|known| known.position));
    anchors.find_map(|anchor| best_corner(briefing, kind, anchor, wanted, true))
}

/// The place around `anchor` with room for `kind` that is nearest to `wanted`.
pub(super) fn best_corner(
    briefing: &Briefing<'_>,
    kind: &Kind,
    anchor: Point,
    wanted: Point,
    needs_base: bool,
) -> Option<Cell> {
    let mut best = None;
    for corner in briefing.map.size.clip(anchor.cell().around(SEARCH_CELLS)).cells() {
        let middle = kind.middle(corner);
        let site = kind.footprint(middle);
        let from = if kind.has(Trait::Refines) { site.door().centre() } else { middle };
        let distance = (from - wanted).rough_length();
        if best.is_none_or(|(least, _)| distance < least)
            && has_room(briefing, site)
            && (!needs_base || site.cells().any(|cell| briefing.cell(cell).is_near_base()))
        {
            best = Some((distance, corner));
        }
    }
    best.map(|(_, corner)| corner)
}

pub(super) fn refineries_serving(briefing: &Briefing<'_>, field: Point) -> i32 {
    briefing
        .own(briefing.rules.named.refinery)
        .filter(|known| known.is_near(field, SERVING_CELLS))
        .count() as i32
}

/// The fields that a refinery could be placed beside.
pub(super) fn fields_in_reach(briefing: &Briefing<'_>) -> impl Iterator<Item = Point> {
    briefing.map.ore_fields.iter().copied().filter(|&field| {
        briefing
            .structures
            .iter()
            .any(|known| known.kind.has(Trait::ExtendsBase) && known.is_near(field, 13))
    })
}

fn field_to_serve(briefing: &Briefing<'_>) -> Option<Point> {
    let effort = |field: Point| {
        (field - briefing.home).rough_length() + refineries_serving(briefing, field) * 100 * CELL
    };
    let in_reach = fields_in_reach(briefing).min_by_key(|&field| effort(field));
    in_reach.or_else(|| nearest(briefing.map.ore_fields.iter().copied(), briefing.home))
}

/// The nearest field that nobody is known to hold or to threaten.
pub(super) fn field_to_settle(briefing: &Briefing<'_>) -> Option<Point> {
    let is_free = |&field: &Point| {
        let friends = briefing.structures.iter().chain(briefing.allied_structures);
        !friends
            .filter(|known| known.kind.has(Trait::ExtendsBase))
            .any(|known| known.is_near(field, 13))
            && !briefing.enemy_structures.iter().any(|known| known.is_near(field, 18))
            && !briefing.foreign_starts().any(|start| {
                briefing.fog(start) == Fog::Shrouded && (start - field).is_within(15 * CELL)
            })
    };
    nearest(briefing.map.ore_fields.iter().copied().filter(is_free), briefing.home)
}

/// In front of whichever refinery or headquarters has the fewest towers.
fn tower_post(briefing: &Briefing<'_>, rng: &mut Rng) -> Point {
    let named = &briefing.rules.named;
    let towers_near = |point| {
        briefing
            .structures
            .iter()
            .filter(|known| known.kind.weapon.is_some() && known.is_near(point, 10))
            .count()
    };
    let wards = briefing
        .own(named.headquarters)
        .chain(briefing.own(named.refinery))
        .map(|known| known.position);
    let front = briefing.front();
    let ward = wards
        .min_by_key(|&ward| (towers_near(ward), (ward - front).rough_length()))
        .unwrap_or(briefing.home);
    let forward = (front - ward).limited(6 * CELL);
    ward + forward + forward.right().scaled(rng.between(-60, 60), 100)
}
