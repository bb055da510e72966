//! What follows the end of a connection: another try, or the end of the visit.

use ic_net::ConnectionError;
use ic_protocol::wire::Refusal;

use super::{Failure, GameLoop, Online, Shared, Stage, Update};

const FIRST_RETRY_US: u64 = 250_000;
const SLOWEST_RETRY_US: u64 = 4_000_000;
/// A server holds the seats anew when it restarts, so trying goes on this long past the hold.
const RESTART_US: u64 = 300_000_000;
/// Three tries at a room that has never answered.
const FIRST_PATIENCE_US: u64 = 2 * FIRST_RETRY_US;
/// A host may be in another app, sending the link. After a restart of the server, they may also
/// be later than their guests in coming back to it.
const HOST_PATIENCE_US: u64 = 10_000_000;
/// In a lobby nothing is lost by waiting, so it goes on for as long as a server holds the code.
const LOBBY_PATIENCE_US: u64 = 600_000_000;

/// A password that nobody types is asked for again.
const PASSWORD_PATIENCE_US: u64 = 3_600_000_000;

pub(super) struct Outage {
    /// Time spent waiting to retry. A device that slept has not used its tries up.
    waited_us: u64,
    pause_us: u64,
    /// How much of the waiting came before a server first said that it knows no such room.
    forgotten_us: Option<u64>,
}

pub(super) enum Stop {
    Connection(ConnectionError),
    Failure(Failure),
}

impl From<ConnectionError> for Stop {
    fn from(error: ConnectionError) -> Self {
        Self::Connection(error)
    }
}

impl Outage {
    pub(super) fn hurry(&mut self) {
        self.pause_us = FIRST_RETRY_US;
    }
}

impl<T> Online<T> {
    pub(super) fn recover(&mut self, stop: Stop, shared: &mut Shared, now_us: u64) -> Stage<T> {
        match stop {
            Stop::Connection(ConnectionError::Refused(Refusal::Rematch)) if self.was_seated => {
                // A room that keeps saying so must not make this spin.
                return Stage::Waiting { until_us: now_us + FIRST_RETRY_US / 5 };
            }
            Stop::Connection(ConnectionError::Refused(Refusal::WrongPassword))
                if shared.game.is_none() =>
            {
                shared.steward.ask_for_password(!self.visitor.guest.password.is_empty());
                return Stage::Waiting { until_us: now_us + PASSWORD_PATIENCE_US };
            }
            _ => {}
        }
        let has_ended = shared.game.as_ref().is_some_and(|game| game.sim().outcome().is_some());
        // An end that differs from the room's has yet to be repaired.
        let hash = shared.steward.result.as_ref().and_then(|result| result.hash);
        let differs = shared
            .game
            .as_ref()
            .zip(hash)
            .is_some_and(|(game, hash)| game.sim().state_hash() != hash);
        // After the end, a server's room still has the rematch and perhaps a rating to offer.
        let needs_room = !has_ended || differs || !self.is_player_hosted;
        let is_done = self.is_concluded && (!needs_room || shared.steward.was_stopped());
        let patience_us = match stop {
            Stop::Connection(error) if !is_done => self.patience_us(error, shared),
            _ => 0,
        };
        if patience_us > 0 {
            let outage = self.outage.get_or_insert_with(|| {
                let is_news = self.was_seated && !has_ended;
                shared.updates.extend(is_news.then_some(Update::Reconnecting));
                Outage { waited_us: 0, pause_us: FIRST_RETRY_US, forgotten_us: None }
            });
            let since_us = match stop {
                Stop::Connection(ConnectionError::Refused(Refusal::UnknownCode)) => {
                    *outage.forgotten_us.get_or_insert(outage.waited_us)
                }
                _ => 0,
            };
            if outage.waited_us - since_us < patience_us {
                // After a restart, everybody would otherwise knock at the same moments.
                let until_us = now_us + outage.pause_us + now_us % (outage.pause_us / 4);
                outage.waited_us += outage.pause_us;
                outage.pause_us = (outage.pause_us * 2).min(SLOWEST_RETRY_US);
                return Stage::Waiting { until_us };
            }
        }
        let failure = match stop {
            Stop::Failure(failure) => Some(failure),
            // Whatever becomes of the room, the result stays on the screen.
            Stop::Connection(_) if has_ended || self.is_concluded && !self.is_player_hosted => None,
            Stop::Connection(error) => Some(self.explain(error)),
        };
        // In a newer tab the match goes on, and so does its replay.
        if self.is_player_hosted && failure != Some(Failure::Refused(Refusal::Replaced)) {
            shared.game.iter_mut().for_each(GameLoop::finish_recording);
            shared.pass_on_recordings();
        }
        shared.updates.extend(failure.map(Update::Failed));
        shared.steward.has_room = false;
        Stage::Ended
    }

    /// How long it is worth trying again.
    fn patience_us(&self, error: ConnectionError, shared: &Shared) -> u64 {
        use ConnectionError::{Lost, NoPath, Refused};
        let hold_us = u64::from(shared.settings.seat_hold_s) * 1_000_000;
        // Somebody else behind the same address can cause too many guesses.
        let is_passing = matches!(
            error,
            Lost | NoPath
                | Refused(
                    Refusal::TooManyGuesses
                        | Refusal::HostAway
                        | Refusal::ServerFull
                        | Refusal::TooManyConnections
                        | Refusal::RoomCrowded
                        | Refusal::Unavailable
                )
        );
        match (error, self.was_seated) {
            (Refused(Refusal::HostAway), true) if shared.game.is_none() => LOBBY_PATIENCE_US,
            (_, true) if is_passing && self.is_player_hosted => hold_us,
            (_, true) if is_passing => hold_us + RESTART_US,
            (Refused(Refusal::UnknownCode), true) if self.is_player_hosted => HOST_PATIENCE_US,
            (Refused(Refusal::HostAway), false) => HOST_PATIENCE_US,
            (Lost, false) if self.code.is_some() => FIRST_PATIENCE_US,
            _ => 0,
        }
    }

    fn explain(&self, error: ConnectionError) -> Failure {
        use ConnectionError::{Lost, NoPath, Refused};
        match (error, self.was_seated) {
            (Lost | NoPath | Refused(Refusal::HostAway | Refusal::UnknownCode), true)
                if self.is_player_hosted =>
            {
                Failure::HostLost
            }
            (Lost, true) => Failure::Lost,
            (Lost, false) => Failure::Unreachable,
            (NoPath, _) => Failure::NoPath,
            (Refused(Refusal::UnknownCode), true) => Failure::Refused(Refusal::RoomClosed),
            (Refused(refusal), _) => Failure::Refused(refusal),
            (error, _) => Failure::Broken(error.to_string()),
        }
    }
}
