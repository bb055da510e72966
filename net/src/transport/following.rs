//! Goes on to the server that has the room, where the first one names another.

use ic_protocol::signal::Signal;
use ic_protocol::{Transport, TransportClosed};

/// A client that has had no answer only repeats its hello.
const MAX_UNANSWERED: usize = 4;

/// A WebSocket that follows one [`Signal::Elsewhere`].
pub struct Following<T> {
    current: T,
    /// Until the first packet has come.
    detour: Option<Detour<T>>,
}

struct Detour<T> {
    dial: Box<dyn Fn(&str) -> T>,
    is_secure: bool,
    unanswered: Vec<Vec<u8>>,
}

impl<T> Following<T> {
    /// `dial` opens the WebSocket at an address.
    pub fn new(url: &str, dial: impl Fn(&str) -> T + 'static) -> Self {
        let (current, is_secure) = (dial(url), url.starts_with("wss://"));
        Self {
            current,
            detour: Some(Detour { dial: Box::new(dial), is_secure, unanswered: Vec::new() }),
        }
    }
}

impl<T: Transport> Transport for Following<T> {
    fn send(&mut self, packet: &[u8], now_us: u64) -> Result<(), TransportClosed> {
        let sent = self.current.send(packet, now_us);
        let Some(detour) = &mut self.detour else { return sent };
        if detour.unanswered.len() < MAX_UNANSWERED {
            detour.unanswered.push(packet.to_vec());
        }
        // The first server may have closed with its advice still unread.
        Ok(())
    }

    fn receive(&mut self, now_us: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        let Some(packet) = self.current.receive(now_us)? else { return Ok(None) };
        let Some((detour, Signal::Elsewhere(url))) =
            self.detour.take().and_then(|it| Some((it, Signal::from_packet(&packet)?)))
        else {
            return Ok(Some(packet));
        };
        if !url.starts_with("wss://") && (detour.is_secure || !url.starts_with("ws://")) {
            return Err(TransportClosed);
        }
        self.current = (detour.dial)(&url);
        for packet in detour.unanswered {
            self.current.send(&packet, now_us)?;
        }
        self.current.receive(now_us)
    }

    fn is_reliable(&self) -> bool {
        self.current.is_reliable()
    }

    fn next_deadline_us(&self) -> Option<u64> {
        self.current.next_deadline_us()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use super::*;
    use crate::MemoryTransport;

    #[test]
    fn it_repeats_its_hello_elsewhere_but_never_without_tls() {
        for (other, is_followed) in
            [("wss://b/rooms/new", true), ("ws://b/rooms/new", false), ("file:///b", false)]
        {
            let (dialled, far_ends) = channel();
            let mut socket = Following::new("wss://a/rooms/new", move |url| {
                let (near, far) = MemoryTransport::pair();
                dialled.send((url.to_owned(), far)).unwrap();
                near
            });
            socket.send(b"hello", 0).unwrap();
            far_ends
                .recv()
                .unwrap()
                .1
                .send(&Signal::Elsewhere(other.into()).to_packet(), 0)
                .unwrap();
            assert_eq!(socket.receive(0).is_ok(), is_followed);
            let second = far_ends.try_recv().ok().map(|(url, mut far)| (url, far.receive(0)));
            assert_eq!(second, is_followed.then(|| (other.into(), Ok(Some(b"hello".to_vec())))));
        }
    }
}
