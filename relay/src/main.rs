//! `ic-server`: the whole game in one file.

use std::io::{IsTerminal, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;
use ic_server::{Admin, Options, Server};
use qrcode::QrCode;
use qrcode::render::unicode::Dense1x2;
use tokio::runtime::Runtime;

/// Serves Iron Curtain to browsers and runs their matches. It needs no flag and no other file.
#[derive(Parser)]
#[command(name = "ic-server", version)]
struct Arguments {
    #[command(flatten)]
    options: Options,
    #[command(subcommand)]
    admin: Option<Admin>,
}

fn main() -> ExitCode {
    let Arguments { options, admin } = Arguments::parse();
    tracing_subscriber::fmt()
        .with_target(false)
        .with_ansi(false)
        .with_writer(std::io::stderr)
        .init();
    let done = match admin {
        Some(admin) => {
            admin.run(&options).map(|text| _ = std::io::stdout().write_all(text.as_bytes()))
        }
        None => Runtime::new().context("cannot start").and_then(|runtime| {
            let served = runtime.block_on(serve(options));
            // The referee may be in the middle of a long case, and the journals already hold everything.
            runtime.shutdown_background();
            served
        }),
    };
    match done {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

async fn serve(options: Options) -> Result<()> {
    let server = Server::bind(options).await?;
    // Nobody may be reading, and that is no reason to stop serving.
    std::io::stdout().write_all(banner(&server).as_bytes()).ok();
    tokio::select! {
        result = server.run() => result.context("the server stopped"),
        result = tokio::signal::ctrl_c() => result.context("cannot watch for Ctrl+C"),
    }
}

fn banner(server: &Server) -> String {
    let mut text =
        format!("\nIron Curtain is running.\n\n  On this computer: {}\n", server.local_url());
    let urls = server.invite_urls();
    for url in &urls {
        text += &format!("  On other devices: {url}\n");
    }
    if let Some(port) = server.udp_port() {
        text +=
            &format!("  Quicker play:     UDP port {port}, wherever a firewall lets it through\n");
    }
    text += &match server.data_dir() {
        Some(dir) => format!("  Replays and data: {}\n", dir.display()),
        None => "  Replays and data: none are kept. Name a folder with --data-dir\n".into(),
    };
    match urls.first().and_then(|url| QrCode::new(url).ok()) {
        Some(code) => {
            let mut drawing = code.render::<Dense1x2>();
            drawing.dark_color(Dense1x2::Light).light_color(Dense1x2::Dark);
            // White on black whatever the terminal's theme, since cameras expect dark on light.
            let (paint, reset) =
                if std::io::stdout().is_terminal() { ("\x1b[97;40m", "\x1b[0m") } else { ("", "") };
            text.push('\n');
            for line in drawing.build().lines() {
                text += &format!("  {paint}{line}{reset}\n");
            }
        }
        None => text += "  No other device can reach it: it listens on no network address.\n",
    }
    text + "\nPress Ctrl+C to stop.\n"
}
