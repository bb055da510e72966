//! Checks for hunting a desync. They are off in ordinary play, and never change the game.

use crate::navigation::Grid;
use crate::snapshot::sync_hash;
use crate::world::{Census, World};

/// A bug in the sim, as an audit found it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum Fault {
    #[error("the cached {0} no longer follow from the state")]
    StaleCache(&'static str),
    #[error("validating an order changed the state")]
    ImpureValidation,
}

#[derive(Default)]
pub(crate) struct Purity {
    pub is_checked: bool,
    is_broken: bool,
}

/// Runs something that must leave the state as it was, and notes it if that is checked and fails.
#[inline]
pub(crate) fn purely<T>(world: &mut World, act: impl FnOnce(&mut World) -> T) -> T {
    let before = world.purity.is_checked.then(|| sync_hash(world));
    let result = act(world);
    if before.is_some_and(|before| before != sync_hash(world)) {
        world.purity.is_broken = true;
    }
    result
}

/// Works each cache out afresh. The spatial index is left out, since every tick does that anyway.
pub(crate) fn audit(world: &World) -> Result<(), Fault> {
    let mut grid = Grid::new(&world.info.map);
    let mut census = vec![Census::default(); world.census.len()];
    for entity in world.state.entities.iter() {
        let kind = &world.rules[entity.kind];
        if let Some(census) = census.get_mut(entity.owner.index()) {
            census.record(kind, 1);
        }
        if kind.is_structure() {
            grid.set_blocked(kind.footprint(entity.position), true);
        }
    }
    let ensure = |holds, fault| if holds { Ok(()) } else { Err(fault) };
    ensure(!world.purity.is_broken, Fault::ImpureValidation)?;
    ensure(census == world.census, Fault::StaleCache("totals of what each seat owns"))?;
    ensure(world.grid.agrees_with(&mut grid), Fault::StaleCache("open cells and regions"))?;
    ensure(world.paths.is_fresh(&grid, world.tick()), Fault::StaleCache("flow fields"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::Cell;
    use crate::{Simulation, brawl_setup};

    fn faults_after(plant: impl FnOnce(&mut World)) -> Vec<Fault> {
        let mut sim = Simulation::new(&brawl_setup(16)).unwrap();
        sim.check_purity();
        (0..40).for_each(|_| sim.apply_tick(&[]));
        assert_eq!(sim.audit(), Ok(()));
        plant(&mut sim.world);
        let faults = (0..100).filter_map(|_| {
            sim.world.state.clock.tick += 1;
            sim.audit().err()
        });
        faults.take(1).collect()
    }

    #[test]
    fn each_planted_bug_is_found() {
        assert_eq!(faults_after(|_| {}), []);
        let impure = faults_after(|world| purely(world, |it| _ = it.state.clock.rng.below(2)));
        assert_eq!(impure, [Fault::ImpureValidation]);
        let miscounted = faults_after(|world| world.census[0].units += 1);
        assert!(matches!(miscounted[..], [Fault::StaleCache(name)] if name.contains("totals")));

        let site = |world: &World| Cell::from(world.info.homes[0]).around(1);
        let blocked = faults_after(|world| world.grid.set_blocked(site(world), true));
        assert!(matches!(blocked[..], [Fault::StaleCache(name)] if name.contains("cells")));
        let detoured = faults_after(|world| {
            world.grid.set_blocked(site(world), true);
            let [from, goal] = [7, 1].map(|seat| Cell::from(world.info.homes[seat]));
            world.paths.begin_tick(world.tick(), world.size());
            world.paths.waypoint(&world.grid, from.centre(), goal, goal).unwrap();
            world.grid.set_blocked(site(world), false);
        });
        assert_eq!(detoured, [Fault::StaleCache("flow fields")]);
    }
}
