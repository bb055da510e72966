//! The browser's WebSocket as a transport.
//!
//! Older WebKit runs event handlers inside a call to a worker's socket, so the queue that they fill
//! is never borrowed during one.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use ic_protocol::{Transport, TransportClosed};
use js_sys::Reflect;
use wasm_bindgen::prelude::*;
use web_sys::{BinaryType, Event, WebSocket};

use crate::bridge;

/// The session reads packets as they come, so these are reached only if something is broken.
const MAX_WAITING_PACKETS: usize = 4_096;
const MAX_UNSENT_BYTES: u32 = 1024 * 1024;

thread_local! {
    static CLOSE_TARGET: Closure<dyn Fn(Event)> = Closure::new(|event: Event| {
        if let Some(socket) = event.target() {
            socket.unchecked_into::<WebSocket>().close().ok();
        }
    });
}

pub(super) struct Socket {
    /// `None` when the browser would not even try.
    socket: Option<WebSocket>,
    incoming: Rc<RefCell<Incoming>>,
    /// Packets that wait for the socket to open.
    unsent: Vec<Vec<u8>>,
    _on_event: Closure<dyn Fn(Event)>,
}

#[derive(Default)]
struct Incoming {
    packets: VecDeque<Vec<u8>>,
    is_closed: bool,
}

impl Socket {
    /// Calls `wake` whenever there is something to receive, and when the socket has opened.
    pub(super) fn open(url: &str, wake: fn()) -> Self {
        let socket = WebSocket::new(url).ok();
        let incoming = Incoming { is_closed: socket.is_none(), ..Incoming::default() };
        let incoming = Rc::new(RefCell::new(incoming));
        let on_event = Closure::<dyn Fn(Event)>::new({
            let incoming = incoming.clone();
            move |event: Event| {
                incoming.borrow_mut().handle(&event);
                wake();
            }
        });
        if let Some(socket) = &socket {
            socket.set_binary_type(BinaryType::Arraybuffer);
            listen(socket, Some(on_event.as_ref().unchecked_ref()));
        }
        Self { socket, incoming, unsent: Vec::new(), _on_event: on_event }
    }

    /// Sends what has waited, if the socket is open by now.
    fn flush(&mut self) {
        let Some(socket) = &self.socket else { return };
        if !self.unsent.is_empty() && socket.ready_state() == WebSocket::OPEN {
            let is_sent = self.unsent.drain(..).all(|packet| write(socket, &packet));
            self.incoming.borrow_mut().is_closed |= !is_sent;
        }
    }
}

fn write(socket: &WebSocket, packet: &[u8]) -> bool {
    // A handler that runs inside the call could grow the module's memory, and so detach a view of it.
    socket.buffered_amount() <= MAX_UNSENT_BYTES
        && socket.send_with_array_buffer(&js_sys::Uint8Array::from(packet).buffer()).is_ok()
}

fn listen(socket: &WebSocket, callback: Option<&js_sys::Function>) {
    socket.set_onopen(callback);
    socket.set_onmessage(callback);
    socket.set_onclose(callback);
}

/// Safari, and every browser on iOS. Chromium names WebKit too.
fn is_webkit() -> bool {
    let agent = Reflect::get(&js_sys::global(), &"navigator".into())
        .and_then(|navigator| Reflect::get(&navigator, &"userAgent".into()));
    let agent = agent.ok().and_then(|agent| agent.as_string()).unwrap_or_default();
    agent.contains("AppleWebKit/") && !agent.contains("Chrome/")
}

impl Incoming {
    fn handle(&mut self, event: &Event) {
        let is_sound = match event.type_().as_str() {
            "open" => true,
            "message" if !self.is_closed && self.packets.len() < MAX_WAITING_PACKETS => {
                let packet = bridge::bytes_of(event.unchecked_ref());
                packet.map(|packet| self.packets.push_back(packet)).is_some()
            }
            _ => false,
        };
        self.is_closed |= !is_sound;
    }
}

impl Transport for Socket {
    fn send(&mut self, packet: &[u8], _: u64) -> Result<(), TransportClosed> {
        self.flush();
        let is_closed = self.incoming.borrow().is_closed;
        let socket = self.socket.as_ref().filter(|_| !is_closed).ok_or(TransportClosed)?;
        let is_taken = match socket.ready_state() {
            WebSocket::CONNECTING => {
                self.unsent.push(packet.to_vec());
                self.unsent.len() <= MAX_WAITING_PACKETS
            }
            WebSocket::OPEN => write(socket, packet),
            // The reason for the close may still be on its way to `receive`.
            _ => return Err(TransportClosed),
        };
        self.incoming.borrow_mut().is_closed |= !is_taken;
        if is_taken { Ok(()) } else { Err(TransportClosed) }
    }

    fn receive(&mut self, _: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        self.flush();
        let mut incoming = self.incoming.borrow_mut();
        match incoming.packets.pop_front() {
            None if incoming.is_closed => Err(TransportClosed),
            packet => Ok(packet),
        }
    }

    fn is_reliable(&self) -> bool {
        true
    }
}

impl Drop for Socket {
    fn drop(&mut self) {
        let Some(socket) = &self.socket else { return };
        listen(socket, None);
        // Closing a socket that is still connecting can break all of Safari's sockets until it is
        // restarted. Other browsers must close it now, since their next one would wait behind it.
        if socket.ready_state() == WebSocket::CONNECTING && is_webkit() {
            CLOSE_TARGET.with(|close| socket.set_onopen(Some(close.as_ref().unchecked_ref())));
        } else {
            socket.close().ok();
        }
    }
}
