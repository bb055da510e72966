//! The structures that train, watch, research and defend.

use std::f32::consts::{FRAC_PI_2, TAU};

use glam::{Vec2, Vec3};

use super::armour::barrel;
use super::fittings::*;
use super::mesh::{Mesh, Motion};
use super::paint::*;

pub(super) fn barracks(mesh: &mut Mesh) {
    foundation(mesh, 2.0, 2.0);
    mesh.block([0.0, -0.42, FLOOR], [1.6, 0.8, 0.46], PLASTER);
    roof(mesh, [0.0, -0.42, 0.52], [1.76, 0.96, 0.34], [1.5, 0.02]);
    for x in [-0.57, 0.57] {
        windows(mesh, [x, -0.02, 0.24], 2, 0.2);
    }
    let gable = [[-0.32, FLOOR], [0.32, FLOOR], [0.32, 0.48], [0.0, 0.7], [-0.32, 0.48]];
    mesh.extrude(&gable, 0.15, 0.7, PLASTER);
    mesh.extrude(&[[-0.42, 0.43], [0.0, 0.7], [0.0, 0.76], [-0.42, 0.48]], 0.08, 0.96, CANVAS);
    mesh.extrude(&[[0.42, 0.43], [0.0, 0.7], [0.0, 0.76], [0.42, 0.48]], 0.08, 0.96, CANVAS);
    mesh.pane([0.0, 0.5, FLOOR], [0.28, 0.34], SOOT);
    mesh.pane([0.0, 0.5, 0.45], [0.14, 0.06], LAMP);
    mesh.patch([0.0, 0.71, FLOOR], [0.36, 0.42], CANVAS);
    flag(mesh, [0.58, 0.42, FLOOR], 1.15);
    boxes(mesh, -0.76, 0.25);
    mesh.fine(|mesh| {
        mesh.block([-0.5, -0.5, 0.7], [0.14, 0.14, 0.3], BRICK);
        mesh.block([0.0, -0.42, 0.85], [1.52, 0.06, 0.03], PLASTER);
        for side in [-1.0, 1.0] {
            for (x, z) in [(0.36, 0.0), (0.56, 0.0), (0.76, 0.0), (0.46, 0.08), (0.66, 0.08)] {
                mesh.slab([x * side, 0.78, FLOOR + z], [0.19, 0.14, 0.08], 0.03, CANVAS);
            }
        }
    });
}

pub(super) fn radar(mesh: &mut Mesh) {
    foundation(mesh, 2.0, 2.0);
    mesh.casting([0.0, -0.1, FLOOR], [1.5, 1.4, 0.4], 0.92, PLASTER);
    mesh.casting([0.0, -0.1, 0.46], [1.5, 1.4, 0.14], 0.66, TEAM);
    mesh.block([0.0, 0.62, FLOOR], [0.72, 0.3, 0.34], CONCRETE);
    windows(mesh, [0.0, 0.77, 0.19], 3, 0.21);
    mesh.lathe([0.0, -0.1, 0.6], &[[0.3, 0.0], [0.16, 0.2], [0.14, 0.42], [0.0, 0.42]], IRON);
    aerial(mesh, [-0.76, -0.76, FLOOR], 1.3);
    aerial(mesh, [0.78, 0.72, FLOOR], 0.75);
    drums(mesh, -0.78, 0.78);
    mesh.jointed(Motion::Spin, [0.0, -0.1, 0.0], 1.1, &|mesh| {
        mesh.along([0.0, -0.06, 1.08], Vec3::new(0.25, 0.7, 0.75), &|mesh| {
            mesh.lathe([0.0; 3], &[[0.0, -0.05], [0.34, 0.02], [0.64, 0.2]], STEEL);
            mesh.lathe([0.0; 3], &[[0.64, 0.2], [0.55, 0.17]], TEAM);
            mesh.lathe([0.0; 3], &[[0.55, 0.17], [0.32, 0.05], [0.0, 0.0]], WHITE);
            mesh.block([0.0, 0.0, 0.48], [0.09; 3], BEACON);
            for strut in 0..3 {
                let foot = Vec2::from_angle(TAU * strut as f32 / 3.0) * 0.42;
                mesh.rod([foot.x, foot.y, 0.1], [0.0, 0.0, 0.5], 0.014, IRON);
            }
        });
    });
}

