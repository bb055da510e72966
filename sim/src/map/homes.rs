//! Decides who starts where.

use std::cmp::Reverse;

use super::Map;
use crate::math::{Cell, Point, Rng, heading};

/// A start for each seat, given each seat's side. The map must have enough starts.
///
/// Sides take arcs of the ring of starts, with the spare starts spread between them. Of all the
/// ways to turn that pattern, one of those that part enemies and join allies best is taken.
pub(crate) fn assign_homes(map: &Map, sides: &[u8], rng: &mut Rng) -> Vec<Cell> {
    let mut ring: Vec<Cell> = map.info.starts.iter().map(|&start| start.into()).collect();
    let middle = Point::mean(ring.iter().map(|start| start.centre())).unwrap_or_default();
    ring.sort_by_key(|start| (heading(start.centre() - middle).0, start.y, start.x));

    let places = places_on_ring(sides, ring.len(), rng);
    let mut layouts: Vec<Vec<Cell>> = (0..ring.len())
        .map(|turn| places.iter().map(|place| ring[(place + turn) % ring.len()]).collect())
        .collect();
    rng.shuffle(&mut layouts);
    layouts.into_iter().min_by_key(|homes| Reverse(merit(homes, sides))).unwrap_or_default()
}

fn places_on_ring(sides: &[u8], start_count: usize, rng: &mut Rng) -> Vec<usize> {
    let mut seats: Vec<usize> = (0..sides.len()).collect();
    rng.shuffle(&mut seats);
    let mut side_order: Vec<u8> = (0..=sides.iter().copied().max().unwrap_or(0)).collect();
    rng.shuffle(&mut side_order);
    let spare = start_count - sides.len();
    let mut places = vec![0; sides.len()];
    let mut taken = 0;
    for (rank, &side) in side_order.iter().enumerate() {
        for &seat in seats.iter().filter(|&&seat| sides[seat] == side) {
            places[seat] = taken + spare * rank / side_order.len();
            taken += 1;
        }
    }
    places
}

/// Coarse, so that layouts which are about as good all get their turn.
fn merit(homes: &[Cell], sides: &[u8]) -> i32 {
    let (mut nearest_enemy, mut furthest_ally) = (i32::MAX, 0);
    for (first, home) in homes.iter().enumerate() {
        for (second, other) in homes[..first].iter().enumerate() {
            let cells = home.distance_squared(*other).isqrt();
            if sides[first] == sides[second] {
                furthest_ally = furthest_ally.max(cells);
            } else {
                nearest_enemy = nearest_enemy.min(cells);
            }
        }
    }
    (nearest_enemy - furthest_ally).div_euclid(4)
}
