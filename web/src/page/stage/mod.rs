//! The part of a match that changes too fast for signals: its screen model, and the frame loop.

mod battle;
mod graphics;

use std::cell::RefCell;
use std::time::Duration;

use ic_client::play::Play;
use ic_client::screens::Remedy;
use ic_client::session::{Command, Playback};
use ic_protocol::{MatchInfo, PlayerId, View};
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::app::App;
use super::browser::{self, audio};
use super::link;
use battle::Battle;
pub(super) use battle::Elements;
use graphics::Graphics;

/// A GPU that has just been reset needs a moment.
const REOPEN_PAUSE: Duration = Duration::from_millis(500);
/// Failures in a row, with no good spell between, before the player is told.
const MAX_GRAPHICS_FAILURES: u32 = 6;
const GOOD_SPELL_S: f64 = 20.0;

thread_local! {
    static STAGE: RefCell<Stage> = RefCell::default();
}

#[derive(Default)]
struct Stage {
    graphics: Option<Graphics>,
    is_opening: bool,
    opened_s: f64,
    failures: u32,
    battle: Option<Battle>,
    is_frame_requested: bool,
}

/// Opens the graphics at once, so that a player who has none is told before joining a match.
pub(super) fn start(app: App) {
    let forces_webgl2 = Memo::new(move |_| app.settings.with(|settings| settings.force_webgl2));
    Effect::new(move || {
        // A memo that is never read follows nothing.
        forces_webgl2.get();
        open_graphics(app);
    });
    Effect::new(move || {
        let settings = app.settings.get();
        STAGE.with_borrow_mut(|stage| stage.battle.as_mut().map(|it| it.set_settings(settings)));
    });
    window_event_listener(leptos::ev::click, |_| audio::unlock());
    window_event_listener(leptos::ev::keydown, |_| audio::unlock());
}

pub(super) fn backend_name() -> Option<&'static str> {
    let name = |graphics: &Graphics| if graphics.is_webgpu() { "webgpu" } else { "webgl2" };
    STAGE.with_borrow(|stage| stage.graphics.as_ref().map(name))
}

pub(super) fn begin(app: App, info: MatchInfo, player: PlayerId) {
    let battle = Battle::new(info, player, app.settings.get_untracked());
    let has_graphics = STAGE.with_borrow_mut(|stage| {
        stage.battle = Some(battle);
        stage.graphics.is_some()
    });
    if !has_graphics {
        open_graphics(app);
    }
    request_frame(app);
}

/// Gives the match its place on the page.
pub(super) fn show_in(app: App, elements: Elements) {
    STAGE.with_borrow_mut(|stage| stage.battle.as_mut().map(|battle| battle.show_in(elements)));
    // A hidden tab gets no frames, and the others must not wait for it to be shown.
    draw(app);
}

pub(super) fn seek(tick: u32) {
    STAGE.with_borrow_mut(|stage| stage.battle.as_mut().map(Battle::await_seek));
    link::command(Command::Seek(tick));
}

pub(super) fn end() {
    STAGE.with_borrow_mut(|stage| stage.battle = None);
}

pub(super) fn receive_view(app: App, view: View, playback: Option<Playback>) {
    STAGE.with_borrow_mut(|stage| {
        stage.battle.as_mut().map(|it| it.receive_view(app, view, playback))
    });
}

/// Lets `act` work on the match at the present time, and sends its orders without waiting for a
/// frame. `None` when there is no match.
pub(super) fn with_play<T>(act: impl FnOnce(&mut Play, f64) -> T) -> Option<T> {
    STAGE.with_borrow_mut(|stage| stage.battle.as_mut().map(|battle| battle.with_play(act)))
}

/// Reads the match's screen model. `None` when there is no match.
pub(super) fn read_play<T>(read: impl FnOnce(&Play) -> T) -> Option<T> {
    STAGE.with_borrow(|stage| stage.battle.as_ref().map(|battle| read(battle.play())))
}

/// The image of a type in an owner's colour.
pub(super) fn portrait_url(kind: ic_protocol::KindId, owner: PlayerId) -> String {
    STAGE
        .with_borrow_mut(|stage| stage.battle.as_mut()?.portrait_url(kind, owner))
        .unwrap_or_default()
}

fn request_frame(app: App) {
    let needs_one = STAGE.with_borrow_mut(|stage| {
        stage.battle.is_some() && !std::mem::replace(&mut stage.is_frame_requested, true)
    });
    if needs_one {
        request_animation_frame(move || {
            STAGE.with_borrow_mut(|stage| stage.is_frame_requested = false);
            draw(app);
            request_frame(app);
        });
    }
}

fn draw(app: App) {
    let was_lost = STAGE.with_borrow_mut(|stage| {
        let Some(battle) = &mut stage.battle else { return false };
        if stage.graphics.take_if(|graphics| graphics.is_lost()).is_some() {
            battle.forget_renderer();
            let had_good_spell = browser::now_s() - stage.opened_s > GOOD_SPELL_S;
            stage.failures = if had_good_spell { 1 } else { stage.failures + 1 };
            return true;
        }
        if let Some(graphics) = &mut stage.graphics {
            battle.draw(app, graphics);
        }
        false
    });
    if was_lost {
        set_timeout(move || open_graphics(app), REOPEN_PAUSE);
    }
}

/// The sim and the connection are in the worker, and carry on meanwhile.
fn open_graphics(app: App) {
    let (was_opening, failures) = STAGE
        .with_borrow_mut(|stage| (std::mem::replace(&mut stage.is_opening, true), stage.failures));
    if was_opening {
        return;
    }
    let wants_webgpu = !app.settings.with_untracked(|it| it.force_webgl2);
    spawn_local(async move {
        let may_try = failures < MAX_GRAPHICS_FAILURES;
        let graphics = if may_try { Graphics::open(wants_webgpu).await } else { None };
        let is_open = graphics.is_some();
        let may_recover = STAGE.with_borrow_mut(|stage| {
            stage.battle.iter_mut().for_each(Battle::forget_renderer);
            (stage.graphics, stage.is_opening, stage.opened_s) =
                (graphics, false, browser::now_s());
            stage.failures += u32::from(!is_open);
            stage.battle.is_some() && may_try
        });
        match (is_open, may_recover) {
            (true, _) => draw(app),
            (false, true) => set_timeout(move || open_graphics(app), REOPEN_PAUSE),
            (false, false) if untrack(|| app.holds_others()) => {
                app.notify(
                    "The graphics have stopped. The others play on while this tab is open".into(),
                );
            }
            (false, false) => {
                let text = "The game needs WebGL2, and this browser does not provide it. Turn on \
                    hardware acceleration in its settings, or open this link in another browser.";
                app.fail("No graphics", text.into(), Remedy::Reload);
            }
        }
    });
}
