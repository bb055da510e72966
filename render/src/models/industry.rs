//! The structures that build, power and pay for a base.

use std::f32::consts::FRAC_PI_2;

use super::fittings::*;
use super::mesh::{Mesh, Motion};
use super::paint::*;

pub(super) fn headquarters(mesh: &mut Mesh) {
    foundation(mesh, 3.0, 3.0);
    mesh.taper([-0.3, -0.25, FLOOR], [2.1, 2.0, 0.2], [1.96, 1.86], CONCRETE);
    mesh.block([-0.3, -0.25, 0.26], [1.86, 1.76, 0.4], PLASTER);
    roof(mesh, [-0.3, -0.25, 0.66], [2.0, 1.9, 0.17], [1.56, 1.46]);
    mesh.patch([-0.3, -0.25, 0.83], [1.44, 1.34], CONCRETE);
    mesh.block([-0.4, -0.42, 0.83], [0.92, 0.8, 0.32], PLASTER);
    windows(mesh, [-0.4, -0.02, 0.95], 3, 0.26);
    mesh.casting([-0.4, -0.42, 1.15], [0.72, 0.64, 0.18], 1.2, GLASS);
    mesh.casting([-0.4, -0.42, 1.33], [1.02, 0.92, 0.13], 0.66, TEAM);
    flag(mesh, [-0.4, -0.42, 1.46], 0.55);
    mesh.slab([-0.3, 0.8, FLOOR], [0.8, 0.44, 0.48], 0.04, PLASTER);
    mesh.taper([-0.3, 0.82, 0.54], [0.92, 0.52, 0.08], [0.8, 0.42], TEAM);
    mesh.pane([-0.3, 1.02, FLOOR], [0.5, 0.36], IRON);
    for x in [-0.97, 0.37] {
        windows(mesh, [x, 0.63, 0.38], 2, 0.22);
    }
    hazard_stripe(mesh, [-0.3, 1.25, FLOOR], 0.8);
    ventilator(mesh, [0.24, 0.2, 0.83]);
    aerial(mesh, [0.26, -0.7, 0.83], 0.7);
    boxes(mesh, 0.85, 1.12);
    drums(mesh, -1.2, 1.15);
    mesh.fine(|mesh| {
        mesh.pane([-0.3, 1.023, FLOOR], [0.02, 0.36], SOOT);
        mesh.pane([-0.3, 1.02, 0.44], [0.3, 0.04], LAMP);
        mesh.dome([-0.8, 0.22, 0.83], 0.15, 0.16, WHITE);
        mesh.slab([1.08, -0.85, FLOOR], [0.4, 0.8, 0.32], 0.02, TEAM_DARK);
    });
    crane(mesh, [1.08, 0.3, FLOOR]);
}

fn crane(mesh: &mut Mesh, base: [f32; 3]) {
    mesh.turned(base, 2.3, &|mesh| {
        mesh.taper([0.0; 3], [0.4, 0.4, 0.16], [0.3, 0.3], IRON);
        mesh.block([0.0, 0.0, 0.16], [0.15, 0.15, 1.1], HAZARD);
        mesh.jointed(Motion::Sweep, [0.0; 3], 0.5, &|mesh| {
            mesh.block([0.25, 0.0, 1.3], [1.3, 0.1, 0.08], HAZARD);
            mesh.block([-0.34, 0.0, 1.2], [0.2, 0.2, 0.22], IRON);
            mesh.fine(|mesh| {
                mesh.block([0.06, 0.0, 1.13], [0.26, 0.22, 0.17], GLASS);
                mesh.rod([0.0, 0.0, 1.38], [0.0, 0.0, 1.62], 0.025, HAZARD);
                mesh.rod([0.0, 0.0, 1.62], [0.82, 0.0, 1.38], 0.01, RUBBER);
                mesh.rod([0.0, 0.0, 1.62], [-0.36, 0.0, 1.4], 0.01, RUBBER);
                mesh.rod([0.8, 0.0, 1.3], [0.8, 0.0, 0.9], 0.01, RUBBER);
                mesh.block([0.8, 0.0, 0.82], [0.08; 3], WARHEAD);
            });
        });
    });
}

