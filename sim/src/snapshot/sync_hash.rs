//! The fast hash. It finds accidents, and is not meant to withstand forgery.
//!
//! The long lists are packed into words by hand. They are taken apart without `..`, so that a new
//! field does not compile until it is hashed.

use ic_protocol::{Annals, Career, SyncHash};
use postcard::ser_flavors::Flavor;
use serde::Serialize;

use crate::fog::{Memory, RadiusFog, Remembered};
use crate::math::{Point, scramble};
use crate::state::{Entities, Entity, Projectile, Shot, State, Task, Travel};
use crate::world::World;

pub(crate) fn sync_hash(world: &World) -> SyncHash {
    let State {
        clock,
        players,
        entities,
        plans,
        projectiles,
        ore,
        fog,
        memories,
        bots,
        council,
        annals,
    } = &world.state;
    let mut hasher = Hasher(0);
    hasher.value(&(clock, players, plans, bots, council, world.paths.searches()));
    let Annals { interval_ticks, players: careers } = annals;
    hasher.word((*interval_ticks).into());
    for Career { samples, production } in careers {
        hasher.list(samples.iter().map(|&[earned, army]| pair(earned, army)));
        hasher.list(production.iter().map(|&(tick, kind)| pair(tick, kind.0.into())));
    }

    let Entities { slots, vacant } = entities;
    hasher.list(slots.iter().map(entity_digest));
    hasher.list(vacant.iter().map(|&slot| slot.into()));
    hasher.list(projectiles.iter().map(projectile_digest));
    hasher.bytes(ore);

    let RadiusFog { words_per_side, visible, explored } = fog;
    hasher.word((*words_per_side).into());
    hasher.list(
        visible.iter().zip(explored).map(|(&visible, &explored)| digest([visible, explored])),
    );
    for Memory { structures, ore } in memories {
        hasher.list(structures.iter().map(remembered_digest));
        hasher.bytes(ore);
    }
    SyncHash(scramble(hasher.0))
}

struct Hasher(u64);

impl Hasher {
    /// One to one in both the state and the word, so no single change can go unnoticed.
    #[inline]
    fn word(&mut self, word: u64) {
        self.0 = (self.0 ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
    }

    #[inline]
    fn list(&mut self, words: impl ExactSizeIterator<Item = u64>) {
        self.word(words.len() as u64);
        words.for_each(|word| self.word(word));
    }

    fn bytes(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        self.list(words.iter().map(|&word| u64::from_le_bytes(word)));
        self.list(rest.iter().map(|&byte| byte.into()));
    }

    fn value(&mut self, value: &impl Serialize) {
        postcard::serialize_with_flavor(value, self).expect("hashing plain data cannot fail");
    }
}

impl Flavor for &mut Hasher {
    type Output = ();

    #[inline]
    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.word(byte.into());
        Ok(())
    }

    fn finalize(self) -> postcard::Result<()> {
        Ok(())
    }
}

/// Digests of separate items do not wait for each other, so the processor overlaps them.
#[inline]
fn digest<const N: usize>(words: [u64; N]) -> u64 {
    let mut hasher = Hasher(N as u64);
    words.into_iter().for_each(|word| hasher.word(word));
    hasher.0
}

#[inline]
fn pair(low: u32, high: u32) -> u64 {
    u64::from(low) | u64::from(high) << 32
}

#[inline]
fn point(point: Point) -> u64 {
    pair(point.x.cast_unsigned(), point.y.cast_unsigned())
}

#[inline]
fn entity_digest(entity: &Entity) -> u64 {
    let Entity {
        id,
        kind,
        owner,
        position,
        velocity,
        facing,
        turret,
        health,
        experience,
        rank,
        stance,
        activity,
        task,
        travel,
        target,
        reload_ticks,
        cargo,
        work_ticks,
        exposed_to,
        exposed_ticks,
    } = *entity;
    let Task {
        job,
        destination,
        goal,
        spread,
        target: task_target,
        stamp,
        stance: planned_stance,
        is_ordered_field,
    } = task;
    let Travel { waypoint, is_last_leg, replan_ticks, stall, squeeze_ticks, swerve, nudged_ticks } =
        travel;
    let halves = |low: u16, high: u16| u32::from(low) | u32::from(high) << 16;
    let choices = stance as u8
        | (planned_stance as u8) << 2
        | u8::from(is_last_leg) << 4
        | u8::from(is_ordered_field) << 5;
    digest([
        pair(id.0, target.0),
        pair(task_target.0, stamp),
        point(position),
        point(destination),
        point(goal),
        point(waypoint),
        pair(halves(velocity[0].cast_unsigned(), velocity[1].cast_unsigned()), nudged_ticks.into()),
        pair(halves(health, experience), halves(work_ticks, exposed_to)),
        u64::from_le_bytes([
            kind.0,
            owner.0,
            facing.0,
            turret.0,
            rank,
            activity as u8,
            reload_ticks,
            cargo,
        ]),
        u64::from_le_bytes([
            exposed_ticks,
            job as u8,
            spread,
            replan_ticks,
            stall,
            squeeze_ticks,
            choices,
            swerve.cast_unsigned(),
        ]),
    ])
}

fn projectile_digest(projectile: &Projectile) -> u64 {
    let Projectile { id, shot, position, aim, target, to_air, age_ticks, flight_ticks } =
        *projectile;
    let Shot { shooter, kind, owner, rank } = shot;
    let small =
        u64::from_le_bytes([kind.0, owner.0, rank, to_air.into(), age_ticks, flight_ticks, 0, 0]);
    digest([pair(id, shooter.0), target.0.into(), point(position), point(aim), small])
}

fn remembered_digest(structure: &Remembered) -> u64 {
    let Remembered { id, kind, owner, position, turret, health_level } = *structure;
    digest([
        pair(id.0, u32::from_le_bytes([kind.0, owner.0, turret.0, health_level])),
        point(position),
    ])
}
