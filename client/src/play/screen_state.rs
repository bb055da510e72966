//! What a player has set up on the screen, as plain data that outlasts a reload.

use glam::Vec2;
use ic_protocol::{EntityId, PlayerId, QueueKind};
use serde::{Deserialize, Serialize};

use super::Play;

/// A camera's place is kept to a tenth of a cell.
const STEPS_PER_CELL: f32 = 10.0;

/// Where the camera looks, and from how near.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CameraPlace {
    /// The middle of the screen, in tenths of a cell from the map's north-west corner.
    pub target: [u16; 2],
    /// The width of a cell there.
    pub cell_px: u8,
}

/// A player's control groups, finished hints and camera.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ScreenState {
    groups: [Vec<EntityId>; 10],
    has_attacked: bool,
    used_queues: Vec<QueueKind>,
    camera: Option<CameraPlace>,
}

impl Play {
    /// What [`restore`](Self::restore) needs.
    pub fn screen_state(&self) -> ScreenState {
        ScreenState {
            groups: self.selection.groups.clone(),
            has_attacked: self.has_attacked,
            used_queues: QueueKind::ALL
                .into_iter()
                .filter(|&it| self.has_used_queue[it as usize])
                .collect(),
            camera: Some(self.camera_place()),
        }
    }

    /// Sets the screen up as it was earlier in this match.
    pub fn restore(&mut self, state: ScreenState) {
        self.selection.groups = state.groups;
        self.has_attacked = state.has_attacked;
        self.has_used_queue = QueueKind::ALL.map(|queue| state.used_queues.contains(&queue));
        if let Some(camera) = state.camera {
            self.place_camera(camera, self.world.player);
        }
    }

    /// Where the camera is.
    pub fn camera_place(&self) -> CameraPlace {
        let camera = &self.world.camera;
        let target = (camera.target() * STEPS_PER_CELL).round().to_array();
        CameraPlace { target: target.map(|it| it as u16), cell_px: camera.cell_px().round() as u8 }
    }

    /// Puts the camera there. It stays when the view next changes to that of `seat`.
    pub fn place_camera(&mut self, place: CameraPlace, seat: PlayerId) {
        let target = Vec2::from(place.target.map(f32::from)) / STEPS_PER_CELL;
        self.world.camera.set_cell_px(place.cell_px.into());
        self.world.camera.look_at(target);
        self.expected_seat = Some(seat);
    }
}
