//! Trades looks for frame rate on slow devices.

use crate::profile::Graphics;

/// Slower than a display that is capped at 30 frames a second to save its battery.
const SLOW_FRAME_S: f64 = 0.038;
const QUICK_FRAME_S: f64 = 0.019;
const WINDOW_S: f64 = 1.5;
/// A longer gap is a hidden tab, and says nothing of the device.
const MAX_FRAME_S: f64 = 1.0;

/// Finer pixels than these cost far more than they show.
const MAX_PIXEL_RATIO: f32 = 2.0;
/// How often to paint the minimap.
pub const MINIMAP_INTERVAL_S: f64 = 0.2;

/// How much to draw.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Detail {
    /// The share of the display's pixels along each side.
    pub scale: f32,
    /// Shadows and anti-aliasing are on.
    pub is_rich: bool,
}

impl Detail {
    /// The pixels to draw for a viewport, on a GPU whose textures have at most `limit_px` to a side.
    pub fn size_px(self, viewport: [f32; 2], pixel_ratio: f32, limit_px: u32) -> [u32; 2] {
        let (wanted, limit_px) = (
            viewport.map(|side| side * pixel_ratio.min(MAX_PIXEL_RATIO) * self.scale),
            limit_px as f32,
        );
        let shrink = (limit_px / wanted[0].max(wanted[1])).min(1.0);
        wanted.map(|side| (side * shrink).round().clamp(1.0, limit_px) as u32)
    }
}

/// Counts the frames that are drawn.
#[derive(Clone, Copy, Debug)]
pub struct FrameCounter {
    since_s: f64,
    frames: u16,
}

impl FrameCounter {
    /// One that counts from now on.
    pub fn new(now_s: f64) -> Self {
        Self { since_s: now_s, frames: 0 }
    }

    /// Counts one. Gives the frame rate, once a second.
    pub fn count(&mut self, now_s: f64) -> Option<u16> {
        self.frames = self.frames.saturating_add(1);
        let Self { since_s, frames } =
            (now_s - self.since_s >= 1.0).then(|| std::mem::replace(self, Self::new(now_s)))?;
        Some((f64::from(frames) / (now_s - since_s)) as u16)
    }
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
    fn automatic() -> Self {
        Self::between(0, STEPS.len() - 1)
    }

    /// Never draws shadows, and still lowers the scale if it must.
    fn plain() -> Self {
        Self::between(FIRST_PLAIN_STEP, STEPS.len() - 1)
    }

    /// Draws everything, however slowly.
    fn rich() -> Self {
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
