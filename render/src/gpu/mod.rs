//! Everything that touches wgpu: it turns a [`Scene`] into the frame's passes.

mod bindings;
mod geometry;
mod noise;
mod pipelines;
mod source;
mod textures;

use glam::Vec2;
use wgpu::{LoadOp, StoreOp};

use crate::Quality;
use crate::land::Fields;
use crate::lens::Lens;
use crate::palette::{Rgba, VOID, to_share};
use crate::scene::Scene;
use bindings::{Bindings, Globals};
use geometry::{Batches, Geometry};
use pipelines::Pipelines;
use textures::Attachments;

/// The side of the shadow map: the most that WebGL2 guarantees.
const SHADOW_TEXELS: u32 = 2048;

/// The side of the plan, on which low quality paints the ground. A frame uses as much as it needs.
const PLAN_TEXELS: u32 = 1024;
/// The plan's texels to each of the target's pixels, along a row in the middle of the screen.
const PLAN_DENSITY: f32 = 0.33;

/// How long fog takes to cover two thirds of the way to its new place.
const SURVEY_EASING_S: f32 = 0.12;

pub(crate) struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
    bindings: Bindings,
    pipelines: Pipelines,
    geometry: Geometry,
    attachments: Attachments,
    map_size: Vec2,
    surveyed_at_s: f32,
}

