//! `iron-curtain`: the game in a window of its own, which can also host a LAN.
//!
//! The window's thread draws and takes input. A thread for each visit runs the session, and the room
//! too when this player is the host, so neither waits for a frame. Sockets run on tokio.

#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

mod app;
mod audio;
mod crash;
mod diagnostics;
mod double_click;
mod look;
mod network;
mod screens;
mod stage;
mod storage;
mod target;
mod visit;

use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use eframe::egui::ViewportBuilder;
use ic_client::address::DEFAULT_PORT;

use app::App;
use storage::Profile;

const TITLE: &str = "Iron Curtain";

/// A real-time strategy game. It hosts and finds games on a LAN, with no server and no internet.
#[derive(Parser)]
#[command(name = "iron-curtain", version)]
struct Arguments {
    /// An invite link, a join code, a host's address or a replay to open
    #[arg(value_name = "LINK | CODE | HOST:PORT | FILE.icrep")]
    target: Option<OsString>,
    /// The port for a LAN game. If it is in use, one of the next is taken
    #[arg(long, value_name = "N", default_value_t = DEFAULT_PORT)]
    port: u16,
    /// Where to keep the identity, settings and replays [default: the user's usual folders]
    #[arg(long, value_name = "D")]
    data_dir: Option<PathBuf>,
    /// Keep the game's status and the places of its controls in this file, as JSON
    #[arg(long, value_name = "FILE")]
    diagnostics: Option<PathBuf>,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let profile = Profile::load(arguments.data_dir.as_deref());
    let viewport = ViewportBuilder::default()
        .with_title(TITLE)
        .with_app_id("iron-curtain")
        .with_icon(look::pictures::window_icon())
        .with_inner_size([1_280.0, 720.0])
        .with_min_inner_size([900.0, 560.0])
        .with_fullscreen(profile.settings.full_screen);
    let options = eframe::NativeOptions { viewport, centered: true, ..Default::default() };
    let create: eframe::AppCreator<'_> =
        Box::new(|creation| Ok(Box::new(App::new(creation, profile, arguments)?)));
    let error = match crash::explained(|| eframe::run_native(TITLE, options, create)) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(error)) => error,
        Err(text) => {
            report(&text);
            return ExitCode::FAILURE;
        }
    };
    report(&match error {
        eframe::Error::Wgpu(error) => format!(
            "This computer has no graphics adapter that the game can use ({error}). Install or \
             update its Vulkan, OpenGL, DirectX 12 or Metal driver. Without one, ic-server can \
             still host, and a browser may still play."
        ),
        eframe::Error::AppCreation(error) => format!("The game cannot start: {error}"),
        error => format!(
            "The game cannot open a window ({error}). To host with no screen, use ic-server."
        ),
    });
    ExitCode::FAILURE
}

fn report(text: &str) {
    eprintln!("error: {text}");
    // Somebody who started it from an icon has no terminal to read.
    if !std::io::stderr().is_terminal() {
        let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error);
        dialog.set_title(TITLE).set_description(text).show();
    }
}

/// # Panics
/// On a system with no random numbers, where no key would be safe.
fn random<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).expect("the system gives random numbers");
    bytes
}
