//! Whole scenes, staged from views with no GPU.

use ic_protocol::*;

use super::{Director, Instance, Scene};
use crate::fixtures::{self, SIZE_PX, entity, lens};
use crate::lens::Lens;
use crate::models::{Model, TEXELS_PER_ROW};
use crate::{Frame, Quality};

fn watch(info: &MatchInfo, view: &View) -> Director {
    let mut director = Director::new(info, Quality::High, &mut Vec::new());
    director.observe(view, 0.0);
    director
}

fn stage<'a>(
    director: &'a mut Director,
    view: &View,
    overlay: &Overlay,
    lens: &Lens,
    now_s: f32,
) -> &'a Scene {
    let frame = Frame {
        entities: &view.entities,
        projectiles: &view.projectiles,
        overlay,
        view_projection: lens.matrix.to_cols_array(),
        size_px: SIZE_PX,
        pixel_ratio: 1.0,
        now_s,
    };
    director.knowledge.refresh();
    director.stage(&frame, lens)
}

/// The instances of `model` that a view gives, `age_s` after it was observed.
fn instances(view: &View, age_s: f32, model: Model) -> Vec<Instance> {
    let mut director = watch(&fixtures::info(), view);
    let scene = stage(&mut director, view, &Overlay::default(), &lens(40.0), age_s);
    let entry = scene.library.entry(model, scene.detail);
    let batch = scene.models[entry.batch].iter().copied();
    batch.filter(|instance| instance.first_texel == entry.first_texel).collect()
}

fn visible(entities: Vec<EntityView>) -> View {
    fixtures::view(Fog::Visible, entities)
}

fn destruction(key: &str) -> Event {
    let EntityView { kind, owner, position, facing, .. } = entity(0, key, 1, 32, 32);
    Event::Destroyed { kind, owner, position, facing }
}

#[test]
fn only_entities_in_view_are_drawn() {
    let view =
        visible(vec![entity(1, "light_tank", 1, 32, 32), entity(2, "light_tank", 0, 60, 32)]);
    let tanks = instances(&view, 0.0, Model::LightTank);
    assert_eq!(tanks.iter().map(|tank| tank.tint).collect::<Vec<_>>(), [COLOURS[1].rgb]);
}

#[test]
fn the_shroud_hides_all_scenery() {
    let view = fixtures::view(Fog::Shrouded, Vec::new());
    let mut director = watch(&fixtures::info(), &view);
    let scene = stage(&mut director, &view, &Overlay::default(), &lens(14.0), 0.0);
    assert!(scene.models.iter().all(Vec::is_empty));
}

#[test]
fn walls_join_their_neighbours_but_not_diagonally() {
    let cells = [(30, 30), (31, 30), (31, 31), (32, 32)];
    let walls = (0..).zip(cells).map(|(id, (x, y))| entity(id, "wall", 0, x, y)).collect();
    assert_eq!(instances(&visible(walls), 0.0, Model::WallLink).len(), 2);
}

#[test]
fn a_placed_structure_rises_out_of_the_ground() {
    let factory = entity(7, "factory", 0, 32, 32);
    let events = vec![Event::Placed { entity: factory.id, position: factory.position }];
    let mut view = visible(vec![factory]);
    view.events = events;
    let height = |age_s| instances(&view, age_s, Model::Factory)[0].position.z;
    assert!(height(0.0) < height(0.3) && height(0.3) < 0.0);
    assert_eq!(height(2.0), 0.0);
}

#[test]
fn ore_shrinks_with_its_level() {
    let height = |level| {
        let mut view = visible(Vec::new());
        view.cells[32 * 64 + 32] = Cell::new(Fog::Visible, false, false, level);
        instances(&view, 0.0, Model::Ore).first().map(|ore| ore.scale.z)
    };
    assert!(height(0).is_none() && height(0) < height(1) && height(1) < height(Cell::MAX_ORE));
}

#[test]
fn a_wreck_stays_for_a_while() {
    let mut view = visible(Vec::new());
    view.events = vec![destruction("heavy_tank")];
    assert!(instances(&view, 5.0, Model::HeavyTank)[0].burnt > 200);
    assert!(instances(&view, 60.0, Model::HeavyTank).is_empty());
}

#[test]
fn health_bars_show_on_the_selected_the_hovered_and_the_damaged() {
    let mut view = visible((0..5).map(|id| entity(id, "light_tank", 0, 32, 32)).collect());
    view.entities[0].health = 100;
    let (selected, hovered) = (vec![EntityId(2)], Some(EntityId(4)));
    let overlay = Overlay { selected, hovered, ..Overlay::default() };
    let mut director = watch(&fixtures::info(), &view);
    assert_eq!(stage(&mut director, &view, &overlay, &lens(40.0), 0.0).labels.len(), 3);
}

#[test]
fn effects_stay_bounded_when_nothing_is_drawn_and_then_die_out() {
    let events = ["factory", "gunship", "light_tank"].map(destruction).repeat(100);
    let mut view = visible(Vec::new());
    view.events = events;
    let mut director = watch(&fixtures::info(), &view);
    (0..300).for_each(|tick| director.observe(&view, tick as f32 / 30.0));
    let mut sprites = |now_s| {
        let scene = stage(&mut director, &view, &Overlay::default(), &lens(40.0), now_s);
        scene.decals.len() + scene.marks.len() + scene.smoke.len() + scene.fire.len()
    };
    assert!((500..6000).contains(&sprites(10.0)));
    assert_eq!(sprites(100.0), 0);
}

