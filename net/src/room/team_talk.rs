//! Team chat, pings, phrases and polls. They go to the team's connections, and into no replay.

use ic_protocol::limits::{MAX_CHAT_CHARS, MAX_MAP_CELLS};
use ic_protocol::talk::{PHRASES, POLL_US, Poll, QUESTIONS, Signalled, Talk};
use ic_protocol::wire::ServerMessage;
use ic_protocol::{CELL, ChatLine, LobbyError, PlayerId, Seat, SeatId, clean_text};

use super::Room;
use super::chat_history::{Audience, ChatEntry};
use crate::TokenBucket;

const POLLS_PER_SPELL: usize = 3;
const POLL_SPELL_US: u64 = 300_000_000;

/// One player's.
pub(super) struct Allowance {
    /// Pings, phrases and polls share it.
    signals: TokenBucket,
    /// When each of their polls can be used again.
    polls_us: [u64; POLLS_PER_SPELL],
}

impl Allowance {
    pub(super) fn new() -> Self {
        Self { signals: TokenBucket::new(5, 1), polls_us: [0; POLLS_PER_SPELL] }
    }
}

pub(super) struct OpenPoll {
    poll: Poll,
    team: Vec<SeatId>,
    until_us: u64,
}

impl Room {
    pub(super) fn talk(&mut self, seat: SeatId, talk: Talk, now_us: u64) -> Result<(), LobbyError> {
        let seats = &self.lobby.roster().seats;
        let (own, player) =
            seats.iter().zip(0..).find(|(it, _)| it.id == seat).ok_or(LobbyError::WrongSeat)?;
        let is_mate = |it: &&Seat| {
            it.id == seat || own.player.team.is_some() && it.player.team == own.player.team
        };
        let team = seats
            .iter()
            .filter(is_mate)
            .map(|it| it.id)
            .filter(|&it| self.members.key_of(it).is_some());
        let (team, player): (Vec<_>, _) = (team.collect(), PlayerId(player));
        let member =
            self.members.in_seat(seat).filter(|_| self.game.as_ref().is_some_and(|it| it.is_on()));
        let member = member.ok_or(LobbyError::NoTeam)?;
        let line = |text| ChatLine {
            name: own.player.name.clone(),
            colour: own.player.colour,
            is_spectator: false,
            text,
            is_for_team: true,
        };
        let speaker = member.key;
        let entry = |text, phrase| ChatEntry {
            audience: Audience::Team(team.clone()),
            message: ServerMessage::Said { speaker, line: line(text), phrase },
        };
        let open = self.polls.iter_mut().find(|open| open.team.contains(&seat));
        let on_map = 0..CELL * i32::from(MAX_MAP_CELLS);
        let signalled = match (talk, open) {
            (Talk::Text(text), _) => {
                let text = clean_text(&text, MAX_CHAT_CHARS);
                member.chat.take(1, now_us).then_some(()).ok_or(LobbyError::ChatTooFast)?;
                if !text.is_empty() {
                    let entry = entry(text, None);
                    self.post(entry);
                }
                return Ok(());
            }
            (Talk::Answer(agrees), Some(OpenPoll { poll, team, .. }))
                if poll.proposer != player
                    && poll.answers.iter().all(|&(who, _)| who != player) =>
            {
                poll.answers.push((player, agrees));
                poll.is_open = poll.answers.len() + 1 < team.len();
                Signalled::Poll(poll.clone())
            }
            (Talk::Answer(_), _) => return Err(LobbyError::NoPoll),
            (Talk::Ask(_), Some(_)) => return Err(LobbyError::PollOpen),
            (Talk::Ask(_), None) if team.len() < 2 => return Err(LobbyError::NoTeam),
            _ if !member.signals.signals.take(1, now_us) => return Err(LobbyError::SignalTooFast),
            (Talk::Ping(at), _) if on_map.contains(&at.x) && on_map.contains(&at.y) => {
                Signalled::Ping(player, at)
            }
            (Talk::Phrase(phrase), _) if PHRASES.contains(&phrase) => {
                let entry = entry(String::new(), Some(phrase));
                self.keep_in_history(entry);
                Signalled::Phrase(player, phrase)
            }
            (Talk::Ask(question), None) if QUESTIONS.contains(&question) => {
                let free = member.signals.polls_us.iter_mut().find(|free_us| **free_us <= now_us);
                *free.ok_or(LobbyError::TooManyPolls)? = now_us + POLL_SPELL_US;
                let poll = Poll { proposer: player, question, answers: Vec::new(), is_open: true };
                self.polls.push(OpenPoll {
                    poll: poll.clone(),
                    team: team.clone(),
                    until_us: now_us + POLL_US,
                });
                Signalled::Poll(poll)
            }
            _ => return Err(LobbyError::OutOfRange),
        };
        self.polls.retain(|open| open.poll.is_open);
        self.peers.tell(
            |it| it.is_some_and(|it| team.contains(&it)),
            &ServerMessage::Signalled(signalled),
        );
        Ok(())
    }

    pub(super) fn close_polls(&mut self, now_us: u64) {
        for OpenPoll { poll, team, .. } in self.polls.extract_if(.., |open| now_us >= open.until_us)
        {
            let closed = Signalled::Poll(Poll { is_open: false, ..poll });
            self.peers.tell(
                |it| it.is_some_and(|it| team.contains(&it)),
                &ServerMessage::Signalled(closed),
            );
        }
    }
}
