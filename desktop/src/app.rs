//! The state that the screens are drawn from, and the frame that draws them.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::Context as _;
use eframe::egui::{self, Context, Event, Key, Ui, ViewportCommand};
use eframe::egui_wgpu::RenderState;
use ic_client::screens::Remedy;
pub(crate) use ic_client::screens::Screen;
use tokio::runtime::Runtime;

use crate::audio::Speaker;
use crate::diagnostics::Diagnostics;
use crate::double_click::DoubleClickGuard;
use crate::network::{Discovery, LINGER};
use crate::screens::{self, Forms};
use crate::storage::Profile;
use crate::target::Target;
use crate::visit::Visit;
use crate::{Arguments, look};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Dialog {
    GameMenu,
    Settings,
    Help,
    Online,
    Leave,
    /// A host, or somebody in a match, has asked to close the window.
    Quit,
    Result,
    Share,
    DeleteReplay,
    Import,
}

type Errand = Box<dyn FnOnce(&mut App) + Send>;

pub(crate) struct App {
    pub(crate) context: Context,
    pub(crate) gpu: RenderState,
    pub(crate) runtime: Runtime,
    pub(crate) profile: Profile,
    pub(crate) speaker: Speaker,
    pub(crate) discovery: Discovery,
    pub(crate) lan_port: u16,
    pub(crate) screen: Screen,
    pub(crate) dialog: Option<Dialog>,
    pub(crate) forms: Forms,
    pub(crate) visit: Visit,
    /// The threads of earlier visits, which may still be writing their replays.
    pub(crate) closing: Vec<JoinHandle<()>>,
    /// What the game is doing without, for the menu to say.
    pub(crate) warnings: Vec<String>,
    /// It has left a room in order to close, and the last packets may still be on their way.
    pub(crate) has_parted: bool,
    started: Instant,
    double_clicks: DoubleClickGuard,
    errands: (Sender<Errand>, Receiver<Errand>),
    diagnostics: Option<Diagnostics>,
}

impl App {
    pub(crate) fn new(
        creation: &eframe::CreationContext<'_>,
        mut profile: Profile,
        arguments: Arguments,
    ) -> anyhow::Result<Self> {
        let context = creation.egui_ctx.clone();
        look::install(&context);
        let mut warnings = std::mem::take(&mut profile.warnings);
        let mut app = Self {
            gpu: creation.wgpu_render_state.clone().context("it has no graphics")?,
            runtime: crate::network::runtime().context("it has no network threads")?,
            speaker: Speaker::open(&mut warnings),
            discovery: Discovery::start(&context, &mut warnings),
            lan_port: arguments.port,
            screen: Screen::Menu,
            dialog: None,
            forms: Forms::default(),
            visit: Visit::default(),
            closing: Vec::new(),
            has_parted: false,
            started: Instant::now(),
            double_clicks: DoubleClickGuard::default(),
            errands: channel(),
            diagnostics: arguments.diagnostics.map(|path| Diagnostics::new(path, &context)),
            context,
            profile,
            warnings,
        };
        match arguments.target.as_deref().map(Target::parse) {
            Some(Ok(Target::Place(place))) => app.open(place),
            Some(Ok(Target::File(path))) => app.open_file(path),
            Some(Err(reason)) => {
                app.fail("That is not a link or a code", reason.to_string(), Remedy::Code)
            }
            None => {}
        }
        Ok(app)
    }

    /// The session's sheet counts too.
    pub(crate) fn has_dialog(&self) -> bool {
        self.dialog.is_some() || self.visit.panels.sheet.is_some()
    }

    pub(crate) fn now_s(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Does `work` on another thread, and `then` here, unless the player has moved on by that time.
    pub(crate) fn in_background<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
        then: impl FnOnce(&mut Self, T) + Send + 'static,
    ) {
        let (errands, context) = (self.errands.0.clone(), self.context.clone());
        let number = self.visit.number;
        std::thread::spawn(move || {
            let result = work();
            let errand = move |app: &mut Self| {
                if app.visit.number == number {
                    then(app, result);
                }
            };
            errands.send(Box::new(errand)).ok();
            context.request_repaint();
        });
    }

    pub(crate) fn set_full_screen(&mut self, is_on: bool) {
        self.profile.settings.full_screen = is_on;
        self.context.send_viewport_cmd(ViewportCommand::Fullscreen(is_on));
    }

    fn mind_closing(&mut self) {
        let is_closing = self.context.input(|input| input.viewport().close_requested());
        // Asking a second time is an answer.
        let has_stake = self.visit.has_stake() || self.visit.is_playing_online();
        if is_closing && has_stake && self.dialog != Some(Dialog::Quit) {
            self.context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.context.send_viewport_cmd(ViewportCommand::Minimized(false));
            self.dialog = Some(Dialog::Quit);
        }
    }

    fn mind_window(&mut self) {
        let is_f11 = |it: &Event| {
            matches!(it, Event::Key { key: Key::F11, pressed: true, repeat: false, .. })
        };
        let (is_full_screen, toggles, dropped) = self.context.input(|input| {
            let dropped = input.raw.dropped_files.first().map(|file| file.path().to_owned());
            (input.viewport().fullscreen, input.events.iter().any(is_f11), dropped)
        });
        // The window's own buttons can change it too.
        let settings = &mut self.profile.settings;
        settings.full_screen = is_full_screen.unwrap_or(settings.full_screen);
        if toggles {
            self.set_full_screen(!self.profile.settings.full_screen);
        }
        match (dropped, &self.screen) {
            (Some(path), Screen::Menu) if self.dialog == Some(Dialog::Settings) => {
                self.load_identity(path)
            }
            (Some(path), Screen::Lobby) => self.load_map(path),
            (Some(path), Screen::Menu | Screen::Library | Screen::Problem(_)) => {
                self.open_file(path)
            }
            _ => {}
        }
    }
}

impl eframe::App for App {
    /// This runs while the window is hidden too.
    fn logic(&mut self, context: &Context, _: &mut eframe::Frame) {
        while let Ok(errand) = self.errands.1.try_recv() {
            errand(self);
        }
        self.follow_visit();
        self.mind_closing();
        if !context.input(|input| input.pointer.any_down())
            && let Err(reason) = self.profile.save_settings()
            && !self.warnings.contains(&reason)
        {
            self.warnings.push(reason);
        }
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let before = (self.screen.clone(), self.dialog);
        self.mind_window();
        screens::show(self, ui);
        if before != (self.screen.clone(), self.dialog) {
            ui.ctx().request_repaint();
        }
    }

    fn raw_input_hook(&mut self, _: &Context, input: &mut egui::RawInput) {
        let (dialogs, now_s) = ((self.dialog, self.visit.panels.sheet.is_some()), self.now_s());
        self.double_clicks.filter(&mut input.events, dialogs, now_s);
    }

    fn output_hook(&mut self, context: &Context, output: &mut egui::FullOutput) {
        if let Some(mut diagnostics) = self.diagnostics.take() {
            diagnostics.write(self, output);
            context.request_repaint_after(Duration::from_millis(250));
            self.diagnostics = Some(diagnostics);
        }
    }

    fn on_exit(&mut self) {
        let was_online = self.visit.invite.is_some() || self.has_parted;
        // A guest's seat is held, as for a closed tab, and a solo match waits.
        self.leave(false);
        self.profile.save_settings().ok();
        self.closing.drain(..).for_each(|thread| _ = thread.join());
        if was_online {
            std::thread::sleep(LINGER);
        }
    }
}
