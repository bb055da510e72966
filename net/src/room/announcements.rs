//! Tells a room's people who is in it, and what its host has changed.

use ic_protocol::wire::{Notice, ServerMessage};
use ic_protocol::{People, Purpose, Roster, SeatId};

use super::Room;

/// What the room's people were last told.
#[derive(Default)]
pub(super) struct Announced {
    /// The roster may have changed since.
    pub(super) is_stale: bool,
    pub(super) people: People,
    /// `None` until the room has had a host.
    access: Option<Access>,
}

#[derive(Clone, Copy)]
struct Access {
    host: SeatId,
    is_locked: bool,
    has_password: bool,
}

impl Announced {
    /// Takes note of `roster`, and gives what is new in it.
    fn take_notices(&mut self, roster: &Roster) -> Vec<Notice> {
        let mut notices = Vec::new();
        let Some(host) = roster.seat(roster.host) else { return notices };
        let &Roster { is_locked, has_password, .. } = roster;
        let before = self.access.replace(Access { host: host.id, is_locked, has_password });
        let Some(before) = before else { return notices };
        if before.host != host.id {
            notices.push(Notice::NewHost(host.player.name.clone()));
        }
        if before.is_locked != is_locked {
            notices.push(if is_locked { Notice::Locked } else { Notice::Unlocked });
        }
        if before.has_password != has_password {
            notices.push(if has_password { Notice::PasswordSet } else { Notice::PasswordCleared });
        }
        notices
    }
}

impl Room {
    pub(super) fn mind_announcements(&mut self) {
        if !std::mem::take(&mut self.announced.is_stale) {
            return;
        }
        let mut notices = Vec::new();
        if !matches!(self.lobby.roster().purpose, Purpose::Ranked(_)) {
            notices = self.announced.take_notices(self.lobby.roster());
        }
        let people = self.people();
        // A new host has yet to be told who was kicked.
        if people != self.announced.people || !notices.is_empty() {
            self.announced.people = people;
            for (_, session) in self.peers.admitted() {
                session.owes_people = true;
            }
        }
        for notice in notices {
            self.announce(notice);
        }
        for (seat, change) in self.lobby.take_unreadied() {
            let message = ServerMessage::Notice(Notice::ReadyCleared(change));
            self.peers.tell(|it| it == Some(seat), &message);
        }
    }

    fn people(&mut self) -> People {
        let mut people = People::default();
        for seat in &self.lobby.roster().seats {
            let key = self.members.key_of(seat.id);
            people.seated.extend(key.map(|key| (seat.id, self.shown_key(key))));
        }
        people.spectators = self.peers.spectator_names();
        people.kicked = self.lobby.doorkeeper.barred().to_vec();
        people
    }
}
