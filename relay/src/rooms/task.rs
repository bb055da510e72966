//! Drives one room with real time and real connections.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use ic_net::{LinkId, Room, RoomEvent, RoomOutput};
use ic_protocol::JoinCode;
use tokio::sync::mpsc::{Receiver, Sender};
use tokio::time::{Instant, sleep_until};

use super::archive::Archive;
use super::link::{Input, RoomHandle, RoomLink};
use crate::Shared;

/// Drives one room until it is empty.
pub(super) struct Driver {
    room: Room,
    archive: Archive,
    shared: Arc<Shared>,
    handle: RoomHandle,
    inbox: Receiver<Input>,
    outboxes: BTreeMap<LinkId, Sender<Vec<u8>>>,
    opened: Instant,
}

impl Driver {
    pub(super) fn new(
        room: Room,
        (handle, inbox): (RoomHandle, Receiver<Input>),
        archive: Archive,
        shared: Arc<Shared>,
    ) -> Self {
        let outboxes = BTreeMap::new();
        let mut driver =
            Self { room, archive, shared, handle, inbox, outboxes, opened: Instant::now() };
        // A recovered match's replay has to be withheld before the first request is answered.
        driver.step(None);
        driver
    }

    pub(super) fn code(&self) -> &JoinCode {
        self.room.code()
    }

    pub(super) fn handle(&self) -> RoomHandle {
        self.handle.clone()
    }

    /// A new room needs a link before it runs, or it would be empty and close.
    pub(super) fn first_link(&mut self) -> RoomLink {
        let (link, connect) = self.handle.new_link();
        self.step(Some(connect));
        link
    }

    pub(super) async fn run(mut self) {
        while let Some(deadline_us) = self.room.next_deadline_us() {
            let input = tokio::select! {
                Some(input) = self.inbox.recv() => Some(input),
                () = sleep_until(self.opened + Duration::from_micros(deadline_us)) => None,
            };
            self.step(input);
        }
        tracing::info!(room = %self.code(), "room closed");
        self.archive.close();
    }

    fn step(&mut self, input: Option<Input>) {
        let now_us = self.opened.elapsed().as_micros() as u64;
        match input {
            Some(Input::Connect(link, outbox)) => {
                self.outboxes.insert(link, outbox);
                self.room.connect(link, now_us);
            }
            Some(Input::Packet(link, packet, is_reliable)) => {
                self.room.handle_packet(link, &packet, is_reliable, now_us);
            }
            Some(Input::Disconnect(link)) => self.room.disconnect(link, now_us),
            Some(Input::Ruling(ruling)) => self.room.handle_ruling(ruling.map(|it| *it), now_us),
            None => {}
        }
        if self.archive.has_failed() {
            self.room.handle_storage_failure();
        }
        self.room.handle_time(now_us);
        while let Some(output) = self.room.poll_output() {
            match output {
                RoomOutput::Send { link, packet } => {
                    let outbox = self.outboxes.get(&link);
                    if outbox.is_some_and(|outbox| outbox.try_send(packet).is_err()) {
                        self.outboxes.remove(&link);
                        self.room.disconnect(link, now_us);
                    }
                }
                RoomOutput::Close(link) => drop(self.outboxes.remove(&link)),
                RoomOutput::Event(event) => self.log(&event),
                RoomOutput::Begin(opening) => {
                    self.archive.begin(opening, self.shared.storage.as_ref())
                }
                RoomOutput::Journal(bytes) => self.archive.append(&bytes),
                RoomOutput::Record(entry) => self.archive.record(entry),
                RoomOutput::Case(case) => {
                    let (shared, RoomHandle(inbox)) = (self.shared.clone(), self.handle());
                    tokio::spawn(async move {
                        let ruling = shared.referee.rule(case).await.map(Box::new);
                        inbox.send(Input::Ruling(ruling)).await.ok();
                    });
                }
            }
        }
    }

    fn log(&self, event: &RoomEvent) {
        let (room, metrics) = (self.code(), &self.shared.metrics);
        match event {
            RoomEvent::MatchStarted { seats } => {
                metrics.matches_started.increment();
                tracing::info!(%room, seats, "match started");
            }
            RoomEvent::Desync { tick } => {
                metrics.desyncs.increment();
                tracing::warn!(%room, tick, "the players' hashes differ");
            }
            RoomEvent::MatchEnded(result) => {
                metrics.matches_ended.increment();
                let winners: Vec<_> = result.winners.iter().map(|seat| seat.0).collect();
                tracing::info!(%room, tick = result.tick, ending = ?result.ending, ?winners, "match ended");
            }
        }
    }
}
