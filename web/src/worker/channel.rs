//! A DataChannel as a transport.
//!
//! Only the page can make one, so `peer.js` does, and the two talk over a port of their own. The
//! channel itself comes over that port where the browser can transfer it, and otherwise its packets
//! do. Signals pass through as JSON.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use ic_protocol::limits::MAX_PACKET_BYTES;
use ic_protocol::signal::{Signal, Signaling};
use ic_protocol::{Transport, TransportClosed};
use js_sys::{Array, ArrayBuffer, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::{
    DedicatedWorkerGlobalScope, MessageChannel, MessageEvent, MessagePort, RtcDataChannel,
    RtcDataChannelState, RtcDataChannelType,
};

use crate::bridge;

/// What is past these is lost, as on any unreliable path.
const MAX_WAITING_PACKETS: usize = 1_024;
const MAX_UNSENT_BYTES: u32 = 64 * 1024;

pub(super) struct Channel {
    port: MessagePort,
    /// Until there is a signal for the page.
    pages_port: Option<MessagePort>,
    state: Rc<RefCell<State>>,
    _on_message: Closure<dyn Fn(MessageEvent)>,
}

#[derive(Default)]
struct State {
    transferred: Option<RtcDataChannel>,
    /// The page keeps the channel, and says that it is open.
    is_forwarded: bool,
    is_closed: bool,
    arrived: VecDeque<Vec<u8>>,
    signals: VecDeque<Signal>,
}

impl State {
    fn take_packet(&mut self, event: &MessageEvent) -> bool {
        let fits =
            |it: &Vec<u8>| it.len() <= MAX_PACKET_BYTES && self.arrived.len() < MAX_WAITING_PACKETS;
        bridge::bytes_of(event).filter(fits).map(|packet| self.arrived.push_back(packet)).is_some()
    }
}

impl Channel {
    /// Calls `wake` whenever there is something to receive.
    pub(super) fn new(wake: fn()) -> Self {
        let ports = MessageChannel::new().expect("every worker can make a port");
        let port = ports.port1();
        let state = Rc::new(RefCell::new(State::default()));
        // Whatever comes on the channel is the far end's, and can only be a packet.
        let on_packet = Closure::<dyn Fn(MessageEvent)>::new({
            let state = state.clone();
            move |event: MessageEvent| {
                if state.borrow_mut().take_packet(&event) {
                    wake();
                }
            }
        });
        let on_message = Closure::<dyn Fn(MessageEvent)>::new({
            let state = state.clone();
            move |event: MessageEvent| {
                let (mut state, data) = (state.borrow_mut(), event.data());
                if let Some(json) = data.as_string() {
                    state.signals.extend(serde_json::from_str::<Signal>(&json));
                } else if let Some(is_open) = data.as_bool() {
                    (state.is_forwarded, state.is_closed) = (is_open, !is_open);
                } else if data.is_instance_of::<ArrayBuffer>() {
                    state.take_packet(&event);
                } else {
                    let channel: RtcDataChannel = data.unchecked_into();
                    channel.set_binary_type(RtcDataChannelType::Arraybuffer);
                    channel.set_onmessage(Some(on_packet.as_ref().unchecked_ref()));
                    state.transferred = Some(channel);
                }
                drop(state);
                wake();
            }
        });
        port.set_onmessage(Some(on_message.as_ref().unchecked_ref()));
        Self { port, pages_port: Some(ports.port2()), state, _on_message: on_message }
    }
}

impl Transport for Channel {
    fn send(&mut self, packet: &[u8], _: u64) -> Result<(), TransportClosed> {
        // As with a socket, the state is not borrowed during a call that could run a handler.
        let transferred = self.state.borrow().transferred.clone();
        let is_forwarded = self.state.borrow().is_forwarded;
        match transferred {
            Some(channel) if channel.ready_state() == RtcDataChannelState::Closed => {
                return Err(TransportClosed);
            }
            Some(channel)
                if channel.ready_state() == RtcDataChannelState::Open
                    && channel.buffered_amount() < MAX_UNSENT_BYTES =>
            {
                channel.send_with_u8_array(packet).ok();
            }
            None if is_forwarded => _ = self.port.post_message(&Uint8Array::from(packet).buffer()),
            _ => {}
        }
        Ok(())
    }

    fn receive(&mut self, _: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        let mut state = self.state.borrow_mut();
        match state.arrived.pop_front() {
            None if state.is_closed => Err(TransportClosed),
            packet => Ok(packet),
        }
    }

    fn is_reliable(&self) -> bool {
        false
    }
}

impl Signaling for Channel {
    fn send_signal(&mut self, signal: Signal, _: u64) {
        if let Some(port) = self.pages_port.take() {
            let scope: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
            scope.post_message_with_transfer(&JsValue::NULL, &Array::of1(&port)).ok();
        }
        self.port.post_message(&serde_json::to_string(&signal).unwrap_or_default().into()).ok();
    }

    fn receive_signal(&mut self) -> Option<Signal> {
        self.state.borrow_mut().signals.pop_front()
    }
}

impl Drop for Channel {
    fn drop(&mut self) {
        self.state.borrow().transferred.iter().for_each(|channel| channel.set_onmessage(None));
        self.port.set_onmessage(None);
        // An empty text tells the page to close the connection.
        self.port.post_message(&"".into()).ok();
    }
}
