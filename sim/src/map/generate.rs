//! Fair maps from a seed: an island on which every seat gets the same slice, turned.
//!
//! Features are planned once, for a base due east of the middle, and drawn for every seat.

use ic_protocol::CELL;
use ic_protocol::limits::MAX_PLAYERS;

use super::{MapError, Sketch, symbol};
use crate::math::{Area, Point, Rng, Size, UNIT, fine_direction};

const TURN: i32 = 1 << 16;
/// Land beyond the ring of bases.
const HINTERLAND: i32 = 16 * CELL;

pub(super) fn generate(seed: u32, seats: u8) -> Result<String, MapError> {
    if !(2..=MAX_PLAYERS).contains(&usize::from(seats)) {
        return Err(MapError::new(format!("A generated map has 2 to {MAX_PLAYERS} seats")));
    }
    let mut island = Island::new(seed, seats.into());
    island.raise_land();
    island.scatter_obstacles();
    island.divide_neighbours();
    island.settle();
    Ok(island.sketch.to_text(&format!("Island {seed}")))
}

struct Island {
    sketch: Sketch,
    rng: Rng,
    seats: i32,
    /// The distance of the bases from the middle.
    ring: i32,
    /// The direction of the first base.
    first_angle: i32,
}

impl Island {
    fn new(seed: u32, seats: i32) -> Self {
        let mut rng = Rng::new(u64::from(seed) << 8 | seats as u64);
        let ring = (16 * CELL + seats * CELL * 21 / 4) + rng.between(0, 3 * CELL);
        let side = (ring + HINTERLAND) / CELL * 2 + 10;
        let sketch = Sketch::new(Size { width: side, height: side }, symbol::WATER);
        Self { sketch, seats, ring, first_angle: rng.between(0, TURN - 1), rng }
    }

    /// The planned point `distance` from the middle, `percent` of the way round to the next base.
    fn polar(&self, distance: i32, percent: i32) -> Point {
        fine_direction((TURN * percent / 100 / self.seats) as u16).scaled(distance, UNIT)
    }

    /// Where a planned point lies on the map for `seat`.
    fn place(&self, planned: Point, seat: i32) -> Point {
        let east = fine_direction((self.first_angle + TURN * seat / self.seats) as u16);
        self.sketch.size.middle()
            + east.scaled(planned.x, UNIT)
            + east.right().scaled(planned.y, UNIT)
    }

    fn stroke(&mut self, from: Point, to: Point, radius: i32, paint: impl Fn(u8) -> u8) {
        for seat in 0..self.seats {
            self.sketch.stroke(self.place(from, seat), self.place(to, seat), radius, &paint);
        }
    }

    fn jitter(&mut self, reach: i32) -> Point {
        Point::new(self.rng.between(-reach, reach), self.rng.between(-reach, reach))
    }

    fn raise_land(&mut self) {
        let coast = self.ring + HINTERLAND;
        self.sketch.disc(self.sketch.size.middle(), coast - 3 * CELL, |_| symbol::GRASS);
        let capes = (coast / CELL / self.seats).max(4);
        for cape in 0..capes {
            let radius = self.rng.between(4 * CELL, 8 * CELL);
            let distance = coast - radius + self.rng.between(-CELL, 3 * CELL);
            let middle = self.polar(distance, cape * 100 / capes);
            self.stroke(middle, middle, radius, |_| symbol::GRASS);
        }
    }

    fn scatter_obstacles(&mut self) {
        let coast = self.ring + HINTERLAND;
        let slice_cells = 3 * (coast / CELL).pow(2) / self.seats;
        for _ in 0..slice_cells / 190 {
            // The larger of two draws spreads them evenly over the area.
            let distance = self.rng.between(0, coast).max(self.rng.between(0, coast));
            let percent = self.rng.between(0, 99);
            let mut from = self.polar(distance, percent);
            let (obstacle, radius) = match self.rng.below(5) {
                0 => (symbol::WATER, 2 * CELL + CELL / 2),
                1 | 2 => (symbol::CLIFF, CELL + CELL / 3),
                _ => (symbol::TREES, 2 * CELL),
            };
            for _ in 0..2 {
                let to = from + self.jitter(4 * CELL);
                self.stroke(
                    from,
                    to,
                    radius,
                    |old| if old == symbol::GRASS { obstacle } else { old },
                );
                from = to;
            }
        }
    }