#[test]
fn the_largest_map_of_cliffs_fits_the_mesh_texture() {
    let side = limits::MAX_MAP_CELLS;
    let mut info = fixtures::info();
    let tiles = vec![Tile::Cliff; usize::from(side).pow(2)];
    info.map.terrain = Terrain { width: side, height: side, tiles };
    let mut meshes = Vec::new();
    Director::new(&info, Quality::High, &mut meshes);
    let rows = wgpu::Limits::downlevel_webgl2_defaults().max_texture_dimension_2d;
    assert!(meshes.len() <= (TEXELS_PER_ROW * rows) as usize);
}

/// Every type, and one that does not exist, at the ends of the number line.
fn absurd_view() -> View {
    let mut view = visible(Vec::new());
    view.seat = PlayerId(200);
    view.cells.truncate(10);
    let corners = [i32::MIN, -1, 32 * CELL, i32::MAX].map(|units| WorldPos { x: units, y: units });
    for (kind, position) in (0..=25).flat_map(|kind| corners.map(|at| (KindId(kind), at))) {
        let (id, owner, facing) = (EntityId(u32::MAX), PlayerId(99), Angle(255));
        let (munition, from, to) = (Munition::Rocket, position, position);
        let mut base = EntityView::default();
        base.rank = 255;
        base.cargo = 255;
        view.entities.push({
            let mut entity = base;
            entity.id = id;
            entity.kind = kind;
            entity.owner = owner;
            entity.position = position;
            entity
        });
        let (progress, from_air, to_air) = (255, true, true);
        let shot = ProjectileView { id: 0, munition, position, facing, progress, from_air, to_air };
        view.projectiles.push(shot);
        view.events.extend([
            Event::Fired { shooter: id, munition, from, to, to_air },
            Event::Impact { munition, position, in_air: false },
            Event::Destroyed { kind, owner, position, facing },
            Event::Placed { entity: id, position },
            Event::Sold { kind, position },
        ]);
    }
    view
}

#[test]
fn nonsense_from_a_file_is_drawn_without_a_panic() {
    let view = absurd_view();
    let position = view.entities[0].position;
    let overlay = Overlay {
        selected: vec![EntityId(u32::MAX)],
        markers: vec![Marker { position, kind: MarkerKind::Move, age: 255 }],
        lines: vec![(position, position, Waypoint::Move)],
        ghost: Some(Ghost { kind: KindId(24), cell: CellPos { x: i16::MAX, y: -9 }, valid: true }),
        hovered: None,
    };
    for (width, height) in [(0, 0), (1, 1), (u16::MAX, 3)] {
        let mut info = fixtures::info();
        (info.map.terrain.width, info.map.terrain.height) = (width, height);
        info.catalogue.kinds.push(fixtures::kind("unheard_of", Class::Structure, [255, 0]));
        assert!(!crate::Minimap::new(&info).paint(&view).rgba.is_empty());
        let mut director = watch(&info, &view);
        stage(&mut director, &view, &overlay, &Lens::new(&[0.0; 16], SIZE_PX, 0.0), f32::NAN);
        let scene = stage(&mut director, &view, &overlay, &lens(40.0), 0.1);
        assert!(scene.models.iter().map(Vec::len).sum::<usize>() >= info.catalogue.kinds.len());
    }
}

#[test]
fn a_unit_that_leaves_sight_fades_and_one_that_is_destroyed_does_not() {
    let before = visible(vec![entity(1, "light_tank", 1, 32, 32)]);
    let opacities = |events, age_s: f32| {
        let mut view = visible(Vec::new());
        view.events = events;
        let (mut director, after) = (watch(&fixtures::info(), &before), view);
        director.observe(&after, 1.0);
        let scene = stage(&mut director, &after, &Overlay::default(), &lens(40.0), 1.0 + age_s);
        Vec::from_iter(scene.ghosts.iter().flatten().map(|instance| instance.opacity / 32))
    };
    assert_eq!(
        [0.0, 0.2, 0.4].map(|age_s| opacities(Vec::new(), age_s)),
        [vec![7], vec![2], vec![]]
    );
    assert_eq!(opacities(vec![destruction("light_tank")], 0.0), []);
}

#[test]
fn a_queued_order_with_no_target_adds_a_ring_and_no_line() {
    let view = visible(Vec::new());
    let [from, to] = [30, 34].map(|x| CellPos { x, y: 32 }.centre());
    let mut director = watch(&fixtures::info(), &view);
    let mut marks = |lines: &[_]| {
        let overlay = Overlay { lines: lines.to_vec(), ..Overlay::default() };
        stage(&mut director, &view, &overlay, &lens(40.0), 0.0).marks.len()
    };
    let legs = [(from, to, Waypoint::Move), (to, to, Waypoint::Work)];
    assert_eq!(marks(&legs), marks(&legs[..1]) + 1);
}
