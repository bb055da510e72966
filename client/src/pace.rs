//! Trades looks for frame rate on slow devices.

use crate::profile::Graphics;

/// Slower than a display that is capped at 30 frames a second to save its battery.
const SLOW_FRAME_S: f64 = 0.038;
const QUICK_FRAME_S: f64 = 0.019;
const WINDOW_S: f64 = 1.5;
/// A longer gap is a hidden tab, and says nothing of the device.
const MAX_FRAME_S: f64 = 1.0;

/// How much to draw.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Detail {
    /// The share of the display's pixels along each side.
    pub scale: f32,
    /// Shadows and anti-aliasing are on.
    pub is_rich: bool,
}

const STEPS: [Detail; 6] = [
    Detail { scale: 1.0, is_rich: true },
    Detail { scale: 0.8, is_rich: true },
    Detail { scale: 1.0, is_rich: false },
    Detail { scale: 0.8, is_rich: false },
    Detail { scale: 0.65, is_rich: false },
    Detail { scale: 0.5, is_rich: false },
];
const FIRST_PLAIN_STEP: usize = 2;

/// Chooses a [`Detail`] from the times between frames.
#[derive(Clone, Debug)]
pub struct Pace {
    step: usize,
    best_step: usize,
    worst_step: usize,
    window_s: f64,
    window_frames: u32,
    quick_windows: u32,
    /// Doubles with each step down, so that a device on the edge settles.
    patience_windows: u32,
}

impl Pace {
    /// Starts at the best and falls as far as it must.
    pub fn automatic() -> Self {
        Self::between(0, STEPS.len() - 1)
    }

    /// Never draws shadows, and still lowers the scale if it must.
    pub fn plain() -> Self {
        Self::between(FIRST_PLAIN_STEP, STEPS.len() - 1)
    }

    /// Draws everything, however slowly.
    pub fn rich() -> Self {
        Self::between(0, 0)
    }

    /// What a player's choice comes to, on a GPU that may be the CPU.
    pub fn chosen(graphics: Graphics, is_software: bool) -> Self {
        match graphics {
            Graphics::Automatic if !is_software => Self::automatic(),
            Graphics::High => Self::rich(),
            _ => Self::plain(),
        }
    }

    fn between(best_step: usize, worst_step: usize) -> Self {
        Self {
            step: best_step,
            best_step,
            worst_step,
            window_s: 0.0,
            window_frames: 0,
            quick_windows: 0,
            patience_windows: 2,
        }
    }

    /// What to draw now.
    pub fn detail(&self) -> Detail {
        STEPS[self.step]
    }

    /// Takes the time since the last frame.
    pub fn observe(&mut self, frame_s: f64) {
        if frame_s > MAX_FRAME_S {
            return;
        }
        self.window_s += frame_s;
        self.window_frames += 1;
        if self.window_s < WINDOW_S {
            return;
        }
        let mean_s = self.window_s / f64::from(self.window_frames);
        (self.window_s, self.window_frames) = (0.0, 0);
        self.quick_windows = if mean_s < QUICK_FRAME_S { self.quick_windows + 1 } else { 0 };
        if mean_s > SLOW_FRAME_S && self.step < self.worst_step {
            self.step += 1;
            self.patience_windows = self.patience_windows.saturating_mul(2);
        } else if self.quick_windows >= self.patience_windows && self.step > self.best_step {
            self.step -= 1;
            self.quick_windows = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How often the detail changes in ten minutes, and where it ends.
    fn run(mut pace: Pace, frame_s: impl Fn(Detail) -> f64) -> (u32, Detail) {
        let (mut elapsed_s, mut changes) = (0.0, 0);
        while elapsed_s < 600.0 {
            let before = pace.detail();
            elapsed_s += frame_s(before);
            pace.observe(frame_s(before));
            changes += u32::from(pace.detail() != before);
        }
        (changes, pace.detail())
    }

    #[test]
    fn a_slow_device_falls_until_it_copes() {
        let cost = |detail: Detail| f64::from(detail.scale).powi(2) * 0.08;
        assert_eq!(run(Pace::automatic(), cost).1, STEPS[4]);
        assert_eq!(run(Pace::rich(), cost), (0, STEPS[0]));
    }

    #[test]
    fn a_capped_display_keeps_its_looks() {
        assert_eq!(run(Pace::automatic(), |_| 1.0 / 30.0), (0, STEPS[0]));
    }

    #[test]
    fn a_device_on_the_edge_stops_flickering() {
        let cost = |detail| if detail == STEPS[0] { 0.05 } else { 1.0 / 60.0 };
        assert!(run(Pace::automatic(), cost).0 < 16);
    }
}
