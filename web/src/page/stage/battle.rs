//! Joins a match's screen model to the renderer, the speaker and the page.

use std::collections::BTreeMap;

use ic_client::pace::{FrameCounter, MINIMAP_INTERVAL_S, Pace};
use ic_client::play::{Cursor, Play, Scene};
use ic_client::profile::Settings;
use ic_client::session::{Command, Playback};
use ic_protocol::{KindId, MatchInfo, PlayerId, View};
use ic_render::{Frame, Minimap, Quality, Renderer};
use leptos::prelude::*;
use web_sys::{Element, HtmlCanvasElement, HtmlElement};

use super::graphics::Graphics;
use crate::page::app::App;
use crate::page::browser::{self, audio, pictures};
use crate::page::{diagnostics, link};

const HUD_INTERVAL_S: f64 = 0.1;
const MAX_SEEK_REST_S: f64 = 1.0;

/// The parts of the page that change with every frame.
pub(in crate::page) struct Elements {
    pub(in crate::page) battlefield: HtmlElement,
    pub(in crate::page) selection_box: Element,
    pub(in crate::page) minimap: HtmlCanvasElement,
    pub(in crate::page) outline: Element,
    pub(in crate::page) alert: Element,
}

pub(super) struct Battle {
    play: Play,
    settings: Settings,
    elements: Option<Elements>,
    minimap: Minimap,
    renderer: Option<(Renderer, Quality)>,
    pace: Option<Pace>,
    portraits: BTreeMap<(KindId, PlayerId), String>,
    shown: Shown,
    is_loaded: bool,
    began_s: f64,
    frame_s: f64,
    frames: FrameCounter,
    hud_due_s: f64,
    minimap_due_s: f64,
    /// Set from a seek until its view comes.
    sought_s: Option<f64>,
    has_undrawn_view: bool,
}

/// What the elements were last told, so that they are touched only on a change.
#[derive(Default)]
struct Shown {
    outline: [[f32; 2]; 4],
    alert: Option<[f32; 2]>,
    box_px: Option<[f32; 4]>,
    cursor: Cursor,
}

impl Battle {
    pub(super) fn new(info: MatchInfo, player: PlayerId, settings: Settings) -> Self {
        let page = document().document_element();
        let window_px = page.map_or([1.0; 2], |page| size_px(&page));
        let minimap = Minimap::new(&info);
        let mut play = Play::new(info, player, settings.clone(), window_px);
        play.set_uses_touch(browser::has_touch_screen());
        Self {
            play,
            settings,
            elements: None,
            minimap,
            renderer: None,
            pace: None,
            portraits: BTreeMap::new(),
            shown: Shown::default(),
            is_loaded: false,
            began_s: browser::now_s(),
            frame_s: 0.0,
            frames: FrameCounter::new(browser::now_s()),
            hud_due_s: 0.0,
            minimap_due_s: 0.0,
            sought_s: None,
            has_undrawn_view: false,
        }
    }

    pub(super) fn show_in(&mut self, elements: Elements) {
        self.elements = Some(elements);
    }

    pub(super) fn set_settings(&mut self, settings: Settings) {
        self.pace.take_if(|_| settings.graphics != self.settings.graphics);
        self.play.set_settings(settings.clone());
        self.settings = settings;
    }

    pub(super) fn await_seek(&mut self) {
        self.sought_s = Some(browser::now_s());
    }

    pub(super) fn forget_renderer(&mut self) {
        self.renderer = None;
    }

    pub(super) fn play(&self) -> &Play {
        &self.play
    }

    pub(super) fn with_play<T>(&mut self, act: impl FnOnce(&mut Play, f64) -> T) -> T {
        let result = act(&mut self.play, browser::now_s());
        self.play.take_orders().into_iter().for_each(link::order);
        self.play.take_deeds().into_iter().map(Command::Deed).for_each(link::command);
        // The next frame shows the effect of the input.
        self.hud_due_s = 0.0;
        self.play_cues();
        result
    }

    pub(super) fn receive_view(&mut self, app: App, view: View, playback: Option<Playback>) {
        let now_s = browser::now_s();
        (self.sought_s, self.has_undrawn_view) = (None, true);
        playback.into_iter().for_each(|it| self.play.set_speed(it.speed_quarters));
        if let Some((renderer, _)) = &mut self.renderer {
            renderer.observe(&view, (now_s - self.began_s) as f32);
        }
        if view.outcome.is_some() || playback.is_some_and(|it| it.is_paused) {
            self.hud_due_s = 0.0;
        }
        self.play.receive_view(view, now_s);
        self.play_cues();
        self.refresh_hud(app, now_s);
    }

    pub(super) fn portrait_url(&mut self, kind: KindId, owner: PlayerId) -> Option<String> {
        let info = self.play.info();
        let (model, colour) = (info.catalogue.get(kind)?, info.setup.colour(owner));
        let paint = || pictures::url(&ic_render::portrait(model, colour, 192, 144));
        Some(self.portraits.entry((kind, owner)).or_insert_with(paint).clone())
    }

