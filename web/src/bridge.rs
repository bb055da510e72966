//! What the page and its worker tell each other, each message in one transferred buffer.

use ic_client::headless::BotMatch;
use ic_client::screens::Destination;
use ic_client::session::{Command, Health, Update};
use ic_protocol::{PlayerOrder, Secret, wire};
use js_sys::{Array, ArrayBuffer, Uint8Array, WebAssembly};
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsCast;
use web_sys::MessageEvent;

/// Counts the page's visits, so that the tail of one is never taken for the start of the next.
pub(crate) type Visit = u32;

#[derive(Serialize, Deserialize)]
pub(crate) enum ToWorker {
    /// A replay file follows in the same buffer, where the destination needs one.
    Open {
        visit: Visit,
        destination: Destination,
        name: String,
        secret: Secret,
        entropy: [u8; 32],
        /// The page's folder, as the address of a WebSocket.
        sockets_url: String,
        now_unix_s: u64,
    },
    Command(Command),
    /// The time is one that the two threads share: `timeOrigin` plus the event's `timeStamp`.
    Order {
        order: PlayerOrder,
        clicked_ms: f64,
    },
    /// The page has handled a view, so another may be sent.
    ViewTaken,
    /// Without giving up, the way back into the match stays open.
    Leave {
        gives_up: bool,
    },
    /// Answer with [`ToPage::Pong`].
    Ping,
    /// Answer with the match's report.
    Simulate(BotMatch),
    /// Answer with the time of a tick in the benchmarks' battle of this many units.
    TimeBrawl(u32),
}

#[derive(Serialize, Deserialize)]
pub(crate) enum ToPage {
    Update(Visit, Update),
    /// An encoded view follows in the same buffer.
    View {
        visit: Visit,
        health: Health,
        memory_bytes: u32,
    },
    /// JSON, or the reason that there is none.
    Answer(Result<String, String>),
    Pong,
}

/// The buffer for `message` and the bytes that follow it, and the list that transfers it.
pub(crate) fn pack(message: &impl Serialize, tail: &[u8]) -> (ArrayBuffer, Array) {
    let head = wire::encode(message);
    let bytes = Uint8Array::new_with_length((head.len() + tail.len()) as u32);
    bytes.subarray(0, head.len() as u32).copy_from(&head);
    bytes.subarray(head.len() as u32, bytes.length()).copy_from(tail);
    let buffer = bytes.buffer();
    let transfer = Array::of1(&buffer);
    (buffer, transfer)
}

/// The bytes of an event that carries a buffer.
pub(crate) fn bytes_of(event: &MessageEvent) -> Option<Vec<u8>> {
    let buffer: ArrayBuffer = event.data().dyn_into().ok()?;
    Some(Uint8Array::new(&buffer).to_vec())
}

/// The size of this module's memory.
pub(crate) fn memory_bytes() -> u32 {
    let memory: WebAssembly::Memory = wasm_bindgen::memory().unchecked_into();
    memory.buffer().unchecked_into::<ArrayBuffer>().byte_length()
}
