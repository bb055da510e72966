//! Maps are fair: every seat has the same within about the same walk.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ic_protocol::{CellPos, MapChoice, MapInfo, Tile};
use ic_sim::{built_in_maps, load_map, map_text};

use crate::support::*;

/// A step along a row or column. A diagonal one costs 14.
const STEP: u32 = 10;

/// The length of the walk from `start` to each cell.
fn walks(map: &MapInfo, start: CellPos) -> Vec<Option<u32>> {
    let is_open = |x, y| map.terrain.tile(CellPos { x, y }).is_some_and(Tile::is_passable);
    let mut walks = vec![None; map.terrain.tiles.len()];
    let mut frontier = BinaryHeap::from([Reverse((0, start.x, start.y))]);
    while let Some(Reverse((walk, x, y))) = frontier.pop() {
        let known = &mut walks[map.terrain.index(CellPos { x, y }).unwrap()];
        if known.is_some() {
            continue;
        }
        *known = Some(walk);
        for (next_x, next_y) in (x - 1..=x + 1).flat_map(|x| (y - 1..=y + 1).map(move |y| (x, y))) {
            if is_open(next_x, next_y)
                && is_open(next_x, y)
                && is_open(x, next_y)
                && walks[map.terrain.index(CellPos { x: next_x, y: next_y }).unwrap()].is_none()
            {
                let step = if next_x == x || next_y == y { STEP } else { 14 };
                frontier.push(Reverse((walk + step, next_x, next_y)));
            }
        }
    }
    walks
}

/// For each seat: the walks to the nearest rival, to its first and its second field of ore, and to
/// a derrick. All ore, starts and derricks must be in reach.
fn prospects(choice: &MapChoice) -> Vec<[u32; 4]> {
    println!("{choice:?}");
    let (map, text) = (load_map(choice).unwrap(), map_text(choice).unwrap());
    let rows = text.split_once("grid:\n").unwrap().1.lines().zip(0..);
    let derricks: Vec<_> = rows
        .flat_map(|(row, y)| row.match_indices('D').map(move |(x, _)| CellPos { x: x as i16, y }))
        .collect();
    let from = |&start: &CellPos| {
        let walks = walks(&map, start);
        let sorted = |cells: &[CellPos]| {
            let walk = |&cell| walks[map.terrain.index(cell).unwrap()].expect("it is out of reach");
            let mut walks: Vec<_> = cells.iter().map(walk).collect();
            walks.sort_unstable();
            walks
        };
        let ore = sorted(&map.ore);
        [sorted(&map.starts)[1], ore[20], ore[70], sorted(&derricks)[0]]
    };
    map.starts.iter().map(from).collect()
}

/// Walks on a grid depend a little on their direction, so turned copies differ by up to a tenth.
fn assert_fair(prospects: &[[u32; 4]]) {
    for aspect in 0..4 {
        let walks = prospects.iter().map(|seat| seat[aspect]);
        let (least, most) = (walks.clone().min().unwrap(), walks.max().unwrap());
        assert!(most <= least * 11 / 10 + 3 * STEP, "aspect {aspect}: {prospects:?}");
    }
}

#[test]
fn generated_maps_are_connected_and_fair_for_every_number_of_seats() {
    for seats in 2..=16 {
        for seed in (0..12 / u32::from(seats)).chain([u32::MAX]) {
            let choice = MapChoice::Generated { seed, seats };
            assert_eq!(load_map(&choice).unwrap().starts.len(), usize::from(seats));
            assert_fair(&prospects(&choice));
        }
    }
}

#[test]
fn every_seed_gives_a_playable_map_of_its_own() {
    let mut terrains = Vec::new();
    for seed in 0..150 {
        let choice = MapChoice::Generated { seed, seats: 2 + (seed % 15) as u8 };
        let map = load_map(&choice).unwrap_or_else(|error| panic!("{choice:?}: {error}"));
        assert!(!terrains.contains(&map.terrain), "{choice:?}");
        terrains.push(map.terrain);
    }
}

#[test]
fn built_in_maps_are_as_listed_connected_and_fair() {
    assert_eq!((built_in_maps()[0].key, built_in_maps()[0].seats), ("crossing", 2));
    for listed in built_in_maps() {
        let map = load_map(&built_in(listed.key)).unwrap();
        assert_eq!((&map.name[..], map.starts.len()), (listed.name, listed.seats.into()));
        assert!(
            [Tile::Water, Tile::Cliff].iter().all(|tile| map.terrain.tiles.contains(tile)),
            "{}",
            listed.key
        );
        let prospects = prospects(&built_in(listed.key));
        if listed.key == "long_front" {
            // Two rows of three face each other, and a middle seat differs from a flank.
            (0..3).for_each(|seat| assert_fair(&[prospects[seat], prospects[seat + 3]]));
        } else {
            assert_fair(&prospects);
        }
    }
}
