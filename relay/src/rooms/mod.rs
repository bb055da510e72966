//! Finds, opens and runs rooms.

mod archive;
mod fog;
mod lan;
mod link;
mod logbook;
mod recovery;
mod referee;
mod task;

use std::io;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::UNIX_EPOCH;

use ic_net::{Gathering, Room, RoomConfig};
use ic_protocol::JoinCode;
use ic_protocol::wire::Refusal;
use ic_signaling::{Found, Hints, HostedRoom};

use crate::Shared;
use crate::ladder::Caller;
use archive::Archive;
pub use lan::LanEntrance;
pub(crate) use link::{RoomHandle, RoomLink};
pub(crate) use recovery::recover;
pub(crate) use referee::Referee;
use task::Driver;

/// Where a connection leads.
pub(crate) enum Way {
    Own(RoomLink),
    Hosted(HostedRoom),
    /// To the WebSocket of another server.
    Elsewhere(String),
}

/// The way into the room that `code` names. With none it opens a room, unless this server is there
/// for one player's LAN game.
pub(crate) async fn enter(
    shared: &Arc<Shared>,
    code: Option<&str>,
    peer: IpAddr,
    hints: &Hints,
) -> Result<Way, Refusal> {
    let lan_code = shared.lan_code.as_ref().map(ToString::to_string);
    let Some(code) = code.or(lan_code.as_deref()) else {
        return match shared.directory.relay_for_new_room(hints) {
            Some(url) => Ok(Way::Elsewhere(url)),
            None => create(shared, peer).map(Way::Own),
        };
    };
    match shared.directory.find(code, peer, hints).await? {
        Found::Own(room) => room.connect().await.map(Way::Own).ok_or(Refusal::UnknownCode),
        Found::Hosted(room) => Ok(Way::Hosted(room)),
        Found::Elsewhere(url) => Ok(Way::Elsewhere(url)),
    }
}

/// Opens a room, with its creator's link in it.
fn create(shared: &Arc<Shared>, peer: IpAddr) -> Result<RoomLink, Refusal> {
    let mut driver = open(shared, Some(peer), None)?;
    let link = driver.first_link();
    run(driver, shared.clone());
    Ok(link)
}

/// Opens a room that holds seats for those whom the ladder sends there.
pub(crate) fn open_for(shared: &Arc<Shared>, gathering: Gathering) -> Result<Caller, Refusal> {
    let driver = open(shared, None, Some(gathering))?;
    let caller = driver.caller();
    run(driver, shared.clone());
    Ok(caller)
}

fn open(
    shared: &Arc<Shared>,
    peer: Option<IpAddr>,
    gathering: Option<Gathering>,
) -> Result<Driver, Refusal> {
    let driver = shared.directory.open(peer, |code| {
        let mut config = config(code, shared).map_err(|error| {
            tracing::error!(%error, "the system gives no random numbers, so no room can open");
            Refusal::ServerFault
        })?;
        let is_match = matches!(gathering, Some(Gathering::Match { .. }));
        (config.is_ranked, config.gathering) = (is_match, gathering);
        let mut room = Room::new(config);
        // Nobody should go through the choice of a map for a match that cannot be had.
        if is_match && !room.reserve_place() {
            return Err(Refusal::FogFull);
        }
        let driver = Driver::new(room, RoomHandle::new(), Archive::default(), shared.clone());
        Ok((driver.handle(), driver))
    })?;
    Ok(driver)
}

fn config(code: JoinCode, shared: &Arc<Shared>) -> Result<RoomConfig, getrandom::Error> {
    let mut config = RoomConfig::new(code, ic_sim::SIM_ID, [0; 32]);
    getrandom::fill(&mut config.secret)?;
    (config.has_referee, config.has_directory, config.presets) =
        (true, true, shared.presets.clone());
    config.fog = Some(fog::hosting(shared));
    if let Some(ladder) = &shared.ladder {
        (config.has_ladder, config.is_banned) = (true, ladder.ban_check());
    }
    config.opened_unix_s = UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
    Ok(config)
}

fn run(driver: Driver, shared: Arc<Shared>) {
    supervise(driver.code().clone(), Box::new(driver).run(), shared);
}

/// A room has a task of its own, so that its panic ends nothing else, and still frees its code.
fn supervise(
    code: JoinCode,
    room: impl Future<Output = io::Result<()>> + Send + 'static,
    shared: Arc<Shared>,
) {
    let running = tokio::spawn(room);
    tokio::spawn(async move {
        if let Err(error) = running
            .await
            .unwrap_or_else(|it| if it.is_panic() { Err(io::Error::other(it)) } else { Ok(()) })
        {
            shared.metrics.room_failures.increment();
            tracing::error!(room = %code, %error, "room failed");
        }
        shared.directory.close(&code);
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Options, Server};

    #[tokio::test]
    async fn a_panic_ends_its_own_room_and_no_other() {
        let dir = tempfile::tempdir().unwrap();
        let options = Options {
            bind: [127, 0, 0, 1].into(),
            port: 0,
            data_dir: Some(dir.path().into()),
            ..Options::default()
        };
        let (shared, peer) =
            (Server::bind(options).await.unwrap().shared, IpAddr::from([127, 0, 0, 1]));
        let [mut sound, mut doomed] = [(); 2].map(|()| open(&shared, None, None).unwrap());
        let (_link, mut doomed_link) = (sound.first_link(), doomed.first_link());
        let codes = [&sound, &doomed].map(|it| it.code().clone());
        run(sound, shared.clone());
        supervise(
            codes[1].clone(),
            async move { panic!("planted in {}", doomed.code()) },
            shared.clone(),
        );
        assert_eq!(doomed_link.next_packet().await, None);
        while shared.metrics.room_failures.get() == 0 {
            tokio::task::yield_now().await;
        }
        let [sound, doomed] = codes.map(|code| code.to_string());
        assert!(matches!(
            enter(&shared, Some(&sound), peer, &Hints::default()).await,
            Ok(Way::Own(_))
        ));
        assert!(matches!(
            enter(&shared, Some(&doomed), peer, &Hints::default()).await,
            Err(Refusal::UnknownCode)
        ));
    }
}
