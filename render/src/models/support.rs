//! The harvester, the mobile headquarters, the gunship and the crate.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use glam::Vec3;

use super::mesh::{Mesh, Motion};
use super::paint::*;
use super::running_gear::{tracks, wheels};

pub(super) fn harvester(mesh: &mut Mesh) {
    tracks(mesh, 0.92, 0.76, 0.18, 0.19);
    mesh.block([-0.02, 0.0, 0.1], [0.9, 0.5, 0.14], IRON);
    mesh.taper([-0.2, 0.0, 0.22], [0.56, 0.54, 0.3], [0.7, 0.72], TEAM);
    mesh.patch([-0.2, 0.0, 0.52], [0.56, 0.56], RUBBER);
    mesh.jointed(Motion::Fill, [-0.2, 0.0, 0.49], 0.0, &|mesh| {
        mesh.casting([-0.2, 0.0, 0.49], [0.6, 0.6, 0.2], 0.4, GOLD);
    });
    mesh.slab([0.29, 0.0, 0.22], [0.26, 0.48, 0.14], 0.02, HAZARD);
    mesh.taper([0.28, 0.0, 0.36], [0.23, 0.42, 0.1], [0.17, 0.38], GLASS);
    mesh.block([0.27, 0.0, 0.46], [0.2, 0.42, 0.03], HAZARD);
    mesh.fine(|mesh| {
        mesh.cylinder([0.26, 0.12, 0.49], 0.035, 0.05, BEACON);
        mesh.rod([0.18, -0.29, 0.2], [0.18, -0.29, 0.64], 0.028, STEEL);
        mesh.mirrored(&|mesh| {
            mesh.rod([0.25, 0.37, 0.25], [0.57, 0.39, 0.14], 0.034, HAZARD);
            for x in [-0.38, -0.2, -0.02] {
                mesh.rod([x, 0.28, 0.22], [x, 0.365, 0.52], 0.018, TEAM_DARK);
            }
        });
    });
    let axle = [0.57, 0.0, 0.14];
    mesh.jointed(Motion::Roll, axle, 9.0, &|mesh| {
        mesh.rod([0.57, -0.35, 0.14], [0.57, 0.35, 0.14], 0.085, IRON);
        let blades = if mesh.is_fine() { 3 } else { 1 };
        for blade in 0..blades {
            mesh.raised(axle, PI * blade as f32 / 3.0, &|mesh| {
                mesh.block([0.0, 0.0, -0.012], [0.27, 0.66, 0.024], STEEL);
            });
        }
    });
}

pub(super) fn mobile_headquarters(mesh: &mut Mesh) {
    wheels(mesh, &[-0.45, -0.19, 0.14, 0.42], 0.76, 0.12);
    mesh.block([0.0, 0.0, 0.14], [1.22, 0.56, 0.11], IRON);
    let cab = [[0.3, 0.25], [0.64, 0.25], [0.64, 0.38], [0.56, 0.52], [0.3, 0.52]];
    mesh.extrude(&cab, 0.0, 0.6, TEAM);
    mesh.extrude(&[[0.42, 0.39], [0.645, 0.39], [0.58, 0.5], [0.42, 0.5]], 0.0, 0.52, GLASS);
    mesh.slab([-0.18, 0.0, 0.25], [0.88, 0.68, 0.24], 0.02, PLASTER);
    mesh.taper([-0.18, 0.0, 0.49], [0.88, 0.68, 0.1], [0.8, 0.46], TEAM);
    mesh.block([0.02, 0.08, 0.66], [0.86, 0.09, 0.08], HAZARD);
    mesh.cylinder([-0.38, 0.08, 0.59], 0.11, 0.1, IRON);
    mesh.fine(|mesh| {
        mesh.dome([-0.05, -0.12, 0.59], 0.1, 0.11, WHITE);
        mesh.block([0.44, 0.08, 0.56], [0.05, 0.05, 0.1], IRON);
        mesh.rod([-0.52, -0.17, 0.59], [-0.52, -0.17, 0.95], 0.01, STEEL);
        mesh.mirrored(&|mesh| {
            mesh.block([0.64, 0.21, 0.28], [0.03, 0.08, 0.05], LAMP);
            for x in [-0.44, -0.18, 0.08] {
                mesh.pane([x, 0.34, 0.34], [0.16, 0.08], GLASS);
            }
        });
    });
}

