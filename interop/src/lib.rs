//! The formats of OpenRA and CnCNet: their game lists, and OpenRA's orders and replays.
//!
//! Nothing here opens a socket or reads a clock. `docs/interop.md` says what the programs do with it.
//!
//! ```
//! use ic_interop::openra::{Layout, Order};
//!
//! let bytes = b"\xff\x04Stop\x80\x00\xdb\x00\x00\x00";
//! let order = Order::decode(&mut &bytes[..], Layout::G)?;
//! assert_eq!((order.name.as_str(), order.subject), ("Stop", Some(219)));
//! assert_eq!(order.encode(Layout::G)?, bytes);
//! # Ok::<(), ic_interop::openra::OrderFault>(())
//! ```

pub mod cncnet;
mod counts;
pub mod openra;
