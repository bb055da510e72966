//! Drives one room with real time and real connections.

use std::collections::BTreeMap;
use std::io;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use ic_net::{Contender, LadderCall, LinkId, Room, RoomEvent, RoomOutput};
use ic_protocol::JoinCode;
use ic_protocol::ladder::{LadderNews, Search};
use ic_protocol::record::Entry;
use ic_signaling::{IdleRoom, Shortcut};
use tokio::runtime::Handle;
use tokio::sync::mpsc::error::TrySendError;
use tokio::sync::mpsc::{Receiver, Sender};
use tokio::task::JoinHandle;
use tokio::time::{Instant, sleep_until};

use super::archive::Archive;
use super::fog;
use super::link::{Input, RoomHandle, RoomLink};
use super::logbook::Logbook;
use crate::Shared;
use crate::ladder::{Caller, LadderError};

/// Orders and reports are shorter. Anything longer is part of a transfer, which wants its ack at once.
const ROUTINE_BYTES: usize = 300;
/// Within what the protocol allows for an ack.
const MAX_ANSWER_WAIT_US: u64 = 36_000;

/// Drives one room until it is empty.
pub(super) struct Driver {
    room: Room,
    archive: Archive,
    logbook: Logbook,
    shared: Arc<Shared>,
    handle: RoomHandle,
    inbox: Receiver<Input>,
    outboxes: BTreeMap<LinkId, (Sender<Vec<u8>>, Option<Shortcut>)>,
    /// Outputs that wait for the journal.
    held: Vec<RoomOutput>,
    /// What the directory was last told: since when the room is idle, and whether it has connections.
    idleness: Option<(u64, bool)>,
    opened: Instant,
    /// Says whether a ranked result has been committed.
    settling: Option<JoinHandle<bool>>,
    /// The server's own, which outlasts a fog-authoritative match's.
    runtime: Handle,
}

impl Driver {
    pub(super) fn new(
        room: Room,
        (handle, inbox): (RoomHandle, Receiver<Input>),
        archive: Archive,
        shared: Arc<Shared>,
    ) -> Self {
        let outboxes = BTreeMap::new();
        let mut driver = Self {
            logbook: Logbook::open(room.code().clone(), shared.clone()),
            room,
            archive,
            shared,
            handle,
            inbox,
            outboxes,
            held: Vec::new(),
            idleness: None,
            opened: Instant::now(),
            settling: None,
            runtime: Handle::current(),
        };
        // A recovered match's replay has to be withheld before the first request is answered.
        driver.carry_out_outputs(0);
        driver
    }

    pub(super) fn code(&self) -> &JoinCode {
        self.room.code()
    }

    pub(super) fn handle(&self) -> RoomHandle {
        self.handle.clone()
    }

    pub(super) fn caller(&self) -> Caller {
        Caller { code: self.code().clone(), handle: self.handle() }
    }

    /// A new room needs a link before it runs, or it would be empty and close.
    pub(super) fn first_link(&mut self) -> RoomLink {
        let (link, connect) = self.handle.new_link();
        self.step(Some(connect));
        link
    }

    pub(super) async fn run(mut self: Box<Self>) -> io::Result<()> {
        while self.room.next_deadline_us().is_some() {
            self = match self.room.runs_sim() {
                true => Box::pin(fog::run_apart(self.serve())).await?,
                false => self.serve().await,
            };
        }
        tracing::info!(room = %self.code(), "room closed");
        drop(self.inbox);
        // Until its result is committed, the journal is what would bring that back.
        let is_settled = match self.settling {
            Some(settling) => settling.await.unwrap_or(false),
            None => true,
        };
        if is_settled {
            self.archive.close();
        }
        Ok(())
    }