pub(super) fn tech_centre(mesh: &mut Mesh) {
    foundation(mesh, 2.0, 2.0);
    mesh.block([0.0, 0.1, FLOOR], [1.62, 1.36, 0.38], WHITE);
    mesh.taper([0.0, 0.1, 0.44], [1.72, 1.46, 0.09], [1.56, 1.3], TEAM);
    mesh.pane([0.0, 0.78, 0.22], [1.4, 0.1], PLASMA);
    mesh.block([-0.25, 0.8, FLOOR], [0.36, 0.16, 0.3], IRON);
    mesh.cylinder([-0.25, 0.18, 0.53], 0.5, 0.1, WHITE);
    mesh.dome([-0.25, 0.18, 0.63], 0.44, 0.42, GLASS);
    mesh.fine(|mesh| {
        for rib in 0..6 {
            mesh.turned([-0.25, 0.18, 0.63], TAU * rib as f32 / 6.0, &|mesh| {
                let point = |step: u32| {
                    let (sine, cosine) = (FRAC_PI_2 * step as f32 / 3.0).sin_cos();
                    [cosine * 0.455, 0.0, sine * 0.435]
                };
                (0..3).for_each(|step| mesh.rod(point(step), point(step + 1), 0.016, WHITE));
            });
        }
    });
    mesh.taper([0.52, -0.45, FLOOR], [0.62, 0.62, 1.15], [0.4, 0.4], WHITE);
    mesh.taper([0.52, -0.45, 1.08], [0.5, 0.5, 0.16], [0.46, 0.46], TEAM);
    mesh.cylinder([0.52, -0.45, 1.24], 0.06, 0.2, COPPER);
    mesh.lathe([0.52, -0.45, 1.4], &[[0.0, 0.0], [0.15, 0.1], [0.15, 0.2], [0.0, 0.3]], PLASMA);
    mesh.jointed(Motion::Spin, [0.52, -0.45, 0.0], 2.2, &|mesh| {
        mesh.along([0.52, -0.45, 1.55], Vec3::new(0.4, 0.0, 1.0), &|mesh| {
            mesh.lathe([0.0; 3], &[[0.3, -0.02], [0.3, 0.02], [0.24, 0.02], [0.24, -0.02]], COPPER);
        });
    });
    ventilator(mesh, [0.52, 0.45, 0.53]);
}

pub(super) fn airfield(mesh: &mut Mesh) {
    foundation(mesh, 3.0, 2.0);
    mesh.cylinder([0.5, 0.0, FLOOR], 0.88, 0.05, TARMAC);
    mesh.lathe([0.5, 0.0, 0.115], &[[0.78, 0.0], [0.6, 0.0]], TEAM);
    for (x, size) in [(0.3, [0.1, 0.6]), (0.7, [0.1, 0.6]), (0.5, [0.3, 0.1])] {
        mesh.patch([x, 0.0, 0.11], size, WHITE);
    }
    for [x, y] in [[-0.24, -0.76], [1.26, -0.76], [-0.24, 0.76], [1.26, 0.76]] {
        mesh.block([x, y, FLOOR], [0.08, 0.08, 0.1], LAMP);
    }
    mesh.taper([-0.95, -0.48, FLOOR], [0.6, 0.6, 0.9], [0.44, 0.44], PLASTER);
    mesh.casting([-0.95, -0.48, 0.96], [0.74, 0.74, 0.06], 1.0, CONCRETE);
    mesh.casting([-0.95, -0.48, 1.02], [0.52, 0.52, 0.2], 1.25, GLASS);
    mesh.casting([-0.95, -0.48, 1.22], [0.76, 0.76, 0.1], 0.6, TEAM);
    mesh.jointed(Motion::Spin, [-0.95, -0.48, 0.0], 2.5, &|mesh| {
        mesh.block([-0.95, -0.48, 1.34], [0.4, 0.04, 0.09], WHITE);
    });
    vault(mesh, [-0.92, 0.4, FLOOR], [0.9, 0.8, 0.48], TEAM);
    vault(mesh, [-0.92, 0.8, FLOOR], [0.94, 0.06, 0.51], PLASTER);
    mesh.pane([-0.92, 0.83, FLOOR], [0.5, 0.3], IRON);
    aerial(mesh, [1.34, -0.55, FLOOR], 0.7);
    mesh.fine(|mesh| mesh.cone([1.34, -0.55, 0.66], [1.04, -0.42, 0.62], 0.06, WARHEAD));
}

