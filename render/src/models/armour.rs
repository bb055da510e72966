//! Fighting vehicles.

use super::mesh::{Mesh, Motion};
use super::paint::*;
use super::running_gear::{tracks, wheels};

/// A gun barrel along x, with a sleeve at its root and a brake at its muzzle.
pub(super) fn barrel(mesh: &mut Mesh, [x, y, z]: [f32; 3], length: f32, radius: f32) {
    mesh.rod([x, y, z], [x + length, y, z], radius, STEEL);
    mesh.fine(|mesh| {
        mesh.rod([x, y, z], [x + length * 0.3, y, z], radius * 1.4, IRON);
        mesh.rod([x + length - 0.06, y, z], [x + length + 0.01, y, z], radius * 1.4, IRON);
    });
}

fn engine_grille(mesh: &mut Mesh, [x, y, z]: [f32; 3], width: f32) {
    for slat in [-0.04, 0.0, 0.04] {
        mesh.patch([x + slat, y, z], [0.024, width], SOOT);
    }
}

fn headlamps(mesh: &mut Mesh, base: [f32; 3]) {
    mesh.mirrored(&|mesh| mesh.block(base, [0.035, 0.055, 0.04], LAMP));
}

pub(super) fn scout_car(mesh: &mut Mesh) {
    wheels(mesh, &[-0.23, 0.24], 0.52, 0.11);
    let body = [[-0.37, 0.1], [0.36, 0.1], [0.41, 0.19], [0.14, 0.27], [-0.37, 0.27]];
    mesh.extrude(&body, 0.0, 0.34, TEAM);
    mesh.extrude(&[[0.02, 0.27], [0.15, 0.27], [0.04, 0.37]], 0.0, 0.3, GLASS);
    mesh.block([-0.13, 0.0, 0.27], [0.33, 0.3, 0.095], PLASTER);
    mesh.fine(|mesh| {
        headlamps(mesh, [0.385, 0.11, 0.17]);
        mesh.rod([0.43, -0.2, 0.12], [0.43, 0.2, 0.12], 0.025, IRON);
        mesh.rod([-0.43, 0.0, 0.24], [-0.37, 0.0, 0.24], 0.09, RUBBER);
        mesh.rod([-0.33, 0.14, 0.27], [-0.42, 0.16, 0.68], 0.008, RUBBER);
        mesh.mirrored(&|mesh| {
            mesh.block([0.24, 0.21, 0.225], [0.2, 0.1, 0.02], TEAM_DARK);
            mesh.block([-0.23, 0.21, 0.225], [0.2, 0.1, 0.02], TEAM_DARK);
        });
    });
    mesh.jointed(Motion::Aim, [-0.12, 0.0, 0.0], 0.015, &|mesh| {
        mesh.cylinder([-0.12, 0.0, 0.36], 0.095, 0.07, TEAM);
        mesh.block([-0.06, 0.0, 0.43], [0.17, 0.06, 0.055], IRON);
        mesh.rod([0.0, 0.0, 0.46], [0.22, 0.0, 0.46], 0.018, RUBBER);
    });
}

pub(super) fn troop_carrier(mesh: &mut Mesh) {
    wheels(mesh, &[-0.31, -0.02, 0.27], 0.62, 0.115);
    let hull = [[-0.46, 0.1], [0.36, 0.1], [0.52, 0.23], [0.48, 0.27], [-0.49, 0.27]];
    mesh.extrude(&hull, 0.0, 0.5, ARMOUR);
    mesh.taper([-0.03, 0.0, 0.27], [0.92, 0.54, 0.16], [0.66, 0.4], TEAM);
    mesh.patch([-0.19, 0.0, 0.43], [0.28, 0.3], PLASTER);
    mesh.fine(|mesh| {
        headlamps(mesh, [0.47, 0.18, 0.26]);
        mesh.mirrored(&|mesh| {
            mesh.slab([-0.19, 0.075, 0.43], [0.25, 0.125, 0.025], 0.012, WHITE);
            mesh.block([0.32, 0.09, 0.36], [0.07, 0.13, 0.045], GLASS);
            for x in [-0.26, -0.08, 0.1] {
                mesh.block([x, 0.235, 0.32], [0.08, 0.04, 0.045], SOOT);
            }
        });
        mesh.block([-0.47, 0.0, 0.13], [0.06, 0.26, 0.23], IRON);
    });
    mesh.jointed(Motion::Aim, [0.14, 0.0, 0.0], 0.015, &|mesh| {
        mesh.casting([0.14, 0.0, 0.43], [0.2, 0.2, 0.08], 0.7, IRON);
        mesh.rod([0.2, 0.0, 0.475], [0.42, 0.0, 0.475], 0.018, RUBBER);
    });
}