    /// A river or a ridge between each pair of bases, which the roads then cut through.
    fn divide_neighbours(&mut self) {
        let barrier = if self.rng.below(2) == 0 { symbol::WATER } else { symbol::CLIFF };
        let mut from = self.polar(self.ring + HINTERLAND + 2 * CELL, 50);
        for step in (0..4).rev() {
            let distance = self.ring * 3 / 5 + (self.ring * 2 / 5 + HINTERLAND) * step / 4;
            let to = self.polar(distance, 50) + self.jitter(2 * CELL);
            self.stroke(
                from,
                to,
                CELL * 7 / 4,
                |old| if old == symbol::WATER { old } else { barrier },
            );
            from = to;
        }
    }

    fn settle(&mut self) {
        let base = self.polar(self.ring, 0);
        let home_bearing = self.rng.between(-TURN / 8, TURN / 8) as u16;
        let home_ore = base + fine_direction(home_bearing).scaled(17 * CELL / 2, UNIT);
        let outpost_share = self.rng.between(22, 30);
        let outpost = self.polar(self.ring / 2, outpost_share);
        let derrick_share = self.rng.between(66, 72);
        let derrick = self.polar(self.ring + 6 * CELL, derrick_share);
        let junction = self.polar(self.ring - 5 * CELL, 0);
        let pass = self.polar(self.ring - 2 * CELL, 50);
        let next_junction = self.polar(self.ring - 5 * CELL, 100);

        for (site, cells) in
            [(base, 11), (home_ore, 6), (outpost, 8), (derrick, 3), (Point::ZERO, 7)]
        {
            self.stroke(site, site, cells * CELL, |_| symbol::GRASS);
        }
        let clear = |old| match old {
            symbol::WATER | symbol::BRIDGE => symbol::BRIDGE,
            symbol::CLIFF | symbol::TREES => symbol::GRASS,
            _ => old,
        };
        let roads = [(junction, Point::ZERO), (junction, pass), (pass, next_junction)];
        let tracks = [(base, outpost), (derrick, self.polar(self.ring, 100))];
        for (from, to) in roads.into_iter().chain(tracks) {
            self.stroke(from, to, 2 * CELL, clear);
        }
        for (from, to) in roads {
            self.stroke(
                from,
                to,
                CELL,
                |old| if old == symbol::GRASS { symbol::ROAD } else { old },
            );
        }
        self.add_beaches();
        for seat in 0..self.seats {
            self.add_ore_field(self.place(home_ore, seat));
            self.add_ore_field(self.place(outpost, seat));
            let corner = (self.place(derrick, seat) - Point::new(CELL / 2, CELL / 2)).cell();
            for cell in (Area { first: corner, last: corner.offset(1, 1) }).grown(1).cells() {
                self.sketch.set(cell, symbol::SAND);
            }
            self.sketch.set(corner, symbol::DERRICK);
            self.sketch.set(self.place(base, seat).cell(), symbol::START);
        }
        self.add_ore_field(self.sketch.size.middle());
    }

    fn add_beaches(&mut self) {
        for cell in self.sketch.size.area().cells() {
            let is_shore =
                cell.around(1).cells().any(|near| self.sketch.get(near) == Some(symbol::WATER));
            if is_shore && self.sketch.get(cell) == Some(symbol::GRASS) {
                self.sketch.set(cell, symbol::SAND);
            }
        }
    }

    /// Centred on a cell, so that every field holds exactly the same.
    fn add_ore_field(&mut self, near: Point) {
        let middle = near.cell().centre();
        self.sketch.disc(middle, CELL * 37 / 10, |_| symbol::ORE);
        self.sketch.disc(middle, CELL * 5 / 2, |_| symbol::RICH_ORE);
    }
}
