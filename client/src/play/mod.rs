//! The screen model of a match: views and input go in; a scene, a HUD, orders and sounds come out.
//!
//! Times are seconds on any steady clock, and places are logical pixels from the top left of the
//! battlefield's viewport.

mod actions;
mod camera;
mod feedback;
mod hud;
mod input;
mod intent;
mod last_structure;
mod screen_state;
mod selection;
mod timeline;
mod world;

use glam::Vec2;
use ic_protocol::{
    EntityId, EntityView, KindId, MatchInfo, Overlay, PlayerId, PlayerOrder, ProjectileView,
    QueueKind, Stance, View, WorldPos,
};

use crate::profile::Settings;
use crate::screens::cards::Deed;
use crate::sound::Cue;
use camera::{Camera, to_cells};
use feedback::Feedback;
pub use feedback::Notice;
pub use hud::{BuildItem, BuildTab, Commands, Hud, Production, Selected, Verdict};
use input::Input;
pub use input::{Button, Modifiers, Pointer};
use last_structure::RecentSales;
pub use screen_state::{CameraPlace, ScreenState};
use selection::Selection;
use timeline::Timeline;
use world::World;

/// Route lines past this many would be a blur, and would cost frames.
const MAX_ROUTE_LINES: usize = 256;

/// What the next click on the battlefield does, in place of selecting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tool {
    /// Send the selection there, fighting on the way.
    AttackMove,
    /// Have the selection protect a friend.
    Guard,
    /// Sell a structure.
    Sell,
    /// Start or stop mending a structure.
    Repair,
    /// Place this finished structure.
    Place(KindId),
    /// Point the team at a place.
    Ping,
}

/// What a click would do where the pointer is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is named after its order")]
#[non_exhaustive]
pub enum Cursor {
    #[default]
    Point,
    Move,
    Attack,
    Enter,
    Deploy,
    Guard,
    Sell,
    Repair,
    Refuse,
    Drag,
}

/// What to draw in this frame.
#[non_exhaustive]
pub struct Scene<'a> {
    /// Blended between ticks.
    pub entities: &'a [EntityView],
    /// Blended between ticks.
    pub projectiles: &'a [ProjectileView],
    /// The selection, markers and ghost.
    pub overlay: &'a Overlay,
    /// From cells to clip space, column by column.
    pub view_projection: [f32; 16],
    /// The corners of the visible ground, as shares of the map's size.
    pub outline: [[f32; 2]; 4],
    /// The place of a recent alert, as shares of the map's size.
    pub alert: Option<[f32; 2]>,
    /// The selection box being dragged: left, top, width and height.
    pub box_px: Option<[f32; 4]>,
    /// The pointer's shape.
    pub cursor: Cursor,
}

/// One player's screen during a match.
pub struct Play {
    world: World,
    settings: Settings,
    selection: Selection,
    input: Input,
    feedback: Feedback,
    tool: Option<Tool>,
    /// Orders queue up as though Shift were held.
    is_queueing: bool,
    /// The stance that was queued by the latest order, and for whom.
    queued_stance: Option<(Vec<EntityId>, Stance)>,
    shows_network: bool,
    open_tab: QueueKind,
    /// For the hints: the player has attacked, and has ordered something on each queue.
    has_attacked: bool,
    has_used_queue: [bool; QueueKind::ALL.len()],
    orders: Vec<PlayerOrder>,
    deeds: Vec<Deed>,
    overlay: Overlay,
    frame_s: f64,
    /// How many times as fast as the match a replay runs.
    speed: f64,
    /// The seat whose view a placed camera is meant for, until that view has come.
    expected_seat: Option<PlayerId>,
    recent_sales: RecentSales,
}

impl Play {
    /// The screen of `player`, looking at their base.
    pub fn new(
        info: MatchInfo,
        player: PlayerId,
        settings: Settings,
        viewport_px: [f32; 2],
    ) -> Self {
        let camera = Camera::new(&info.map.terrain, viewport_px.into());
        let mut play = Self {
            world: World { info, player, timeline: Timeline::default(), camera },
            settings,
            selection: Selection::default(),
            input: Input::default(),
            feedback: Feedback::default(),
            tool: None,
            is_queueing: false,
            queued_stance: None,
            shows_network: false,
            open_tab: QueueKind::Structures,
            has_attacked: false,
            has_used_queue: Default::default(),
            orders: Vec::new(),
            deeds: Vec::new(),
            overlay: Overlay::default(),
            frame_s: 0.0,
            speed: 1.0,
            expected_seat: None,
            recent_sales: RecentSales::default(),
        };
        play.go_to_base();
        play
    }

    /// The match's fixed facts.
    pub fn info(&self) -> &MatchInfo {
        &self.world.info
    }

