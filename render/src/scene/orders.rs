//! The marks of orders: where they were aimed, and the routes that follow from them.

use std::f32::consts::{FRAC_PI_4, TAU};

use glam::Vec2;
use ic_protocol::{Marker, MarkerKind, Overlay, Waypoint};

use super::{Scene, Shape, Sprite};
use crate::lens::{Lens, to_cells};
use crate::palette::{Rgb, to_byte, to_share, with_alpha};

const MOVE: Rgb = [150, 255, 150];
const ATTACK: Rgb = [255, 78, 56];
const WORK: Rgb = [255, 214, 80];
const RALLY: Rgb = [150, 220, 255];

/// More lines than this are thinned out, since they would only hide the ground.
const MAX_LINES: usize = 64;

pub(super) fn stage(scene: &mut Scene, lens: &Lens, overlay: &Overlay) {
    let alpha = if overlay.lines.len() > 12 { 110 } else { 200 };
    let stride = overlay.lines.len().div_ceil(MAX_LINES).max(1);
    for &(from, to, purpose) in overlay.lines.iter().filter(|leg| leg.0 != leg.1).step_by(stride) {
        let (from, to) = (to_cells(from), to_cells(to));
        let colour = match purpose {
            Waypoint::Move => MOVE,
            Waypoint::Attack => ATTACK,
            Waypoint::Work => WORK,
            _ => RALLY,
        };
        let dashes = Shape::Dashes(from.distance(to) / lens.cells(14.0));
        let width = lens.cells(2.8);
        scene.marks.push(Sprite::line(dashes, from, to, width, with_alpha(colour, alpha)));
        let radius = lens.cells(if purpose == Waypoint::Rally { 10.0 } else { 5.0 });
        scene.marks.push(Sprite::ring(lens, to, radius, 2.0, with_alpha(colour, 230)));
    }
    // A leg of no length is a queued order with no target. It rings the end of the leg before it.
    for &(_, place, _) in
        overlay.lines.iter().filter(|leg| leg.0 == leg.1 && leg.2 == Waypoint::Work)
    {
        let colour = with_alpha(WORK, 230);
        scene.marks.push(Sprite::ring(lens, to_cells(place), lens.cells(13.0), 3.0, colour));
    }
    for marker in &overlay.markers {
        stage_marker(scene, lens, marker);
    }
}

/// Arrows that close in on the spot. Their number and slant tell the kinds apart without colour.
/// It goes on the screen, so that whatever was clicked cannot hide it.
fn stage_marker(scene: &mut Scene, lens: &Lens, marker: &Marker) {
    let (colour, arrows, slant) = match marker.kind {
        MarkerKind::Move => (MOVE, 4, 0.0),
        MarkerKind::Attack => (ATTACK, 4, FRAC_PI_4),
        _ => (WORK, 3, TAU / 4.0),
    };
    let left = 1.0 - to_share(marker.age);
    let colour = with_alpha(colour, to_byte(left * 2.5));
    let middle = lens.project(to_cells(marker.position).extend(0.0)).extend(0.0);
    let on_ground =
        |css_px: Vec2| (css_px * Vec2::new(1.0, lens.to_eye.z) * lens.pixel_ratio).extend(0.0);
    let radius = 24.0 - 14.0 * left * left;
    let (across, down) = (on_ground(Vec2::X * radius), on_ground(Vec2::Y * radius));
    scene.labels.push(Sprite::new(Shape::Ring(1.5 / radius), middle, across, down, colour));
    for arrow in 0..arrows {
        let outward = Vec2::from_angle(slant + TAU * arrow as f32 / arrows as f32);
        let middle = middle + on_ground(outward * (10.0 + 20.0 * left * left));
        let (across, down) = (on_ground(outward.perp() * 7.0), on_ground(outward * 6.0));
        scene.labels.push(Sprite::new(Shape::Chevron, middle, across, down, colour));
    }
}
