//! The browser's WebSocket as a transport.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use ic_protocol::{Transport, TransportClosed};
use wasm_bindgen::prelude::*;
use web_sys::{BinaryType, Event, WebSocket};

use crate::bridge;

/// The session reads packets as they come, so these are reached only if something is broken.
const MAX_WAITING_PACKETS: usize = 4_096;
const MAX_UNSENT_BYTES: u32 = 1024 * 1024;

pub(super) struct Socket {
    /// `None` when the browser would not even try.
    socket: Option<WebSocket>,
    queues: Rc<RefCell<Queues>>,
    _on_event: Closure<dyn Fn(Event)>,
}

#[derive(Default)]
struct Queues {
    arrived: VecDeque<Vec<u8>>,
    until_open: Vec<Vec<u8>>,
    is_closed: bool,
}

impl Socket {
    /// Calls `wake` whenever there is something to receive.
    pub(super) fn open(url: &str, wake: fn()) -> Self {
        let socket = WebSocket::new(url).ok();
        let queues =
            Rc::new(RefCell::new(Queues { is_closed: socket.is_none(), ..Queues::default() }));
        let on_event = Closure::<dyn Fn(Event)>::new({
            let (socket, queues) = (socket.clone(), queues.clone());
            move |event: Event| {
                if let Some(socket) = &socket {
                    queues.borrow_mut().handle(socket, &event);
                }
                wake();
            }
        });
        if let Some(socket) = &socket {
            socket.set_binary_type(BinaryType::Arraybuffer);
            listen(socket, Some(on_event.as_ref().unchecked_ref()));
        }
        Self { socket, queues, _on_event: on_event }
    }
}

fn listen(socket: &WebSocket, callback: Option<&js_sys::Function>) {
    socket.set_onopen(callback);
    socket.set_onmessage(callback);
    socket.set_onclose(callback);
}

impl Queues {
    fn handle(&mut self, socket: &WebSocket, event: &Event) {
        let is_sound = match event.type_().as_str() {
            "open" => {
                self.until_open.drain(..).all(|packet| socket.send_with_u8_array(&packet).is_ok())
            }
            "message" if !self.is_closed && self.arrived.len() < MAX_WAITING_PACKETS => {
                let packet = bridge::bytes_of(event.unchecked_ref());
                packet.map(|packet| self.arrived.push_back(packet)).is_some()
            }
            _ => false,
        };
        self.is_closed |= !is_sound;
    }
}

impl Transport for Socket {
    fn send(&mut self, packet: &[u8], _: u64) -> Result<(), TransportClosed> {
        let mut queues = self.queues.borrow_mut();
        let socket = self.socket.as_ref().filter(|_| !queues.is_closed).ok_or(TransportClosed)?;
        match socket.ready_state() {
            WebSocket::CONNECTING => queues.until_open.push(packet.to_vec()),
            WebSocket::OPEN => {
                queues.is_closed = socket.buffered_amount() > MAX_UNSENT_BYTES
                    || socket.send_with_u8_array(packet).is_err();
            }
            // The reason for the close may still be on its way to `receive`.
            _ => return Err(TransportClosed),
        }
        if queues.is_closed { Err(TransportClosed) } else { Ok(()) }
    }

    fn receive(&mut self, _: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        let mut queues = self.queues.borrow_mut();
        match queues.arrived.pop_front() {
            None if queues.is_closed => Err(TransportClosed),
            packet => Ok(packet),
        }
    }

    fn is_reliable(&self) -> bool {
        true
    }
}

impl Drop for Socket {
    fn drop(&mut self) {
        if let Some(socket) = &self.socket {
            listen(socket, None);
            socket.close().ok();
        }
    }
}
