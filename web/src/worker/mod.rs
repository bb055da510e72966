//! Drives a session from packets and timers, never from animation frames, which a hidden tab does
//! not get.

mod channel;
mod module;
mod socket;

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use ic_client::address::{host_route, room_route};
use ic_client::headless;
use ic_client::replays::Recording;
use ic_client::screens::Destination;
use ic_client::session::{Command, Session, Visitor};
use ic_net::{Entropy, Following, Guest, Identity, Rendezvous, TwoPaths};
use ic_protocol::{Invite, MatchId, View};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent, Performance};

use crate::bridge::{self, ToPage, ToWorker, Visit};
use channel::Channel;
use socket::Socket;

/// A busy or frozen page is sent no more than this, and then gets the latest view, not a backlog.
const MAX_VIEWS_IN_FLIGHT: u32 = 2;
const MAX_CLICK_AGE_US: u64 = 100_000;

type Paths = TwoPaths<Following<Socket>, Channel>;

thread_local! {
    static WORKER: RefCell<Worker> = RefCell::new(Worker::new());
    /// The page's messages that the worker has yet to handle. It holds more than one only while a
    /// call into the browser lasts.
    static INBOX: RefCell<VecDeque<Vec<u8>>> = const { RefCell::new(VecDeque::new()) };
    static IS_ADVANCE_DUE: Cell<bool> = const { Cell::new(false) };
}

struct Worker {
    scope: DedicatedWorkerGlobalScope,
    performance: Performance,
    visit: Visit,
    session: Option<Session<Paths>>,
    view: View,
    view_bytes: Vec<u8>,
    views_in_flight: u32,
    is_replay: bool,
    is_about_to_advance: bool,
    timer: Option<i32>,
    on_timer: Closure<dyn Fn()>,
}

/// Makes this worker answer the page.
pub fn run() {
    std::panic::set_hook(Box::new(|panic| web_sys::console::error_1(&panic.to_string().into())));
    let on_message = Closure::<dyn Fn(MessageEvent)>::new(|event| {
        INBOX.with_borrow_mut(|inbox| inbox.extend(bridge::bytes_of(&event)));
        work();
    });
    let on_message = on_message.into_js_value();
    WORKER.with_borrow(|worker| worker.scope.set_onmessage(Some(on_message.unchecked_ref())));
}

fn advance() {
    IS_ADVANCE_DUE.set(true);
    work();
}

/// Does all that is due. Older WebKit runs timers and event handlers inside `WebSocket.send`, so
/// this can be called while it is running. The outer call then does the new work too.
fn work() {
    WORKER.with(|worker| {
        let Ok(mut worker) = worker.try_borrow_mut() else { return };
        loop {
            if let Some(bytes) = INBOX.with_borrow_mut(VecDeque::pop_front) {
                if let Ok((message, file)) = postcard::take_from_bytes(&bytes) {
                    worker.handle(message, file);
                    worker.advance_soon();
                }
            } else if IS_ADVANCE_DUE.take() {
                worker.advance();
            } else {
                return;
            }
        }
    });
}

fn now_us(performance: &Performance) -> u64 {
    (performance.now() * 1_000.0) as u64
}

impl Worker {
    fn new() -> Self {
        let scope: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
        Self {
            performance: scope.performance().expect("every worker has a clock"),
            scope,
            visit: 0,
            session: None,
            view: View::default(),
            view_bytes: Vec::new(),
            views_in_flight: 0,
            is_replay: false,
            is_about_to_advance: false,
            timer: None,
            on_timer: Closure::new(advance),
        }
    }

