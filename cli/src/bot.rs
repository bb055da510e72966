//! `ic bot`: an ordinary player, but for who gives the orders.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};
use ic_client::profile::generate_name;
use ic_client::session::{Command, Dial, Health, Session, Update, Visitor};
use ic_net::Identity;
use ic_protocol::{BotLevel, JoinCode, LobbyRequest, SeatId, View};

use crate::socket::Socket;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The room's invite link
    #[arg(long, value_name = "LINK")]
    join: String,
    /// How well to play: easy, normal or hard
    #[arg(long, value_name = "LEVEL", default_value = "normal", value_parser = crate::parse_level)]
    ai: BotLevel,
    /// The name to play under [default: a generated one]
    #[arg(long)]
    name: Option<String>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(arguments: Arguments) -> Result<String> {
    let code: JoinCode = arguments.join.parse()?;
    let url = socket_url(&arguments.join, &code).context(
        "--join needs the whole invite link, such as http://192.168.1.4:8080/#IRON-7K3M",
    )?;
    let no_randomness = |error| anyhow!("the system gives no random numbers: {error}");
    let mut secret = [0; 32];
    getrandom::fill(&mut secret).map_err(no_randomness)?;
    let generated_name = generate_name(getrandom::u32().map_err(no_randomness)?);
    let visitor = Visitor {
        identity: Identity::from_secret(&secret),
        name: arguments.name.unwrap_or(format!("{generated_name} (AI)")),
        autopilot: Some(arguments.ai),
    };

    let socket = Socket::default();
    let dialled = socket.clone();
    let dial: Dial<Socket> = Box::new(move |_| {
        if let Err(error) = dialled.connect(&url) {
            eprintln!("Cannot connect to {url}: {error:#}");
        }
        dialled.clone()
    });
    let mut session = Session::online(Some(code), visitor, dial);
    let ending = play(&mut session, &socket);
    session.leave();
    socket.close();

    let (view, health) = ending?;
    if let Some(tick) = health.desync_tick() {
        bail!("the players' hashes differed at tick {tick}");
    }
    let winners = view.outcome.map(|outcome| outcome.winners).unwrap_or_default();
    let hash = health.hashes.last().context("the match ended with no hash")?.1.to_string();
    if arguments.json {
        let (seat, winner) = (view.seat.0, winners.first().map(|seat| seat.0));
        let json =
            serde_json::json!({ "ticks": view.tick, "seat": seat, "winner": winner, "hash": hash });
        return Ok(format!("{json}\n"));
    }
    let result = match winners.as_slice() {
        [] => "Drew",
        winners if winners.contains(&view.seat) => "Won",
        _ => "Lost",
    };
    Ok(format!("{result} after {} ticks.\nState hash: {hash}\n", view.tick))
}

fn play(session: &mut Session<Socket>, socket: &Socket) -> Result<(View, Health)> {
    let started = Instant::now();
    let clock = || started.elapsed().as_micros() as u64;
    let (mut own_seat, mut is_in_match) = (SeatId::default(), false);
    let mut view = View::default();
    loop {
        let deadline_us = session.advance(&clock);
        while let Some(update) = session.next_update() {
            match update {
                Update::Seated { seat, .. } => {
                    own_seat = seat;
                    eprintln!("Seated, and ready to play.");
                }
                // A change of settings asks everybody again.
                Update::Roster(roster)
                    if !is_in_match && roster.seat(own_seat).is_some_and(|seat| !seat.ready) =>
                {
                    session.handle(Command::Lobby(LobbyRequest::SetReady(true)), clock());
                }
                Update::Load(info, player) => {
                    is_in_match = true;
                    eprintln!("Playing seat {} on {:?}.", player.0, info.map.name);
                    session.handle(Command::Loaded, clock());
                }
                Update::Reconnecting => eprintln!("The connection is lost. Trying again."),
                Update::Failed(failure) => bail!(failure),
                _ => {}
            }
        }
        if let Some(health) = session.take_view(&mut view).filter(|_| view.outcome.is_some()) {
            return Ok((view, health));
        }
        let deadline_us = deadline_us.context("the session ended with no result")?;
        socket.wait(Duration::from_micros(deadline_us.saturating_sub(clock())));
    }
}

/// The socket of the room that an invite link leads to.
fn socket_url(link: &str, code: &JoinCode) -> Option<String> {
    let page = link.trim().split(['#', '?']).next()?;
    let (scheme, rest) = page.split_once("://").or(page.contains('/').then_some(("http", page)))?;
    let scheme = match scheme.to_ascii_lowercase().as_str() {
        "http" => "ws",
        "https" => "wss",
        _ => return None,
    };
    Some(format!("{scheme}://{}/rooms/{code}", rest.trim_end_matches('/')))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_link_leads_to_its_socket() {
        let url = |link: &str| super::socket_url(link, &link.parse().unwrap());
        assert_eq!(url("http://host:80/#iron-7k3m").unwrap(), "ws://host:80/rooms/IRON-7K3M");
        assert_eq!(url("HTTPS://host/game/?x#7K3M").unwrap(), "wss://host/game/rooms/IRON-7K3M");
        assert_eq!(url("host:80/#7K3M").unwrap(), "ws://host:80/rooms/IRON-7K3M");
        assert_eq!(url("IRON-7K3M"), None);
    }
}
