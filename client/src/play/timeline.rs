//! Turns views, which come once a tick and not quite evenly, into smooth movement.

use ic_protocol::{Angle, CELL, EntityId, EntityView, ProjectileView, View, WorldPos};

use super::camera::to_cells;

/// Anything that moves further between two views is put there, not slid there.
const MAX_GLIDE: i32 = 6 * CELL;
/// Views that are further apart in time are a jump, which takes no longer than this.
const MAX_GLIDE_S: f64 = 0.14;
/// Long enough to cover an order's trip to the relay and back.
const PREVIEW_S: f64 = 0.45;
/// How far a preview turns a unit ahead of the sim, in angle steps.
const PREVIEW_STEPS: f64 = 14.0;

#[derive(Default)]
pub(super) struct Timeline {
    pub(super) view: View,
    /// What is drawn. It matches the view's lists, entry for entry.
    pub(super) entities: Vec<EntityView>,
    pub(super) projectiles: Vec<ProjectileView>,
    /// Where each of them was drawn when the view came.
    entity_origins: Vec<Pose>,
    projectile_origins: Vec<(WorldPos, u8)>,
    arrived_s: f64,
    glide_s: f64,
    jitter_s: f64,
    preview: Option<TurnPreview>,
}

#[derive(Clone, Copy)]
struct Pose {
    position: WorldPos,
    facing: Angle,
    turret: Angle,
}

/// Units begin to turn on the screen before their order has run.
struct TurnPreview {
    units: Vec<EntityId>,
    target: WorldPos,
    since_s: f64,
}

impl Timeline {
    pub(super) fn push(&mut self, view: View, tick_s: f64, now_s: f64) {
        self.blend(now_s);
        let ticks = f64::from(view.tick.saturating_sub(self.view.tick).max(1));
        let expected_s = (ticks * tick_s).min(MAX_GLIDE_S.max(tick_s));
        let surprise_s = (now_s - self.arrived_s - expected_s).abs().min(tick_s);
        self.jitter_s += (surprise_s - self.jitter_s) / 16.0;
        // Gliding a little longer than a tick means that a late view finds things still moving.
        self.glide_s = expected_s + 2.0 * self.jitter_s;
        self.arrived_s = now_s;

        self.entity_origins.clear();
        let entities = continued(&self.entities, &view.entities, |entity| entity.id.0);
        self.entity_origins.extend(entities.map(|(old, new)| {
            let origin = old.filter(|old| is_near(old.position, new.position)).unwrap_or(new);
            Pose { position: origin.position, facing: origin.facing, turret: origin.turret }
        }));
        self.projectile_origins.clear();
        let projectiles = continued(&self.projectiles, &view.projectiles, |shot| shot.id);
        self.projectile_origins.extend(projectiles.map(|(old, new)| {
            let origin = old.filter(|old| is_near(old.position, new.position)).unwrap_or(new);
            (origin.position, origin.progress)
        }));
        self.entities.clone_from(&view.entities);
        self.projectiles.clone_from(&view.projectiles);
        self.view = view;
    }

    pub(super) fn preview_turn(&mut self, units: &[EntityId], target: WorldPos, now_s: f64) {
        self.preview = Some(TurnPreview { units: units.to_vec(), target, since_s: now_s });
    }

    pub(super) fn advance(&mut self, now_s: f64) {
        self.blend(now_s);
        self.preview.take_if(|preview| now_s - preview.since_s >= PREVIEW_S);
        let Some(preview) = &self.preview else { return };
        let age = ((now_s - preview.since_s) / PREVIEW_S).max(0.0);
        let limit = (PREVIEW_STEPS * (0.25 + 3.0 * age).min(1.5 * (1.0 - age))) as i8;
        for id in &preview.units {
            let Ok(index) = self.entities.binary_search_by_key(id, |entity| entity.id) else {
                continue;
            };
            let entity = &mut self.entities[index];
            let radians = (to_cells(preview.target) - to_cells(entity.position)).to_angle();
            let bearing = Angle((radians / std::f32::consts::TAU * 256.0) as i32 as u8);
            for angle in [&mut entity.facing, &mut entity.turret] {
                angle.0 = angle.0.wrapping_add_signed(angle.turn_to(bearing).clamp(-limit, limit));
            }
        }
    }

