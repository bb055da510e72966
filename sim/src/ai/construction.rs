//! What a bot builds, and in which order.

use ic_protocol::{Activity, KindId, PlayerOrder, QueueKind};

use super::briefing::Briefing;
use super::mind::{Mind, ORDER_DELAY_TICKS};
use super::sites;
use crate::orders::Outbox;
use crate::rules::Armour;

/// Spare power to keep after the next structure.
const POWER_MARGIN: i32 = 10;

pub(super) fn direct(mind: &mut Mind, briefing: &Briefing<'_>, outbox: &mut Outbox) {
    let harvester = briefing.rules.named.harvester;
    let is_saving_up = briefing.count(harvester) == 0 && briefing.can_produce(harvester);
    for queue in [QueueKind::Structures, QueueKind::Defences] {
        if let Some(kind) = briefing.player.queue(queue).finished(briefing.rules) {
            place(mind, briefing, outbox, queue, kind);
        } else if briefing.player.queue(queue).items.is_empty()
            && !is_saving_up
            && briefing.tick >= mind.next_order_tick[queue as usize]
        {
            let next = if queue == QueueKind::Structures {
                next_structure(briefing)
            } else {
                next_tower(mind, briefing)
            };
            if let Some(kind) = next.filter(|&kind| briefing.can_produce(kind)) {
                let pause =
                    u32::from(briefing.temperament.build_pause_ticks).max(ORDER_DELAY_TICKS);
                mind.next_order_tick[queue as usize] = briefing.tick.saturating_add(pause);
                outbox.push(PlayerOrder::Produce { kind, count: 1 });
            }
        }
    }
    if briefing.player.credits > 100 {
        let damaged = briefing
            .structures
            .iter()
            .filter(|known| known.health < 200 && known.activity != Activity::Repairing);
        damaged.for_each(|known| {
            outbox.push(PlayerOrder::Repair { building: known.id, enabled: true })
        });
    }
}

fn place(
    mind: &mut Mind,
    briefing: &Briefing<'_>,
    outbox: &mut Outbox,
    queue: QueueKind,
    kind: KindId,
) {
    if briefing.tick < mind.next_placement_tick[queue as usize] {
        return;
    }
    mind.next_placement_tick[queue as usize] = briefing.tick.saturating_add(ORDER_DELAY_TICKS);
    if let Some(corner) = sites::choose(briefing, &briefing.rules[kind], &mut mind.rng) {
        outbox.push(PlayerOrder::Build { kind, cell: corner.into() });
    } else if mind.rng.below(8) == 0 {
        // There seems to be no room, and the credits are better spent than tied up.
        outbox.push(PlayerOrder::CancelProduction { kind, count: 1 });
    }
}

fn spare_power(briefing: &Briefing<'_>) -> i32 {
    briefing.census.power_supplied as i32 - briefing.census.power_drawn as i32
}

fn next_structure(briefing: &Briefing<'_>) -> Option<KindId> {
    let (named, temperament) = (&briefing.rules.named, briefing.temperament);
    let credits = briefing.player.credits;
    let has_army = briefing.fighters.iter().map(|known| known.strength()).sum::<u32>() >= 3000;
    let fields = sites::fields_in_reach(briefing).count() as u32;
    let has_unserved_field = sites::fields_in_reach(briefing)
        .any(|field| sites::refineries_serving(briefing, field) == 0);
    let refineries =
        (fields + 1).max(briefing.count(named.refinery) + u32::from(has_unserved_field));
    let wishes = [
        (named.power_plant, 1),
        (named.refinery, 1),
        (named.barracks, 1),
        (named.refinery, 2),
        (named.factory, 1),
        (named.radar, u32::from(has_army || credits > 1500)),
        (named.refinery, refineries.min(temperament.max_refineries.into())),
        (named.factory, (1 + credits / 2000).min(temperament.max_factories.into())),
        (named.tech_centre, u32::from(has_army && (credits > 1200 || briefing.tick > 10_000))),
        (named.airfield, u32::from(has_army && (credits > 2000 || briefing.tick > 16_000))),
    ];
    let wish = wishes
        .into_iter()
        .find(|&(kind, count)| briefing.count(kind) < count && briefing.can_produce(kind));
    let wish = wish.map(|(kind, _)| kind);
    let needed = wish.map_or(0, |kind| -briefing.rules[kind].power) + POWER_MARGIN;
    if spare_power(briefing) < needed { Some(named.power_plant) } else { wish }
}

fn next_tower(mind: &Mind, briefing: &Briefing<'_>) -> Option<KindId> {
    let named = &briefing.rules.named;
    let (guns, missiles) = (briefing.count(named.gun_turret), briefing.count(named.missile_tower));
    let fears_aircraft = mind.enemy_credits[Armour::Aircraft as usize] > 0;
    let wants_missiles = briefing.can_produce(named.missile_tower)
        && (missiles * 2 < guns || (fears_aircraft && missiles <= guns));
    let kind = if wants_missiles { named.missile_tower } else { named.gun_turret };
    let wanted = (briefing.tick / u32::from(briefing.temperament.tower_ticks))
        .min(briefing.temperament.max_towers.into())
        + u32::from(fears_aircraft);
    let can_afford = briefing.count(named.factory) > 0
        && spare_power(briefing) + briefing.rules[kind].power >= 0;
    (guns + missiles < wanted && can_afford).then_some(kind)
}
