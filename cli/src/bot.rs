//! `ic bot`: an ordinary player, but for who gives the orders.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use clap::builder::PossibleValuesParser;
use ic_client::address::{ServerAddress, room_route};
use ic_client::profile::generate_name;
use ic_client::session::{Command, Dial, Session, Update, Visitor};
use ic_net::{Conditions, Entropy, Following, Guest, Identity, Impaired, Knocking};
use ic_protocol::record::MatchResult;
use ic_protocol::{BotLevel, Invite, JoinCode, LobbyRequest, PlayerId, SeatId, Transport, View};

use crate::debug::DebugArguments;
use crate::identity;
use crate::socket::{Endpoint, Socket};
use crate::udp::Udp;
use crate::websocket::{Refused, WebSocket};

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
    /// Play as the key in this file, made if it is not there, so that a new run gets the seat back
    #[arg(long, value_name = "FILE")]
    identity: Option<PathBuf>,
    #[command(flatten)]
    debug: DebugArguments,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(arguments: Arguments) -> Result<String> {
    let invite: Invite = arguments.join.parse()?;
    let server =
        arguments.join.parse::<ServerAddress>().ok().filter(|_| arguments.join.contains('#'));
    let server = server.context(
        "--join needs the whole invite link, such as http://192.168.1.4:8080/#IRON-7K3M",
    )?;
    let (code, url) =
        (invite.code.clone(), server.socket_url(&room_route(Some(&invite.code), false)));
    let mut entropy = Entropy::new(identity::random()?);
    let name = arguments
        .name
        .unwrap_or(format!("{} (AI)", generate_name(u32::from_le_bytes(entropy.draw()))));
    let secret = arguments.identity.as_deref().map(identity::load).transpose()?;
    let identity = Identity::from_secret(&secret.map_or_else(|| entropy.draw(), |secret| secret.0));
    let (seed, udp) = (u64::from_le_bytes(entropy.draw()), arguments.udp);
    let mut visitor = Visitor::new(Guest::new(identity, name, entropy));
    visitor.guest.expect(&invite);
    (visitor.autopilot, visitor.debugging) = (Some(arguments.ai), arguments.debug.debugging()?);

    let conditions = arguments.simulate.as_deref().and_then(Conditions::named).unwrap_or_default();
    let socket = Socket::default();
    let dialled = socket.clone();
    let open = move |url: &str| {
        let endpoint = connect(url, udp);
        dialled.replace(
            endpoint.inspect_err(|error| eprintln!("Cannot connect to {url}: {error:#}")).ok(),
        );
        dialled.clone()
    };
    let open = move || Impaired::new(Following::new(&url, open.clone()), conditions, seed);
    let debug = &arguments.debug;
    let (seat, MatchResult { tick, winners, hash, .. }) = match udp {
        Some(_) => {
            visit(code, visitor, Box::new(move |code| Knocking::new(open(), code)), &socket, debug)
        }
        None => visit(code, visitor, Box::new(move |_| open()), &socket, debug),
    }?;
    let hash = hash.context("the match was stopped with no result")?;
    if arguments.json {
        let (seat, winner) = (seat.0, winners.first().map(|seat| seat.0));
        let json =
            serde_json::json!({ "ticks": tick, "seat": seat, "winner": winner, "hash": hash });
        return Ok(format!("{json}\n"));
    }
    let result = match winners.as_slice() {
        [] => "Drew",
        winners if winners.contains(&seat) => "Won",
        _ => "Lost",
    };
    Ok(format!("{result} after {tick} ticks.\nState hash: {hash}\n"))
}

fn connect(url: &str, udp: Option<Option<u16>>) -> Result<Box<dyn Endpoint>> {
    let server: ServerAddress = url.parse()?;
    Ok(match udp {
        Some(udp_port) => Box::new(Udp::connect(server.host(), udp_port.unwrap_or(server.port()))?),
        None => match WebSocket::connect(url, server.host(), server.port()) {
            Ok(socket) => Box::new(socket),
            Err(error) => Box::new(Refused(Some(error.downcast()?))),
        },
    })
}

/// Gives the bot's seat, and how its own sim says that the match ended.
fn visit<T: Transport>(
    code: JoinCode,
    visitor: Visitor,
    dial: Dial<T>,
    socket: &Socket,
    debug: &DebugArguments,
) -> Result<(PlayerId, MatchResult)> {
    let started = Instant::now();
    let clock = || started.elapsed().as_micros() as u64;
    let mut session = Session::online(Some(code), visitor, dial);
    let (mut player, mut view, mut own_result) = (Player::default(), View::default(), None);
    loop {
        let mut deadline_us = session.advance(&clock);
        while let Some(update) = session.next_update() {
            if let Some(answer) = player.handle(update, debug)? {
                session.handle(answer, clock());
                // It leaves with the next advance.
                deadline_us = Some(0);
            }
        }
        if let Some(health) = session.take_view(&mut view) {
            let ending = view.outcome.as_ref().zip(health.hashes.last());
            own_result =
                ending.map(|(outcome, &(tick, hash))| MatchResult::of(tick, hash, Some(outcome)));
        }
        // Where the two differ, a repair is on its way.
        let result = match (&player.result, deadline_us) {
            (Some(result), _) if result.hash.is_none() || Some(result) == own_result.as_ref() => {
                result.clone()
            }
            (_, None) => own_result.context("the session ended with no result")?,
            (_, Some(deadline_us)) => {
                socket.wait(Duration::from_micros(deadline_us.saturating_sub(clock())));
                continue;
            }
        };
        session.leave(clock());
        while let Some(update) = session.next_update() {
            player.handle(update, debug)?;
        }
        return Ok((view.seat, result));
    }
}

/// What stands in for a person at the screen.
#[derive(Default)]
struct Player {
    seat: SeatId,
    is_in_match: bool,
    /// The room's.
    result: Option<MatchResult>,
}

impl Player {
    fn handle(&mut self, update: Update, debug: &DebugArguments) -> Result<Option<Command>> {
        match update {
            Update::Seated { seat, .. } => {
                self.seat = seat.context("That room's match has already started.")?;
                eprintln!("Seated, and ready to play.");
            }
            // A change of settings asks everybody again.
            Update::Roster(roster)
                if !self.is_in_match && roster.seat(self.seat).is_some_and(|seat| !seat.ready) =>
            {
                return Ok(Some(Command::Lobby(LobbyRequest::SetReady(true))));
            }
            Update::Load(info, player) => {
                self.is_in_match = true;
                eprintln!("Playing seat {} on {:?}.", player.0, info.map.name);
                return Ok(Some(Command::Loaded));
            }
            Update::Concluded(result) => self.result = Some(result),
            Update::Notice(text) => eprintln!("{text}."),
            Update::Chat(line) if line.name.is_empty() => eprintln!("{}", line.text),
            Update::Debug(piece) => debug.write(&piece)?,
            Update::Reconnecting => eprintln!("The connection is lost. Trying again."),
            Update::Failed(failure) => bail!(failure),
            _ => {}
        }
        Ok(None)
    }
}