impl Gpu {
    pub(crate) fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        format: wgpu::TextureFormat,
        quality: Quality,
        fields: &Fields,
        meshes: Vec<[u32; 4]>,
    ) -> Self {
        let bindings = Bindings::new(device, queue, quality, fields, meshes);
        let pipelines = Pipelines::new(device, format, quality, &bindings);
        Self {
            device: device.clone(),
            queue: queue.clone(),
            geometry: Geometry::new(device, queue),
            attachments: Attachments::new(device, &pipelines, [1, 1]),
            bindings,
            pipelines,
            map_size: Vec2::from(fields.grid.size().map(|cells| cells as f32)),
            surveyed_at_s: f32::MIN,
        }
    }

    pub(crate) fn upload_cells(&self, texels: &[Rgba]) {
        textures::fill(&self.queue, &self.bindings.cells, texels);
    }

    /// Draws and submits a frame, and returns the number of draw calls.
    pub(crate) fn draw(
        &mut self,
        scene: &Scene,
        lens: &Lens,
        now_s: f32,
        target: &wgpu::TextureView,
    ) -> u32 {
        let size_px = lens.size_px.to_array().map(|pixels| pixels as u32);
        if self.attachments.size_px != size_px {
            self.attachments = Attachments::new(&self.device, &self.pipelines, size_px);
        }
        let globals = self.globals(lens, now_s);
        self.queue.write_buffer(&self.bindings.globals, 0, bytemuck::bytes_of(&globals));
        let batches = self.geometry.upload(&self.device, &self.queue, scene);

        let mut encoder = self.device.create_command_encoder(&Default::default());
        let calls = self.survey_pass(&mut encoder, now_s)
            + self.shadow_pass(&mut encoder, &batches)
            + self.plan_pass(&mut encoder)
            + self.scene_pass(&mut encoder, &batches, target)
            + self.transfer_pass(&mut encoder, target);
        self.queue.submit([encoder.finish()]);
        calls
    }

    fn globals(&self, lens: &Lens, now_s: f32) -> Globals {
        let in_view = lens.area.grown(0.1);
        let on_map = |point: Vec2| point.max(Vec2::ZERO).min(self.map_size).to_array();
        // Tall things in view throw their shadows beyond it, and are tested there.
        let shaded = lens.area.grown(2.0);
        let needed = ((shaded.max - shaded.min) / 2.0).ceil() * 2.0;
        let (size, texels) = if self.pipelines.plan.is_some() {
            let texels_per_cell = (lens.zoom * lens.pixel_ratio * PLAN_DENSITY).round().max(4.0);
            (needed.max(Vec2::splat(PLAN_TEXELS as f32 / texels_per_cell)), PLAN_TEXELS)
        } else {
            (needed, SHADOW_TEXELS)
        };
        // Snapping to whole texels keeps edges from crawling as the camera pans.
        let texel = size / texels as f32;
        Globals {
            view_projection: lens.matrix.to_cols_array(),
            ground_area: [on_map(in_view.min), on_map(in_view.max)],
            plan_area: [((shaded.min / texel).floor() * texel).into(), size.recip().into()],
            to_eye: lens.to_eye.into(),
            now_s,
            per_map_size: self.map_size.recip().into(),
            size_px: lens.size_px.into(),
        }
    }

    fn survey_pass(&mut self, encoder: &mut wgpu::CommandEncoder, now_s: f32) -> u32 {
        let elapsed_s = (now_s - std::mem::replace(&mut self.surveyed_at_s, now_s)).abs();
        // A smaller step would stall short of its goal, in eight bits.
        let step = f64::from((1.0 - (-elapsed_s / SURVEY_EASING_S).exp()).max(0.1));
        let mut pass = begin(encoder, Some(colour(&self.bindings.survey, LoadOp::Load)), None);
        pass.set_pipeline(&self.pipelines.survey);
        pass.set_bind_group(0, &self.bindings.inputs.group, &[]);
        pass.set_blend_constant(wgpu::Color { r: step, g: step, b: step, a: step });
        pass.draw(0..4, 0..1);
        1
    }

    fn shadow_pass(&self, encoder: &mut wgpu::CommandEncoder, batches: &Batches) -> u32 {
        let Some(pipeline) = &self.pipelines.shadow else { return 0 };
        let mut pass = begin(encoder, None, Some((&self.bindings.shadow, StoreOp::Store)));
        pass.set_bind_group(0, &self.bindings.inputs.group, &[]);
        self.geometry.draw_models(&mut pass, pipeline, &batches.models)
    }

    fn plan_pass(&self, encoder: &mut wgpu::CommandEncoder) -> u32 {
        let Some(pipeline) = &self.pipelines.plan else { return 0 };
        let mut pass = begin(encoder, Some(colour(&self.bindings.plan, LoadOp::Load)), None);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &self.bindings.inputs.group, &[]);
        pass.set_bind_group(1, &self.bindings.drawn.group, &[]);
        pass.draw(0..4, 0..1);
        1
    }

    fn scene_pass(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        batches: &Batches,
        target: &wgpu::TextureView,
    ) -> u32 {
        let Self { attachments, pipelines, geometry, .. } = self;
        let output = attachments.stand_in.as_ref().map_or(target, |(view, _)| view);
        let [r, g, b] = VOID.map(|channel| f64::from(to_share(channel)));
        let mut attachment = colour(output, LoadOp::Clear(wgpu::Color { r, g, b, a: 1.0 }));
        if let Some(multisampled) = &attachments.multisampled {
            attachment.view = multisampled;
            attachment.resolve_target = Some(output);
            attachment.ops.store = StoreOp::Discard;
        }
        let depth = (&attachments.depth, StoreOp::Discard);
        let mut pass = begin(encoder, Some(attachment), Some(depth));
        pass.set_bind_group(0, &self.bindings.inputs.group, &[]);
        let ground =
            if pipelines.plan.is_some() { &self.bindings.planned } else { &self.bindings.drawn };
        pass.set_bind_group(1, &ground.group, &[]);
        pass.set_pipeline(&pipelines.ground);
        pass.draw(0..4, 0..1);
        pass.set_bind_group(1, &self.bindings.drawn.group, &[]);
        1 + geometry.draw_models(&mut pass, &pipelines.models, &batches.models)
            + geometry.draw_sprites(&mut pass, &pipelines.soft_sprites, batches.decals)
            + geometry.draw_sprites(&mut pass, &pipelines.marks, batches.marks)
            + geometry.draw_sprites(&mut pass, &pipelines.soft_sprites, batches.particles)
            + geometry.draw_models(&mut pass, &pipelines.ghosts, &batches.ghosts)
            + geometry.draw_sprites(&mut pass, &pipelines.labels, batches.labels)
    }

    fn transfer_pass(&self, encoder: &mut wgpu::CommandEncoder, target: &wgpu::TextureView) -> u32 {
        let (Some(pipeline), Some((_, scene))) =
            (&self.pipelines.transfer, &self.attachments.stand_in)
        else {
            return 0;
        };
        let mut pass =
            begin(encoder, Some(colour(target, LoadOp::Clear(wgpu::Color::BLACK))), None);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, scene, &[]);
        pass.draw(0..4, 0..1);
        1
    }
}

fn colour(
    view: &wgpu::TextureView,
    load: LoadOp<wgpu::Color>,
) -> wgpu::RenderPassColorAttachment<'_> {
    let ops = wgpu::Operations { load, store: StoreOp::Store };
    wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops }
}

fn begin<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    colour: Option<wgpu::RenderPassColorAttachment<'_>>,
    depth: Option<(&wgpu::TextureView, StoreOp)>,
) -> wgpu::RenderPass<'a> {
    let colours = if colour.is_some() { std::slice::from_ref(&colour) } else { &[] };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: colours,
        depth_stencil_attachment: depth.map(|(view, store)| {
            let depth_ops = Some(wgpu::Operations { load: LoadOp::Clear(1.0), store });
            wgpu::RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops: None }
        }),
        ..Default::default()
    })
}
