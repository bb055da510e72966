//! Soldiers, far larger than life so that they read beside a tank.

use super::mesh::{Mesh, Motion};
use super::paint::*;

const SCALE: f32 = 1.22;

/// Legs that stride, and `upper` on a torso that turns to aim.
fn soldier(mesh: &mut Mesh, trousers: Paint, upper: &dyn Fn(&mut Mesh)) {
    mesh.scaled(SCALE, &|mesh| {
        for (y, stride) in [(-0.048, 0.75), (0.048, -0.75)] {
            mesh.jointed(Motion::Rock, [0.0, y, 0.24], stride, &|mesh| {
                mesh.taper([0.0, y, 0.0], [0.065, 0.065, 0.25], [0.095, 0.09], trousers);
                mesh.fine(|mesh| mesh.block([0.018, y, 0.0], [0.115, 0.075, 0.055], RUBBER));
            });
        }
        mesh.jointed(Motion::Aim, [0.0; 3], 0.025, &|mesh| {
            mesh.taper([0.0, 0.0, 0.23], [0.12, 0.18, 0.2], [0.14, 0.25], TEAM);
            mesh.fine(|mesh| {
                mesh.block([0.0, 0.0, 0.225], [0.13, 0.195, 0.035], WOOD_DARK);
                mesh.block([0.008, 0.0, 0.43], [0.1, 0.1, 0.08], SKIN);
                mesh.block([0.048, 0.0, 0.462], [0.03, 0.09, 0.018], RUBBER);
            });
            upper(mesh);
        });
    });
}

fn arm(mesh: &mut Mesh, shoulder_y: f32, hand: [f32; 3]) {
    mesh.fine(|mesh| {
        mesh.rod([0.0, shoulder_y, 0.395], hand, 0.036, TEAM_DARK);
        mesh.block([hand[0], hand[1], hand[2] - 0.025], [0.05; 3], SKIN);
    });
}

pub(super) fn rifleman(mesh: &mut Mesh) {
    soldier(mesh, FATIGUES, &|mesh| {
        mesh.dome([0.0, 0.0, 0.49], 0.088, 0.09, TEAM);
        mesh.block([0.19, 0.05, 0.34], [0.32, 0.032, 0.04], RUBBER);
        arm(mesh, 0.125, [0.1, 0.07, 0.33]);
        arm(mesh, -0.125, [0.19, 0.02, 0.34]);
        mesh.fine(|mesh| {
            mesh.block([0.1, 0.05, 0.325], [0.18, 0.04, 0.05], WOOD_DARK);
            mesh.block([-0.095, 0.0, 0.28], [0.07, 0.15, 0.13], CANVAS);
        });
    });
}

pub(super) fn rocketeer(mesh: &mut Mesh) {
    soldier(mesh, FATIGUES, &|mesh| {
        mesh.dome([0.0, -0.01, 0.49], 0.082, 0.085, IRON);
        mesh.rod([-0.24, -0.125, 0.44], [0.2, -0.125, 0.51], 0.05, WHITE);
        mesh.cone([0.2, -0.125, 0.51], [0.35, -0.125, 0.535], 0.068, WARHEAD);
        arm(mesh, -0.125, [0.1, -0.13, 0.42]);
        arm(mesh, 0.125, [0.15, -0.04, 0.4]);
        mesh.fine(|mesh| {
            mesh.rod([-0.27, -0.125, 0.435], [-0.21, -0.125, 0.445], 0.062, IRON);
            mesh.block([-0.1, 0.04, 0.25], [0.08, 0.13, 0.2], TEAM_DARK);
            mesh.cone([-0.1, 0.05, 0.45], [-0.1, 0.05, 0.57], 0.04, WARHEAD);
        });
    });
}

pub(super) fn engineer(mesh: &mut Mesh) {
    soldier(mesh, PLASTER, &|mesh| {
        mesh.dome([0.0, 0.0, 0.49], 0.09, 0.1, HAZARD);
        mesh.block([0.03, 0.19, 0.12], [0.21, 0.08, 0.11], WARHEAD);
        arm(mesh, 0.125, [0.03, 0.185, 0.26]);
        arm(mesh, -0.125, [0.1, -0.16, 0.31]);
        mesh.fine(|mesh| {
            mesh.disc([0.02, 0.0, 0.495], 0.115, HAZARD);
            mesh.block([0.0, 0.0, 0.32], [0.145, 0.23, 0.03], WHITE);
            mesh.rod([0.1, -0.16, 0.27], [0.14, -0.17, 0.48], 0.018, STEEL);
            mesh.block([0.14, -0.17, 0.47], [0.075, 0.03, 0.05], STEEL);
        });
    });
}
