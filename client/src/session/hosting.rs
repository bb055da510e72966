//! A visit to a room that runs beside it.

use ic_net::{
    ConnectionError, EmbeddedRelayNetwork, Entrance, MemoryTransport, RoomConfig, RoomOutput,
};
use ic_replay::{RecordedBy, Recorder};

use super::{Command, Failure, Online, Shared, Update, Visitor};
use crate::replays::Recording;

/// A handshake takes a few. Past these, commands get their turn first.
const MAX_EXCHANGES: usize = 8;

pub(super) struct Hosting {
    /// `None` once the room has closed.
    relay: Option<EmbeddedRelayNetwork>,
    pub(super) online: Online<MemoryTransport>,
    recording: Option<Recording>,
    recorder: Option<Recorder>,
    is_reachable: bool,
}

impl Hosting {
    pub(super) fn new(mut visitor: Visitor, entrance: Box<dyn Entrance>) -> Self {
        // The room's own record has the chat and the players' signatures, which a guest's lacks.
        let recording = visitor.recording.take();
        let (host, secret) = (visitor.guest.public_key(), visitor.guest.draw());
        let opened_unix_s = recording.as_ref().map_or(0, |it| it.started_unix_s);
        let relay = EmbeddedRelayNetwork::new(entrance, move |code| {
            let mut config = RoomConfig::new(code, ic_sim::SIM_ID, secret);
            (config.host, config.opened_unix_s) = (Some(host), opened_unix_s);
            config
        });
        let dial = relay.dialer();
        let online = Online::new(None, visitor, Box::new(move |_| dial()));
        Self { relay: Some(relay), online, recording, recorder: None, is_reachable: true }
    }

    pub(super) fn handle(&mut self, command: Command, shared: &mut Shared, now_us: u64) {
        match (command, &mut self.recording) {
            (Command::Module(module), Some(recording)) => {
                self.recorder.iter_mut().for_each(|recorder| recorder.add_module(&module));
                recording.module = module;
            }
            (command, _) => self.online.handle(command, shared, now_us),
        }
    }

    pub(super) fn advance(&mut self, shared: &mut Shared, clock: &dyn Fn() -> u64) -> Option<u64> {
        let exchanged = exchange(self.relay.as_mut()?, &mut self.online, shared, clock);
        let failure = exchanged.err().map(|error| match error {
            ConnectionError::Refused(refusal) => Failure::Refused(refusal),
            ConnectionError::Lost => Failure::Unreachable,
            error => Failure::Broken(error.to_string()),
        });
        shared.updates.extend(failure.map(Update::Failed));
        self.pass_on_news(shared);
        let deadline_us = exchanged.ok().flatten();
        if deadline_us.is_none() {
            self.close(shared, clock());
        }
        deadline_us
    }

    pub(super) fn close(&mut self, shared: &mut Shared, now_us: u64) {
        self.relay.iter_mut().for_each(|relay| relay.close(now_us));
        self.pass_on_news(shared);
        self.relay = None;
    }

    fn pass_on_news(&mut self, shared: &mut Shared) {
        let Some(relay) = &mut self.relay else { return };
        if std::mem::replace(&mut self.is_reachable, relay.is_reachable()) != self.is_reachable {
            shared.updates.push_back(Update::Reachable(self.is_reachable));
        }
        while let Some(record) = relay.poll_record() {
            match (record, &self.recording, &mut self.recorder) {
                (RoomOutput::Begin(opening), Some(recording), recorder) => {
                    *recorder = Some(recording.begin(&opening, RecordedBy::Host));
                }
                (RoomOutput::Record(entry), _, Some(recorder)) => recorder.record(&entry),
                _ => {}
            }
        }
        shared.updates.extend(self.recorder.as_mut().and_then(Update::recorded));
    }
}

/// Runs both ends until neither has anything for the other. `None` once the visit has ended.
fn exchange(
    relay: &mut EmbeddedRelayNetwork,
    online: &mut Online<MemoryTransport>,
    shared: &mut Shared,
    clock: &dyn Fn() -> u64,
) -> Result<Option<u64>, ConnectionError> {
    let relay_us = relay.advance(clock())?;
    if !relay.is_open() {
        return Ok(Some(relay_us));
    }
    for _ in 0..MAX_EXCHANGES {
        relay.take_has_mail();
        let Some(online_us) = online.advance(shared, clock) else { return Ok(None) };
        let relay_us = relay.advance(clock())?;
        if !relay.take_has_mail() {
            return Ok(Some(online_us.min(relay_us)));
        }
    }
    Ok(Some(0))
}
