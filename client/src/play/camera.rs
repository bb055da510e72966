//! The view from above, and the one conversion between the screen and the ground.
//!
//! The ground is measured in cells here, and the screen in logical pixels from its top left.

use glam::{Mat4, Vec2, Vec3, Vec3Swizzles};
use ic_protocol::{CELL, Terrain, WorldPos};

const PITCH_RADIANS: f32 = 52_f32.to_radians();
const MIN_CELL_PX: f32 = 14.0;
const MAX_CELL_PX: f32 = 96.0;
const FIELD_OF_VIEW_RADIANS: f32 = 30_f32.to_radians();

pub(super) fn to_cells(position: WorldPos) -> Vec2 {
    Vec2::new(position.x as f32, position.y as f32) / CELL as f32
}

#[derive(Clone, Debug)]
pub(super) struct Camera {
    map_cells: Vec2,
    target: Vec2,
    /// The width of a cell in the middle of the screen.
    cell_px: f32,
    viewport_px: Vec2,
    view_projection: Mat4,
    inverse: Mat4,
}

impl Camera {
    pub(super) fn new(terrain: &Terrain, viewport_px: Vec2) -> Self {
        let map_cells = Vec2::new(terrain.width.into(), terrain.height.into());
        let mut camera = Self {
            map_cells,
            target: map_cells / 2.0,
            // A phone starts further out, so that a base fits.
            cell_px: (viewport_px.min_element() / 15.0).clamp(26.0, 44.0),
            viewport_px,
            view_projection: Mat4::IDENTITY,
            inverse: Mat4::IDENTITY,
        };
        camera.resize(viewport_px);
        camera
    }

    pub(super) fn view_projection(&self) -> Mat4 {
        self.view_projection
    }

    pub(super) fn viewport_px(&self) -> Vec2 {
        self.viewport_px
    }

    pub(super) fn cell_px(&self) -> f32 {
        self.cell_px
    }

    pub(super) fn target(&self) -> Vec2 {
        self.target
    }

    pub(super) fn set_cell_px(&mut self, cell_px: f32) {
        self.cell_px = cell_px.clamp(MIN_CELL_PX, MAX_CELL_PX);
        self.look_at(self.target);
    }

    pub(super) fn map_cells(&self) -> Vec2 {
        self.map_cells
    }

    pub(super) fn resize(&mut self, viewport_px: Vec2) {
        self.viewport_px = viewport_px.max(Vec2::ONE);
        self.look_at(self.target);
    }

    pub(super) fn look_at(&mut self, target: Vec2) {
        self.target = target.max(Vec2::ZERO).min(self.map_cells);
        let distance =
            self.viewport_px.y / self.cell_px / 2.0 / (FIELD_OF_VIEW_RADIANS / 2.0).tan();
        let target = self.target.extend(0.0);
        let eye = target + distance * Vec3::new(0.0, PITCH_RADIANS.cos(), PITCH_RADIANS.sin());
        let aspect = self.viewport_px.x / self.viewport_px.y;
        let projection =
            Mat4::perspective_lh(FIELD_OF_VIEW_RADIANS, aspect, distance * 0.3, distance * 3.0);
        self.view_projection = projection * Mat4::look_at_lh(eye, target, Vec3::Z);
        self.inverse = self.view_projection.inverse();
    }

    pub(super) fn scroll(&mut self, by_px: Vec2) {
        self.look_at(self.target + by_px / self.cell_px / Vec2::new(1.0, PITCH_RADIANS.sin()));
    }

    /// Moves the ground under `from_px` to `to_px`.
    pub(super) fn drag(&mut self, from_px: Vec2, to_px: Vec2) {
        self.look_at(self.target + self.ground(from_px) - self.ground(to_px));
    }

    /// Zooms, keeping the ground under `anchor_px` where it is.
    pub(super) fn zoom(&mut self, factor: f32, anchor_px: Vec2) {
        let anchor = self.ground(anchor_px);
        self.set_cell_px(self.cell_px * factor);
        self.look_at(self.target + anchor - self.ground(anchor_px));
    }

    pub(super) fn project(&self, point: Vec3) -> Vec2 {
        let clip = self.view_projection * point.extend(1.0);
        // What lies behind the eye must not come out mirrored onto the screen.
        let device = Vec2::new(clip.x, -clip.y) / clip.w.max(1e-3);
        (device + 1.0) / 2.0 * self.viewport_px
    }

    pub(super) fn shows(&self, point: Vec2) -> bool {
        let at_px = self.project(point.extend(0.0));
        at_px.cmpge(Vec2::ZERO).all() && at_px.cmple(self.viewport_px).all()
    }

    pub(super) fn ground(&self, at_px: Vec2) -> Vec2 {
        self.point_at_height(at_px, 0.0)
    }

    pub(super) fn point_at_height(&self, at_px: Vec2, height: f32) -> Vec2 {
        // A captured pointer can go far outside the viewport, and above the horizon.
        let device =
            (at_px / self.viewport_px * 2.0 - 1.0).clamp(Vec2::splat(-2.0), Vec2::splat(2.0));
        let along = |depth| self.inverse.project_point3(Vec3::new(device.x, -device.y, depth));
        let (near, far) = (along(0.0), along(1.0));
        near.lerp(far, (height - near.z) / (far.z - near.z)).xy()
    }

    /// The nearest place on the map to `point`.
    pub(super) fn world_position(&self, point: Vec2) -> WorldPos {
        let units = (point * CELL as f32).min(self.map_cells * CELL as f32 - 1.0).max(Vec2::ZERO);
        WorldPos { x: units.x as i32, y: units.y as i32 }
    }

    /// The corners of the visible ground, as shares of the map's size.
    pub(super) fn outline(&self) -> [[f32; 2]; 4] {
        [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y]
            .map(|corner| (self.ground(corner * self.viewport_px) / self.map_cells).to_array())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn camera() -> Camera {
        Camera::new(&Terrain { width: 64, height: 64, tiles: Vec::new() }, Vec2::new(1000.0, 700.0))
    }

    #[test]
    fn east_is_right_and_south_is_down() {
        let camera = camera();
        let east = camera.project(Vec3::new(33.0, 32.0, 0.0));
        assert!(east.abs_diff_eq(Vec2::new(500.0 + camera.cell_px(), 350.0), 0.1), "{east}");
        assert!(camera.project(Vec3::new(32.0, 33.0, 0.0)).y > 370.0);
    }

    #[test]
    fn the_ground_sticks_to_the_pointer() {
        let mut camera = camera();
        let (from_px, to_px) = (Vec2::new(120.0, 90.0), Vec2::new(400.0, 300.0));
        let point = camera.ground(from_px).extend(0.0);
        camera.zoom(1.7, from_px);
        assert!(camera.project(point).abs_diff_eq(from_px, 0.5));
        camera.drag(from_px, to_px);
        assert!(camera.project(point).abs_diff_eq(to_px, 0.5));
    }
}
