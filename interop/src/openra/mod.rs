//! OpenRA: its master server, its orders and its replays.

mod bridge;
mod master;
mod miniyaml;
mod orders;
mod replay;

pub use bridge::{NetcodeBridgeModel, ProtocolAdapter};
pub use master::{Advert, HEARTBEAT_S, ListError, MAX_LIST_BYTES, MasterAnswer, read_master_list};
pub use orders::{
    Cell, CoordTransform, Layout, LayoutError, OpenRACodec, Order, OrderFault, OrderTable, Target,
    Untranslatable,
};
pub use replay::{
    BuildStep, Damage, Packet, Payload, Player, Recording, ReplayError, Report, Sizes, inspect,
};
