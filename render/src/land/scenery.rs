//! The trees, rocks, bridges, plants and ore on the map.

use std::f32::consts::FRAC_PI_2;

use glam::{IVec2, Vec2, Vec3};
use ic_protocol::{Cell, Fog, Terrain, Tile};

use super::{Grid, Knowledge, SIDES};
use crate::lens::Lens;
use crate::models::{CHUNK_CELLS, Cliffs, Detail, Entry, Model};
use crate::palette::{self, Rgb, mix};
use crate::random::{Random, noise};
use crate::scene::{Instance, Scene};

/// How far out of view a tree or cliff can stand and still reach or shade the view.
const MARGIN: f32 = 2.0;

struct Prop {
    model: Model,
    tint: Rgb,
    position: Vec3,
    facing: f32,
    width: f32,
    height: f32,
}

pub(crate) struct Scenery {
    grid: Grid,
    /// In the order of their cells.
    props: Vec<Prop>,
    /// Where each cell's props begin, and lastly where they all end.
    starts: Vec<u32>,
    /// The north-western cell and the mesh of each chunk of cliff.
    cliffs: Vec<(IVec2, Entry)>,
}

impl Scenery {
    /// Appends the meshes of the map's cliffs to `meshes`.
    pub(crate) fn new(terrain: &Terrain, detail: Detail, meshes: &mut Vec<[u32; 4]>) -> Self {
        let grid = Grid::of(terrain);
        let (mut props, mut starts) = (Vec::new(), vec![0]);
        for cell in grid.cells() {
            let random = Random::at(cell.x, cell.y, 0);
            let mut plot = Plot { terrain, grid, cell, detail, random, props: &mut props };
            match grid.tile(terrain, cell) {
                Tile::Trees => plot.wood(),
                Tile::Cliff if detail == Detail::Fine => plot.cliff(),
                Tile::Bridge => plot.bridge(),
                tile @ (Tile::Grass | Tile::Sand) if detail == Detail::Fine => plot.litter(tile),
                _ => {}
            }
            starts.push(props.len() as u32);
        }
        props.shrink_to_fit();
        let surface = Cliffs::new(terrain);
        let cliffs = grid
            .cells()
            .filter(|cell| cell % CHUNK_CELLS == IVec2::ZERO)
            .filter_map(|corner| Some((corner, Entry::pack(&surface.chunk(corner)?, meshes))))
            .collect();
        Self { grid, props, starts, cliffs }
    }

    pub(crate) fn stage(&self, scene: &mut Scene, lens: &Lens, knowledge: &Knowledge) {
        for &(corner, entry) in &self.cliffs {
            let mut cells = Grid { width: CHUNK_CELLS, height: CHUNK_CELLS }.cells();
            if lens.sees(corner.as_vec2() + CHUNK_CELLS as f32 / 2.0, MARGIN + 1.0)
                && cells.any(|cell| knowledge.cell(corner + cell).fog() != Fog::Shrouded)
            {
                scene.add_mesh(
                    entry,
                    Instance::new(corner.as_vec2().extend(0.0), 0.0, palette::ROCK).in_fog(),
                );
            }
        }
        for (y, columns) in self.grid.rows_in_view(lens, MARGIN) {
            for x in columns {
                let cell = IVec2::new(x, y);
                let known = knowledge.cell(cell);
                if known.fog() == Fog::Shrouded {
                    continue;
                }
                if known.ore() > 0 {
                    scene.add(Model::Ore, ore(cell, known.ore()));
                    continue;
                }
                let index = (y * self.grid.width + x) as usize;
                let props = self.starts[index] as usize..self.starts[index + 1] as usize;
                for prop in &self.props[props] {
                    let is_litter =
                        matches!(prop.model, Model::Tuft | Model::Flowers | Model::Boulder);
                    if is_litter && (scene.detail == Detail::Coarse || knowledge.is_built_on(cell))
                    {
                        continue;
                    }
                    let mut instance = Instance::new(prop.position, prop.facing, prop.tint);
                    instance.scale = Vec3::new(prop.width, prop.width, prop.height);
                    scene.add(prop.model, instance.in_fog());
                }
            }
        }
    }
}

fn ore(cell: IVec2, level: u8) -> Instance {
    let mut random = Random::at(cell.x, cell.y, 1);
    let place = cell.as_vec2() + 0.5 + random.offset(0.14);
    let richness = f32::from(level) / f32::from(Cell::MAX_ORE);
    let size = (0.42 + 0.62 * richness) * random.between(0.85, 1.15);
    let mut instance = Instance::new(place.extend(0.0), random.angle(), palette::ORE);
    instance.scale = Vec3::new(size.sqrt(), size.sqrt(), size);
    instance.in_fog()
}

/// One cell, while it is being furnished.
struct Plot<'a> {
    terrain: &'a Terrain,
    grid: Grid,
    cell: IVec2,
    detail: Detail,
    random: Random,
    props: &'a mut Vec<Prop>,
}

