//! `ic bot`: an ordinary player, but for who gives the orders.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};
use clap::builder::PossibleValuesParser;
use ic_client::profile::generate_name;
use ic_client::session::{Command, Dial, Health, Session, Update, Visitor};
use ic_net::{Conditions, Entropy, Guest, Identity, Impaired, Knocking};
use ic_protocol::{BotLevel, JoinCode, LobbyRequest, SeatId, Transport, View};
use tungstenite::http::Uri;

use crate::socket::{Endpoint, Socket};
use crate::udp::Udp;
use crate::websocket::WebSocket;

/// After the end, the last hashes and the result still have to reach the room.
const LINGER_US: u64 = 1_500_000;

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
    /// Play over UDP, on this port [default: the link's], in place of WebSocket
    #[arg(long, value_name = "PORT")]
    udp: Option<Option<u16>>,
    /// Make the connection as bad as this profile
    #[arg(long, value_name = "PROFILE", value_parser = PossibleValuesParser::new(Conditions::NAMES))]
    simulate: Option<String>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(arguments: Arguments) -> Result<String> {
    let code: JoinCode = arguments.join.parse()?;
    let url = socket_url(&arguments.join, &code).context(
        "--join needs the whole invite link, such as http://192.168.1.4:8080/#IRON-7K3M",
    )?;
    let uri: Uri = url.parse().with_context(|| format!("{url} is not an address"))?;
    let host = uri.host().context("the link names no host")?.trim_matches(['[', ']']).to_owned();
    let port = uri.port_u16().unwrap_or(if url.starts_with("wss") { 443 } else { 80 });

    let mut secret = [0; 32];
    getrandom::fill(&mut secret)
        .map_err(|error| anyhow!("the system gives no random numbers: {error}"))?;
    let mut entropy = Entropy::new(secret);
    let name = arguments
        .name
        .unwrap_or(format!("{} (AI)", generate_name(u32::from_le_bytes(entropy.draw()))));
    let (identity, seed) =
        (Identity::from_secret(&entropy.draw()), u64::from_le_bytes(entropy.draw()));
    let visitor =
        Visitor { guest: Guest::new(identity, name, entropy), autopilot: Some(arguments.ai) };

    let conditions = arguments.simulate.as_deref().and_then(Conditions::named).unwrap_or_default();
    let socket = Socket::default();
    let dialled = socket.clone();
    let open = move || {
        let endpoint: Result<Box<dyn Endpoint>> = match arguments.udp {
            Some(udp_port) => {
                Udp::connect(&host, udp_port.unwrap_or(port)).map(|it| Box::new(it) as _)
            }
            None => WebSocket::connect(&url, &host, port).map(|it| Box::new(it) as _),
        };
        dialled.replace(
            endpoint.inspect_err(|error| eprintln!("Cannot connect to {host}: {error:#}")).ok(),
        );
        Impaired::new(dialled.clone(), conditions, seed)
    };
    let (view, health) = match arguments.udp {
        Some(_) => visit(code, visitor, Box::new(move |code| Knocking::new(open(), code)), &socket),
        None => visit(code, visitor, Box::new(move |_| open()), &socket),
    }?;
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

fn visit<T: Transport>(
    code: JoinCode,
    visitor: Visitor,
    dial: Dial<T>,
    socket: &Socket,
) -> Result<(View, Health)> {
    let started = Instant::now();
    let clock = || started.elapsed().as_micros() as u64;
    let mut session = Session::online(Some(code), visitor, dial);
    let ending = play(&mut session, socket, &clock)?;
    let until_us = clock() + LINGER_US;
    while let Some(deadline_us) = session.advance(&clock).filter(|_| clock() < until_us) {
        socket.wait(Duration::from_micros(deadline_us.min(until_us).saturating_sub(clock())));
    }
    session.leave(clock());
    Ok(ending)
}

fn play<T: Transport>(
    session: &mut Session<T>,
    socket: &Socket,
    clock: &dyn Fn() -> u64,
) -> Result<(View, Health)> {
    let (mut own_seat, mut is_in_match) = (SeatId::default(), false);
    let mut view = View::default();
    loop {
        let mut deadline_us = session.advance(clock);
        while let Some(update) = session.next_update() {
            // What is answered here leaves with the next advance.
            deadline_us = Some(0);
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
