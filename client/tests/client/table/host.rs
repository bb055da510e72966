//! What a server does around a room: its journal, its replay and its referee.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

use ic_net::{LadderCall, LinkId, Room, RoomConfig, RoomEvent, RoomOutput};
use ic_protocol::record::Entry;
use ic_protocol::referee::Ruling;
use ic_protocol::{MatchSetup, Secret};
use ic_replay::{Origin, RecordedBy, Recorder};

use super::line::Line;

/// A mistake to make on purpose, to show that it would be found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bug {
    /// The journal is written in the background, so a crash loses its end.
    LateJournal,
    /// The referee finds everybody right.
    LenientReferee,
}

pub(crate) struct Host {
    /// `None` while the server is down.
    pub(crate) room: Option<Room>,
    configure: fn(&mut RoomConfig),
    random: fastrand::Rng,
    started_us: u64,
    lines: BTreeMap<LinkId, Rc<RefCell<Line>>>,
    links_made: u64,
    /// The referee's answer, and when it will be ready.
    ruling: Option<(u64, Option<Ruling>)>,
    recorder: Option<Recorder>,
    /// The server dies after this many more of the room's outputs.
    fuse: Option<u32>,
    pub(crate) bug: Option<Bug>,
    pub(crate) is_referee_broken: bool,
    pub(crate) cases: u32,
    pub(crate) module: Vec<u8>,
    pub(crate) journal: Vec<u8>,
    pub(crate) replay: Vec<u8>,
    pub(crate) setup: Option<MatchSetup>,
    pub(crate) entries: Vec<Entry>,
    pub(crate) events: Vec<RoomEvent>,
    pub(crate) ladder_calls: Vec<LadderCall>,
    /// If it is set, every packet that the room sends, with its time.
    pub(crate) tap: Option<Vec<(u64, LinkId, Vec<u8>)>>,
    /// If it is set, the room is driven as a server drives it, and this is told how long each step took.
    pub(crate) meter: Option<fn(Duration)>,
}

impl Host {
    pub(super) fn new(random: fastrand::Rng, configure: fn(&mut RoomConfig)) -> Self {
        let mut host = Self {
            room: None,
            configure,
            random,
            started_us: 0,
            lines: BTreeMap::new(),
            links_made: 0,
            ruling: None,
            recorder: None,
            fuse: None,
            bug: None,
            is_referee_broken: false,
            cases: 0,
            module: ic_protocol::bytes::deflate(b"Never run, since the sim is this build's"),
            journal: Vec::new(),
            replay: Vec::new(),
            setup: None,
            entries: Vec::new(),
            events: Vec::new(),
            ladder_calls: Vec::new(),
            tap: None,
            meter: None,
        };
        host.room = Some(Room::new(host.config()));
        host
    }

    pub(crate) fn is_up(&self) -> bool {
        self.room.is_some()
    }

    /// As `kill -9` would, in the middle of whatever it is doing.
    pub(crate) fn kill(&mut self) {
        self.fuse = Some(self.random.u32(..40));
    }

    pub(crate) fn fail_to_save(&mut self) {
        self.room.iter_mut().for_each(Room::handle_storage_failure);
    }

    pub(crate) fn restart(&mut self, now_us: u64) {
        self.die();
        let (room, sound_bytes) = Room::recover(self.config(), &self.journal).unwrap();
        self.journal.truncate(sound_bytes);
        (self.room, self.started_us) = (Some(room), now_us);
    }

    fn config(&mut self) -> RoomConfig {
        let secret = std::array::from_fn(|_| self.random.u8(..));
        let mut config = RoomConfig::new("7K3M".parse().unwrap(), ic_sim::SIM_ID, secret);
        config.has_referee = true;
        (self.configure)(&mut config);
        config
    }

    fn die(&mut self) {
        if self.room.take().is_some() && self.bug == Some(Bug::LateJournal) {
            self.journal.truncate(self.journal.len() * 19 / 20);
        }
        (self.ruling, self.fuse) = (None, None);
        std::mem::take(&mut self.lines)
            .values()
            .for_each(|line| line.borrow_mut().is_closed = true);
    }

