//! The resources that the shaders read, as `common.wgsl` declares them.

use bytemuck::{Pod, Zeroable};
use wgpu::{
    AddressMode, BindingResource, BindingType, SamplerBindingType, TextureFormat,
    TextureSampleType, TextureUsages,
};

use super::noise::{NOISE_TEXELS, noise_texels};
use super::{PLAN_TEXELS, SHADOW_TEXELS, textures};
use crate::Quality;
use crate::land::Fields;
use crate::models::TEXELS_PER_ROW;

pub(super) const SHADOW_FORMAT: TextureFormat = TextureFormat::Depth16Unorm;
/// Of the survey and the plan.
pub(super) const MAP_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

/// `common.wgsl` explains the fields.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Globals {
    pub(super) view_projection: [f32; 16],
    pub(super) ground_area: [[f32; 2]; 2],
    pub(super) plan_area: [[f32; 2]; 2],
    pub(super) to_eye: [f32; 3],
    pub(super) now_s: f32,
    pub(super) per_map_size: [f32; 2],
    pub(super) size_px: [f32; 2],
}

pub(super) struct Group {
    pub(super) layout: wgpu::BindGroupLayout,
    pub(super) group: wgpu::BindGroup,
}

pub(super) struct Bindings {
    pub(super) globals: wgpu::Buffer,
    pub(super) cells: wgpu::TextureView,
    pub(super) survey: wgpu::TextureView,
    pub(super) shadow: wgpu::TextureView,
    pub(super) plan: wgpu::TextureView,
    /// What the CPU fills.
    pub(super) inputs: Group,
    /// What the passes before the scene draw.
    pub(super) drawn: Group,
    /// Likewise, with the plan in the place of the survey.
    pub(super) planned: Group,
}

impl Bindings {
    pub(super) fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        quality: Quality,
        fields: &Fields,
        mut meshes: Vec<[u32; 4]>,
    ) -> Self {
        let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
        let input = |size, format| textures::create(device, size, format, 1, usage);
        let noise = input([NOISE_TEXELS; 2], TextureFormat::Rgba8Unorm);
        textures::fill(queue, &noise, &noise_texels());
        let ground = input(fields.size, TextureFormat::Rgba8Unorm);
        textures::fill(queue, &ground, &fields.texels);
        let mesh_rows = (meshes.len() as u32).div_ceil(TEXELS_PER_ROW);
        meshes.resize((mesh_rows * TEXELS_PER_ROW) as usize, [0; 4]);
        let mesh = input([TEXELS_PER_ROW, mesh_rows], TextureFormat::Rgba32Uint);
        textures::fill(queue, &mesh, &meshes);
        let cells = input(fields.grid.size(), TextureFormat::Rgba8Unorm);
        let survey = textures::intermediate(device, fields.grid.size(), MAP_FORMAT);
        // Each quality uses one of these two.
        let (shadow_texels, plan_texels) = match quality {
            Quality::Low => (1, PLAN_TEXELS),
            Quality::High => (SHADOW_TEXELS, 1),
        };
        let plan = textures::intermediate(device, [plan_texels; 2], MAP_FORMAT);
        let shadow = textures::intermediate(device, [shadow_texels; 2], SHADOW_FORMAT);
        let globals = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("globals"),
            size: size_of::<Globals>() as u64,
            usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });

        let uniform = BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let filtering = BindingType::Sampler(SamplerBindingType::Filtering);
        let smooth = TextureSampleType::Float { filterable: true };
        let clamped = sampler(device, AddressMode::ClampToEdge, None);
        let tiled = sampler(device, AddressMode::Repeat, None);
        let inputs = [
            (uniform, globals.as_entire_binding()),
            (filtering, BindingResource::Sampler(&clamped)),
            (filtering, BindingResource::Sampler(&tiled)),
            texture(&noise, smooth),
            texture(&ground, smooth),
            texture(&cells, smooth),
            texture(&mesh, TextureSampleType::Uint),
        ];
        let comparison = BindingType::Sampler(SamplerBindingType::Comparison);
        let nearer = Some(wgpu::CompareFunction::LessEqual);
        let comparing = sampler(device, AddressMode::ClampToEdge, nearer);
        let [drawn, planned] = [&survey, &plan].map(|map| {
            let shadow = texture(&shadow, TextureSampleType::Depth);
            group(
                device,
                &[texture(map, smooth), shadow, (comparison, BindingResource::Sampler(&comparing))],
            )
        });
        let inputs = group(device, &inputs);
        Self { globals, cells, survey, shadow, plan, inputs, drawn, planned }
    }
}

fn sampler(
    device: &wgpu::Device,
    address_mode: AddressMode,
    compare: Option<wgpu::CompareFunction>,
) -> wgpu::Sampler {
    device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u: address_mode,
        address_mode_v: address_mode,
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        compare,
        ..Default::default()
    })
}

fn texture(
    view: &wgpu::TextureView,
    sample_type: TextureSampleType,
) -> (BindingType, BindingResource<'_>) {
    let view_dimension = wgpu::TextureViewDimension::D2;
    let binding = BindingType::Texture { sample_type, view_dimension, multisampled: false };
    (binding, BindingResource::TextureView(view))
}

/// Binds resources in order, from 0.
fn group(device: &wgpu::Device, resources: &[(BindingType, BindingResource<'_>)]) -> Group {
    let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
    let (slots, entries): (Vec<_>, Vec<_>) = (0..)
        .zip(resources)
        .map(|(binding, (ty, resource))| {
            let slot = wgpu::BindGroupLayoutEntry { binding, visibility, ty: *ty, count: None };
            (slot, wgpu::BindGroupEntry { binding, resource: resource.clone() })
        })
        .unzip();
    let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &slots,
    });
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &layout,
        entries: &entries,
    });
    Group { layout, group }
}