    pub(super) fn draw(&mut self, app: App, graphics: &mut Graphics) {
        let now_s = browser::now_s();
        let Some(elements) = &self.elements else { return };
        // Drawing the old picture again would take the cores that the seek needs.
        let is_seeking = self.sought_s.is_some_and(|sought_s| now_s - sought_s < MAX_SEEK_REST_S);
        if !std::mem::take(&mut self.has_undrawn_view) && is_seeking && graphics.is_software {
            return;
        }
        if graphics.canvas.parent_element().as_ref() != Some(&elements.battlefield) {
            elements.battlefield.prepend_with_node_1(&graphics.canvas).ok();
        }
        let viewport_px = size_px(&elements.battlefield);
        self.play.resize(viewport_px);

        let chosen = || Pace::chosen(self.settings.graphics, graphics.is_software);
        let pace = self.pace.get_or_insert_with(chosen);
        pace.observe(now_s - std::mem::replace(&mut self.frame_s, now_s));
        let detail = pace.detail();
        let quality = if detail.is_rich { Quality::High } else { Quality::Low };
        let match_s = (now_s - self.began_s) as f32;
        self.renderer.take_if(|(_, built_for)| *built_for != quality);
        let (renderer, _) = self.renderer.get_or_insert_with(|| {
            let Graphics { device, queue, .. } = &graphics;
            let mut renderer =
                Renderer::new(device, queue, graphics.format(), quality, self.play.info());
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

        let scene = self.play.frame(now_s);
        let limit_px = graphics.device.limits().max_texture_dimension_2d;
        let size_px = detail.size_px(viewport_px, window().device_pixel_ratio() as f32, limit_px);
        let Scene { entities, projectiles, overlay, view_projection, .. } = scene;
        let frame = Frame::new(
            (entities, projectiles, overlay),
            view_projection,
            (size_px, viewport_px[0]),
            match_s,
        );
        let stats = graphics.present(size_px, |target| renderer.draw(&frame, target));
        self.shown.update(&scene, elements);
        let entities = scene.entities.len();

        if now_s >= self.minimap_due_s {
            self.minimap_due_s = now_s + MINIMAP_INTERVAL_S;
            pictures::paint(&elements.minimap, self.minimap.paint(self.play.view()));
        }
        self.play_cues();
        self.refresh_hud(app, now_s);
        self.frames.count(now_s).map(Command::FrameRate).into_iter().for_each(link::command);
        if !std::mem::replace(&mut self.is_loaded, true) {
            link::command(Command::Loaded);
        }
        if let Some(stats) = stats {
            diagnostics::count_frame(browser::now_s() - now_s, stats.draw_calls, entities);
        }
    }

    fn play_cues(&mut self) {
        self.play.take_cues().into_iter().for_each(|cue| audio::play(cue, self.settings.volume));
    }

    fn refresh_hud(&mut self, app: App, now_s: f64) {
        if now_s >= self.hud_due_s {
            self.hud_due_s = now_s + HUD_INTERVAL_S;
            let hud = self.play.hud();
            if app.hud.with_untracked(|shown| *shown != hud) {
                app.hud.set(hud);
            }
        }
    }
}

impl Shown {
    fn update(&mut self, scene: &Scene<'_>, elements: &Elements) {
        fn show<T: PartialEq + Copy>(
            (shown, value): (&mut T, T),
            (element, attribute): (&Element, &str),
            text: impl FnOnce(T) -> String,
        ) {
            if std::mem::replace(shown, value) != value {
                element.set_attribute(attribute, &text(value)).ok();
            }
        }
        let thousandths = |share: f32| (share * 1_000.0) as i32;
        show((&mut self.outline, scene.outline), (&elements.outline, "points"), |corners| {
            corners.map(|[x, y]| format!("{},{}", thousandths(x), thousandths(y))).join(" ")
        });
        show((&mut self.alert, scene.alert), (&elements.alert, "style"), |alert| {
            let style = |[x, y]: [f32; 2]| {
                format!("display:block;--x:{};--y:{}", thousandths(x), thousandths(y))
            };
            alert.map(style).unwrap_or_default()
        });
        show((&mut self.box_px, scene.box_px), (&elements.selection_box, "style"), |box_px| {
            let style = |[left, top, width, height]: [i32; 4]| {
                format!("display:block;left:{left}px;top:{top}px;width:{width}px;height:{height}px")
            };
            box_px.map(|sides| style(sides.map(|side| side as i32))).unwrap_or_default()
        });
        show((&mut self.cursor, scene.cursor), (&elements.battlefield, "data-cursor"), |cursor| {
            format!("{cursor:?}").to_lowercase()
        });
    }
}

fn size_px(element: &Element) -> [f32; 2] {
    [element.client_width(), element.client_height()].map(|side| side.max(1) as f32)
}
