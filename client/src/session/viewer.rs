//! Plays a replay: forwards at any speed, and to any tick.

use ic_protocol::record::Note;
use ic_protocol::{PlayerId, View};
use ic_replay::{Playhead, Replay, ReplayError};

use super::{Command, Failure, Health, Playback, SLICE_US, Shared, Update};
use crate::replays::{LoadModule, open_sim};

/// At high speeds, ticks run in batches, since a screen could not show each.
const MIN_STEP_US: u64 = 16_000;
/// A sim that cannot keep the speed up falls no further behind than this.
const MAX_ARREARS_US: u64 = 100_000;
/// A pause of the match's goes by this many times as fast.
const PAUSE_HASTE: u64 = 10;
/// A seek shows its progress only if it takes longer than this.
const SEEK_PROGRESS_US: u64 = 1_000_000;

pub(super) struct Viewer {
    replay: Replay,
    playhead: Playhead,
    followed: PlayerId,
    playback: Playback,
    is_loaded: bool,
    /// When the next tick is due, or during a seek the next view.
    due_us: u64,
    needs_view: bool,
    has_failed: bool,
    is_in_pause: bool,
}

impl From<ReplayError> for Failure {
    fn from(error: ReplayError) -> Self {
        Self::BadReplay(error.to_string())
    }
}

impl Viewer {
    pub(super) fn open(
        bytes: Vec<u8>,
        load: LoadModule,
        shared: &mut Shared,
    ) -> Result<Self, Failure> {
        let replay = Replay::read(bytes)?;
        let playhead = Playhead::start(&replay, open_sim(&replay, load)?)?;
        let summary = Box::new(replay.summary().clone());
        shared.updates.push_back(Update::Replay(summary, replay.notes().to_vec()));
        shared
            .updates
            .push_back(Update::Load(Box::new(playhead.info().clone()), PlayerId::NEUTRAL));
        shared.updates.extend(replay.flaw().map(|flaw| Update::Notice(flaw.to_string())));
        Ok(Self {
            replay,
            playhead,
            followed: PlayerId::NEUTRAL,
            playback: Playback { speed_quarters: 4, is_paused: false, target_tick: None },
            is_loaded: false,
            due_us: 0,
            needs_view: true,
            has_failed: false,
            is_in_pause: false,
        })
    }

    pub(super) fn handle(&mut self, command: &Command, now_us: u64) {
        let seats = self.playhead.info().setup.players.len();
        match *command {
            Command::Loaded => self.is_loaded = true,
            Command::Follow(seat) if seat.index() < seats || seat == PlayerId::NEUTRAL => {
                self.followed = seat
            }
            Command::Seek(tick) => {
                self.playback.target_tick = Some(tick.min(self.replay.summary().ticks))
            }
            Command::Pause(is_paused) => {
                self.playback.is_paused = is_paused;
                if !is_paused && self.playhead.tick() == self.replay.summary().ticks {
                    self.playback.target_tick.get_or_insert(0);
                }
            }
            Command::Speed(quarters) => self.playback.speed_quarters = quarters.clamp(1, 64),
            _ => return,
        }
        let is_seeking = self.playback.target_tick.is_some();
        self.needs_view = !is_seeking;
        self.due_us = now_us + if is_seeking { SEEK_PROGRESS_US } else { self.tick_us() };
    }

    pub(super) fn advance(&mut self, shared: &mut Shared, clock: &dyn Fn() -> u64) -> Option<u64> {
        if self.has_failed {
            return None;
        }
        let advanced = match self.playback.target_tick {
            Some(tick) => self.seek(tick, clock),
            None => self.play(shared, clock),
        };
        advanced.unwrap_or_else(|error| self.fail(error, shared))
    }

    pub(super) fn take_view(&mut self, view: &mut View, shared: &mut Shared) -> Option<Health> {
        if self.has_failed || !std::mem::take(&mut self.needs_view) {
            return None;
        }
        self.look(view).map_or_else(|error| self.fail(error, shared), Some)
    }

    fn fail<T>(&mut self, error: ReplayError, shared: &mut Shared) -> Option<T> {
        self.has_failed = true;
        shared.updates.push_back(Update::Failed(error.into()));
        None
    }

    fn seek(&mut self, tick: u32, clock: &dyn Fn() -> u64) -> Result<Option<u64>, ReplayError> {
        let until_us = clock() + 4 * SLICE_US;
        self.playhead.jump_towards(&self.replay, tick)?;
        while self.playhead.tick() < tick && clock() < until_us {
            self.playhead.step(&self.replay, None)?;
        }
        let now_us = clock();
        if self.playhead.tick() == tick {
            (self.playback.target_tick, self.needs_view) = (None, true);
            self.due_us = now_us + self.tick_us();
        } else if now_us >= self.due_us {
            (self.needs_view, self.due_us) = (true, now_us + SEEK_PROGRESS_US / 4);
        }
        Ok(Some(now_us))
    }

    fn play(
        &mut self,
        shared: &mut Shared,
        clock: &dyn Fn() -> u64,
    ) -> Result<Option<u64>, ReplayError> {
        if self.playback.is_paused || !self.is_loaded {
            return Ok(None);
        }
        let (started_us, first_tick) = (clock(), self.playhead.tick());
        self.due_us = self.due_us.max(started_us.saturating_sub(MAX_ARREARS_US));
        while self.due_us <= started_us
            && clock() - started_us <= SLICE_US
            && !self.playback.is_paused
        {
            self.playback.is_paused = !self.playhead.step(&self.replay, Some(self.followed))?;
            (self.due_us, self.needs_view) = (self.due_us + self.tick_us(), true);
        }
        let passed = first_tick..self.playhead.tick();
        for (_, note) in
            self.replay.notes().iter().filter(|(tick, _)| passed.contains(tick)).take(8)
        {
            if let Note::Chat(line) = note {
                shared.updates.push_back(Update::Chat(line.clone()));
            }
        }
        Ok(Some(self.due_us.max(started_us + MIN_STEP_US)))
    }

    fn look(&mut self, view: &mut View) -> Result<Health, ReplayError> {
        *view = self.playhead.view(self.followed)?;
        self.is_in_pause = view.council.pause.is_some_and(|pause| !pause.is_counting_down);
        let mut health = Health { playback: Some(self.playback), ..Health::default() };
        if self.playback.is_paused {
            health.hashes.push((view.tick, self.playhead.state_hash()?));
        }
        Ok(health)
    }

    fn tick_us(&self) -> u64 {
        u64::from(self.replay.summary().header.tick_us) * 4
            / u64::from(self.playback.speed_quarters)
            / if self.is_in_pause { PAUSE_HASTE } else { 1 }
    }
}
