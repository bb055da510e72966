//! Carries packets between one proven UDP address and its room.

use std::net::SocketAddr;
use std::sync::Arc;

use ic_protocol::wire::Refusal;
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
    let link = rooms::enter(&shared, code, address.ip()).await.and_then(|way| match way {
        Way::Own(link) => Ok(link),
        Way::Hosted(_) => Err(Refusal::NotByUdp),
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
        Err(refusal) => port.send(&ic_net::refusal_packet(refusal), address),
    }
    port.routes().by_address.remove(&address);
}
