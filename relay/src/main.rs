//! `ic-server`: the whole game in one file.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::{CommandFactory, FromArgMatches, Parser};
use ic_server::{Admin, Options, Server, with_file};
use ic_signaling::{
    LogOptions, StopSignals, Telemetry, print_unless_stuck, raise_file_limit, with_environment,
};
use qrcode::QrCode;
use qrcode::render::unicode::Dense1x2;
use tokio::runtime::Runtime;

/// Serves Iron Curtain to browsers and runs their matches. It needs no flag and no other file.
#[derive(Parser)]
#[command(name = "ic-server", version)]
struct Arguments {
    /// After SIGTERM, how long to wait for matches to end; the next start takes up the rest
    #[arg(long, value_name = "TIME", default_value = "5s", value_parser = |text: &str| humantime::parse_duration(&text.to_lowercase()))]
    drain: Duration,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    log: LogOptions,
    #[command(subcommand)]
    admin: Option<Admin>,
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            print_unless_stuck(io::stderr(), format!("error: {error:#}\n"));
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<()> {
    let command = with_environment(Arguments::command());
    let parse = |command: clap::Command| {
        Arguments::from_arg_matches(&command.get_matches()).unwrap_or_else(|error| error.exit())
    };
    // The first reading only says where the file is.
    let first = parse(command.clone()).options;
    let Arguments { drain, options, log, admin } = parse(with_file(command, &first)?);
    let _telemetry = Telemetry::start("ic-server", &log)?;
    if let Some(admin) = admin {
        return match io::stdout().write_all(admin.run(&options)?.as_bytes()) {
            // A reader such as `head` may have gone, which is no failure.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            written => written.context("cannot print the answer"),
        };
    }
    // Each match has a journal and a replay open.
    raise_file_limit(
        options
            .max_games
            .saturating_mul(2)
            .saturating_add(options.edge.max_connections as usize + 512),
    );
    let runtime = Runtime::new().context("cannot start")?;
    let served = runtime.block_on(serve(options, drain));
    // The referee may be in the middle of a long case, and the journals already hold everything.
    runtime.shutdown_background();
    served
}

async fn serve(options: Options, drain_limit: Duration) -> Result<()> {
    let signals = StopSignals::watch().context("cannot watch for Ctrl+C")?;
    let server = Server::bind(options).await?;
    print_unless_stuck(io::stdout(), banner(&server));
    let drain = server.drain(drain_limit);
    tokio::select! {
        result = tokio::spawn(server.run()) => result?.context("the server stopped"),
        () = signals.stop(drain) => Ok(()),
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
                if io::stdout().is_terminal() { ("\x1b[97;40m", "\x1b[0m") } else { ("", "") };
            text.push('\n');
            for line in drawing.build().lines() {
                text += &format!("  {paint}{line}{reset}\n");
            }
        }
        None => text += "  No other device can reach it: it listens on no network address.\n",
    }
    text + "\nPress Ctrl+C to stop.\n"
}
