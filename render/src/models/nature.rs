//! Trees, rocks, ore and bridges.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::mesh::Mesh;
use super::paint::*;
use crate::random::Random;

/// A rough, faceted solid through pairs of radius and height.
fn lump(mesh: &mut Mesh, base: Vec3, profile: &[[f32; 2]], sides: u32, paint: Paint) {
    let mut random = Random::new(mesh.quads.len() as u32 + profile[0][0].to_bits());
    let twist = random.angle();
    let mut ring = |&[radius, z]: &[f32; 2]| {
        let point = |side: u32| {
            let angle = twist + TAU * (side as f32 + random.between(-0.15, 0.15)) / sides as f32;
            let rise = if z > 0.0 { random.between(-0.12, 0.12) * radius } else { 0.0 };
            base + (Vec2::from_angle(angle) * radius * random.between(0.86, 1.12)).extend(z + rise)
        };
        (0..sides).map(point).collect::<Vec<_>>()
    };
    mesh.loft(&profile.iter().map(&mut ring).collect::<Vec<_>>(), paint);
}

fn foliage(mesh: &mut Mesh, middle: [f32; 3], radius: f32, paint: Paint) {
    let fine = [[0.55, -0.65], [1.0, -0.15], [0.85, 0.45], [0.35, 0.85]];
    let coarse = [[0.95, -0.5], [0.95, 0.25], [0.0, 0.9]];
    let (profile, sides) = if mesh.is_fine() { (&fine[..], 6) } else { (&coarse[..], 5) };
    let profile: Vec<_> = profile.iter().map(|point| point.map(|length| length * radius)).collect();
    lump(mesh, middle.into(), &profile, sides, paint);
}

fn trunk(mesh: &mut Mesh, height: f32, paint: Paint) {
    mesh.lathe([0.0; 3], &[[0.06, 0.0], [0.04, height]], paint);
}

pub(super) fn pine(mesh: &mut Mesh) {
    if mesh.is_fine() {
        trunk(mesh, 0.3, WOOD_DARK);
        for (radius, z, light) in [(0.42, 0.2, 205), (0.33, 0.5, 230), (0.23, 0.8, 255)] {
            lump(mesh, Vec3::ZERO, &[[radius, z], [0.0, z + 0.3 + radius]], 7, tinted(light));
        }
    } else {
        lump(mesh, Vec3::ZERO, &[[0.44, 0.1], [0.0, 1.0]], 4, tinted(220));
        lump(mesh, Vec3::ZERO, &[[0.3, 0.6], [0.0, 1.33]], 4, TEAM);
    }
}

pub(super) fn oak(mesh: &mut Mesh) {
    trunk(mesh, 0.5, WOOD_DARK);
    foliage(mesh, [0.0, 0.0, 0.74], if mesh.is_fine() { 0.36 } else { 0.45 }, TEAM);
    mesh.fine(|mesh| {
        foliage(mesh, [0.24, 0.1, 0.54], 0.26, tinted(228));
        foliage(mesh, [-0.2, -0.16, 0.56], 0.27, tinted(214));
    });
}

pub(super) fn bush(mesh: &mut Mesh) {
    foliage(mesh, [0.0, 0.0, 0.13], 0.22, TEAM);
    mesh.fine(|mesh| foliage(mesh, [0.2, 0.08, 0.09], 0.15, tinted(225)));
}

/// A tuft of grass.
pub(super) fn tuft(mesh: &mut Mesh) {
    for (x, y, height) in [(0.0, 0.0, 0.17), (0.07, 0.03, 0.12), (-0.05, 0.05, 0.13)] {
        mesh.cone([x, y, 0.0], [x * 1.9, y * 1.9, height], 0.03, TEAM);
    }
}

pub(super) fn flowers(mesh: &mut Mesh) {
    for [x, y] in [[0.0, 0.0], [0.17, 0.06], [-0.1, 0.14], [0.05, -0.18], [-0.2, -0.07]] {
        mesh.patch([x, y, 0.05], [0.045, 0.045], TEAM);
    }
}

