//! Lets a room write to a WebSocket itself. Waking the socket's task for each tick would cost half
//! as much again as the write.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, ready};

use ic_protocol::limits::MAX_PACKET_BYTES;
use socket2::SockRef;
use tokio::io::AsyncWrite;
use tokio::net::tcp::OwnedWriteHalf;

use crate::lock;

const WHOLE_BINARY_FRAME: u8 = 0x82;
/// As a frame's length, it says that the true one is in the next two bytes.
const LONG: u8 = 126;

/// The sending side of a connection. Each request has an optional one among its extensions, which is
/// `None` with TLS.
#[derive(Clone)]
pub struct Shortcut(Arc<Mutex<Sending>>);

struct Sending {
    /// `None` once the connection has ended.
    half: Option<OwnedWriteHalf>,
    is_open: bool,
    /// The socket's own task has written part of a frame.
    is_mid_frame: bool,
    /// What the system would not take of a frame. It goes before anything else.
    rest: Vec<u8>,
}

impl Shortcut {
    pub(super) fn new(half: OwnedWriteHalf) -> Self {
        Self(Arc::new(Mutex::new(Sending {
            half: Some(half),
            is_open: false,
            is_mid_frame: false,
            rest: Vec::new(),
        })))
    }

    /// Open it only on a WebSocket, and while nothing is queued that packets could overtake.
    pub fn set_open(&self, is_open: bool) {
        lock(&self.0).is_open = is_open;
    }

    /// Sends one message without waiting. False if it has to go the usual way, which also shuts this one.
    pub fn send(&self, packet: &[u8]) -> bool {
        let Sending { half, is_open, is_mid_frame, rest } = &mut *lock(&self.0);
        *is_open &= !*is_mid_frame && rest.is_empty() && packet.len() <= MAX_PACKET_BYTES;
        let Some(half) = half.as_ref().filter(|_| *is_open) else { return false };
        let (mut frame, [high, low]) =
            ([0; 4 + MAX_PACKET_BYTES], (packet.len() as u16).to_be_bytes());
        let head: &[u8] = if packet.len() < LONG.into() {
            &[WHOLE_BINARY_FRAME, low]
        } else {
            &[WHOLE_BINARY_FRAME, LONG, high, low]
        };
        let frame = &mut frame[..head.len() + packet.len()];
        frame[..head.len()].copy_from_slice(head);
        frame[head.len()..].copy_from_slice(packet);
        // Straight to the system: what tokio knows of the socket is out of the cache by each tick.
        let written = SockRef::from(half.as_ref()).send(frame);
        *is_open = written.map(|written| rest.extend(&frame[written..])).is_ok();
        *is_open
    }

    /// The usual way.
    pub(super) fn poll_write(
        &self,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let Sending { half, is_mid_frame, rest, .. } = &mut *lock(&self.0);
        let mut half = Pin::new(half.as_mut().ok_or(io::ErrorKind::NotConnected)?);
        while !rest.is_empty() {
            rest.drain(..ready!(half.as_mut().poll_write(context, rest))?);
        }
        let written = ready!(half.poll_write_vectored(context, slices))?;
        *is_mid_frame = written < slices.iter().map(|it| it.len()).sum();
        Poll::Ready(Ok(written))
    }

    pub(super) fn shut_down(&self) {
        lock(&self.0).half = None;
    }
}

#[cfg(test)]
mod tests {
    use std::future::poll_fn;

    use tungstenite::protocol::{Role, WebSocket};

    use super::*;

    #[tokio::test]
    async fn frames_stay_whole_and_in_sequence_through_a_full_buffer() {
        let listener = crate::listen(([127, 0, 0, 1], 0).into()).unwrap();
        let far = std::net::TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        let (_reading, sending) = listener.accept().await.unwrap().0.into_split();
        sending.writable().await.unwrap();
        let (shortcut, packet) =
            (Shortcut::new(sending), |number: usize| vec![number as u8; number % MAX_PACKET_BYTES]);
        assert!(!shortcut.send(b"too early"));
        shortcut.set_open(true);
        let sent = (0..).take_while(|&number| shortcut.send(&packet(number))).count();
        let reader = tokio::task::spawn_blocking(move || {
            let mut socket = WebSocket::from_raw_socket(far, Role::Client, None);
            (0..sent).all(|number| socket.read().unwrap().into_data() == packet(number))
                && socket.read().unwrap().is_ping()
        });
        for byte in [0x89, 0] {
            poll_fn(|context| shortcut.poll_write(context, &[IoSlice::new(&[byte])]))
                .await
                .unwrap();
        }
        assert!(sent > MAX_PACKET_BYTES && reader.await.unwrap());
    }
}
