//! Bounds on everything that comes from a network or a file.

/// Seats in a match.
pub const MAX_PLAYERS: usize = 16;
/// Units that one order may name. A larger selection becomes several orders.
pub const MAX_UNITS_PER_ORDER: usize = 512;
/// Orders from one player in one tick.
pub const MAX_ORDERS_PER_TICK: usize = 256;
/// Cells along each side of a map.
pub const MAX_MAP_CELLS: u16 = 256;
/// The size of a map's text, as UTF-8.
pub const MAX_MAP_BYTES: usize = 96 * 1024;
/// Credits that a match may start each player with.
pub const MAX_STARTING_CREDITS: u32 = 100_000;
