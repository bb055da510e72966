//! The structure that is being placed, the cells under it, and the reach of the base.

use glam::{IVec2, Vec2};
use ic_protocol::Ghost;

use super::entities::join_wall;
use super::labels::range;
use super::{Context, Scene, Shape, Sprite};
use crate::Quality;
use crate::land::{Grid, SIDES};
use crate::models::Model;
use crate::palette::Rgba;

const ALLOWED: Rgba = [110, 255, 140, 90];
const BLOCKED: Rgba = [255, 50, 36, 170];
/// For a clear cell under a ghost that cannot be placed.
const SPOILT: Rgba = [255, 120, 70, 100];
const REACH: Rgba = [170, 224, 255, 34];
const REACH_EDGE: Rgba = [190, 232, 255, 200];

pub(super) fn stage(scene: &mut Scene, context: &Context<'_>, ghost: Ghost) {
    let Some(look) = context.looks.get(ghost.kind) else { return };
    stage_reach(scene, context);
    let corner = IVec2::new(ghost.cell.x.into(), ghost.cell.y.into());
    let size = (look.half_size * 2.0).as_ivec2();
    for offset in (Grid { width: size.x, height: size.y }).cells() {
        let is_clear = context.knowledge.cell(corner + offset).is_clear();
        let colour = match (ghost.valid, is_clear) {
            (true, _) => ALLOWED,
            (false, true) => SPOILT,
            (false, false) => BLOCKED,
        };
        // On the screen, so that it shows over whatever is in the way.
        let middle = (corner + offset).as_vec2() + 0.5;
        let project =
            |offset: Vec2| context.lens.project((middle + offset).extend(0.0)).extend(0.0);
        let [middle, east, south] = [Vec2::ZERO, Vec2::X * 0.48, Vec2::Y * 0.48].map(project);
        let (across, down) = (east - middle, south - middle);
        scene.labels.push(Sprite::new(Shape::Block, middle, across, down, colour));
        if !is_clear && !ghost.valid {
            for (along, thick) in [(across + down, across - down), (across - down, across + down)] {
                let stroke = [255, 235, 225, 230];
                scene.labels.push(Sprite::new(
                    Shape::Block,
                    middle,
                    along * 0.45,
                    thick * 0.08,
                    stroke,
                ));
            }
        }
    }

    let middle = corner.as_vec2() + look.half_size;
    let mut instance = look.instance(middle, 0.0, context.looks.colour(context.seat));
    (instance.opacity, instance.highlight) = if ghost.valid { (215, 50) } else { (140, 0) };
    scene.add(look.model, instance);
    if look.model == Model::Wall {
        join_wall(scene, context, instance, &SIDES);
    }
    if look.range > 0.0 {
        range(scene, context.lens, middle, look.range);
    }
}

/// Tints the clear cells in reach of the base, and outlines the reach.
fn stage_reach(scene: &mut Scene, context: &Context<'_>) {
    let Context { lens, knowledge, .. } = context;
    for (y, columns) in knowledge.grid.rows_in_view(lens, 1.0) {
        let cells = columns.map(|x| IVec2::new(x, y));
        for cell in cells.filter(|&cell| knowledge.cell(cell).is_near_base()) {
            let middle = cell.as_vec2() + 0.5;
            if scene.quality == Quality::High && knowledge.cell(cell).is_clear() {
                scene.marks.push(Sprite::flat(Shape::Block, middle, Vec2::splat(0.49), REACH));
            }
            for side in SIDES {
                if !knowledge.cell(cell + side).is_near_base() {
                    let (outward, width) = (side.as_vec2(), lens.cells(1.5));
                    let (edge, half_size) = (middle + outward / 2.0, Vec2::new(width, 0.5 + width));
                    scene.marks.push(Sprite::turned(
                        Shape::Block,
                        edge,
                        outward,
                        half_size,
                        REACH_EDGE,
                    ));
                }
            }
        }
    }
}