    /// The latest view.
    pub fn view(&self) -> &View {
        self.world.view()
    }

    /// Takes the player's settings after a change.
    pub fn set_settings(&mut self, settings: Settings) {
        self.settings = settings;
    }

    /// Takes the viewport's size after a change.
    pub fn resize(&mut self, viewport_px: [f32; 2]) {
        if self.world.camera.viewport_px() != Vec2::from(viewport_px) {
            self.world.camera.resize(viewport_px.into());
        }
    }

    /// Says at how many quarters of the match's speed the views come.
    pub fn set_speed(&mut self, quarters: u8) {
        self.speed = f64::from(quarters.max(1)) / 4.0;
    }

    /// Takes the next view.
    pub fn receive_view(&mut self, view: View, now_s: f64) {
        let had_ended = self.view().outcome.is_some();
        let tick_s = f64::from(self.world.info.setup.speed.tick_us()) / 1e6 / self.speed;
        let is_expected = self.expected_seat.take_if(|seat| *seat == view.seat).is_some();
        let is_new_seat = self.world.player == PlayerId::NEUTRAL
            && !is_expected
            && !self.view().cells.is_empty()
            && view.seat != self.view().seat;
        let home = self.world.info.homes.get(view.seat.index()).filter(|_| is_new_seat);
        home.into_iter().for_each(|home| self.world.camera.look_at(to_cells(home.centre())));
        self.world.timeline.push(view, tick_s, now_s);
        self.selection.forget_the_gone(&self.world);
        self.feedback.witness(&self.world, had_ended, now_s);
        for queue in &self.world.view().queues {
            self.has_used_queue[queue.queue as usize] = true;
        }
        self.drop_hidden_modes();
    }

    /// Moves everything on to `now_s`, and says what to draw.
    pub fn frame(&mut self, now_s: f64) -> Scene<'_> {
        // After a stall the camera carries on from where it was.
        let elapsed_s = (now_s - self.frame_s).clamp(0.0, 0.25) as f32;
        self.frame_s = now_s;
        self.advance_input(elapsed_s, now_s);
        self.world.timeline.advance(now_s);
        self.feedback.expire(now_s);

        let (cursor, hovered) = self.hover();
        self.overlay.hovered = hovered;
        self.overlay.ghost = self.ghost();
        self.selection.ids().clone_into(&mut self.overlay.selected);
        self.overlay.markers.clear();
        self.overlay.markers.extend(self.feedback.markers(now_s));
        self.trace_routes();

        let World { timeline, camera, .. } = &self.world;
        let alert = self.feedback.recent_alert(now_s).map(to_cells);
        Scene {
            entities: &timeline.entities,
            projectiles: &timeline.projectiles,
            overlay: &self.overlay,
            view_projection: camera.view_projection().to_cols_array(),
            outline: camera.outline(),
            alert: alert.map(|place| (place / camera.map_cells()).to_array()),
            box_px: self.input.selection_box().map(|[first, second]| {
                let (corner, size) = (first.min(second), (first - second).abs());
                [corner.x, corner.y, size.x, size.y]
            }),
            cursor,
        }
    }

    /// The orders given since the last call. Send them at once: their time decides races.
    pub fn take_orders(&mut self) -> Vec<PlayerOrder> {
        std::mem::take(&mut self.orders)
    }

    /// What hotkeys and pings have asked of the session since the last call.
    pub fn take_deeds(&mut self) -> Vec<Deed> {
        std::mem::take(&mut self.deeds)
    }

    /// Shows where a teammate has pointed.
    pub fn show_ping(&mut self, position: WorldPos, now_s: f64) {
        self.feedback.point_at(position, now_s);
    }

    /// Moves the camera there.
    pub fn look_at(&mut self, position: WorldPos) {
        self.world.camera.look_at(to_cells(position));
    }

    /// The sounds to play since the last call.
    pub fn take_cues(&mut self) -> Vec<Cue> {
        self.feedback.take_cues()
    }

    /// Shows a line among the match's own notices.
    pub fn notify(&mut self, text: String, now_s: f64) {
        self.feedback.notify(text, true, now_s);
    }

    fn trace_routes(&mut self) {
        self.overlay.lines.clear();
        let mut previous = None;
        for route in &self.world.view().routes {
            if self.overlay.lines.len() == MAX_ROUTE_LINES {
                break;
            }
            if self.selection.ids().binary_search(&route.entity).is_err() {
                continue;
            }
            let from = match previous {
                Some((entity, end)) if entity == route.entity => Some(end),
                _ => self.world.timeline.entity(route.entity).map(|entity| entity.position),
            };
            self.overlay.lines.extend(from.map(|from| (from, route.target, route.purpose)));
            previous = Some((route.entity, route.target));
        }
    }
}
