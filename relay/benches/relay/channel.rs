//! A browser's end of a DataChannel.

use std::collections::VecDeque;
use std::net::UdpSocket;
use std::time::Instant;

use ic_protocol::signal::{Signal, Signaling};
use ic_protocol::{Transport, TransportClosed};
use rtc::data_channel::{RTCDataChannelId, RTCDataChannelInit};
use rtc::ice::mdns::MulticastDnsMode;
use rtc::peer_connection::configuration::setting_engine::SettingEngineBuilder;
use rtc::peer_connection::event::{RTCDataChannelEvent, RTCPeerConnectionEvent};
use rtc::peer_connection::message::RTCMessage;
use rtc::peer_connection::sdp::RTCSessionDescription;
use rtc::peer_connection::transport::RTCIceCandidateInit;
use rtc::peer_connection::{RTCPeerConnection, RTCPeerConnectionBuilder};
use rtc::sansio::Protocol;
use rtc::shared::{TaggedBytesMut, TransportContext, TransportProtocol};

pub(crate) struct Channel {
    socket: UdpSocket,
    peer: RTCPeerConnection,
    open: Option<RTCDataChannelId>,
    signals: VecDeque<Signal>,
}

impl Channel {
    /// `socket` is connected to the server's UDP port.
    pub(crate) fn new(socket: UdpSocket) -> Self {
        let settings =
            SettingEngineBuilder::new().with_multicast_dns_mode(MulticastDnsMode::Disabled);
        let mut peer = RTCPeerConnectionBuilder::new()
            .with_setting_engine(settings.build())
            .build(Instant::now())
            .unwrap();
        let init =
            RTCDataChannelInit { ordered: false, max_retransmits: Some(0), ..Default::default() };
        peer.create_data_channel("game", Some(init)).unwrap();
        let own = socket.local_addr().unwrap();
        let candidate =
            format!("candidate:1 1 udp 2130706431 {} {} typ host", own.ip(), own.port());
        peer.add_local_candidate(RTCIceCandidateInit { candidate, ..Default::default() }).unwrap();
        Self { socket, peer, open: None, signals: VecDeque::new() }
    }

    fn flush(&mut self) {
        while let Some(datagram) = self.peer.poll_write() {
            self.socket.send(&datagram.message).unwrap();
        }
    }
}

impl Signaling for Channel {
    fn send_signal(&mut self, signal: Signal, _: u64) {
        match signal {
            Signal::Introduction(_) => {
                let offer = self.peer.create_offer(None).unwrap();
                self.signals.push_back(Signal::Offer(offer.sdp.clone()));
                self.peer.set_local_description(Instant::now(), offer).unwrap();
            }
            Signal::Answer(answer) => self
                .peer
                .set_remote_description(
                    Instant::now(),
                    RTCSessionDescription::answer(answer).unwrap(),
                )
                .unwrap(),
            other => panic!("{other:?}"),
        }
    }

    fn receive_signal(&mut self) -> Option<Signal> {
        self.signals.pop_front()
    }
}

impl Transport for Channel {
    fn send(&mut self, packet: &[u8], _: u64) -> Result<(), TransportClosed> {
        if let Some(mut channel) = self.open.and_then(|id| self.peer.data_channel(id)) {
            channel.send(Instant::now(), packet.into()).unwrap();
        }
        self.flush();
        Ok(())
    }

    fn receive(&mut self, _: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        let (now, mut buffer) = (Instant::now(), [0; 2_048]);
        while let Ok((length, peer_addr)) = self.socket.recv_from(&mut buffer) {
            let transport = TransportContext {
                local_addr: self.socket.local_addr().unwrap(),
                peer_addr,
                transport_protocol: TransportProtocol::UDP,
                ecn: None,
            };
            self.peer
                .handle_read(TaggedBytesMut { now, transport, message: buffer[..length].into() })
                .ok();
        }
        if self.peer.poll_timeout().is_some_and(|due| due <= now) {
            self.peer.handle_timeout(now).ok();
        }
        while let Some(event) = self.peer.poll_event() {
            if let RTCPeerConnectionEvent::OnDataChannel(RTCDataChannelEvent::OnOpen(id)) = event {
                self.open = Some(id);
            }
        }
        self.flush();
        Ok(std::iter::from_fn(|| self.peer.poll_read()).find_map(|read| match read.message {
            RTCMessage::DataChannelMessage(_, message) => Some(message.data.into()),
            _ => None,
        }))
    }

    fn is_reliable(&self) -> bool {
        false
    }
}