pub(super) fn gun_turret(mesh: &mut Mesh) {
    mesh.casting([0.0; 3], [0.96, 0.96, 0.26], 0.78, CONCRETE);
    mesh.cylinder([0.0, 0.0, 0.26], 0.28, 0.05, IRON);
    mesh.jointed(Motion::Aim, [0.0; 3], 0.02, &|mesh| {
        mesh.casting([-0.02, 0.0, 0.31], [0.62, 0.54, 0.24], 0.68, TEAM);
        mesh.fine(|mesh| {
            mesh.block([0.24, 0.0, 0.34], [0.14, 0.2, 0.16], IRON);
            mesh.cylinder([-0.07, 0.0, 0.55], 0.09, 0.04, PLASTER);
        });
    });
    mesh.jointed(Motion::Aim, [0.0; 3], 0.14, &|mesh| barrel(mesh, [0.25, 0.0, 0.43], 0.5, 0.045));
}

pub(super) fn missile_tower(mesh: &mut Mesh) {
    mesh.taper([0.0; 3], [0.9, 0.9, 0.14], [0.76, 0.76], CONCRETE);
    mesh.taper([0.0, 0.0, 0.14], [0.52, 0.52, 0.56], [0.32, 0.32], PLASTER);
    mesh.casting([0.0, 0.0, 0.64], [0.54, 0.54, 0.08], 1.0, TEAM_DARK);
    mesh.jointed(Motion::Aim, [0.0; 3], 0.04, &|mesh| {
        mesh.block([0.0, 0.0, 0.72], [0.18, 0.16, 0.26], IRON);
        mesh.fine(|mesh| mesh.block([0.0, 0.0, 0.98], [0.07; 3], BEACON));
        mesh.raised([0.0, 0.0, 0.84], 0.45, &|mesh| {
            mesh.mirrored(&|mesh| {
                mesh.slab([0.0, 0.2, -0.04], [0.5, 0.24, 0.24], 0.025, TEAM);
                for z in [0.02, 0.14] {
                    mesh.cone([0.25, 0.2, z], [0.42, 0.2, z], 0.062, WHITE);
                }
            });
        });
    });
}

pub(super) fn wall(mesh: &mut Mesh) {
    mesh.taper([0.0; 3], [0.62, 0.62, 0.46], [0.46, 0.46], CONCRETE);
    mesh.taper([0.0, 0.0, 0.46], [0.5, 0.5, 0.07], [0.34, 0.34], TEAM);
}

/// The stretch of wall from one post to the next along x.
pub(super) fn wall_link(mesh: &mut Mesh) {
    mesh.taper([0.5, 0.0, 0.0], [0.6, 0.46, 0.38], [0.6, 0.26], CONCRETE);
    mesh.fine(|mesh| mesh.block([0.5, 0.0, 0.38], [0.56, 0.3, 0.03], PLASTER));
}

/// Stands in for a structure that has no model, on one cell; it is stretched to the footprint.
pub(super) fn plain_structure(mesh: &mut Mesh) {
    mesh.block([0.0; 3], [0.8, 0.8, 0.4], PLASTER);
    mesh.taper([0.0, 0.0, 0.4], [0.9, 0.9, 0.16], [0.5, 0.5], TEAM);
    mesh.pane([0.0, 0.4, 0.0], [0.2, 0.28], IRON);
}