pub(super) fn boulder(mesh: &mut Mesh) {
    lump(mesh, Vec3::ZERO, &[[0.5, 0.0], [0.46, 0.3], [0.22, 0.52]], 5, TEAM);
}

/// An outcrop of layered rock, one cell high, that breaks up the face of a cliff.
pub(super) fn crag(mesh: &mut Mesh) {
    lump(mesh, Vec3::ZERO, &[[0.56, 0.0], [0.5, 0.42], [0.4, 0.5]], 6, tinted(226));
    lump(mesh, Vec3::ZERO, &[[0.42, 0.4], [0.38, 0.88], [0.24, 1.0]], 5, TEAM);
}

pub(super) fn ore(mesh: &mut Mesh) {
    let crystals = [
        ([0.0, 0.0], 0.52),
        ([0.27, 0.14], 0.38),
        ([-0.22, 0.24], 0.34),
        ([-0.1, -0.29], 0.37),
        ([0.1, 0.3], 0.26),
        ([0.28, -0.24], 0.29),
        ([-0.33, -0.04], 0.26),
    ];
    for ([x, y], height) in crystals.into_iter().take(if mesh.is_fine() { 7 } else { 4 }) {
        mesh.along([x, y, -0.02], Vec3::new(x + 0.03, y, 0.6), &|mesh| {
            let radius = height * 0.36;
            if mesh.is_fine() {
                let profile = [[radius * 0.7, 0.0], [radius, height * 0.62], [0.0, height]];
                lump(mesh, Vec3::ZERO, &profile, 4, GOLD);
            } else {
                lump(mesh, Vec3::ZERO, &[[radius * 1.5, 0.0], [0.0, height]], 3, GOLD);
            }
        });
    }
}

/// One cell of a bridge's deck, crossed along x. It is thin, since units drive at ground level.
pub(super) fn bridge_deck(mesh: &mut Mesh) {
    mesh.patch([0.0; 3], [1.0, 1.0], WOOD_DARK);
    for (plank, light) in [236, 255, 222, 246].into_iter().enumerate() {
        mesh.patch([plank as f32 * 0.25 - 0.375, 0.0, 0.008], [0.228, 1.0], tinted(light));
    }
}

/// One cell of a bridge's side: a truss on a pier, along the edge at y = 0.5.
pub(super) fn bridge_side(mesh: &mut Mesh) {
    let girder = matte([150, 70, 52]);
    mesh.block([0.0, 0.5, -0.14], [1.0, 0.12, 0.22], girder);
    mesh.taper([0.0, 0.53, -0.36], [0.36, 0.28, 0.47], [0.26, 0.2], CONCRETE);
    mesh.block([0.0, 0.5, 0.5], [1.0, 0.07, 0.05], girder);
    for end in [-0.5, 0.5] {
        mesh.rod([0.0, 0.5, 0.08], [end, 0.5, 0.52], 0.03, girder);
        mesh.fine(|mesh| mesh.rod([end, 0.5, 0.08], [end, 0.5, 0.52], 0.03, girder));
    }
}

/// What is left of one cell of a structure.
pub(super) fn rubble(mesh: &mut Mesh) {
    let mut random = Random::new(5);
    for piece in 0..if mesh.is_fine() { 6 } else { 3 } {
        let size = random.between(0.14, 0.28);
        let paint = [PAVING, TARMAC, CONCRETE][piece % 3];
        lump(mesh, random.offset(0.3).extend(0.0), &[[size, 0.0], [size * 0.6, size]], 4, paint);
    }
    mesh.extrude(&[[-0.3, 0.0], [0.2, 0.0], [0.0, 0.25], [-0.3, 0.42]], -0.2, 0.08, CONCRETE);
    mesh.rod([0.1, 0.2, 0.0], [0.35, 0.05, 0.42], 0.022, IRON);
}
