//! A DataChannel as a transport.
//!
//! Only the page can make one, so `peer.js` does, and the two talk over a port of their own. The
//! channel itself comes over that port where the browser can transfer it, and otherwise its packets
//! do. The offer and the answer pass through as text.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use ic_protocol::{Transport, TransportClosed};
use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;
use web_sys::{
    MessageEvent, MessagePort, RtcDataChannel, RtcDataChannelState, RtcDataChannelType, WebSocket,
};

use crate::bridge;

/// What is past these is lost, as on any unreliable path.
const MAX_WAITING_PACKETS: usize = 1_024;
const MAX_UNSENT_BYTES: u32 = 64 * 1024;

pub(super) struct Channel {
    port: MessagePort,
    state: Rc<RefCell<State>>,
    _on_message: Closure<dyn Fn(MessageEvent)>,
}

#[derive(Default)]
struct State {
    transferred: Option<RtcDataChannel>,
    /// The page keeps the channel, and says that it is open.
    is_forwarded: bool,
    arrived: VecDeque<Vec<u8>>,
}

impl Channel {
    /// Sends the page's offer on `signalling`. Calls `wake` whenever there is something to receive.
    pub(super) fn new(port: MessagePort, signalling: Option<WebSocket>, wake: fn()) -> Self {
        let state = Rc::new(RefCell::new(State::default()));
        let on_message = Closure::<dyn Fn(MessageEvent)>::new({
            let (state, port) = (state.clone(), port.clone());
            move |event: MessageEvent| {
                let mut state = state.borrow_mut();
                if let Some(packet) = bridge::bytes_of(&event) {
                    if state.arrived.len() < MAX_WAITING_PACKETS {
                        state.arrived.push_back(packet);
                    }
                } else if let Some(offer) = event.data().as_string() {
                    signalling.as_ref().map(|socket| socket.send_with_str(&offer));
                } else if let Some(is_open) = event.data().as_bool() {
                    state.is_forwarded = is_open;
                } else {
                    let channel: RtcDataChannel = event.data().unchecked_into();
                    channel.set_binary_type(RtcDataChannelType::Arraybuffer);
                    channel.set_onmessage(port.onmessage().as_ref());
                    state.transferred = Some(channel);
                }
                drop(state);
                wake();
            }
        });
        port.set_onmessage(Some(on_message.as_ref().unchecked_ref()));
        Self { port, state, _on_message: on_message }
    }
}

impl Transport for Channel {
    fn send(&mut self, packet: &[u8], _: u64) -> Result<(), TransportClosed> {
        let state = self.state.borrow();
        match &state.transferred {
            Some(channel) if channel.ready_state() == RtcDataChannelState::Closed => {
                return Err(TransportClosed);
            }
            Some(channel)
                if channel.ready_state() == RtcDataChannelState::Open
                    && channel.buffered_amount() < MAX_UNSENT_BYTES =>
            {
                channel.send_with_u8_array(packet).ok();
            }
            None if state.is_forwarded => {
                _ = self.port.post_message(&Uint8Array::from(packet).buffer())
            }
            _ => {}
        }
        Ok(())
    }

    fn receive(&mut self, _: u64) -> Result<Option<Vec<u8>>, TransportClosed> {
        Ok(self.state.borrow_mut().arrived.pop_front())
    }

    fn is_reliable(&self) -> bool {
        false
    }
}

impl Drop for Channel {
    fn drop(&mut self) {
        self.state.borrow().transferred.iter().for_each(|channel| channel.set_onmessage(None));
        self.port.set_onmessage(None);
        // An empty answer tells the page to close the connection.
        self.port.post_message(&"".into()).ok();
    }
}
