//! `ic`: Iron Curtain without a screen.

mod bot;
mod brawl;
mod debug;
mod identity;
mod map;
mod openra;
mod rating;
mod replay;
mod sim;
mod socket;
mod udp;
mod websocket;

use std::process::ExitCode;

use clap::Parser;
use ic_protocol::BotLevel;

/// Iron Curtain without a screen
#[derive(Parser)]
#[command(name = "ic", version)]
enum Command {
    /// Play a match between bots at full speed
    Sim(sim::Arguments),
    /// Join a room as a player, get ready, and let the AI play
    Bot(bot::Arguments),
    /// Describe, verify and compare replays
    #[command(subcommand)]
    Replay(replay::Command),
    /// Check a signed rating
    #[command(subcommand)]
    Rating(rating::Command),
    /// List, check and print maps
    #[command(subcommand)]
    Map(map::Command),
    /// Read OpenRA's replays
    #[command(subcommand)]
    Openra(openra::Command),
    /// Time the sim on this computer, in the benchmarks' endless battle
    Brawl(brawl::Arguments),
}

fn main() -> ExitCode {
    let printed = match Command::parse() {
        Command::Sim(arguments) => sim::run(&arguments),
        Command::Bot(arguments) => bot::run(arguments),
        Command::Replay(command) => replay::run(&command),
        Command::Rating(command) => rating::run(&command),
        Command::Map(command) => map::run(&command),
        Command::Openra(command) => openra::run(&command),
        Command::Brawl(arguments) => brawl::run(&arguments),
    };
    match printed {
        Ok(text) => {
            print(&text);
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn print(text: &str) {
    // A reader such as `head` may have gone, which is no failure.
    std::io::Write::write_all(&mut std::io::stdout(), text.as_bytes()).ok();
}

fn parse_level(text: &str) -> Result<BotLevel, String> {
    let level =
        BotLevel::ALL.into_iter().find(|level| level.name().eq_ignore_ascii_case(text.trim()));
    level.ok_or_else(|| "expected easy, normal or hard".into())
}