pub(super) fn power_plant(mesh: &mut Mesh) {
    foundation(mesh, 2.0, 2.0);
    for x in [-0.45, 0.45] {
        let base = [x, -0.4, FLOOR];
        mesh.lathe(base, &[[0.44, 0.0], [0.33, 0.42], [0.285, 0.76]], PLASTER);
        mesh.lathe(base, &[[0.286, 0.76], [0.31, 1.02]], TEAM);
        mesh.lathe(base, &[[0.31, 1.02], [0.32, 1.08], [0.27, 1.08]], WHITE);
        mesh.lathe(base, &[[0.27, 1.08], [0.24, 0.8], [0.0, 0.8]], RUBBER);
        mesh.fine(|mesh| mesh.rod([x, -0.1, 0.25], [x, 0.3, 0.25], 0.06, STEEL));
    }
    mesh.block([-0.25, 0.48, FLOOR], [1.15, 0.62, 0.34], BRICK);
    roof(mesh, [-0.25, 0.48, 0.4], [1.25, 0.72, 0.16], [1.1, 0.16]);
    windows(mesh, [-0.25, 0.79, 0.17], 4, 0.26);
    mesh.block([0.64, 0.52, FLOOR], [0.4, 0.56, 0.16], IRON);
    for y in [0.38, 0.68] {
        mesh.cylinder([0.64, y, 0.22], 0.06, 0.3, PLASMA);
        mesh.fine(|mesh| {
            for z in [0.26, 0.35, 0.44] {
                mesh.cylinder([0.64, y, z], 0.1, 0.03, COPPER);
            }
        });
    }
}

pub(super) fn refinery(mesh: &mut Mesh) {
    foundation(mesh, 3.0, 3.0);
    for y in [-0.85, 0.05] {
        let base = [-0.92, y, FLOOR];
        mesh.lathe(base, &[[0.41, 0.0], [0.41, 0.85]], STEEL);
        mesh.lathe(base, &[[0.43, 0.78], [0.43, 0.88], [0.1, 1.08]], TEAM);
        mesh.cylinder([-0.92, y, 1.1], 0.12, 0.08, IRON);
        mesh.fine(|mesh| {
            mesh.lathe(base, &[[0.42, 0.36], [0.42, 0.42]], IRON);
            mesh.rod([-0.92, y, 1.15], [-0.1, y * 0.5 - 0.3, 0.95], 0.045, COPPER);
        });
    }
    mesh.block([0.45, -0.6, FLOOR], [1.6, 1.3, 0.72], PLASTER);
    roof(mesh, [0.45, -0.6, 0.78], [1.7, 1.4, 0.26], [1.5, 0.5]);
    mesh.patch([0.45, -0.6, 1.04], [1.44, 0.44], CONCRETE);
    windows(mesh, [0.82, 0.05, 0.48], 3, 0.26);
    for x in [0.64, 0.76, 0.88, 1.0] {
        mesh.pane([x, 0.052, 0.1], [0.08, 0.2], FURNACE);
    }
    mesh.pane([0.82, 0.05, FLOOR], [0.54, 0.28], IRON);
    chimney(mesh, [0.95, -0.95, 0.8], 0.15, 0.95);
    ventilator(mesh, [0.2, -0.6, 1.04]);
    // The hopper that harvesters tip into, and the belt that climbs from it.
    mesh.patch([0.0, 1.05, FLOOR], [1.1, 0.74], TARMAC);
    mesh.taper([0.0, 0.98, FLOOR], [0.66, 0.44, 0.22], [0.86, 0.6], HAZARD);
    mesh.patch([0.0, 0.98, 0.28], [0.74, 0.48], SOOT);
    mesh.casting([0.0, 0.98, 0.28], [0.56, 0.38, 0.09], 0.4, GOLD);
    hazard_stripe(mesh, [0.0, 1.37, FLOOR + 0.003], 1.1);
    mesh.turned([0.0, 0.75, 0.22], -FRAC_PI_2, &|mesh| {
        mesh.raised([0.0; 3], 0.55, &|mesh| {
            mesh.block([0.42, 0.0, -0.06], [0.9, 0.36, 0.08], IRON);
            mesh.patch([0.42, 0.0, 0.02], [0.9, 0.24], RUBBER);
            mesh.fine(|mesh| {
                for x in [0.15, 0.36, 0.58] {
                    mesh.taper([x, 0.0, 0.02], [0.13, 0.15, 0.07], [0.04, 0.05], GOLD);
                }
            });
        });
    });
    mesh.block([0.98, 0.8, FLOOR], [0.66, 0.8, 0.14], CONCRETE);
    for [x, y, z] in [
        [0.83, 0.62, 0.2],
        [1.12, 0.62, 0.2],
        [0.83, 0.98, 0.2],
        [1.12, 0.98, 0.2],
        [0.97, 0.8, 0.3],
    ] {
        mesh.taper([x, y, z], [0.22, 0.32, 0.1], [0.15, 0.25], GOLD);
    }
    drums(mesh, -1.15, 1.1);
    boxes(mesh, -1.15, 0.7);
}

