//! Keeps this server's listed rooms in an OpenRA master server's list.

use std::io::Read;
use std::net::{IpAddr, TcpListener};
use std::ops::RangeInclusive;
use std::sync::Weak;
use std::thread;
use std::time::{Duration, Instant};

use ic_interop::openra::{Advert, HEARTBEAT_S, MasterAnswer};
use ic_protocol::JoinCode;
use ic_protocol::directory::{GameListing, GameStatus};

use super::Health;
use crate::directory::Directory;
use crate::{ServiceError, web_client};

/// The master spends up to 3 s on the port.
const ANSWER_LIMIT: Duration = Duration::from_secs(10);
const MAX_ANSWER_BYTES: u64 = 1_024;
/// As OpenRA's own servers leave between two adverts for one game.
const ROUND_PAUSE: Duration = Duration::from_secs(1);
const RETRY: Duration = Duration::from_secs(30);
const MAX_KNOCKS_PER_ROUND: usize = 256;

pub(super) struct Adverts {
    master: Master,
    slots: Vec<Slot>,
}

struct Master {
    url: String,
    page: String,
    agent: ureq::Agent,
    health: Health,
}

/// The master knows a game by its port, and checks that the port takes connections.
struct Slot {
    port: u16,
    listener: TcpListener,
    room: Option<Sent>,
}

struct Sent {
    code: JoinCode,
    game: GameListing,
    is_listed: bool,
    due: Instant,
}

impl Adverts {
    pub(super) fn new(
        url: String,
        page: String,
        bind: IpAddr,
        ports: RangeInclusive<u16>,
    ) -> Result<Self, ServiceError> {
        let slot = |port| {
            let listener = TcpListener::bind((bind, port))
                .and_then(|it| it.set_nonblocking(true).map(|()| it));
            Ok(Slot {
                port,
                listener: listener.map_err(|error| ServiceError::AdvertPort(port, error))?,
                room: None,
            })
        };
        let master = Master {
            url,
            page,
            agent: web_client::agent(ANSWER_LIMIT),
            health: Health::new("OpenRA's master"),
        };
        Ok(Self { master, slots: ports.map(slot).collect::<Result<_, ServiceError>>()? })
    }

    /// A room keeps its port, unless it has no seat to offer and one that has is left without.
    pub(super) fn run(mut self, directory: &Weak<Directory>) {
        while let Some(mut own) = directory.upgrade().map(|it| it.own()) {
            let kept: Vec<_> =
                self.slots.iter().map(|slot| own.remove_entry(&slot.room.as_ref()?.code)).collect();
            let mut others: Vec<_> = own.into_iter().collect();
            others.sort_by_key(|(_, game)| std::cmp::Reverse(game.status));
            let is_open = |(_, game): &(JoinCode, GameListing)| game.status == GameStatus::Waiting;
            let mut wanted = others
                .iter()
                .filter(|it| is_open(it))
                .count()
                .saturating_sub(kept.iter().filter(|it| it.is_none()).count());
            for (slot, mut kept) in self.slots.iter_mut().zip(kept) {
                wanted -= usize::from(kept.take_if(|it| wanted > 0 && !is_open(it)).is_some());
                slot.listener
                    .incoming()
                    .take(MAX_KNOCKS_PER_ROUND)
                    .map_while(Result::ok)
                    .for_each(drop);
                let room = if slot.room.is_some() { kept } else { others.pop() };
                slot.update(room, &mut self.master);
            }
            let listed =
                self.slots.iter().filter(|slot| slot.room.as_ref().is_some_and(|it| it.is_listed));
            directory.upgrade().inspect(|it| it.note_adverts(listed.count()));
            thread::sleep(ROUND_PAUSE);
        }
    }
}

impl Slot {
    fn update(&mut self, room: Option<(JoinCode, GameListing)>, master: &mut Master) {
        let Some((code, game)) = room else {
            if let Some(Sent { game, .. }) = self.room.take() {
                master.post(&Advert::new(&game, &master.page, self.port).removal());
            }
            return;
        };
        // A master that has refused is left in peace, whatever changes.
        let is_due =
            |sent: &Sent| sent.due <= Instant::now() || sent.is_listed && sent.game != game;
        if self.room.as_ref().is_none_or(is_due) {
            let answer = master.post(&Advert::new(&game, &master.page, self.port).listing());
            let is_listed = answer.as_ref().is_some_and(MasterAnswer::is_listed);
            answer.into_iter().for_each(|it| {
                master.health.note(it == MasterAnswer::Listed, format!("a room is {it}"))
            });
            let due =
                Instant::now() + if is_listed { Duration::from_secs(HEARTBEAT_S) } else { RETRY };
            self.room = Some(Sent { code, game, is_listed, due });
        }
    }
}

impl Master {
    fn post(&mut self, advert: &str) -> Option<MasterAnswer> {
        let post = || -> Result<_, Box<dyn std::error::Error>> {
            let answer = self
                .agent
                .post(&self.url)
                .content_type("text/plain; charset=utf-8")
                .send(advert)?;
            if answer.status() != 200 {
                return Err(format!("it answers {}", answer.status()).into());
            }
            let mut body = Vec::new();
            answer.into_body().into_reader().take(MAX_ANSWER_BYTES).read_to_end(&mut body)?;
            Ok(MasterAnswer::read(&body))
        };
        post()
            .map_err(|cause| self.health.note(false, format!("cannot tell it of a room: {cause}")))
            .ok()
    }
}
