//! How a replay is being watched, and how a link says so.

use ic_protocol::PlayerId;
use serde::{Deserialize, Serialize};

use crate::play::{CameraPlace, Play};
use crate::session::{Command, Playback};

const USUAL_SPEED_QUARTERS: u8 = 4;

/// Whose view of a replay is shown, where, and how fast. By default it stands still, and shows all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Viewpoint {
    seat: PlayerId,
    camera: Option<CameraPlace>,
    speed_quarters: u8,
    is_paused: bool,
}

impl Default for Viewpoint {
    fn default() -> Self {
        let speed_quarters = USUAL_SPEED_QUARTERS;
        Self { seat: PlayerId::NEUTRAL, camera: None, speed_quarters, is_paused: true }
    }
}

impl Viewpoint {
    /// What `play` shows, for a link that opens it paused.
    pub fn of(play: &Play) -> Self {
        Self { seat: play.view().seat, camera: Some(play.camera_place()), ..Self::default() }
    }

    /// The same, moving as `playback` does.
    pub fn moving_as(self, playback: Playback) -> Self {
        Self { speed_quarters: playback.speed_quarters, is_paused: playback.is_paused, ..self }
    }

    /// What makes a replay's session show it, at `tick`.
    pub fn commands(self, tick: u32) -> [Command; 4] {
        [
            Command::Follow(self.seat),
            Command::Speed(self.speed_quarters),
            Command::Pause(self.is_paused),
            Command::Seek(tick),
        ]
    }

    /// Moves the camera of that replay's screen.
    pub fn place_camera(self, play: &mut Play) {
        if let Some(camera) = self.camera {
            play.place_camera(camera, self.seat);
        }
    }

    /// Such as `seat-2/at-315-402-44/speed-8/play`. What is as by default is left out.
    pub(super) fn segments(self) -> Vec<String> {
        let mut segments = Vec::new();
        if self.seat != PlayerId::NEUTRAL {
            segments.push(format!("seat-{}", self.seat.0 + 1));
        }
        if let Some(CameraPlace { target: [x, y], cell_px }) = self.camera {
            segments.push(format!("at-{x}-{y}-{cell_px}"));
        }
        if self.speed_quarters != USUAL_SPEED_QUARTERS {
            segments.push(format!("speed-{}", self.speed_quarters));
        }
        if !self.is_paused {
            segments.push("play".into());
        }
        segments
    }

    /// A segment that is unknown or cut short is passed over, so that the replay still opens.
    pub(super) fn from_segments(segments: &[&str]) -> Self {
        let mut viewpoint = Self::default();
        for segment in segments {
            let (name, numbers) = segment.split_once('-').unwrap_or((segment, ""));
            let numbers: Vec<u16> = numbers.split('-').map_while(|it| it.parse().ok()).collect();
            match (name, &numbers[..]) {
                ("seat", &[seat @ 1..=255]) => viewpoint.seat = PlayerId(seat as u8 - 1),
                ("at", &[x, y, cell_px @ ..=255]) => {
                    viewpoint.camera = Some(CameraPlace { target: [x, y], cell_px: cell_px as u8 });
                }
                ("speed", &[quarters @ ..=255]) => viewpoint.speed_quarters = quarters as u8,
                ("play", []) => viewpoint.is_paused = false,
                _ => {}
            }
        }
        viewpoint
    }
}
