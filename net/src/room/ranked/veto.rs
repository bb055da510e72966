//! The two sides of a ranked match take turns to strike maps, and do not know whom they face.

use ic_protocol::ladder::{Queue, Veto};
use ic_protocol::wire::ServerMessage;
use ic_protocol::{LobbyError, MapChoice, MatchId, PublicKey, Purpose, SeatId};

use super::{LadderCall, Paired, Participant, Settlement};
use crate::room::Room;

const TURN_S: u8 = 15;

pub(in crate::room) struct VetoState {
    queue: Queue,
    players: Vec<Paired>,
    shown: Veto,
    /// Unset at the start of a turn.
    until_us: Option<u64>,
    is_told: bool,
}

impl VetoState {
    pub(in crate::room) fn is_called_off(&self) -> bool {
        self.shown.is_called_off
    }

    pub(super) fn name_of(&self, key: PublicKey) -> Option<&str> {
        self.players.iter().find(|it| it.who.key == key).map(|it| it.who.name.as_str())
    }

    pub(in crate::room) fn has(&self, key: PublicKey) -> bool {
        self.name_of(key).is_some()
    }

    pub(super) fn retell(&mut self) {
        self.is_told = false;
    }

    fn maps_left(&self) -> impl Iterator<Item = (usize, &MapChoice)> {
        self.shown.pool.iter().enumerate().filter(|(_, it)| it.1).map(|(place, it)| (place, &it.0))
    }

    fn strike(&mut self, place: usize) {
        self.shown.pool[place].1 = false;
        (self.shown.turn, self.until_us, self.is_told) =
            (self.shown.turn.map(|team| 1 - team), None, false);
    }
}

impl Room {
    pub(super) fn open_veto(&mut self, queue: Queue, players: Vec<Paired>, pool: Vec<MapChoice>) {
        self.lobby.dedicate(Purpose::Ranked(queue), players.len());
        for (paired, number) in players.iter().zip(1..) {
            let seat = self.expect(paired.who.key, &format!("Player {number}"));
            if let Some(seat) = seat.and_then(|seat| self.lobby.seat_mut(seat).ok()) {
                (seat.player.team, seat.player.party) = (Some(paired.team), paired.party);
            }
        }
        let pool = pool.into_iter().map(|map| (map, true)).collect();
        let shown = Veto { pool, turn: None, left_s: TURN_S, is_called_off: false };
        self.veto = Some(VetoState { queue, players, shown, until_us: None, is_told: false });
    }

    pub(super) fn ban(&mut self, seat: SeatId, place: u8) -> Result<(), LobbyError> {
        let veto =
            self.veto.as_mut().filter(|it| !it.is_called_off() && it.maps_left().count() > 1);
        let (veto, place) = (veto.ok_or(LobbyError::NotNow)?, usize::from(place));
        if veto.shown.turn != self.lobby.roster().seat(seat).and_then(|it| it.player.team) {
            return Err(LobbyError::NotYourTurn);
        }
        let is_in = veto.maps_left().any(|(left, _)| left == place);
        is_in.then(|| veto.strike(place)).ok_or(LobbyError::OutOfRange)
    }

    /// Nothing moves while somebody is away, or closing the tab would be a free way out.
    pub(in crate::room) fn advance_veto(&mut self, now_us: u64) {
        let Some(veto) = &mut self.veto else { return };
        let can_move =
            !veto.is_called_off() && self.lobby.roster().seats.iter().all(|it| it.connected);
        if can_move {
            let mut draw = |count: usize| u32::from_le_bytes(self.entropy.draw()) as usize % count;
            veto.is_told &= veto.shown.turn.is_some();
            veto.shown.turn.get_or_insert_with(|| draw(2) as u8);
            let left: Vec<_> = veto.maps_left().map(|(place, _)| place).collect();
            if let [last] = left[..] {
                return self.finish_veto(last, now_us);
            }
            if veto.until_us.is_some_and(|until_us| now_us >= until_us) {
                veto.strike(left[draw(left.len())]);
            }
            let until_us = *veto.until_us.get_or_insert(now_us + u64::from(TURN_S) * 1_000_000);
            let left_s = (until_us - now_us).div_ceil(1_000_000) as u8;
            veto.is_told &= std::mem::replace(&mut veto.shown.left_s, left_s) == left_s;
        }
        if !std::mem::replace(&mut veto.is_told, true) {
            let message = ServerMessage::Veto(veto.shown.clone());
            self.peers.admitted().for_each(|(_, session)| session.send(&message));
        }
    }

    fn finish_veto(&mut self, place: usize, now_us: u64) {
        let Some(mut veto) = self.veto.take() else { return };
        for Paired { who, .. } in &veto.players {
            let seat = self.members.with_key(who.key).map(|member| member.seat);
            seat.into_iter().for_each(|seat| _ = self.lobby.rename(seat, &who.name));
        }
        self.lobby.start_on(veto.shown.pool.swap_remove(place).0);
        self.lobby_changed(true, now_us);
    }

    /// Somebody has left before the match. With a `leaver`, that counts as their loss.
    pub(in crate::room) fn call_off(&mut self, leaver: Option<PublicKey>) {
        let Some(veto) = self.veto.as_mut().filter(|veto| !veto.is_called_off()) else { return };
        (veto.shown.is_called_off, veto.is_told) = (true, false);
        let participant = |seat: &Paired| Participant {
            seat: seat.clone(),
            parting_orders: 0,
            left_s: (Some(seat.who.key) == leaver).then_some(0),
            was_kicked: false,
            used_all_pauses: false,
        };
        let (queue, players) = (veto.queue, veto.players.iter().map(participant).collect());
        let match_id = MatchId(self.entropy.draw());
        self.call(LadderCall::Settle(Settlement {
            match_id,
            queue,
            ending: None,
            winner: None,
            played_s: 0,
            players,
        }));
    }
}