pub(super) fn factory(mesh: &mut Mesh) {
    foundation(mesh, 3.0, 3.0);
    mesh.block([0.0, -0.15, FLOOR], [1.8, 2.3, 0.66], PLASTER);
    vault(mesh, [0.0, -0.15, 0.72], [1.9, 2.3, 0.5], TEAM);
    for y in [-1.28, -0.15, 0.98] {
        vault(mesh, [0.0, y, 0.7], [1.98, 0.12, 0.56], CONCRETE);
    }
    for y in [-0.72, 0.42] {
        mesh.fine(|mesh| vault(mesh, [0.0, y, 0.72], [1.93, 0.04, 0.515], TEAM_SEAM));
        mesh.taper([0.0, y, 1.19], [0.44, 0.7, 0.1], [0.2, 0.62], GLASS);
    }
    mesh.block([0.0, 1.03, FLOOR], [1.36, 0.1, 0.8], HAZARD);
    mesh.pane([0.0, 1.08, FLOOR], [1.16, 0.72], SOOT);
    mesh.pane([0.0, 1.083, 0.42], [1.16, 0.36], STEEL);
    mesh.patch([0.0, 1.25, FLOOR], [1.16, 0.34], TARMAC);
    hazard_stripe(mesh, [0.0, 1.37, FLOOR + 0.003], 1.16);
    windows(mesh, [0.0, 1.045, 0.95], 3, 0.2);
    mesh.block([-1.14, 0.1, FLOOR], [0.48, 1.5, 0.46], BRICK);
    mesh.slab([-1.14, 0.1, 0.52], [0.54, 1.58, 0.06], 0.02, CONCRETE);
    windows(mesh, [-1.14, 0.85, 0.26], 1, 0.4);
    ventilator(mesh, [-1.16, 0.45, 0.58]);
    ventilator(mesh, [-1.16, -0.1, 0.58]);
    mesh.block([1.14, -0.6, FLOOR], [0.48, 1.3, 0.4], BRICK);
    chimney(mesh, [1.17, -0.95, 0.46], 0.13, 1.1);
    chimney(mesh, [1.17, -0.45, 0.46], 0.13, 0.85);
    boxes(mesh, 1.04, 0.45);
    drums(mesh, 1.08, 1.1);
    mesh.fine(|mesh| {
        for z in [0.5, 0.6, 0.7] {
            mesh.pane([0.0, 1.086, z], [1.16, 0.018], IRON);
        }
        for x in [-0.79, 0.79] {
            mesh.block([x, 1.03, 0.56], [0.08; 3], BEACON);
        }
    });
}

pub(super) fn derrick(mesh: &mut Mesh) {
    foundation(mesh, 2.0, 2.0);
    mesh.block([-0.02, 0.35, FLOOR], [1.6, 0.5, 0.07], IRON);
    mesh.turned([0.0, 0.35, 0.13], 0.0, &|mesh| {
        mesh.mirrored(&|mesh| {
            mesh.rod([-0.25, 0.2, 0.0], [0.0, 0.05, 0.85], 0.035, HAZARD);
            mesh.rod([0.25, 0.2, 0.0], [0.0, 0.05, 0.85], 0.035, HAZARD);
        });
        mesh.jointed(Motion::Rock, [0.0, 0.0, 0.88], 0.26, &|mesh| {
            mesh.block([0.0, 0.0, 0.83], [1.25, 0.11, 0.12], TEAM);
            let head = [[0.58, 0.62], [0.72, 0.7], [0.78, 0.9], [0.7, 1.08], [0.58, 1.04]];
            mesh.extrude(&head, 0.0, 0.17, WARHEAD);
            mesh.rod([-0.56, 0.0, 0.85], [-0.54, 0.0, 0.3], 0.025, STEEL);
        });
        mesh.rod([0.68, 0.0, 0.0], [0.68, 0.0, 0.85], 0.018, STEEL);
        mesh.cylinder([0.68, 0.0, 0.0], 0.09, 0.18, COPPER);
        mesh.block([-0.54, 0.0, 0.0], [0.3, 0.22, 0.3], IRON);
        mesh.jointed(Motion::Roll, [-0.54, 0.0, 0.26], 2.0, &|mesh| {
            mesh.mirrored(&|mesh| mesh.block([-0.47, 0.15, 0.18], [0.32, 0.06, 0.16], WARHEAD));
        });
    });
    mesh.lathe([-0.42, -0.45, FLOOR], &[[0.38, 0.0], [0.38, 0.52]], PLASTER);
    mesh.lathe([-0.42, -0.45, 0.58], &[[0.4, -0.06], [0.4, 0.0], [0.0, 0.12]], TEAM);
    mesh.disc([0.45, -0.2, FLOOR + 0.004], 0.2, SOOT);
    mesh.fine(|mesh| mesh.rod([-0.1, -0.4, 0.16], [0.68, 0.3, 0.16], 0.035, COPPER));
    drums(mesh, 0.45, -0.55);
}
