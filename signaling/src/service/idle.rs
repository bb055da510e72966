//! When a server is full, the room that has been idle the longest gives way.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use ic_protocol::JoinCode;
use tokio::time::Instant;

use super::{CODE_HOLD, Service};

const MAX_REMEMBERED: usize = 16_384;

/// A room that nobody is using.
pub struct IdleRoom {
    since: Instant,
    has_connections: bool,
    give_way: Box<dyn FnOnce() + Send>,
}

impl IdleRoom {
    /// `give_way` asks it to close, and must not wait or call the service. A room that has come into use
    /// meanwhile may stay, and says so with [`Service::set_idle`].
    pub fn new(
        since: Instant,
        has_connections: bool,
        give_way: impl FnOnce() + Send + 'static,
    ) -> Self {
        Self { since, has_connections, give_way: Box::new(give_way) }
    }
}

/// What a full server lacks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shortage {
    Rooms,
    Connections,
}

#[derive(Default)]
pub(super) struct IdleRooms {
    /// A room that was used more recently than this stays.
    min_idle: Duration,
    rooms: HashMap<JoinCode, IdleRoom>,
    /// Asked to close and still open. Their places count as free.
    closing: HashSet<JoinCode>,
    /// When each gave way, so that whoever comes back to it can be told.
    closed: HashMap<JoinCode, Instant>,
    pub(super) closed_count: u64,
}

impl IdleRooms {
    pub(super) fn new(min_idle: Duration) -> Self {
        Self { min_idle, ..Self::default() }
    }

    pub(super) fn closing_count(&self) -> usize {
        self.closing.len()
    }

    pub(super) fn has_given_way(&self, code: &JoinCode) -> bool {
        self.closed.get(code).is_some_and(|at| at.elapsed() < CODE_HOLD)
    }

    /// For a room that is open.
    pub(super) fn set(&mut self, code: &JoinCode, room: Option<IdleRoom>) {
        self.remove(code);
        self.closed.remove(code);
        self.rooms.extend(room.map(|room| (code.clone(), room)));
    }

    /// For a room that has closed.
    pub(super) fn remove(&mut self, code: &JoinCode) {
        self.rooms.remove(code);
        self.closing.remove(code);
    }

    pub(super) fn longest_idle(&self, shortage: Shortage) -> Option<&JoinCode> {
        let helps = |room: &IdleRoom| shortage == Shortage::Rooms || room.has_connections;
        let rooms = self.rooms.iter().filter(|(_, room)| helps(room));
        let (code, room) = rooms.min_by_key(|(_, room)| room.since)?;
        (room.since.elapsed() >= self.min_idle).then_some(code)
    }

    /// False when no room has been idle for long enough.
    pub(super) fn close_longest_idle(&mut self, shortage: Shortage) -> bool {
        let code = self.longest_idle(shortage).cloned();
        let Some((code, room)) = code.and_then(|code| self.rooms.remove_entry(&code)) else {
            return false;
        };
        let idle_s = room.since.elapsed().as_secs();
        tracing::info!(room = %code, idle_s, ?shortage, "the server is full, so an idle room gives way");
        (room.give_way)();
        self.closed.retain(|_, at| at.elapsed() < CODE_HOLD);
        if self.closed.len() < MAX_REMEMBERED {
            self.closed.insert(code.clone(), Instant::now());
        }
        self.closing.insert(code);
        self.closed_count += 1;
        true
    }
}

impl<Own: Clone> Service<Own> {
    /// The room with `code` is idle, or with `None` in use.
    pub fn set_idle(&self, code: &JoinCode, room: Option<IdleRoom>) {
        let mut codes = self.codes();
        if codes.open.contains_key(code) {
            codes.idle.set(code, room);
        }
    }

    /// Has an idle room close its connections. False if none can.
    pub(crate) fn free_a_connection(&self) -> bool {
        let mut codes = self.codes();
        !codes.is_draining && codes.idle.close_longest_idle(Shortage::Connections)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;

    use super::*;

    #[test]
    fn the_longest_idle_that_frees_what_is_short_goes_first_and_a_recent_one_never() {
        let (mut idle, (closed, told)) = (IdleRooms::new(Duration::from_secs(5)), channel());
        let future = Instant::now() + Duration::from_secs(3_600);
        let ago = |seconds| Instant::now() - Duration::from_secs(seconds);
        let rooms =
            [(ago(6), true), (ago(9), false), (ago(8), true), (future, true), (ago(7), true)];
        for (number, (since, has_connections)) in (0..).zip(rooms) {
            let closed = closed.clone();
            let room = IdleRoom::new(since, has_connections, move || closed.send(number).unwrap());
            idle.set(&JoinCode::generate(number, 0), Some(room));
        }
        idle.set(&JoinCode::generate(4, 0), None);
        assert!(idle.close_longest_idle(Shortage::Connections));
        while idle.close_longest_idle(Shortage::Rooms) {}
        assert_eq!(Vec::from_iter(told.try_iter()), [2, 1, 0]);
    }
}