    pub(super) fn next_us(&self) -> u64 {
        let arrivals = self.lines.values().filter_map(|line| line.borrow().up.next_arrival_us());
        let due_us = self.room.as_ref().and_then(Room::next_deadline_us);
        let due_us = due_us.map(|due_us| due_us + self.started_us);
        arrivals.chain(due_us).chain(self.ruling.as_ref().map(|it| it.0)).min().unwrap_or(u64::MAX)
    }

    pub(super) fn serve(&mut self, dialled: Vec<Rc<RefCell<Line>>>, now_us: u64) {
        let room_us = now_us - self.started_us;
        let Some(room) = &mut self.room else {
            return dialled.iter().for_each(|line| line.borrow_mut().is_closed = true);
        };
        for line in dialled {
            self.links_made += 1;
            self.lines.insert(LinkId(self.links_made), line);
            room.connect(LinkId(self.links_made), room_us);
        }
        for (&link, line) in &self.lines {
            let line = &mut *line.borrow_mut();
            while let Some(packet) = line.up.receive(now_us) {
                let started = Instant::now();
                room.handle_packet(link, &packet, line.is_socket, room_us);
                if let Some(meter) = self.meter {
                    room.handle_time(room_us);
                    room.next_deadline_us();
                    meter(started.elapsed());
                }
            }
            if line.shows_closed(&line.up) {
                room.disconnect(link, room_us);
            }
        }
        if let Some((_, ruling)) = self.ruling.take_if(|(due_us, _)| *due_us <= now_us) {
            room.handle_ruling(ruling, room_us);
        }
        let started = Instant::now();
        room.handle_time(room_us);
        self.meter.inspect(|meter| meter(started.elapsed()));
        while let Some(output) = self.room.as_mut().and_then(Room::poll_output) {
            self.fuse = self.fuse.map(|fuse| fuse.saturating_sub(1));
            match (output, self.fuse) {
                (RoomOutput::Journal(bytes), Some(0)) => {
                    self.journal.extend(&bytes[..self.random.usize(..bytes.len())]);
                    self.die();
                }
                (_, Some(0)) => self.die(),
                (output, _) => self.carry_out(output, now_us),
            }
        }
    }

    fn carry_out(&mut self, output: RoomOutput, now_us: u64) {
        match output {
            RoomOutput::Send { link, packet } => {
                self.tap.iter_mut().for_each(|tap| tap.push((now_us, link, packet.clone())));
                self.lines
                    .get(&link)
                    .inspect(|line| line.borrow_mut().send(false, &packet, now_us));
            }
            RoomOutput::Close(link) => {
                self.lines.remove(&link).inspect(|line| line.borrow_mut().is_closed = true);
            }
            RoomOutput::Event(event) => {
                if event == RoomEvent::Reopened {
                    self.journal.clear();
                }
                self.events.push(event);
            }
            RoomOutput::Ladder(call) => self.ladder_calls.push(*call),
            RoomOutput::Listing(_) => {}
            RoomOutput::Journal(bytes) => self.journal.extend(bytes),
            RoomOutput::Begin(opening) => {
                self.setup = Some(opening.setup.clone());
                let mut origin =
                    Origin::new(&Secret([200; 32]), RecordedBy::Server, ic_sim::SIM_ID);
                origin.map_name = "Map".into();
                origin.map_text = ic_sim::map_text(&opening.setup.map).unwrap();
                let recorder = self.recorder.insert(Recorder::begin(&opening, &origin));
                recorder.add_module(&self.module);
                (self.replay, self.entries) = (recorder.take_bytes(), Vec::new());
            }
            RoomOutput::Record(entry) => {
                let recorder = self.recorder.as_mut().unwrap();
                recorder.record(&entry);
                self.replay.extend(recorder.take_bytes());
                self.entries.push(entry);
            }
            RoomOutput::Case(case) => {
                let mut ruling = ic_sim::rule(&case).unwrap();
                if self.bug == Some(Bug::LenientReferee) {
                    (ruling.hashes, ruling.sync_hashes) = Default::default();
                }
                let due_us = now_us + self.random.u64(1_000..1_500_000);
                assert!(
                    self.ruling
                        .replace((due_us, (!self.is_referee_broken).then_some(ruling)))
                        .is_none()
                );
                self.cases += 1;
            }
            _ => {}
        }
    }
}