pub(super) fn gunship(mesh: &mut Mesh) {
    mesh.along([0.0, 0.0, 0.16], Vec3::X, &|mesh| {
        let body = [[0.03, -0.78], [0.06, -0.3], [0.15, -0.12], [0.16, 0.2], [0.1, 0.42]];
        mesh.lathe([0.0; 3], &body, TEAM);
        mesh.lathe([0.0; 3], &[[0.1, 0.42], [0.0, 0.54]], IRON);
    });
    mesh.casting([0.27, 0.0, 0.22], [0.34, 0.19, 0.13], 0.55, GLASS);
    mesh.casting([-0.03, 0.0, 0.27], [0.36, 0.22, 0.11], 0.75, PLASTER);
    mesh.extrude(&[[-0.62, 0.16], [-0.78, 0.14], [-0.86, 0.42], [-0.77, 0.42]], 0.0, 0.03, TEAM);
    mesh.block([-0.66, 0.0, 0.16], [0.1, 0.36, 0.02], PLASTER);
    mesh.block([0.02, 0.0, 0.15], [0.17, 0.78, 0.03], TEAM_DARK);
    mesh.mirrored(&|mesh| {
        mesh.rod([-0.09, 0.33, 0.1], [0.17, 0.33, 0.1], 0.055, IRON);
        mesh.fine(|mesh| {
            mesh.cone([0.17, 0.33, 0.1], [0.27, 0.33, 0.1], 0.05, WARHEAD);
            mesh.rod([-0.24, 0.11, 0.3], [0.04, 0.11, 0.3], 0.045, IRON);
        });
    });
    mesh.jointed(Motion::Spin, [0.0; 3], 21.0, &|mesh| {
        mesh.cylinder([0.0, 0.0, 0.38], 0.04, 0.08, STEEL);
        for blade in 0..4 {
            mesh.turned([0.0, 0.0, 0.44], TAU * blade as f32 / 4.0 + 0.6, &|mesh| {
                mesh.patch([0.3, 0.0, 0.0], [0.56, 0.05], RUBBER);
                mesh.fine(|mesh| mesh.patch([0.61, 0.0, 0.0], [0.06, 0.05], HAZARD));
            });
        }
    });
    mesh.fine(|mesh| {
        mesh.jointed(Motion::Roll, [-0.8, 0.0, 0.34], 27.0, &|mesh| {
            mesh.block([-0.8, 0.035, 0.325], [0.28, 0.012, 0.03], RUBBER);
        });
    });
}

pub(super) fn supply_crate(mesh: &mut Mesh) {
    mesh.turned([0.0; 3], 0.5, &|mesh| {
        mesh.block([0.0; 3], [0.46, 0.46, 0.38], WOOD);
        mesh.patch([0.0, 0.0, 0.38], [0.3, 0.1], LAMP);
        mesh.patch([0.0, 0.0, 0.381], [0.1, 0.3], LAMP);
        for side in 0..4 {
            mesh.turned([0.0; 3], FRAC_PI_2 * side as f32, &|mesh| {
                mesh.block([0.21, 0.21, 0.0], [0.07, 0.07, 0.405], WOOD_DARK);
                mesh.fine(|mesh| {
                    mesh.block([0.0, 0.215, 0.33], [0.4, 0.05, 0.07], WOOD_DARK);
                    mesh.rod([-0.2, 0.23, 0.03], [0.2, 0.23, 0.33], 0.028, WOOD_DARK);
                });
            });
        }
    });
}
