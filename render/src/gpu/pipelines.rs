//! The render pipelines.

use wgpu::{BlendState, CompareFunction, RenderPipeline, TextureFormat};

use super::bindings::{Bindings, MAP_FORMAT, SHADOW_FORMAT};
use super::source;
use super::textures::DEPTH_FORMAT;
use crate::Quality;
use crate::scene::{Instance, Sprite};

const INSTANCES: wgpu::VertexBufferLayout<'_> = wgpu::VertexBufferLayout {
    array_stride: size_of::<Instance>() as u64,
    step_mode: wgpu::VertexStepMode::Instance,
    attributes: &wgpu::vertex_attr_array![
        0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Unorm8x4, 4 => Unorm8x4, 5 => Uint32
    ],
};

const SPRITES: wgpu::VertexBufferLayout<'_> = wgpu::VertexBufferLayout {
    array_stride: size_of::<Sprite>() as u64,
    step_mode: wgpu::VertexStepMode::Instance,
    attributes: &wgpu::vertex_attr_array![
        0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Unorm8x4
    ],
};

/// Moves what is there towards what is drawn, by the pass's blend constant.
const EASE: wgpu::BlendComponent = wgpu::BlendComponent {
    src_factor: wgpu::BlendFactor::Constant,
    dst_factor: wgpu::BlendFactor::OneMinusConstant,
    operation: wgpu::BlendOperation::Add,
};

pub(super) struct Pipelines {
    pub(super) scene_format: TextureFormat,
    pub(super) samples: u32,
    pub(super) survey: RenderPipeline,
    pub(super) shadow: Option<RenderPipeline>,
    pub(super) plan: Option<RenderPipeline>,
    pub(super) ground: RenderPipeline,
    pub(super) models: RenderPipeline,
    pub(super) ghosts: RenderPipeline,
    pub(super) soft_sprites: RenderPipeline,
    pub(super) marks: RenderPipeline,
    pub(super) labels: RenderPipeline,
    pub(super) transfer: Option<RenderPipeline>,
}

impl Pipelines {
    pub(super) fn new(
        device: &wgpu::Device,
        format: TextureFormat,
        quality: Quality,
        bindings: &Bindings,
    ) -> Self {
        let scene_format = if format.is_srgb() { TextureFormat::Rgba8Unorm } else { format };
        let samples = if quality == Quality::High { 4 } else { 1 };
        let groups = [Some(&bindings.inputs.layout), Some(&bindings.drawn.layout)];
        let [early_layout, scene_layout] = [&groups[..1], &groups].map(|bind_group_layouts| {
            let layout =
                wgpu::PipelineLayoutDescriptor { bind_group_layouts, ..Default::default() };
            device.create_pipeline_layout(&layout)
        });
        let early = Recipe {
            device,
            module: &compile(device, &source::scene(quality)),
            layout: Some(&early_layout),
            geometry: Geometry::Quad,
            format: MAP_FORMAT,
            samples: 1,
            blend: None,
            depth: None,
        };
        let ground = Recipe {
            layout: Some(&scene_layout),
            format: scene_format,
            samples,
            depth: Some((DEPTH_FORMAT, CompareFunction::Always)),
            ..early
        };
        let tested = Some((DEPTH_FORMAT, CompareFunction::Less));
        let blend = Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        let models = Recipe { geometry: Geometry::Models, depth: tested, ..ground };
        let sprites = Recipe { geometry: Geometry::Sprites, blend, ..ground };
        let in_world = Recipe { depth: tested, ..sprites };
        Self {
            scene_format,
            samples,
            survey: Recipe { blend: Some(BlendState { color: EASE, alpha: EASE }), ..early }
                .build("survey_vertex", Some("survey_fragment")),
            shadow: (quality == Quality::High).then(|| {
                let depth = Some((SHADOW_FORMAT, CompareFunction::Less));
                Recipe { geometry: Geometry::Models, depth, ..early }.build("shadow_vertex", None)
            }),
            plan: (quality == Quality::Low).then(|| {
                Recipe { layout: Some(&scene_layout), ..early }
                    .build("plan_vertex", Some("ground_fragment"))
            }),
            ground: match quality {
                Quality::Low => ground.build("planned_vertex", Some("planned_fragment")),
                Quality::High => ground.build("ground_vertex", Some("ground_fragment")),
            },
            models: models.build("model_vertex", Some("model_fragment")),
            ghosts: Recipe { blend, ..models }.build("model_vertex", Some("model_fragment")),
            soft_sprites: in_world.build("world_sprite_vertex", Some("soft_fragment")),
            marks: in_world.build("world_sprite_vertex", Some("crisp_fragment")),
            labels: sprites.build("screen_sprite_vertex", Some("crisp_fragment")),
            transfer: format.is_srgb().then(|| {
                Recipe { module: &compile(device, source::TRANSFER), layout: None, format, ..early }
                    .build("transfer_vertex", Some("transfer_fragment"))
            }),
        }
    }
}

fn compile(device: &wgpu::Device, text: &str) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Wgsl(text.into());
    device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source })
}

#[derive(Clone, Copy, PartialEq)]
enum Geometry {
    Quad,
    Sprites,
    /// The only sort that has an inside to cull, and that writes depth.
    Models,
}

/// The ways in which pipelines differ.
#[derive(Clone, Copy)]
struct Recipe<'a> {
    device: &'a wgpu::Device,
    module: &'a wgpu::ShaderModule,
    layout: Option<&'a wgpu::PipelineLayout>,
    geometry: Geometry,
    format: TextureFormat,
    samples: u32,
    blend: Option<BlendState>,
    depth: Option<(TextureFormat, CompareFunction)>,
}

impl Recipe<'_> {
    fn build(self, vertex: &str, fragment: Option<&str>) -> RenderPipeline {
        let is_solid = self.geometry == Geometry::Models;
        let (buffers, topology): (&[_], _) = match self.geometry {
            Geometry::Quad => (&[], wgpu::PrimitiveTopology::TriangleStrip),
            Geometry::Sprites => (&[Some(SPRITES)], wgpu::PrimitiveTopology::TriangleStrip),
            Geometry::Models => (&[Some(INSTANCES)], wgpu::PrimitiveTopology::TriangleList),
        };
        let targets = [Some(wgpu::ColorTargetState { blend: self.blend, ..self.format.into() })];
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(vertex),
            layout: self.layout,
            vertex: wgpu::VertexState {
                module: self.module,
                entry_point: Some(vertex),
                compilation_options: Default::default(),
                buffers,
            },
            primitive: wgpu::PrimitiveState {
                topology,
                front_face: wgpu::FrontFace::Cw,
                cull_mode: is_solid.then_some(wgpu::Face::Back),
                ..Default::default()
            },
            depth_stencil: self.depth.map(|(format, compare)| wgpu::DepthStencilState {
                format,
                depth_write_enabled: Some(is_solid),
                depth_compare: Some(compare),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: self.samples, ..Default::default() },
            fragment: fragment.map(|entry_point| wgpu::FragmentState {
                module: self.module,
                entry_point: Some(entry_point),
                compilation_options: Default::default(),
                targets: &targets,
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}
