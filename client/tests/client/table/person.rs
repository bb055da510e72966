//! One tab: a session, and all that it has shown.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

use ic_client::session::{Command, Failure, Health, Session, TickRecord, Update, Visitor};
use ic_protocol::record::MatchResult;
use ic_protocol::{Roster, SeatId, StateHash, View};

use super::line::{End, Line, Path};

pub(super) type Prepare = Rc<dyn Fn(&mut Visitor)>;

pub(crate) struct Person {
    pub(super) identity: usize,
    pub(super) prepare: Prepare,
    /// `None` during an outage.
    pub(crate) path: Rc<RefCell<Option<Path>>>,
    pub(crate) session: Session<End>,
    line: Rc<RefCell<Weak<RefCell<Line>>>>,
    due_us: u64,
    /// How many connections it has opened.
    pub(crate) dials: Rc<Cell<u32>>,
    /// Each with the time at which it came.
    pub(crate) updates: Vec<(u64, Update)>,
    /// Its screen gets ready for a match.
    pub(crate) loads: bool,
    pub(crate) seat: Option<SeatId>,
    pub(crate) roster: Roster,
    pub(crate) result: Option<MatchResult>,
    pub(crate) failure: Option<Failure>,
    pub(crate) view: View,
    pub(crate) health: Health,
    pub(crate) hashes: BTreeMap<u32, StateHash>,
    /// The ticks that it ran, but for parts of a long catch-up.
    pub(crate) ticks: Vec<TickRecord>,
}

impl Person {
    pub(super) fn new(
        (identity, visitor): (usize, Visitor),
        (path, prepare): (Rc<RefCell<Option<Path>>>, Prepare),
        dialled: Rc<RefCell<Vec<Rc<RefCell<Line>>>>>,
        mut random: fastrand::Rng,
    ) -> Self {
        let (line, dials) = (Rc::new(RefCell::new(Weak::new())), Rc::new(Cell::new(0)));
        let dial = Box::new({
            let (path, latest, dials) = (path.clone(), line.clone(), dials.clone());
            move |_: Option<&_>| {
                dials.update(|count| count + 1);
                let line = Rc::new(RefCell::new(Line::new(path.clone(), &mut random)));
                latest.replace(Rc::downgrade(&line));
                dialled.borrow_mut().push(line.clone());
                End(line)
            }
        });
        Self {
            identity,
            prepare,
            path,
            session: Session::online("7K3M".parse().ok(), visitor, dial),
            line,
            due_us: 0,
            dials,
            updates: Vec::new(),
            loads: true,
            seat: None,
            roster: Roster::default(),
            result: None,
            failure: None,
            view: View::default(),
            health: Health::default(),
            hashes: BTreeMap::new(),
            ticks: Vec::new(),
        }
    }

    pub(super) fn tell(&mut self, command: Command, now_us: u64) {
        self.session.handle(command, now_us);
        self.due_us = 0;
    }

    pub(super) fn next_us(&self) -> u64 {
        let line = self.line.borrow().upgrade().filter(|_| self.due_us < u64::MAX);
        let arrival_us = line.and_then(|line| {
            let line = line.borrow();
            line.down.next_arrival_us().or(line.shows_closed(&line.down).then_some(0))
        });
        self.due_us.min(arrival_us.unwrap_or(u64::MAX))
    }

    pub(super) fn advance(&mut self, now_us: u64) {
        if self.next_us() > now_us {
            return;
        }
        self.due_us = self.session.advance(&|| now_us).unwrap_or(u64::MAX);
        while let Some(update) = self.session.next_update() {
            match &update {
                Update::Load(..) if self.loads => self.tell(Command::Loaded, now_us),
                Update::Seated { seat, .. } => self.seat = *seat,
                Update::Roster(roster) => self.roster = roster.clone(),
                Update::Concluded(result) => self.result = Some(result.clone()),
                Update::Failed(failure) => self.failure = Some(failure.clone()),
                _ => {}
            }
            self.updates.push((now_us, update));
        }
    }

    pub(super) fn look(&mut self) {
        if let Some(mut health) = self.session.take_view(&mut self.view) {
            self.hashes.extend(health.hashes.iter().copied());
            self.ticks.append(&mut health.ticks);
            self.health = health;
        }
    }
}
