//! Joins a match's screen model to the renderer.

use std::collections::BTreeMap;

use eframe::egui::{Context, Rect, TextureHandle, TextureId, TextureOptions, Vec2};
use eframe::egui_wgpu::RenderState;
use ic_client::pace::{FrameCounter, MINIMAP_INTERVAL_S, Pace};
use ic_client::play::{Button, Cursor, Hud, Play, Scene};
use ic_client::profile::Settings;
use ic_client::session::Playback;
use ic_protocol::{KindId, MatchInfo, PlayerId, View};
use ic_render::{Frame, Minimap, Quality, Renderer};

use crate::look::pictures;

/// egui takes its textures in display values, as the renderer gives them on such a format.
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

pub(crate) struct Stage {
    pub(crate) play: Play,
    pub(crate) player: PlayerId,
    pub(crate) hud: Hud,
    /// The controls over the battlefield in the last frame, which take its clicks.
    pub(crate) covered: Vec<Rect>,
    /// The button that went down on the battlefield, until it comes up.
    pub(crate) pressed: Option<Button>,
    gpu: RenderState,
    settings: Settings,
    pace: Pace,
    renderer: Option<(Renderer, Quality)>,
    target: Option<(wgpu::TextureView, [u32; 2], TextureId)>,
    minimap: Minimap,
    minimap_texture: Option<(TextureHandle, f64)>,
    portraits: BTreeMap<(KindId, PlayerId), TextureHandle>,
    began_s: f64,
    frame_s: f64,
    pub(crate) frames: FrameCounter,
}

/// What lies over a frame of the battlefield, and over the minimap.
pub(crate) struct Drawn {
    pub(crate) texture: TextureId,
    pub(crate) outline: [[f32; 2]; 4],
    pub(crate) alert: Option<[f32; 2]>,
    pub(crate) box_px: Option<[f32; 4]>,
    pub(crate) cursor: Cursor,
}

impl Stage {
    pub(crate) fn new(
        gpu: &RenderState,
        (info, player): (MatchInfo, PlayerId),
        settings: Settings,
        window_px: [f32; 2],
        now_s: f64,
    ) -> Self {
        Self {
            minimap: Minimap::new(&info),
            play: Play::new(info, player, settings.clone(), window_px),
            player,
            hud: Hud::default(),
            covered: Vec::new(),
            pressed: None,
            pace: pace(gpu, &settings),
            gpu: gpu.clone(),
            settings,
            renderer: None,
            target: None,
            minimap_texture: None,
            portraits: BTreeMap::new(),
            began_s: now_s,
            frame_s: now_s,
            frames: FrameCounter::new(now_s),
        }
    }

    pub(crate) fn set_settings(&mut self, settings: &Settings) {
        if settings.graphics != self.settings.graphics {
            self.pace = pace(&self.gpu, settings);
        }
        if *settings != self.settings {
            self.settings = settings.clone();
            self.play.set_settings(settings.clone());
        }
    }

    pub(crate) fn receive_view(&mut self, view: View, playback: Option<Playback>, now_s: f64) {
        playback.into_iter().for_each(|it| self.play.set_speed(it.speed_quarters));
        if let Some((renderer, _)) = &mut self.renderer {
            renderer.observe(&view, (now_s - self.began_s) as f32);
        }
        self.play.receive_view(view, now_s);
        self.hud = self.play.hud();
    }

    /// Draws the battlefield into a texture, for a viewport of this many points.
    pub(crate) fn draw(&mut self, viewport: Vec2, pixels_per_point: f32, now_s: f64) -> Drawn {
        self.play.resize(viewport.into());
        self.pace.observe(now_s - std::mem::replace(&mut self.frame_s, now_s));
        let (detail, match_s) = (self.pace.detail(), (now_s - self.began_s) as f32);
        let limit_px = self.gpu.device.limits().max_texture_dimension_2d;
        let size_px = detail.size_px(viewport.into(), pixels_per_point, limit_px);
        let (target, texture) = self.target(size_px);
        let quality = if detail.is_rich { Quality::High } else { Quality::Low };
        self.renderer.take_if(|(_, built_for)| *built_for != quality);
        let (renderer, _) = self.renderer.get_or_insert_with(|| {
            let RenderState { device, queue, .. } = &self.gpu;
            let mut renderer = Renderer::new(device, queue, FORMAT, quality, self.play.info());
            renderer.observe(
                &{
                    let mut view = self.play.view().clone();
                    view.events = Vec::new();
                    view
                },
                match_s,
            );
            (renderer, quality)
        });
        let Scene {
            entities,
            projectiles,
            overlay,
            view_projection,
            outline,
            alert,
            box_px,
            cursor,
            ..
        } = self.play.frame(now_s);
        let frame = Frame::new(
            (entities, projectiles, overlay),
            view_projection,
            (size_px, viewport.x),
            match_s,
        );
        renderer.draw(&frame, &target);
        self.hud = self.play.hud();
        Drawn { texture, outline, alert, box_px, cursor }
    }

    pub(crate) fn minimap(&mut self, context: &Context, now_s: f64) -> TextureId {
        let mut paint = || pictures::image(self.minimap.paint(self.play.view()));
        let (texture, due_s) = self.minimap_texture.get_or_insert_with(|| {
            (context.load_texture("minimap", paint(), TextureOptions::LINEAR), 0.0)
        });
        if now_s >= *due_s {
            *due_s = now_s + MINIMAP_INTERVAL_S;
            texture.set(paint(), TextureOptions::LINEAR);
        }
        texture.id()
    }

    /// The picture of a type in an owner's colour.
    pub(crate) fn portrait(
        &mut self,
        context: &Context,
        kind: KindId,
        owner: PlayerId,
    ) -> Option<TextureId> {
        let info = self.play.info();
        let (model, colour) = (info.catalogue.get(kind)?, info.setup.colour(owner));
        let paint = || {
            let image = pictures::image(&ic_render::portrait(model, colour, 192, 144));
            context.load_texture("portrait", image, TextureOptions::LINEAR)
        };
        Some(self.portraits.entry((kind, owner)).or_insert_with(paint).id())
    }

    fn target(&mut self, size_px: [u32; 2]) -> (wgpu::TextureView, TextureId) {
        let (mut textures, device) = (self.gpu.renderer.write(), &self.gpu.device);
        if let Some((.., old)) = self.target.take_if(|(_, size, _)| *size != size_px) {
            textures.free_texture(&old);
        }
        let (view, _, id) = self.target.get_or_insert_with(|| {
            let [width, height] = size_px;
            let texture = device.create_texture(&wgpu::TextureDescriptor {
                label: Some("battlefield"),
                size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format: FORMAT,
                usage: wgpu::TextureUsages::RENDER_ATTACHMENT
                    | wgpu::TextureUsages::TEXTURE_BINDING,
                view_formats: &[],
            });
            let view = texture.create_view(&Default::default());
            let id = textures.register_native_texture(device, &view, wgpu::FilterMode::Linear);
            (view, size_px, id)
        });
        (view.clone(), *id)
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        self.target.iter().for_each(|(.., id)| self.gpu.renderer.write().free_texture(id));
    }
}

fn pace(gpu: &RenderState, settings: &Settings) -> Pace {
    Pace::chosen(settings.graphics, gpu.adapter.get_info().device_type == wgpu::DeviceType::Cpu)
}
