//! What vehicles roll on.

use glam::Vec3;

use super::mesh::Mesh;
use super::paint::*;

/// A pair of tracks whose outer faces are `span` apart.
pub(super) fn tracks(mesh: &mut Mesh, length: f32, span: f32, width: f32, height: f32) {
    let (end, y) = (length / 2.0, (span - width) / 2.0);
    mesh.mirrored(&|mesh| {
        if !mesh.is_fine() {
            return mesh.block([0.0, y, 0.0], [length, width, height], RUBBER);
        }
        let (foot, nose, top) = (end - height * 0.6, height * 0.6, end - height * 0.25);
        let outline =
            [[-foot, 0.0], [foot, 0.0], [end, nose], [top, height], [-top, height], [-end, nose]];
        mesh.extrude(&outline, y, width, RUBBER);
        let wheels = (length / height) as u32 - 1;
        for wheel in 0..wheels {
            let x = (foot - 0.02) * (2.0 * wheel as f32 / (wheels - 1) as f32 - 1.0);
            hub(mesh, [x, span / 2.0, height * 0.46], height * 0.36);
        }
        for link in [-0.92, -0.78, 0.78, 0.92] {
            mesh.patch([top * link, y, height], [0.022, width], IRON);
        }
    });
}

/// A pair of wheels at each of `axles`, whose outer faces are `span` apart.
pub(super) fn wheels(mesh: &mut Mesh, axles: &[f32], span: f32, radius: f32) {
    let (outer, inner) = (span / 2.0, span / 2.0 - radius);
    mesh.mirrored(&|mesh| {
        for &x in axles {
            if mesh.is_fine() {
                mesh.rod([x, inner, radius], [x, outer, radius], radius, RUBBER);
                hub(mesh, [x, outer, radius], radius * 0.5);
            } else {
                let size = [radius * 1.8, radius, radius * 1.8];
                mesh.block([x, (inner + outer) / 2.0, 0.0], size, RUBBER);
            }
        }
    });
}

fn hub(mesh: &mut Mesh, middle: [f32; 3], radius: f32) {
    mesh.along(middle, Vec3::Y, &|mesh| mesh.disc([0.0, 0.0, 0.005], radius, ARMOUR));
}
