//! The crate's front: views go in, and frames come out.

use ic_protocol::{EntityView, MatchInfo, Overlay, ProjectileView, View};

use crate::gpu::Gpu;
use crate::land::Fields;
use crate::lens::Lens;
use crate::models::Detail;
use crate::scene::Director;

/// How much work a frame may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quality {
    /// Coarse models, blob shadows and few particles, for old phones and software rasterisers.
    Low,
    /// Multisampling, a shadow map and full detail.
    High,
}

impl Quality {
    pub(crate) fn finest_detail(self) -> Detail {
        match self {
            Self::Low => Detail::Coarse,
            Self::High => Detail::Fine,
        }
    }
}

/// What to draw at one instant.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Frame<'a> {
    /// Already blended between ticks, in rising order of id.
    pub entities: &'a [EntityView],
    /// Likewise.
    pub projectiles: &'a [ProjectileView],
    /// The local player's marks.
    pub overlay: &'a Overlay,
    /// Column-major, from a world in cells with x east, y south, z up and the ground at 0. The
    /// camera must look north and down, with no sky in view.
    pub view_projection: [f32; 16],
    /// The size of the target.
    pub size_px: [u32; 2],
    /// Target pixels to a CSS pixel, which sizes bars and lines.
    pub pixel_ratio: f32,
    /// The time, on the clock that [`Renderer::observe`] is given.
    pub now_s: f32,
}

impl<'a> Frame<'a> {
    /// One for a target of `size_px` that shows a viewport `width` CSS pixels wide.
    pub fn new(
        (entities, projectiles, overlay): (&'a [EntityView], &'a [ProjectileView], &'a Overlay),
        view_projection: [f32; 16],
        (size_px, width): ([u32; 2], f32),
        now_s: f32,
    ) -> Self {
        let pixel_ratio = size_px[0] as f32 / width;
        Self { entities, projectiles, overlay, view_projection, size_px, pixel_ratio, now_s }
    }
}

/// What a frame took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameStats {
    /// Over all passes.
    pub draw_calls: u32,
}

/// Draws one match. After a lost context or a change of quality, make a new one.
pub struct Renderer {
    director: Director,
    gpu: Gpu,
}

impl Renderer {
    /// Prepares to draw on targets of `format`. Colours are the same whether or not that is an sRGB
    /// format, but one that is not saves a pass.
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        format: wgpu::TextureFormat,
        quality: Quality,
        info: &MatchInfo,
    ) -> Self {
        let mut meshes = Vec::new();
        let director = Director::new(info, quality, &mut meshes);
        let fields = Fields::new(&info.map.terrain);
        Self { director, gpu: Gpu::new(device, queue, format, quality, &fields, meshes) }
    }

    /// Takes in a new view's fog, ore and events. It makes no GPU call, and its memory stays
    /// bounded even if nothing is ever drawn.
    pub fn observe(&mut self, view: &View, now_s: f32) {
        self.director.observe(view, now_s);
    }

    /// Draws a frame on `target` and submits it. An empty frame draws nothing.
    pub fn draw(&mut self, frame: &Frame<'_>, target: &wgpu::TextureView) -> FrameStats {
        if frame.size_px.contains(&0) {
            return FrameStats::default();
        }
        if let Some(texels) = self.director.knowledge.refresh() {
            self.gpu.upload_cells(texels);
        }
        let lens = Lens::new(&frame.view_projection, frame.size_px, frame.pixel_ratio);
        let scene = self.director.stage(frame, &lens);
        FrameStats { draw_calls: self.gpu.draw(scene, &lens, frame.now_s, target) }
    }
}