    fn handle(&mut self, message: ToWorker, file: &[u8]) {
        match message {
            ToWorker::Open {
                visit,
                destination,
                name,
                secret,
                entropy,
                sockets_url,
                now_unix_s,
            } => {
                (self.visit, self.is_replay) =
                    (visit, matches!(destination, Destination::Replay(..)));
                let mut entropy = Entropy::new(entropy);
                let (seed, match_id) =
                    (u64::from_le_bytes(entropy.draw()), MatchId(entropy.draw()));
                let recording = Recording::new(secret, match_id, now_unix_s, Vec::new());
                let mut visitor =
                    Visitor::new(Guest::new(Identity::from_secret(&secret.0), name, entropy))
                        .bound_for(&destination);
                visitor.recording = Some(recording.clone());
                self.session = Some(match destination {
                    Destination::Solo => Session::solo(&visitor.guest.name, seed, recording),
                    Destination::Resume(_) => Session::resume_solo(file.to_vec(), &secret),
                    Destination::Replay(..) => Session::replay(file.to_vec(), module::load),
                    Destination::Brawl(units) => Session::exhibition(&headless::brawl_setup(units)),
                    Destination::Host => host(visitor, sockets_url),
                    room => join(room.invite(), visitor, sockets_url),
                });
            }
            ToWorker::Command(command) => {
                if let Some(session) = &mut self.session {
                    session.handle(command, now_us(&self.performance));
                }
            }
            ToWorker::Order { order, clicked_ms } => {
                let now_us = now_us(&self.performance);
                let clicked_us = ((clicked_ms - self.performance.time_origin()) * 1_000.0) as u64;
                // After a sleep, the two threads' clocks may no longer agree.
                let is_likely =
                    (now_us.saturating_sub(MAX_CLICK_AGE_US)..now_us).contains(&clicked_us);
                if let Some(session) = &mut self.session {
                    session
                        .handle(Command::Order(order), if is_likely { clicked_us } else { now_us });
                }
            }
            ToWorker::ViewTaken => self.views_in_flight = self.views_in_flight.saturating_sub(1),
            ToWorker::Leave { gives_up } => {
                if let Some(session) = self.session.as_mut().filter(|_| gives_up) {
                    session.leave(now_us(&self.performance));
                }
                self.post_updates();
                self.session = None;
            }
            ToWorker::Ping => post(&self.scope, &ToPage::Pong, &[]),
            ToWorker::Simulate(bots) => self.answer(bots.run()),
            ToWorker::TimeBrawl(units) => {
                self.answer(headless::time_brawl(units, &|| now_us(&self.performance)));
            }
        }
    }

    fn answer(&self, result: Result<impl serde::Serialize, impl ToString>) {
        let json = result.map_err(|error| error.to_string());
        let json =
            json.and_then(|it| serde_json::to_string(&it).map_err(|error| error.to_string()));
        post(&self.scope, &ToPage::Answer(json), &[]);
    }

    fn post_updates(&mut self) {
        while let Some(update) = self.session.as_mut().and_then(Session::next_update) {
            post(&self.scope, &ToPage::Update(self.visit, update), &[]);
        }
    }

    /// An order leaves at once. A replay first reads every waiting command, since a drag of its seek
    /// bar makes them faster than it could follow them.
    fn advance_soon(&mut self) {
        if !self.is_replay {
            self.advance();
        } else if !std::mem::replace(&mut self.is_about_to_advance, true) {
            self.set_timer(Some(0));
        }
    }

    fn advance(&mut self) {
        self.is_about_to_advance = false;
        let clock = || now_us(&self.performance);
        let deadline_us = self.session.as_mut().and_then(|session| session.advance(&clock));
        self.post_updates();
        if self.views_in_flight < MAX_VIEWS_IN_FLIGHT
            && let Some(session) = &mut self.session
            && let Some(health) = session.take_view(&mut self.view)
        {
            self.view_bytes.clear();
            self.view.encode(&mut self.view_bytes);
            let memory_bytes = bridge::memory_bytes();
            let message = ToPage::View { visit: self.visit, health, memory_bytes };
            post(&self.scope, &message, &self.view_bytes);
            self.views_in_flight += 1;
        }
        // A replay's sim can fail as it makes a view.
        self.post_updates();
        self.set_timer(deadline_us);
    }

    fn set_timer(&mut self, deadline_us: Option<u64>) {
        if let Some(timer) = self.timer.take() {
            self.scope.clear_timeout_with_handle(timer);
        }
        self.timer = deadline_us.and_then(|deadline_us| {
            let wait_ms = deadline_us.saturating_sub(now_us(&self.performance)).div_ceil(1_000);
            let callback = self.on_timer.as_ref().unchecked_ref();
            self.scope
                .set_timeout_with_callback_and_timeout_and_arguments_0(callback, wait_ms as i32)
                .ok()
        });
    }
}

fn join(invite: Option<&Invite>, visitor: Visitor, sockets_url: String) -> Session<Paths> {
    let is_ranked = visitor.gathers;
    let dial = Box::new(move |code: Option<&_>| {
        let route = room_route(code, is_ranked);
        let socket =
            Following::new(&format!("{sockets_url}{route}"), |url| Socket::open(url, advance));
        TwoPaths::new(socket, Channel::new(advance))
    });
    Session::online(invite.map(|invite| invite.code.clone()), visitor, dial)
}

fn host(mut visitor: Visitor, sockets_url: String) -> Session<Paths> {
    let dial = move || Socket::open(&format!("{sockets_url}{}", host_route()), advance);
    let entrance = Rendezvous::new(dial, || Channel::new(advance), visitor.guest.draw());
    Session::host(visitor, Box::new(entrance))
}

fn post(scope: &DedicatedWorkerGlobalScope, message: &ToPage, tail: &[u8]) {
    let (buffer, transfer) = bridge::pack(message, tail);
    scope
        .post_message_with_transfer(&buffer, &transfer)
        .expect("a fresh buffer can be transferred");
}
