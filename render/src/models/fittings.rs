//! Parts that several structures share.

use std::f32::consts::PI;

use glam::Vec3;

use super::mesh::{Mesh, Motion};
use super::paint::*;

/// The height of a foundation, on which the rest of a structure stands.
pub(super) const FLOOR: f32 = 0.06;

/// A paved foundation for a footprint of this many cells.
pub(super) fn foundation(mesh: &mut Mesh, width: f32, depth: f32) {
    mesh.taper([0.0; 3], [width - 0.06, depth - 0.06, FLOOR], [width - 0.16, depth - 0.16], PAVING);
    mesh.fine(|mesh| {
        let seam = matte([128, 124, 114]);
        for x in 1..(width * 2.0) as u32 {
            mesh.patch([(x as f32 - width) / 2.0, 0.0, FLOOR - 0.002], [0.016, depth - 0.16], seam);
        }
        for y in 1..(depth * 2.0) as u32 {
            mesh.patch([0.0, (y as f32 - depth) / 2.0, FLOOR - 0.002], [width - 0.16, 0.016], seam);
        }
    });
}

/// A row of `count` windows about `base`, `pitch` apart, on a wall that faces south.
pub(super) fn windows(mesh: &mut Mesh, [x, y, z]: [f32; 3], count: u32, pitch: f32) {
    for index in 0..count {
        let x = x + pitch * (index as f32 - (count - 1) as f32 / 2.0);
        mesh.pane([x, y, z], [pitch * 0.6, 0.13], if index % 3 == 1 { GLASS } else { LAMP });
        mesh.fine(|mesh| mesh.pane([x, y - 0.002, z - 0.02], [pitch * 0.6 + 0.04, 0.17], IRON));
    }
}

/// A warning stripe on the ground, from west to east.
pub(super) fn hazard_stripe(mesh: &mut Mesh, [x, y, z]: [f32; 3], length: f32) {
    mesh.patch([x, y, z], [length, 0.1], HAZARD);
    mesh.fine(|mesh| {
        let bars = (length / 0.2) as u32;
        for bar in 0..bars {
            let x = x + length * ((bar as f32 + 0.5) / bars as f32 - 0.5);
            mesh.patch([x, y, z + 0.003], [0.09, 0.1], RUBBER);
        }
    });
}

/// A sooty chimney with a band in the owner's colour.
pub(super) fn chimney(mesh: &mut Mesh, [x, y, z]: [f32; 3], radius: f32, height: f32) {
    mesh.cylinder([x, y, z], radius, height, BRICK);
    mesh.disc([x, y, z + height + 0.004], radius * 0.75, SOOT);
    let band = radius + 0.012;
    mesh.lathe([x, y, z + height * 0.76], &[[band, 0.0], [band, height * 0.14]], WHITE);
}

/// A ventilator with a turning fan.
pub(super) fn ventilator(mesh: &mut Mesh, [x, y, z]: [f32; 3]) {
    mesh.fine(|mesh| {
        mesh.block([x, y, z], [0.26, 0.26, 0.1], STEEL);
        mesh.disc([x, y, z + 0.103], 0.11, SOOT);
        mesh.jointed(Motion::Spin, [x, y, z], 5.0, &|mesh| {
            mesh.patch([x, y, z + 0.104], [0.19, 0.04], STEEL);
            mesh.patch([x, y, z + 0.105], [0.04, 0.19], STEEL);
        });
    });
}

pub(super) fn flag(mesh: &mut Mesh, [x, y, z]: [f32; 3], height: f32) {
    mesh.rod([x, y, z], [x, y, z + height], 0.018, WHITE);
    let top = z + height;
    mesh.jointed(Motion::Sweep, [x, y, z], 0.4, &|mesh| {
        let cloth = [[x, top - 0.26], [x + 0.4, top - 0.22], [x + 0.4, top - 0.05], [x, top]];
        mesh.extrude(&cloth, y, 0.02, TEAM);
    });
}

/// A mast with a red light on top.
pub(super) fn aerial(mesh: &mut Mesh, [x, y, z]: [f32; 3], height: f32) {
    mesh.fine(|mesh| {
        mesh.rod([x, y, z], [x, y, z + height], 0.014, STEEL);
        mesh.block([x, y, z + height], [0.05; 3], BEACON);
    });
}

pub(super) fn drums(mesh: &mut Mesh, x: f32, y: f32) {
    mesh.fine(|mesh| {
        for (east, south, paint) in [(0.0, 0.0, WARHEAD), (0.15, 0.03, IRON), (0.06, -0.13, HAZARD)]
        {
            mesh.cylinder([x + east, y + south, FLOOR], 0.07, 0.18, paint);
        }
    });
}

pub(super) fn boxes(mesh: &mut Mesh, x: f32, y: f32) {
    mesh.fine(|mesh| {
        mesh.block([x, y, FLOOR], [0.2, 0.2, 0.17], WOOD);
        mesh.block([x + 0.22, y + 0.02, FLOOR], [0.19, 0.22, 0.14], FATIGUES);
        mesh.turned([x + 0.08, y, FLOOR + 0.17], 0.4, &|mesh| {
            mesh.block([0.0; 3], [0.16, 0.16, 0.13], CANVAS);
        });
    });
}

/// A barrel roof whose ends face north and south.
pub(super) fn vault(mesh: &mut Mesh, [x, y, z]: [f32; 3], size: [f32; 3], paint: Paint) {
    let steps = if mesh.is_fine() { 7 } else { 5 };
    let point = |step: u32| {
        let (sine, cosine) = (PI * step as f32 / steps as f32).sin_cos();
        [x + cosine * size[0] / 2.0, z + sine * size[2]]
    };
    mesh.extrude(&(0..=steps).map(point).collect::<Vec<_>>(), y, size[1], paint);
}

/// A hipped roof in the owner's colour, with standing seams down its northern and southern slopes.
pub(super) fn roof(mesh: &mut Mesh, base: [f32; 3], size: [f32; 3], top: [f32; 2]) {
    mesh.taper(base, size, top, TEAM);
    if !mesh.is_fine() {
        return;
    }
    mesh.block([base[0], base[1], base[2] - 0.035], [size[0] + 0.02, size[1] + 0.02, 0.04], WHITE);
    let seams = (top[0] / 0.2) as u32;
    let (eaves, ridge) =
        (Vec3::new(0.0, size[1] / 2.0, 0.0), Vec3::new(0.0, top[1] / 2.0, size[2]));
    let normal = (eaves - ridge).cross(Vec3::NEG_X).normalize();
    mesh.turned(base, 0.0, &|mesh| {
        mesh.mirrored(&|mesh| {
            for seam in 0..=seams {
                let x = (top[0] - 0.04) * (seam as f32 / seams as f32 - 0.5);
                let corners = [(eaves, -0.014), (eaves, 0.014), (ridge, 0.014), (ridge, -0.014)];
                let lifted = |(end, side): (Vec3, f32)| end + Vec3::X * (x + side) + normal * 0.005;
                mesh.polygon(&corners.map(lifted), normal, TEAM_SEAM);
            }
        });
    });
}
