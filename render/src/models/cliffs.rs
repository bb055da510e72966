//! A map's cliffs as one faceted surface, cut into chunks that are drawn like any other model.

use glam::{IVec2, Vec2, Vec3};
use ic_protocol::{Terrain, Tile};

use super::mesh::{Corner, Detail, Mesh};
use super::paint::matte;
use crate::land::Grid;
use crate::palette::{self, Rgb, mix, smoothstep};
use crate::random::{Random, noise};

/// Cells along each side of a chunk.
pub(crate) const CHUNK_CELLS: i32 = 2;

/// The surface has a point at each cell's middle, and at its corners and the middles of its edges.
const POINTS_PER_CELL: i32 = 2;

const STONE_DARK: Rgb = [116, 108, 98];
const STONE_LIGHT: Rgb = [188, 172, 140];

pub(crate) struct Cliffs<'a> {
    grid: Grid,
    terrain: &'a Terrain,
}

impl<'a> Cliffs<'a> {
    pub(crate) fn new(terrain: &'a Terrain) -> Self {
        Self { grid: Grid::of(terrain), terrain }
    }

    /// The share of cliff among the cells that come within `reach` half cells of a point.
    fn cover(&self, point: IVec2, reach: i32) -> f32 {
        let first = (point - reach).div_euclid(IVec2::splat(POINTS_PER_CELL));
        let size = (point + reach - 1).div_euclid(IVec2::splat(POINTS_PER_CELL)) - first + 1;
        let cells = Grid { width: size.x, height: size.y }.cells();
        let cliffs =
            cells.filter(|&cell| self.grid.tile(self.terrain, first + cell) == Tile::Cliff);
        cliffs.count() as f32 / size.element_product() as f32
    }

    /// A wall up to a ledge, and behind it, where the ridge is wide enough, a second one.
    fn point(&self, point: IVec2) -> Vec3 {
        let mut random = Random::at(point.x, point.y, 4);
        let place = point.as_vec2() / POINTS_PER_CELL as f32;
        let wall = smoothstep(0.5, 1.0, self.cover(point, 1));
        let mut height = 0.0;
        if wall > 0.0 {
            let swell = noise(place / 2.6, 256, 7);
            let upper = smoothstep(0.86, 1.0, self.cover(point, 3)) * smoothstep(0.3, 0.55, swell);
            height = wall * (0.7 + swell * 0.5 + random.between(-0.09, 0.09)) + upper * 0.55;
        }
        (place + random.offset(0.16)).extend(height)
    }

    /// The surface over a cell's middle.
    pub(crate) fn top(&self, cell: IVec2) -> Vec3 {
        self.point(cell * POINTS_PER_CELL + 1)
    }

    /// The chunk whose north-western cell is `corner`, about that corner, if it has any cliff.
    pub(crate) fn chunk(&self, corner: IVec2) -> Option<Mesh> {
        let (first, side) = (corner * POINTS_PER_CELL, CHUNK_CELLS * POINTS_PER_CELL);
        if self.cover(first + side / 2, side / 2) == 0.0 {
            return None;
        }
        let lattice = Grid { width: side + 1, height: side + 1 };
        let points: Vec<Vec3> = lattice.cells().map(|point| self.point(first + point)).collect();
        let end = IVec2::new(self.grid.width, self.grid.height) * POINTS_PER_CELL;
        let squares = Grid { width: side, height: side }.cells();
        let mut mesh = Mesh::new(Detail::Coarse);
        for square in squares.filter(|square| (first + square).cmplt(end).all()) {
            let [a, b, c, d] = [IVec2::ZERO, IVec2::X, IVec2::ONE, IVec2::Y].map(|step| {
                points[((square + step).y * lattice.width + (square + step).x) as usize]
            });
            // A rim of bare rock marks the edge from every side.
            let is_inner =
                self.cover(first + square, 2).min(self.cover(first + square + 1, 2)) == 1.0;
            // Cutting along the more level diagonal makes the facets follow the contours.
            let is_first_level = (a.z - c.z).abs() < (b.z - d.z).abs();
            let halves =
                if is_first_level { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] };
            for half in halves.into_iter().filter(|half| half.iter().any(|point| point.z > 0.0)) {
                facet(&mut mesh, half, corner.as_vec2(), is_inner);
            }
        }
        Some(mesh)
    }
}

/// Bare rock where it is steep, and turf in patches where it is level.
fn facet(mesh: &mut Mesh, [a, b, c]: [Vec3; 3], origin: Vec2, is_inner: bool) {
    let (normal, middle) = ((b - a).cross(c - a).normalize_or(Vec3::Z), (a + b + c) / 3.0);
    let grain = Random::new(middle.x.to_bits() ^ middle.y.to_bits()).share();
    let region = noise(middle.truncate() / 2.0, 256, 8);
    let rgb = if is_inner && normal.z > 0.84 && region + grain * 0.15 > 0.3 {
        mix(palette::GRASS_LUSH, palette::GRASS_DRY, 0.2 + grain * 0.15 + region * 0.4)
    } else {
        mix(STONE_DARK, STONE_LIGHT, grain * 0.4 + smoothstep(0.0, 1.8, middle.z) * 0.6)
    };
    let corner = |point: Vec3| {
        let light = 0.78 + 0.22 * smoothstep(0.0, 0.7, point.z);
        Corner { position: point - origin.extend(0.0), normal, light }
    };
    mesh.quad([a, b, c, c].map(corner), matte(rgb));
}
