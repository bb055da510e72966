//! Runs a session on a thread of its own, from packets and deadlines and never from frames.

use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Wake, Waker};
use std::thread::{self, JoinHandle, Thread};
use std::time::{Duration, Instant};

use eframe::egui::Context;
use ic_client::netgraph::GRAPH_TICKS;
use ic_client::session::{Command, Health, Session, Update};
use ic_protocol::{Transport, View};

use crate::storage::{Library, Writer};

/// Hours of chat, for a window that the system has stopped running.
const MAX_WAITING_UPDATES: usize = 4_096;
/// Events that wait for a window which is taking no views. The oldest matter least.
const MAX_WAITING_EVENTS: usize = 2_048;

pub(super) type AnySession = Session<Box<dyn Transport>>;
type Latest = Mutex<Option<(View, Health)>>;

enum Request {
    /// With the time at which the player gave it.
    Command(Command, Instant),
    Leave {
        gives_up: bool,
    },
}

/// The window's end.
pub(super) struct Runner {
    requests: Sender<Request>,
    updates: Receiver<Update>,
    latest: Arc<Latest>,
    thread: JoinHandle<()>,
}

struct Unpark(Thread);

impl Wake for Unpark {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}

impl Runner {
    /// `open` is given what wakes the thread.
    pub(super) fn start(
        context: Context,
        library: Library,
        open: impl FnOnce(Waker) -> AnySession + Send + 'static,
    ) -> Self {
        let (requests, updates) = (channel(), sync_channel(MAX_WAITING_UPDATES));
        let latest = Arc::<Latest>::default();
        let (shown, complaints) = (latest.clone(), updates.0.clone());
        let thread = thread::spawn(move || {
            let complain = move |text| _ = complaints.try_send(Update::Notice(text));
            let mut driver = Driver {
                session: open(Arc::new(Unpark(thread::current())).into()),
                writer: Writer::start(library, complain),
                updates: updates.0,
                latest: shown,
                context,
            };
            driver.run(&requests.1);
            driver.writer.finish();
        });
        Self { requests: requests.0, updates: updates.1, latest, thread }
    }

    pub(super) fn send(&self, command: Command) {
        self.requests.send(Request::Command(command, Instant::now())).ok();
        self.thread.thread().unpark();
    }

    /// A recording comes without its bytes, which go to the library.
    pub(super) fn next_update(&self) -> Option<Update> {
        self.updates.try_recv().ok()
    }

    pub(super) fn take_view(&self) -> Option<(View, Health)> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    /// The thread ends only when it is asked to, or by a panic.
    pub(super) fn has_crashed(&self) -> bool {
        self.thread.is_finished()
    }

    /// Without giving up, the way back into the match stays open.
    pub(super) fn leave(self, gives_up: bool) -> JoinHandle<()> {
        self.requests.send(Request::Leave { gives_up }).ok();
        self.thread.thread().unpark();
        self.thread
    }
}

struct Driver {
    session: AnySession,
    writer: Writer,
    updates: SyncSender<Update>,
    latest: Arc<Latest>,
    context: Context,
}

impl Driver {
    fn run(&mut self, requests: &Receiver<Request>) {
        let started = Instant::now();
        let at_us = |moment: Instant| moment.saturating_duration_since(started).as_micros() as u64;
        let clock = || at_us(Instant::now());
        loop {
            for request in requests.try_iter() {
                match request {
                    Request::Command(command, given) => self.session.handle(command, at_us(given)),
                    Request::Leave { gives_up } => {
                        if gives_up {
                            self.session.leave(clock());
                        }
                        return self.pass_on_updates();
                    }
                }
            }
            let deadline_us = self.session.advance(&clock);
            self.pass_on_updates();
            self.pass_on_view();
            // A replay's sim can fail as it makes a view.
            self.pass_on_updates();
            match deadline_us.filter(|&due_us| due_us < u64::MAX) {
                Some(due_us) => {
                    thread::park_timeout(Duration::from_micros(due_us.saturating_sub(clock())))
                }
                None => thread::park(),
            }
        }
    }

    fn pass_on_updates(&mut self) {
        while let Some(mut update) = self.session.next_update() {
            if let Update::Recorded(bytes, summary) = &mut update {
                let is_first = bytes.len() == summary.bytes as usize;
                self.writer.add(std::mem::take(bytes), summary.clone());
                if !is_first && summary.result.is_none() {
                    continue;
                }
            }
            self.updates.try_send(update).ok();
            self.context.request_repaint();
        }
    }

    /// A window that is busy gets the latest view, with the events of those that it missed.
    fn pass_on_view(&mut self) {
        let mut view = View::default();
        let Some(mut health) = self.session.take_view(&mut view) else { return };
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((missed, missed_health)) = latest.take() {
            prepend(missed.events, &mut view.events, MAX_WAITING_EVENTS);
            prepend(missed_health.ticks, &mut health.ticks, GRAPH_TICKS as usize);
        }
        *latest = Some((view, health));
        drop(latest);
        self.context.request_repaint();
    }
}

fn prepend<T>(mut older: Vec<T>, newer: &mut Vec<T>, limit: usize) {
    older.append(newer);
    older.drain(..older.len().saturating_sub(limit));
    *newer = older;
}
