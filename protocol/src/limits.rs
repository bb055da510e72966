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
/// Teams that a lobby offers.
pub const MAX_TEAMS: u8 = 8;
/// Characters in a player's name.
pub const MAX_NAME_CHARS: usize = 24;
/// Characters in a line of chat.
pub const MAX_CHAT_CHARS: usize = 300;
/// A packet on any transport. No network splits a datagram this small.
pub const MAX_PACKET_BYTES: usize = 476;
/// Hashes in one report.
pub const MAX_HASHES_PER_REPORT: usize = 64;
/// How long a match may keep the seat of a player who has lost the connection. The least is the
/// default, and the only choice for a ranked match.
pub const SEAT_HOLD_S: std::ops::RangeInclusive<u16> = 60..=1_800;
/// Spectators of one match.
pub const MAX_SPECTATORS: usize = 50;
/// A snapshot. The largest that the sim can make has about 2 MB.
pub const MAX_SNAPSHOT_BYTES: usize = 4 * 1024 * 1024;
/// A compressed snapshot on the wire.
pub const MAX_KEYFRAME_BYTES: usize = 768 * 1024;
/// Sections in a snapshot.
pub const MAX_SECTIONS: usize = 32;
/// How much of a map file is worth reading, whatever its encoding, line ends and trailing blanks.
pub const MAX_MAP_FILE_BYTES: usize = 1024 * 1024;
/// How far behind a match its spectators may be kept.
pub const MAX_SPECTATOR_DELAY_S: u16 = 600;
/// Types of vote in a match's rules.
pub const MAX_VOTE_TYPES: usize = 12;
/// Reasons for a pause in a match's rules.
pub const MAX_PAUSE_REASONS: usize = 6;
/// Lines in a match's chronicle. Past these it notes only who leaves.
pub const MAX_ACTS: usize = 1_024;
/// Lines of the chronicle in one report.
pub const MAX_ACTS_PER_REPORT: usize = 64;
/// Characters in a room's password.
pub const MAX_PASSWORD_CHARS: usize = 64;
/// How much of a key file is worth reading. One has under two hundred characters.
pub const MAX_KEY_FILE_BYTES: usize = 4 * 1024;
