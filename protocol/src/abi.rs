//! How a replay drives a sim of any release. `docs/replays.md` has the bytes, which never change.

/// One thing that a sim can be asked. The discriminant is its number in the ABI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Call {
    /// Begin at tick 0 of the set-up in the input.
    Start = 1,
    /// Go on from the snapshot in the input.
    Restore,
    /// Keep the encoded ticks in the input, which follow the tick in the argument.
    Feed,
    /// Run the next tick. Keep what the seat in the argument witnesses, unless it is [`NO_SEAT`].
    Step,
    /// Give the encoded view of the seat in the argument, with the events that were kept.
    View,
    /// Give the fast hash.
    SyncHash,
    /// Give the state hash.
    StateHash,
    /// Give a snapshot.
    Snapshot,
    /// Give every field of the snapshot sections in the input, as JSON.
    Dump,
    /// Give the set-up, the terrain and the catalogue, as JSON.
    Info,
}

/// The argument of a [`Call::Step`] that nobody watches.
pub const NO_SEAT: u32 = u32::MAX;

impl Call {
    /// The call with this number.
    pub fn numbered(number: u32) -> Option<Self> {
        use Call::{Dump, Feed, Info, Restore, Snapshot, Start, StateHash, Step, SyncHash, View};
        let all = [Start, Restore, Feed, Step, View, SyncHash, StateHash, Snapshot, Dump, Info];
        all.into_iter().find(|&call| call as u32 == number)
    }
}

/// A sim behind the ABI: the one in this build, or the module of a replay.
pub trait Machine {
    /// Gives the call's output, or the reason that it failed.
    fn call(&mut self, call: Call, argument: u32, input: &[u8]) -> Result<Vec<u8>, String>;
}
