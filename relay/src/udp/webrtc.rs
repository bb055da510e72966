//! The server's end of one browser's DataChannel.
//!
//! The server is an ICE-lite peer: it names its addresses, and learns the browser's from the checks
//! that arrive. So it needs no STUN server and none of the browser's candidates, and it never sends
//! to an address that it has not heard from.

use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use ic_net::PATH_PROBE;
use rtc::data_channel::RTCDataChannelId;
use rtc::ice::mdns::MulticastDnsMode;
use rtc::peer_connection::configuration::setting_engine::SettingEngineBuilder;
use rtc::peer_connection::event::{RTCDataChannelEvent, RTCPeerConnectionEvent};
use rtc::peer_connection::message::RTCMessage;
use rtc::peer_connection::sdp::RTCSessionDescription;
use rtc::peer_connection::transport::{RTCDtlsRole, RTCIceCandidateInit};
use rtc::peer_connection::{RTCPeerConnection, RTCPeerConnectionBuilder};
use rtc::sansio::Protocol;
use rtc::shared::{TaggedBytesMut, TransportContext, TransportProtocol};
use rtc::stun::attributes::ATTR_USERNAME;
use rtc::stun::message::{Message, is_stun_message};
use tokio::sync::mpsc::Receiver;

use super::{Datagram, Port};

/// Past this the channel is stuck, and the browser will fall back by itself.
const MAX_UNSENT_BYTES: usize = 64 * 1024;
const RECEIVE_BUFFER_BYTES: u32 = 128 * 1024;
const IDLE_POLL: Duration = Duration::from_secs(1);

pub(crate) struct DataChannel {
    port: Arc<Port>,
    name: String,
    inbox: Receiver<Datagram>,
    /// The one address that the library is told of. All datagrams count as sent to it.
    own_address: SocketAddr,
    peer: Box<RTCPeerConnection>,
    channel: Option<RTCDataChannelId>,
}

/// The name that a STUN check is meant for.
pub(super) fn addressee(datagram: &[u8]) -> Option<String> {
    let mut message = Message::new();
    message.unmarshal_binary(Some(datagram).filter(|it| is_stun_message(it))?).ok()?;
    let names = String::from_utf8(message.get(ATTR_USERNAME).ok()?).ok()?;
    Some(names.split_once(':')?.0.to_owned())
}

impl DataChannel {
    /// Takes a browser's offer, and gives the answer that leads it to one of `addresses`.
    pub(crate) fn accept(
        port: Arc<Port>,
        offer: &str,
        addresses: &[IpAddr],
    ) -> Result<(Self, String)> {
        let own_address =
            SocketAddr::new(*addresses.first().context("no address to offer")?, port.number());
        let (name, password) = (random_hex()?, random_hex()?);
        let settings = SettingEngineBuilder::new()
            .with_lite(true)
            .with_multicast_dns_mode(MulticastDnsMode::Disabled)
            .with_answering_dtls_role(RTCDtlsRole::Server)
            .with_sctp_max_receive_buffer_size(RECEIVE_BUFFER_BYTES)
            .with_ice_credentials(name.clone(), password);
        let now = Instant::now();
        let mut peer =
            RTCPeerConnectionBuilder::new().with_setting_engine(settings.build()).build(now)?;
        let offer = without_candidates(offer);
        peer.set_remote_description(now, RTCSessionDescription::offer(offer)?)?;
        let candidate = candidate(0, own_address);
        peer.add_local_candidate(RTCIceCandidateInit { candidate, ..Default::default() })?;
        let answer = peer.create_answer(None)?;
        let mut text = without_candidates(&answer.sdp);
        peer.set_local_description(now, answer)?;
        for (rank, &address) in addresses.iter().enumerate() {
            text += &format!(
                "a={}\r\n",
                self::candidate(rank, SocketAddr::new(address, port.number()))
            );
        }
        let inbox = port.open_name(&name);
        Ok((Self { port, name, inbox, own_address, peer: Box::new(peer), channel: None }, text))
    }

    /// Sends a packet if it can.
    pub(crate) fn send(&mut self, packet: &[u8]) {
        let channel = self.channel.and_then(|id| self.peer.data_channel(id));
        if let Some(mut channel) = channel.filter(|it| it.outstanding_bytes() < MAX_UNSENT_BYTES) {
            channel.send(Instant::now(), packet.into()).ok();
        }
        self.flush();
    }

    /// The next packet. Dropping the future loses nothing.
    pub(crate) async fn receive(&mut self) -> Vec<u8> {
        loop {
            while let Some(event) = self.peer.poll_event() {
                if let RTCPeerConnectionEvent::OnDataChannel(RTCDataChannelEvent::OnOpen(id)) =
                    event
                {
                    self.channel.get_or_insert(id);
                }
            }
            while let Some(read) = self.peer.poll_read() {
                match read.message {
                    RTCMessage::DataChannelMessage(_, message) if message.data == PATH_PROBE => {
                        self.send(PATH_PROBE);
                    }
                    RTCMessage::DataChannelMessage(_, message) => return message.data.into(),
                    _ => {}
                }
            }
            self.flush();
            self.wait().await;
        }
    }

    /// An error here is a bad datagram or a dead peer. Either way the browser's probes decide.
    async fn wait(&mut self) {
        let now = Instant::now();
        let due = self.peer.poll_timeout().unwrap_or(now + IDLE_POLL);
        tokio::select! {
            Some((peer_addr, datagram)) = self.inbox.recv() => {
                let (local_addr, transport_protocol) = (self.own_address, TransportProtocol::UDP);
                let transport = TransportContext { local_addr, peer_addr, transport_protocol, ecn: None };
                let message = datagram[..].into();
                self.peer.handle_read(TaggedBytesMut { now: Instant::now(), transport, message }).ok();
            }
            // A deadline that stays in the past must not become a busy loop.
            () = tokio::time::sleep_until(due.max(now + Duration::from_millis(1)).into()) => {
                self.peer.handle_timeout(Instant::now()).ok();
            }
        }
    }

    fn flush(&mut self) {
        while let Some(datagram) = self.peer.poll_write() {
            self.port.send(&datagram.message, datagram.transport.peer_addr);
        }
    }
}

impl Drop for DataChannel {
    fn drop(&mut self) {
        self.port.close_name(&self.name);
    }
}

fn candidate(rank: usize, address: SocketAddr) -> String {
    let priority = 2_130_706_431 - rank * 256;
    format!("candidate:{} 1 udp {priority} {} {} typ host", rank + 1, address.ip(), address.port())
}

fn without_candidates(description: &str) -> String {
    let is_candidate =
        |line: &str| line.starts_with("a=candidate") || line == "a=end-of-candidates";
    description.lines().filter(|line| !is_candidate(line)).flat_map(|line| [line, "\r\n"]).collect()
}

fn random_hex() -> Result<String> {
    let word = || getrandom::u64().ok().context("the system gives no random numbers");
    Ok(format!("{:016x}{:016x}", word()?, word()?))
}
