//! A DataChannel as a transport, opened by ICE with the operator's STUN and TURN servers.

use std::sync::Arc;
use std::task::{Context, Poll};

use anyhow::Result;
use ic_protocol::limits::MAX_PACKET_BYTES;
use ic_protocol::signal::{IceServer, Introduction, Signal, Signaling};
use ic_protocol::{Transport, TransportClosed};
use rtc::ice::mdns::MulticastDnsMode;
use tokio::sync::mpsc::{Receiver, Sender, channel};
use webrtc::data_channel::{DataChannel, DataChannelEvent, RTCDataChannelInit};
use webrtc::peer_connection::{
    PeerConnection, PeerConnectionBuilder, PeerConnectionEventHandler, RTCConfigurationBuilder,
    RTCIceCandidateInit, RTCIceServer, RTCPeerConnectionIceEvent, RTCPeerConnectionState,
    RTCSessionDescription, SettingEngineBuilder,
};

use super::pipe::{FarEnd, Pipe};
use super::{Dialer, LINGER};

const MAX_WAITING_SIGNALS: usize = 128;
const MAX_ICE_SERVERS: usize = 8;
/// Past this the channel is stuck, and packets are lost as on any unreliable path.
const MAX_UNSENT_BYTES: usize = 64 * 1024;

pub(super) struct Peer {
    pipe: Pipe,
    signals_in: Sender<Signal>,
    signals_out: Receiver<Signal>,
}

struct Handler {
    signals: Sender<Signal>,
    /// The far end's channel, or `None` once the connection has failed.
    changes: Sender<Option<Arc<dyn DataChannel>>>,
}

impl Peer {
    /// Nothing is opened before the server's introduction.
    pub(super) fn new(dialer: &Dialer) -> Self {
        let (pipe, far) = Pipe::new(&dialer.waker, false);
        let (inward, outward) = (channel(MAX_WAITING_SIGNALS), channel(MAX_WAITING_SIGNALS));
        dialer.runtime.spawn(run(far, inward.1, outward.0));
        Self { pipe, signals_in: inward.0, signals_out: outward.1 }
    }
}

impl Transport for Peer {
    fn send(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        self.pipe.send(packet, now_us)
    }

    fn receive(&mut self, now_us: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        self.pipe.receive(now_us)
    }

    fn is_reliable(&self) -> bool {
        false
    }
}

impl Signaling for Peer {
    fn send_signal(&mut self, signal: Signal, _: u64) {
        self.signals_in.try_send(signal).ok();
    }

    fn receive_signal(&mut self) -> Option<Signal> {
        match self.signals_out.poll_recv(&mut Context::from_waker(&self.pipe.waker)) {
            Poll::Ready(signal) => signal,
            Poll::Pending => None,
        }
    }
}

#[async_trait::async_trait]
impl PeerConnectionEventHandler for Handler {
    async fn on_ice_candidate(&self, event: RTCPeerConnectionIceEvent) {
        if let Some(init) = event.candidate.to_json().ok().filter(|it| !it.candidate.is_empty()) {
            self.signals.try_send(Signal::Candidate(init.candidate)).ok();
        }
    }

    async fn on_connection_state_change(&self, state: RTCPeerConnectionState) {
        if let RTCPeerConnectionState::Failed | RTCPeerConnectionState::Closed = state {
            self.changes.try_send(None).ok();
        }
    }

    async fn on_data_channel(&self, channel: Arc<dyn DataChannel>) {
        self.changes.try_send(Some(channel)).ok();
    }
}

async fn run(mut far: FarEnd, mut inward: Receiver<Signal>, outward: Sender<Signal>) -> Result<()> {
    let Some(Signal::Introduction(introduction)) = inward.recv().await else { return Ok(()) };
    let (changes, mut changed) = channel(4);
    let connection = connect(&introduction, Handler { signals: outward.clone(), changes }).await?;
    let carried = async {
        let mut channel = None;
        if introduction.makes_offer {
            let init = RTCDataChannelInit {
                ordered: false,
                max_retransmits: Some(0),
                ..Default::default()
            };
            channel = Some(connection.create_data_channel("game", Some(init)).await?);
            let offer = connection.create_offer(None).await?;
            // It has to go before the candidates, which come as soon as it is set.
            outward.send(Signal::Offer(offer.sdp.clone())).await?;
            connection.set_local_description(offer).await?;
        }
        loop {
            tokio::select! {
                Some(signal) = inward.recv() => handle(signal, &connection, &outward).await?,
                change = changed.recv() => match change.flatten() {
                    Some(opened) => _ = channel.get_or_insert(opened),
                    None => break,
                },
                packet = far.outgoing.recv() => match (packet, &channel) {
                    (Some(packet), Some(channel)) => _ = channel.try_send(packet[..].into()).await,
                    (Some(_), None) => {}
                    (None, _) => break,
                },
                Some(event) = async { Some(channel.as_ref()?.poll().await) } => match event {
                    Some(DataChannelEvent::OnMessage(message)) if message.data.len() <= MAX_PACKET_BYTES => {
                        far.incoming.try_send(message.data.to_vec()).ok();
                    }
                    Some(DataChannelEvent::OnClose) | None => break,
                    _ => {}
                },
            }
        }
        anyhow::Ok(channel)
    };
    let channel = carried.await;
    drop(far);
    tokio::time::sleep(LINGER / 2).await;
    connection.close().await?;
    channel.map(drop)
}

async fn connect(introduction: &Introduction, handler: Handler) -> Result<impl PeerConnection> {
    let server = |IceServer { url, username, credential }: &IceServer| RTCIceServer {
        urls: vec![url.clone()],
        username: username.clone(),
        credential: credential.clone(),
    };
    let servers = introduction.ice_servers.iter().take(MAX_ICE_SERVERS).map(server).collect();
    let settings = SettingEngineBuilder::new().with_multicast_dns_mode(MulticastDnsMode::Disabled);
    let builder = PeerConnectionBuilder::new()
        .with_configuration(RTCConfigurationBuilder::new().with_ice_servers(servers).build())
        .with_setting_engine(settings.build())
        .with_handler(Arc::new(handler))
        .with_data_channel_send_buffer_limit(MAX_UNSENT_BYTES)
        .with_udp_addrs(vec!["0.0.0.0:0", "[::]:0"]);
    Ok(builder.build().await?)
}

async fn handle(
    signal: Signal,
    connection: &impl PeerConnection,
    outward: &Sender<Signal>,
) -> Result<()> {
    match signal {
        Signal::Offer(offer) => {
            connection.set_remote_description(RTCSessionDescription::offer(offer)?).await?;
            let answer = connection.create_answer(None).await?;
            outward.send(Signal::Answer(answer.sdp.clone())).await?;
            connection.set_local_description(answer).await?;
        }
        Signal::Answer(answer) => {
            connection.set_remote_description(RTCSessionDescription::answer(answer)?).await?;
        }
        // A browser hides its own address behind a `.local` name, which is refused here. Its checks
        // show that address anyway.
        Signal::Candidate(candidate) => {
            let init = RTCIceCandidateInit { candidate, ..Default::default() };
            connection.add_ice_candidate(init).await.ok();
        }
        _ => {}
    }
    Ok(())
}