    /// The entity as it is drawn.
    pub(super) fn entity(&self, id: EntityId) -> Option<&EntityView> {
        self.entities.get(self.entities.binary_search_by_key(&id, |entity| entity.id).ok()?)
    }

    fn blend(&mut self, now_s: f64) {
        let share = (((now_s - self.arrived_s) / self.glide_s).clamp(0.0, 1.0) * 256.0) as i32;
        let between = |from: i32, to: i32| from + (to - from) * share / 256;
        let slide = |from: WorldPos, to: WorldPos| WorldPos {
            x: between(from.x, to.x),
            y: between(from.y, to.y),
        };
        let turn = |from: Angle, to| {
            Angle(from.0.wrapping_add_signed(between(0, from.turn_to(to).into()) as i8))
        };
        let entities = self.entity_origins.iter().zip(&self.view.entities);
        for (drawn, (from, to)) in self.entities.iter_mut().zip(entities) {
            drawn.position = slide(from.position, to.position);
            drawn.facing = turn(from.facing, to.facing);
            drawn.turret = turn(from.turret, to.turret);
        }
        let projectiles = self.projectile_origins.iter().zip(&self.view.projectiles);
        for (drawn, (&(position, progress), to)) in self.projectiles.iter_mut().zip(projectiles) {
            drawn.position = slide(position, to.position);
            drawn.progress = between(progress.into(), to.progress.into()) as u8;
        }
    }
}

fn is_near(first: WorldPos, second: WorldPos) -> bool {
    first.x.abs_diff(second.x).max(first.y.abs_diff(second.y)) <= MAX_GLIDE.unsigned_abs()
}

/// Each of `new` with the one of `old` that has its id. Both rise by id.
fn continued<'a, T>(
    old: &'a [T],
    new: &'a [T],
    id: impl Fn(&T) -> u32,
) -> impl Iterator<Item = (Option<&'a T>, &'a T)> {
    let mut old = old.iter().peekable();
    new.iter().map(move |item| {
        while old.next_if(|earlier| id(earlier) < id(item)).is_some() {}
        (old.next_if(|earlier| id(earlier) == id(item)), item)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const TICK_S: f64 = 1.0 / 30.0;

    fn view(tick: u32, x: i32) -> View {
        let (mut view, mut entity) = (View::default(), EntityView::default());
        entity.position = WorldPos { x, y: 0 };
        (view.tick, view.entities) = (tick, vec![entity]);
        view
    }

    #[test]
    fn uneven_views_give_movement_that_never_stops_or_jumps() {
        let mut timeline = Timeline::default();
        let (mut tick, mut last_x) = (0, 0);
        for frame in 0..600 {
            let now_s = f64::from(frame) / 120.0;
            let lateness_s = f64::from(tick * 7 % 5) * 0.004;
            if now_s >= f64::from(tick) * TICK_S + lateness_s {
                timeline.push(view(tick, tick as i32 * 100), TICK_S, now_s);
                tick += 1;
            }
            timeline.advance(now_s);
            let step = timeline.entities[0].position.x - last_x;
            last_x += step;
            assert!(frame < 240 || (10..=40).contains(&step), "frame {frame} moved by {step}");
        }
    }

    #[test]
    fn a_unit_turns_in_the_frame_of_its_order_and_only_on_the_screen() {
        let mut timeline = Timeline::default();
        timeline.push(view(1, 0), TICK_S, 1.0);
        timeline.preview_turn(&[EntityId(0)], WorldPos { x: 0, y: 9_000 }, 2.0);
        timeline.advance(2.0);
        assert!((1..64).contains(&timeline.entities[0].facing.0));
        timeline.advance(3.0);
        assert_eq!(timeline.entities, timeline.view.entities);
    }
}
