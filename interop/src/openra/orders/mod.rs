//! One order: its bytes in each layout, and its meaning in this game.

mod codec;
mod layout;
mod table;
mod wire;

pub(crate) use codec::push_merged;
pub use codec::{CoordTransform, OpenRACodec, Untranslatable};
pub use layout::{Layout, LayoutError};
pub use table::OrderTable;
pub use wire::{Cell, Order, OrderFault, Target};
