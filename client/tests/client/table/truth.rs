//! What a match really is, worked out from its record by a sim of its own.

use ic_protocol::record::Entry;
use ic_protocol::{EntityId, EntityView, PlayerId, ProjectileView, View};
use ic_sim::Simulation;

use super::{Host, Person};

pub(crate) struct Truth {
    pub(crate) sim: Simulation,
    read_entries: usize,
}

impl Truth {
    pub(crate) fn of(host: &Host) -> Self {
        Self { sim: Simulation::new(host.setup.as_ref().unwrap()).unwrap(), read_entries: 0 }
    }

    /// The view that `seat` would have of `tick` in a lockstep match. Ticks must not go back.
    pub(crate) fn view(&mut self, host: &Host, seat: PlayerId, tick: u32) -> View {
        while self.sim.tick() < tick {
            match host.entries.get(self.read_entries) {
                Some(Entry::Tick(next)) if next.tick == self.sim.tick() + 1 => {
                    self.sim.apply_tick(&next.orders)
                }
                Some(Entry::Tick(next)) if next.tick > self.sim.tick() => self.sim.apply_tick(&[]),
                Some(_) => self.read_entries += 1,
                None => self.sim.apply_tick(&[]),
            }
        }
        let mut view = View::default();
        self.sim.write_view(seat, &mut view);
        view
    }

    /// The first thing that `person` is shown wrongly, if any.
    pub(crate) fn flaw(&mut self, host: &Host, person: &Person) -> Option<String> {
        let View { seat, tick, .. } = person.view;
        let [shown, right] = [&person.view, &self.view(host, seat, tick)].map(without_ids);
        let differing = shown.iter().zip(&right).find(|(shown, right)| shown != right);
        (shown != right).then(|| format!("at tick {tick}: {differing:#?}"))
    }

    #[track_caller]
    pub(crate) fn assert_shown(&mut self, host: &Host, person: &Person) {
        if let Some(flaw) = self.flaw(host, person) {
            panic!("{flaw}");
        }
    }
}

/// All of a view but its events, as lines that no id has any effect on.
pub(crate) fn without_ids(view: &View) -> Vec<String> {
    let entity = |entity: &EntityView| {
        let routes = view.routes.iter().filter(|route| route.entity == entity.id);
        let legs = Vec::from_iter(routes.map(|route| (route.target, route.purpose)));
        let mut entity = *entity;
        entity.id = EntityId(0);
        format!("{:?} {legs:?}", entity)
    };
    let shots =
        view.projectiles.iter().map(|&shot| format!("{:?}", ProjectileView { id: 0, ..shot }));
    let mut lines = Vec::from_iter(view.entities.iter().map(entity).chain(shots));
    lines.sort();
    let (entities, projectiles, routes, events) = Default::default();
    let mut rest = Vec::new();
    {
        let mut view = view.clone();
        view.entities = entities;
        view.projectiles = projectiles;
        view.routes = routes;
        view.events = events;
        view
    }
    .encode(&mut rest);
    lines.push(format!("{:?} {:?} {}", view.economy, view.council, rest.escape_ascii()));
    lines
}