pub(super) fn light_tank(mesh: &mut Mesh) {
    tracks(mesh, 0.86, 0.64, 0.15, 0.17);
    let hull = [[-0.39, 0.07], [0.34, 0.07], [0.43, 0.15], [0.22, 0.25], [-0.39, 0.25]];
    mesh.extrude(&hull, 0.0, 0.38, TEAM_DARK);
    mesh.disc([0.0, 0.0, 0.254], 0.21, RUBBER);
    mesh.fine(|mesh| {
        mesh.mirrored(&|mesh| {
            mesh.slab([-0.01, 0.245, 0.17], [0.54, 0.14, 0.04], 0.015, TEAM_SEAM);
            mesh.block([-0.16, 0.245, 0.21], [0.16, 0.08, 0.045], CANVAS);
        });
        engine_grille(mesh, [-0.3, 0.0, 0.25], 0.26);
        headlamps(mesh, [0.36, 0.14, 0.175]);
    });
    mesh.jointed(Motion::Aim, [0.0; 3], 0.015, &|mesh| {
        mesh.lathe([0.0, 0.0, 0.25], &[[0.19, 0.0], [0.19, 0.06], [0.135, 0.14]], TEAM);
        mesh.lathe([0.0, 0.0, 0.39], &[[0.135, 0.0], [0.0, 0.01]], TEAM);
        mesh.patch([-0.03, 0.03, 0.4], [0.09, 0.09], PLASTER);
        mesh.fine(|mesh| {
            mesh.cylinder([-0.03, 0.035, 0.39], 0.07, 0.035, PLASTER);
            mesh.block([0.17, 0.0, 0.28], [0.08, 0.13, 0.09], ARMOUR);
            mesh.rod([-0.1, -0.1, 0.37], [-0.16, -0.11, 0.66], 0.007, RUBBER);
        });
    });
    mesh.jointed(Motion::Aim, [0.0; 3], 0.11, &|mesh| barrel(mesh, [0.15, 0.0, 0.33], 0.44, 0.03));
}

pub(super) fn heavy_tank(mesh: &mut Mesh) {
    tracks(mesh, 1.06, 0.84, 0.22, 0.2);
    let hull = [[-0.5, 0.08], [0.42, 0.08], [0.52, 0.19], [0.34, 0.3], [-0.5, 0.3]];
    mesh.extrude(&hull, 0.0, 0.44, ARMOUR);
    mesh.mirrored(&|mesh| mesh.slab([0.0, 0.32, 0.16], [0.72, 0.23, 0.12], 0.035, TEAM_DARK));
    mesh.fine(|mesh| {
        engine_grille(mesh, [-0.42, 0.0, 0.3], 0.32);
        headlamps(mesh, [0.45, 0.16, 0.22]);
        mesh.mirrored(&|mesh| {
            mesh.rod([-0.55, 0.03, 0.27], [-0.55, 0.25, 0.27], 0.06, FATIGUES);
            mesh.patch([-0.12, 0.32, 0.28], [0.015, 0.16], SOOT);
            mesh.patch([0.12, 0.32, 0.28], [0.015, 0.16], SOOT);
        });
    });
    mesh.jointed(Motion::Aim, [0.0; 3], 0.02, &|mesh| {
        mesh.casting([-0.03, 0.0, 0.3], [0.6, 0.52, 0.19], 0.8, TEAM);
        mesh.patch([0.1, 0.0, 0.49], [0.06, 0.3], WHITE);
        mesh.fine(|mesh| {
            mesh.block([0.25, 0.0, 0.33], [0.1, 0.3, 0.13], IRON);
            mesh.cylinder([-0.1, 0.08, 0.49], 0.078, 0.05, PLASTER);
            mesh.block([-0.11, -0.1, 0.49], [0.12, 0.09, 0.03], IRON);
            mesh.block([-0.34, 0.0, 0.35], [0.1, 0.3, 0.1], CANVAS);
        });
    });
    mesh.jointed(Motion::Aim, [0.0; 3], 0.13, &|mesh| {
        mesh.mirrored(&|mesh| barrel(mesh, [0.26, 0.08, 0.4], 0.52, 0.036));
    });
}

pub(super) fn artillery(mesh: &mut Mesh) {
    tracks(mesh, 0.9, 0.6, 0.14, 0.16);
    mesh.block([0.0, 0.0, 0.08], [0.84, 0.36, 0.13], ARMOUR);
    mesh.extrude(&[[0.2, 0.17], [0.46, 0.17], [0.38, 0.28], [0.2, 0.28]], 0.0, 0.5, TEAM_DARK);
    mesh.fine(|mesh| {
        headlamps(mesh, [0.45, 0.18, 0.18]);
        mesh.mirrored(&|mesh| {
            mesh.rod([-0.36, 0.13, 0.18], [-0.56, 0.2, 0.1], 0.028, IRON);
            mesh.block([-0.57, 0.2, 0.02], [0.03, 0.15, 0.15], HAZARD);
        });
    });
    let pivot = [-0.12, 0.0, 0.0];
    mesh.jointed(Motion::Aim, pivot, 0.03, &|mesh| {
        let shield = [[-0.36, 0.21], [0.14, 0.21], [0.0, 0.5], [-0.24, 0.46]];
        mesh.mirrored(&|mesh| mesh.extrude(&shield, 0.155, 0.15, TEAM));
        mesh.fine(|mesh| mesh.rod([-0.14, -0.25, 0.36], [-0.14, 0.25, 0.36], 0.05, IRON));
    });
    mesh.jointed(Motion::Aim, pivot, 0.14, &|mesh| {
        mesh.raised([-0.14, 0.0, 0.37], 0.58, &|mesh| {
            mesh.block([0.0, 0.0, -0.07], [0.4, 0.15, 0.14], IRON);
            barrel(mesh, [0.15, 0.0, 0.0], 0.76, 0.046);
        });
    });
}
