//! A frame's instances in one buffer, and the calls that draw them.

use wgpu::BufferUsages;

use crate::models::BATCH_QUADS;
use crate::scene::Scene;

/// Instances that one call draws. WebGL2 has no base instance, so the buffer is bound at an offset.
#[derive(Clone, Copy, Default)]
pub(super) struct Batch {
    offset: u64,
    instances: u32,
}

/// Where each of a scene's lists went.
pub(super) struct Batches {
    pub(super) models: [Batch; BATCH_QUADS.len()],
    pub(super) ghosts: [Batch; BATCH_QUADS.len()],
    pub(super) decals: Batch,
    pub(super) marks: Batch,
    pub(super) particles: Batch,
    pub(super) labels: Batch,
}

pub(super) struct Geometry {
    /// Two triangles for each four vertices, which serves every mesh.
    indices: wgpu::Buffer,
    instances: wgpu::Buffer,
    /// Gathers the lists, since on WebGL2 each upload costs a buffer of its own.
    bytes: Vec<u8>,
}

impl Geometry {
    pub(super) fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let quads = 0..BATCH_QUADS[BATCH_QUADS.len() - 1] as u16;
        let corners: Vec<u16> =
            quads.flat_map(|quad| [0, 1, 2, 0, 2, 3].map(|corner| quad * 4 + corner)).collect();
        let indices = buffer(device, size_of_val(&corners[..]), BufferUsages::INDEX);
        queue.write_buffer(&indices, 0, bytemuck::cast_slice(&corners));
        let instances = buffer(device, 1 << 16, BufferUsages::VERTEX);
        Self { indices, instances, bytes: Vec::new() }
    }

    pub(super) fn upload(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        scene: &Scene,
    ) -> Batches {
        self.bytes.clear();
        let batches = Batches {
            models: scene.models.each_ref().map(|list| self.append(&[list])),
            ghosts: scene.ghosts.each_ref().map(|list| self.append(&[list])),
            decals: self.append(&[&scene.decals]),
            marks: self.append(&[&scene.marks]),
            particles: self.append(&[&scene.smoke, &scene.fire]),
            labels: self.append(&[&scene.labels]),
        };
        if self.bytes.len() as u64 > self.instances.size() {
            self.instances = buffer(device, self.bytes.len() * 2, BufferUsages::VERTEX);
        }
        if !self.bytes.is_empty() {
            queue.write_buffer(&self.instances, 0, &self.bytes);
        }
        batches
    }

    fn append<T: bytemuck::Pod>(&mut self, lists: &[&[T]]) -> Batch {
        let mut batch = Batch { offset: self.bytes.len() as u64, instances: 0 };
        for list in lists {
            self.bytes.extend_from_slice(bytemuck::cast_slice(list));
            batch.instances += list.len() as u32;
        }
        batch
    }

    /// Returns the number of draw calls.
    pub(super) fn draw_models(
        &self,
        pass: &mut wgpu::RenderPass<'_>,
        pipeline: &wgpu::RenderPipeline,
        batches: &[Batch],
    ) -> u32 {
        let mut calls = 0;
        for (batch, quads) in batches.iter().zip(BATCH_QUADS).filter(|pair| pair.0.instances > 0) {
            if calls == 0 {
                pass.set_pipeline(pipeline);
                pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint16);
            }
            pass.set_vertex_buffer(0, self.instances.slice(batch.offset..));
            pass.draw_indexed(0..quads * 6, 0, 0..batch.instances);
            calls += 1;
        }
        calls
    }

    /// Returns the number of draw calls.
    pub(super) fn draw_sprites(
        &self,
        pass: &mut wgpu::RenderPass<'_>,
        pipeline: &wgpu::RenderPipeline,
        batch: Batch,
    ) -> u32 {
        if batch.instances == 0 {
            return 0;
        }
        pass.set_pipeline(pipeline);
        pass.set_vertex_buffer(0, self.instances.slice(batch.offset..));
        pass.draw(0..4, 0..batch.instances);
        1
    }
}

fn buffer(device: &wgpu::Device, bytes: usize, usage: BufferUsages) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: bytes as u64,
        usage: usage | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    })
}
