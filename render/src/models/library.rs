//! All meshes, packed into the texels that `models.wgsl` fetches.

use glam::Vec3;

use super::Model;
use super::mesh::{Detail, Joint, Mesh, Vertex};

/// The width of the mesh texture: the most that WebGL2 guarantees, and room for a map of all cliff.
pub(crate) const TEXELS_PER_ROW: u32 = 2048;

/// Each mesh is padded to one of these numbers of quads, and each of them is one draw call.
pub(crate) const BATCH_QUADS: [u32; 12] = [6, 12, 20, 32, 44, 64, 90, 130, 190, 280, 400, 600];

/// Fixed-point steps to a cell, in packed positions.
const STEPS_PER_CELL: f32 = 4096.0;

/// Where a mesh is in the texture.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) first_texel: u32,
    /// An index into [`BATCH_QUADS`].
    pub(crate) batch: usize,
}

pub(crate) struct Library {
    /// Indexed by model, then by detail.
    entries: Vec<[Entry; 2]>,
    heights: Vec<f32>,
}

impl Library {
    /// Builds every model up to `finest`, and appends them to `texels`.
    pub(crate) fn build(finest: Detail, texels: &mut Vec<[u32; 4]>) -> Self {
        let mut library = Self { entries: Vec::new(), heights: Vec::new() };
        for model in Model::ALL {
            let mesh = model.build(Detail::Coarse);
            let coarse = Entry::pack(&mesh, texels);
            let fine = match finest {
                Detail::Coarse => coarse,
                Detail::Fine => Entry::pack(&model.build(Detail::Fine), texels),
            };
            library.entries.push([coarse, fine]);
            library.heights.push(mesh.height());
        }
        library
    }

    pub(crate) fn entry(&self, model: Model, detail: Detail) -> Entry {
        self.entries[model as usize][detail as usize]
    }

    pub(crate) fn height(&self, model: Model) -> f32 {
        self.heights[model as usize]
    }
}

impl Entry {
    /// Appends the mesh's joints, last first, and then its vertices. So joint `n` is `n` texels before
    /// the first vertex.
    pub(crate) fn pack(mesh: &Mesh, texels: &mut Vec<[u32; 4]>) -> Self {
        texels.extend(mesh.joints.iter().rev().map(pack_joint));
        let first_texel = texels.len();
        texels.extend(mesh.quads.iter().flatten().map(pack_vertex));
        // A test holds every model within the largest batch.
        let batch = BATCH_QUADS.partition_point(|&quads| (quads as usize) < mesh.quads.len());
        texels.resize(first_texel + 4 * BATCH_QUADS[batch] as usize, [0; 4]);
        Self { first_texel: first_texel as u32, batch }
    }
}

fn pack_point(point: Vec3, tag: u32) -> [u32; 2] {
    let fixed = |length: f32| u32::from(((length * STEPS_PER_CELL).round() as i16).cast_unsigned());
    [fixed(point.x) | fixed(point.y) << 16, fixed(point.z) | tag << 16]
}

fn pack_joint(joint: &Joint) -> [u32; 4] {
    let [first, second] = pack_point(joint.pivot, joint.motion as u32);
    [first, second, joint.amount.to_bits(), 0]
}

fn pack_vertex(vertex: &Vertex) -> [u32; 4] {
    let [first, second] = pack_point(vertex.position, vertex.joint as u32);
    let [x, y, z] = vertex.normal.to_array().map(|part| (part * 127.0 + 128.5) as u8);
    let [red, green, blue] = vertex.paint.rgb;
    let paint = [red, green, blue, vertex.paint.finish as u8];
    [first, second, u32::from_le_bytes([x, y, z, 0]), u32::from_le_bytes(paint)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::mesh::area_normal;

    #[test]
    fn every_mesh_fits_a_batch_and_the_packed_range() {
        for &model in Model::ALL {
            let (coarse, fine) = (model.build(Detail::Coarse), model.build(Detail::Fine));
            assert!((1..=fine.quads.len()).contains(&coarse.quads.len()), "{model:?}");
            assert!(fine.quads.len() <= BATCH_QUADS[BATCH_QUADS.len() - 1] as usize, "{model:?}");
            for vertex in coarse.quads.iter().chain(&fine.quads).flatten() {
                assert!(vertex.position.abs().max_element() < 4.0, "{model:?}");
                assert!(vertex.normal.is_normalized(), "{model:?}");
            }
        }
    }

    #[test]
    fn a_block_faces_outwards_even_when_mirrored() {
        let mut mesh = Mesh::new(Detail::Fine);
        mesh.mirrored(&|mesh| mesh.block([0.0; 3], [1.0; 3], crate::models::paint::TEAM));
        assert_eq!(mesh.quads.len(), 10);
        for quad in &mesh.quads {
            let outward = quad[0].position - Vec3::new(0.0, 0.0, 0.5);
            assert!(area_normal(quad.map(|vertex| vertex.position)).dot(outward) > 0.0);
        }
    }
}