    /// Until the room is empty, or begins or ends a match whose sim it runs.
    async fn serve(mut self: Box<Self>) -> Box<Self> {
        let runs_sim = self.room.runs_sim();
        let (mut input, mut timer) = (None, pin!(sleep_until(self.opened)));
        loop {
            let started = runs_sim.then(Instant::now);
            self.step(input);
            started.into_iter().for_each(|it| self.shared.metrics.count_fog_work(it.elapsed()));
            self.write_journal().await;
            self.report_idleness();
            let deadline_us =
                self.room.next_deadline_us().filter(|_| self.room.runs_sim() == runs_sim);
            let Some(deadline_us) = deadline_us else { return self };
            let tick_us = self.room.next_tick_us().filter(|_| !runs_sim);
            // The timers' grid of a millisecond wakes rooms in groups. A coarser one saves nothing more.
            timer.as_mut().reset(self.opened + Duration::from_micros(deadline_us));
            input = loop {
                tokio::select! {
                    biased;
                    () = &mut timer => {
                        self.read_waiting();
                        break None;
                    }
                    Some(input) = self.inbox.recv() => match input {
                        Input::Packet(link, packet, is_reliable)
                            if packet.len() <= ROUTINE_BYTES
                                && let Some(now_us) = self.just_before(tick_us) =>
                        {
                            self.room.handle_packet(link, &packet, is_reliable, now_us);
                        }
                        input => break Some(input),
                    },
                }
            };
        }
    }

    fn report_idleness(&mut self) {
        let idleness =
            self.room.idle_since_us().map(|since_us| (since_us, !self.outboxes.is_empty()));
        if idleness == self.idleness || self.room.next_deadline_us().is_none() {
            return;
        }
        self.idleness = idleness;
        let room = idleness.map(|(since_us, has_connections)| {
            let (runtime, RoomHandle(inbox)) = (self.runtime.clone(), self.handle());
            IdleRoom::new(
                self.opened + Duration::from_micros(since_us),
                has_connections,
                move || {
                    runtime.spawn(async move { inbox.send(Input::GiveWay(since_us)).await.ok() });
                },
            )
        });
        self.shared.directory.set_idle(self.room.code(), room);
    }

    /// The time, if a tick is about to close, whose packets can carry any answer.
    fn just_before(&self, tick_us: Option<u64>) -> Option<u64> {
        let now_us = self.opened.elapsed().as_micros() as u64;
        (tick_us? <= now_us + MAX_ANSWER_WAIT_US).then_some(now_us)
    }

    /// An order that has come in time must be in its tick.
    fn read_waiting(&mut self) {
        for _ in 0..self.inbox.len() {
            let input = self.inbox.try_recv().ok();
            self.take(input, self.opened.elapsed().as_micros() as u64);
        }
    }

    fn take(&mut self, input: Option<Input>, now_us: u64) {
        if self.shared.is_draining.load(Ordering::Relaxed) {
            self.room.drain();
        }
        match input {
            Some(Input::Connect(link, outbox)) => {
                self.outboxes.insert(link, (outbox, None));
                self.room.connect(link, now_us);
            }
            Some(Input::Packet(link, packet, is_reliable)) => {
                self.room.handle_packet(link, &packet, is_reliable, now_us);
            }
            Some(Input::Shortcut(link, shortcut)) => {
                _ = self.outboxes.get_mut(&link).map(|it| it.1 = Some(shortcut))
            }
            Some(Input::Disconnect(link)) => self.room.disconnect(link, now_us),
            Some(Input::Ruling(ruling)) => self.room.handle_ruling(ruling.map(|it| *it), now_us),
            Some(Input::Ladder(key, news)) => self.room.handle_ladder_news(key, *news),
            Some(Input::GiveWay(since_us)) if self.room.idle_since_us() == Some(since_us) => {
                self.room.give_way()
            }
            Some(Input::GiveWay(_)) | None => {}
        }
    }

    fn step(&mut self, input: Option<Input>) {
        let now_us = self.opened.elapsed().as_micros() as u64;
        self.take(input, now_us);
        if self.archive.has_failed() {
            self.room.handle_storage_failure();
        }
        if let Some(lateness_us) =
            self.room.next_tick_us().and_then(|due_us| now_us.checked_sub(due_us))
        {
            self.shared.metrics.count_tick(lateness_us);
        }
        self.room.handle_time(now_us);
        self.carry_out_outputs(now_us);
    }

