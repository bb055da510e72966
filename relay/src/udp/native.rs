//! Carries packets between one proven UDP address and its room.

use std::net::SocketAddr;
use std::sync::Arc;

use ic_protocol::wire::{self, Refusal};
use ic_signaling::Hints;
use tokio::sync::mpsc::Receiver;

use super::{Datagram, Port};
use crate::Shared;
use crate::rooms::{self, Way};

pub(super) async fn serve(
    port: Arc<Port>,
    shared: Arc<Shared>,
    (address, code): (SocketAddr, String),
    mut inbox: Receiver<Datagram>,
) {
    let code = Some(code.as_str()).filter(|code| !code.is_empty());
    let place = shared.edge.place_for_player(address.ip(), code.is_some());
    let way = match &place {
        Err(refusal) => Err(*refusal),
        // It may be wanted for ranked play, which only a WebSocket can say.
        Ok(_) if code.is_none() && shared.directory.ranked_relay().is_some() => {
            Err(Refusal::NotByUdp)
        }
        Ok(_) => rooms::enter(&shared, code, address.ip(), &Hints::default()).await,
    };
    let link = way.and_then(|way| match way {
        Way::Own(link) => Ok(link),
        Way::Hosted(_) | Way::Elsewhere(_) => Err(Refusal::NotByUdp),
    });
    match link {
        // UDP has no close, so this lasts until the room ends the link.
        Ok(mut link) => loop {
            tokio::select! {
                packet = link.next_packet() => match packet {
                    Some(packet) => port.send(&packet, address),
                    None => break,
                },
                // Anybody could send a flood under this address, so it is no reason to close.
                Some((_, packet)) = inbox.recv() => {
                    link.deliver(packet, false).await;
                }
            }
        },
        Err(refusal) => {
            // The port passes the hello on right after it has begun this task.
            let version = inbox.recv().await.and_then(|(_, hello)| wire::version_of_hello(&hello));
            let refusal = refusal.for_version(version.unwrap_or(wire::FIRST_VERSION));
            port.send(&ic_net::refusal_packet(refusal), address);
        }
    }
    port.routes().by_address.remove(&address);
}
