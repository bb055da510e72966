//! Making and filling textures, and the ones that follow the target's size.

use wgpu::{TextureFormat, TextureUsages};

pub(super) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth24Plus;

pub(super) fn create(
    device: &wgpu::Device,
    [width, height]: [u32; 2],
    format: TextureFormat,
    sample_count: u32,
    usage: TextureUsages,
) -> wgpu::TextureView {
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    });
    texture.create_view(&wgpu::TextureViewDescriptor::default())
}

/// A texture that one pass draws and a later one reads.
pub(super) fn intermediate(
    device: &wgpu::Device,
    size: [u32; 2],
    format: TextureFormat,
) -> wgpu::TextureView {
    let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
    create(device, size, format, 1, usage)
}

/// Replaces every texel.
pub(super) fn fill<T: bytemuck::Pod>(queue: &wgpu::Queue, view: &wgpu::TextureView, texels: &[T]) {
    let texture = view.texture();
    let bytes_per_row = Some(texture.width() * size_of::<T>() as u32);
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
    let bytes = bytemuck::cast_slice(texels);
    queue.write_texture(texture.as_image_copy(), bytes, layout, texture.size());
}

/// The scene's attachments.
pub(super) struct Attachments {
    pub(super) size_px: [u32; 2],
    pub(super) depth: wgpu::TextureView,
    pub(super) multisampled: Option<wgpu::TextureView>,
    /// Stands in for an sRGB target, with the binding by which the transfer pass reads it.
    pub(super) stand_in: Option<(wgpu::TextureView, wgpu::BindGroup)>,
}

impl Attachments {
    pub(super) fn new(
        device: &wgpu::Device,
        pipelines: &super::Pipelines,
        size_px: [u32; 2],
    ) -> Self {
        let (format, samples) = (pipelines.scene_format, pipelines.samples);
        let attachment =
            |format| create(device, size_px, format, samples, TextureUsages::RENDER_ATTACHMENT);
        let stand_in = pipelines.transfer.as_ref().map(|transfer| {
            let view = intermediate(device, size_px, format);
            let resource = wgpu::BindingResource::TextureView(&view);
            let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: Some("transfer"),
                layout: &transfer.get_bind_group_layout(0),
                entries: &[wgpu::BindGroupEntry { binding: 0, resource }],
            });
            (view, group)
        });
        Self {
            size_px,
            depth: attachment(DEPTH_FORMAT),
            multisampled: (samples > 1).then(|| attachment(format)),
            stand_in,
        }
    }
}