impl Plot<'_> {
    fn tile(&self, offset: IVec2) -> Tile {
        self.grid.tile(self.terrain, self.cell + offset)
    }

    /// Noise with features `cells` wide, so that neighbouring cells agree.
    fn region(&self, cells: f32, seed: u32) -> f32 {
        noise(self.cell.as_vec2() / cells, 256, seed)
    }

    fn put(&mut self, model: Model, tint: Rgb, offset: Vec2, width: f32, height: f32) {
        let position = (self.cell.as_vec2() + 0.5 + offset).extend(0.0);
        let facing = self.random.angle();
        self.props.push(Prop { model, tint, position, facing, width, height });
    }

    fn wood(&mut self) {
        let offset = self.random.offset(0.24);
        self.tree(offset, 1.15);
        if self.detail == Detail::Coarse {
            return;
        }
        let beside = -offset.normalize_or(Vec2::X) * 0.36;
        if self.random.share() < 0.45 {
            self.tree(beside, 0.78);
        } else if SIDES.iter().any(|&side| self.tile(side) != Tile::Trees) {
            let green = mix([84, 128, 54], [130, 152, 60], self.random.share());
            self.put(Model::Bush, green, beside, 1.1, 1.1);
        }
    }

    fn tree(&mut self, offset: Vec2, size: f32) {
        let size = size * self.random.between(0.85, 1.2);
        let shade = self.random.share();
        let (model, tint) = if self.region(7.0, 1) + self.random.between(-0.25, 0.25) > 0.5 {
            (Model::Pine, mix([50, 106, 74], [84, 136, 72], shade))
        } else if self.region(5.0, 2) * self.random.share() > 0.56 {
            (Model::Oak, mix([196, 164, 58], [196, 122, 50], shade))
        } else {
            (Model::Oak, mix([72, 122, 52], [132, 160, 62], shade))
        };
        let height = size * self.random.between(0.9, 1.15);
        self.put(model, tint, offset, size, height);
    }

    /// Dresses the cliff's own surface with scree, outcrops and the odd tree.
    fn cliff(&mut self) {
        let stone = mix(palette::ROCK, [174, 160, 132], self.random.share());
        let mut is_inner = true;
        for side in SIDES {
            if self.tile(side) == Tile::Cliff {
                continue;
            }
            is_inner = false;
            if self.random.share() < 0.4 {
                let offset = side.as_vec2() * 0.2 + self.random.offset(0.15);
                let (width, height) =
                    (self.random.between(0.7, 1.0), self.random.between(0.6, 1.25));
                self.put(Model::Crag, stone, offset, width, height);
            }
            for _ in 0..2 {
                let along = side.perp().as_vec2() * self.random.between(-0.5, 0.5);
                let size = self.random.between(-0.1, 0.5);
                if size > 0.14 {
                    self.put(
                        Model::Boulder,
                        stone,
                        side.as_vec2() * 0.52 + along,
                        size,
                        size * 1.2,
                    );
                }
            }
        }
        if is_inner && self.random.share() < 0.2 {
            let top = Cliffs::new(self.terrain).top(self.cell);
            let (model, tint) = if self.random.share() < 0.5 {
                (Model::Pine, [62, 112, 66])
            } else {
                (Model::Bush, [96, 132, 58])
            };
            let (position, facing) = (top - Vec3::Z * 0.06, self.random.angle());
            self.props.push(Prop { model, tint, position, facing, width: 0.75, height: 0.7 });
        }
    }

    fn bridge(&mut self) {
        // The way across is the one whose ends meet land.
        let landfalls = |axis: IVec2| {
            let meets_land = |step: &IVec2| {
                let mut tiles = (1..64).map(|reach| self.tile(step * reach));
                tiles.find(|&tile| tile != Tile::Bridge) != Some(Tile::Water)
            };
            [axis, -axis].into_iter().filter(meets_land).count()
        };
        let facing = if landfalls(IVec2::X) >= landfalls(IVec2::Y) { 0.0 } else { FRAC_PI_2 };
        let tint = mix([170, 136, 96], [184, 152, 110], self.random.share());
        let position = (self.cell.as_vec2() + 0.5).extend(0.0);
        let piece = |model, facing| Prop { model, tint, position, facing, width: 1.0, height: 1.0 };
        self.props.push(piece(Model::BridgeDeck, facing));
        for side in SIDES {
            if self.tile(side) == Tile::Water {
                self.props.push(piece(Model::BridgeSide, side.as_vec2().to_angle() - FRAC_PI_2));
            }
        }
    }

    /// Small things on open ground, too low to look as if they could stop anyone.
    fn litter(&mut self, tile: Tile) {
        if SIDES.iter().any(|&side| matches!(self.tile(side), Tile::Water | Tile::Bridge)) {
            return;
        }
        let (luck, offset) = (self.random.share(), self.random.offset(0.45));
        let size = self.random.between(0.8, 1.3);
        let meadow = if tile == Tile::Grass { self.region(5.0, 5) } else { 0.0 };
        if luck < 0.025 {
            self.put(Model::Boulder, [176, 166, 146], offset, size * 0.2, size * 0.2);
        } else if luck < meadow * meadow * 0.55 {
            let green = mix([136, 178, 80], [186, 200, 104], self.random.share());
            self.put(Model::Tuft, green, offset, size, size);
        } else if meadow > 0.62 && luck > 0.84 {
            let petals = if self.region(9.0, 6) > 0.5 { [236, 232, 214] } else { [232, 204, 96] };
            self.put(Model::Flowers, petals, offset, size, 1.0);
        }
    }
}
