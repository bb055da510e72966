//! Where to show an entity between the updates that a large battle leaves it.

use ic_protocol::{Activity, CELL, WorldPos};

/// No unit covers more in a tick. Anything that has is put in its new place, not slid there.
const MAX_SPEED: i32 = 256;
/// A guess runs ahead for this long, and this far, at most.
const MAX_GUESS_TICKS: u32 = 30;
const MAX_GUESS: i32 = 2 * CELL;

/// A wrong guess loses a third of its error in a tick and this much more, so none outlasts ten.
const MIN_CORRECTION: i32 = CELL / 32;

#[derive(Clone, Copy)]
pub(super) struct Track {
    heard: [i32; 2],
    pub(super) heard_tick: u32,
    /// The way from the position before, and the ticks that it took.
    stride: [i32; 2],
    stride_ticks: u32,
    /// How far a wrong guess has left it from the present one. It dies away.
    error: [i32; 2],
    /// Where it was last shown and when, if that was not where it had been heard to be.
    guessed: Option<([i32; 2], u32)>,
}

impl Track {
    pub(super) fn new(position: WorldPos, tick: u32) -> Self {
        let heard = [position.x, position.y];
        Self {
            heard,
            heard_tick: tick,
            stride: [0; 2],
            stride_ticks: 1,
            error: [0; 2],
            guessed: None,
        }
    }

    pub(super) fn hear(&mut self, position: WorldPos, tick: u32) {
        let Some(stride_ticks @ 1..) = tick.checked_sub(self.heard_tick) else { return };
        let stride = [position.x - self.heard[0], position.y - self.heard[1]];
        let stride_ticks = stride_ticks.min(u16::MAX.into());
        if stride.iter().any(|way| way.abs() > MAX_SPEED * stride_ticks as i32) {
            return *self = Self::new(position, tick);
        }
        *self = Self { stride, stride_ticks, guessed: self.guessed, ..Self::new(position, tick) };
        if let Some((shown, shown_tick)) = self.guessed {
            let back = i64::from(shown_tick) - i64::from(tick);
            self.error =
                [0, 1].map(|axis| shown[axis] - self.heard[axis] - self.travel(axis, back));
        }
    }

    pub(super) fn is_moving(&self, activity: Activity) -> bool {
        activity == Activity::Moving && self.stride != [0; 2]
    }

    /// Call it once for each view. A guess may lie off the map.
    pub(super) fn show(&mut self, activity: Activity, tick: u32) -> WorldPos {
        let age_ticks = tick.saturating_sub(self.heard_tick).min(MAX_GUESS_TICKS);
        let age_ticks = if self.is_moving(activity) { age_ticks } else { 0 };
        self.error =
            self.error.map(|error| error.signum() * (error.abs() * 2 / 3 - MIN_CORRECTION).max(0));
        let shown = [0, 1]
            .map(|axis| self.heard[axis] + self.travel(axis, age_ticks.into()) + self.error[axis]);
        self.guessed = (shown != self.heard).then_some((shown, tick));
        WorldPos { x: shown[0], y: shown[1] }
    }

    fn travel(&self, axis: usize, ticks: i64) -> i32 {
        let way = i64::from(self.stride[axis]) * ticks / i64::from(self.stride_ticks);
        way.clamp((-MAX_GUESS).into(), MAX_GUESS.into()) as i32
    }
}