    fn carry_out_outputs(&mut self, now_us: u64) {
        while let Some(output) = self.room.poll_output() {
            let is_visible = matches!(
                output,
                RoomOutput::Send { .. } | RoomOutput::Close(_) | RoomOutput::Record(_)
            );
            if is_visible && (self.archive.has_unwritten() || !self.held.is_empty()) {
                self.held.push(output);
            } else {
                self.carry_out(output, now_us);
            }
        }
    }

    /// Neither a player nor the replay should have a tick that a restart would lose.
    async fn write_journal(&mut self) {
        while self.archive.has_unwritten() || !self.held.is_empty() {
            if self.archive.has_unwritten() && !self.archive.write_journal().await {
                self.logbook.note_stalled_journal();
            }
            let now_us = self.opened.elapsed().as_micros() as u64;
            for output in std::mem::take(&mut self.held) {
                self.carry_out(output, now_us);
            }
            self.carry_out_outputs(now_us);
        }
    }

    fn carry_out(&mut self, output: RoomOutput, now_us: u64) {
        match output {
            RoomOutput::Send { link, packet } => {
                if self.room.runs_sim() {
                    self.shared.metrics.fog_sent_bytes.add(packet.len() as u64);
                }
                let outbox = self
                    .outboxes
                    .get(&link)
                    .filter(|(_, shortcut)| !shortcut.as_ref().is_some_and(|it| it.send(&packet)));
                if let Some(Err(error)) = outbox.map(|(outbox, _)| outbox.try_send(packet)) {
                    self.shared
                        .metrics
                        .slow_readers
                        .add(matches!(error, TrySendError::Full(_)).into());
                    self.outboxes.remove(&link);
                    self.room.disconnect(link, now_us);
                }
            }
            RoomOutput::Close(link) => drop(self.outboxes.remove(&link)),
            RoomOutput::Event(RoomEvent::Reopened) => std::mem::take(&mut self.archive).close(),
            RoomOutput::Event(event) => self.logbook.note(&event),
            RoomOutput::Listing(game) => {
                self.shared.directory.list(self.room.code(), game.map(|it| *it))
            }
            RoomOutput::Ladder(call) => self.call_ladder(*call),
            RoomOutput::Begin(opening) => {
                self.logbook.begin_match();
                self.archive.begin(opening, self.shared.storage.as_ref())
            }
            RoomOutput::Journal(bytes) => self.archive.append(&bytes),
            RoomOutput::Record(entry) => {
                if let Entry::End(_) = entry {
                    self.logbook.end_match();
                }
                self.archive.record(entry);
            }
            RoomOutput::Case(case) => {
                let (shared, RoomHandle(inbox)) = (self.shared.clone(), self.handle());
                self.runtime.spawn(async move {
                    let ruling = shared.referee.rule(case).await.map(Box::new);
                    inbox.send(Input::Ruling(ruling)).await.ok();
                });
            }
            _ => {}
        }
    }

    fn call_ladder(&mut self, call: LadderCall) {
        let (shared, caller) = (self.shared.clone(), self.caller());
        if let LadderCall::Settle(_) = call {
            let settle = async move {
                let Some(ladder) = &shared.ladder else { return true };
                ladder.insist(caller, call).await
            };
            self.settling = Some(self.runtime.spawn(settle));
        } else if !shared.ladder.as_ref().is_some_and(|ladder| ladder.call(caller, call.clone())) {
            tracing::warn!(room = %self.code(), "the ladder is too busy for a call");
            let askers = match call {
                LadderCall::Search(_, members) => {
                    for member in &members {
                        self.room.handle_ladder_news(member.key, LadderNews::Search(Search::Idle));
                    }
                    members.iter().map(|it| it.key).collect()
                }
                LadderCall::Profile(key)
                | LadderCall::Rename(Contender { key, .. })
                | LadderCall::Answer(key, _)
                | LadderCall::Regroup { asker: key, .. }
                | LadderCall::Report { reporter: key, .. } => vec![key],
                _ => Vec::new(),
            };
            for key in askers {
                self.room
                    .handle_ladder_news(key, LadderNews::Notice(LadderError::Busy.to_string()));
            }
        }
    }
}
