//! The economy, queues and build options of a view.

use ic_protocol::{BuildOption, Economy, PlayerId, QueueItem, QueueKind, QueueView, View};

use crate::state::Queue;
use crate::world::World;

pub(super) fn write(world: &World, seat: PlayerId, view: &mut View) {
    let rules = world.rules;
    let (player, census) = (world.state.players.get(seat.index()), world.census.get(seat.index()));
    view.economy = player.zip(census).map_or_else(Economy::default, |(player, census)| {
        let mut economy = Economy::default();
        economy.credits = player.credits;
        economy.power_supplied = census.power_supplied;
        economy.power_drawn = census.power_drawn;
        economy.has_radar = census.has_radar();
        economy
    });

    view.options.clear();
    view.options.extend(rules.kinds.iter().filter(|kind| kind.queue.is_some()).map(|kind| {
        BuildOption {
            kind: kind.id,
            available: census.is_some_and(|census| census.can_produce(kind)),
        }
    }));

    let mut shown = 0;
    for (queue, kind) in player.into_iter().flat_map(|player| &player.queues).zip(QueueKind::ALL) {
        let Some(first) = queue.items.first().map(|&first| &rules[first]) else { continue };
        let mut items = view
            .queues
            .get_mut(shown)
            .map(|old| std::mem::take(&mut old.items))
            .unwrap_or_default();
        items.clear();
        items.extend(
            queue
                .items
                .chunk_by(PartialEq::eq)
                .map(|run| QueueItem { kind: run[0], count: run.len() as u8 }),
        );
        let written = QueueView {
            queue: kind,
            items,
            progress: (queue.work * 255 / Queue::work_needed(first)) as u8,
            held: queue.held,
            ready: first.is_structure() && queue.finished(rules).is_some(),
        };
        match view.queues.get_mut(shown) {
            Some(old) => *old = written,
            None => view.queues.push(written),
        }
        shown += 1;
    }
    view.queues.truncate(shown);
}
