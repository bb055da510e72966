//! Which units a bot produces.

use ic_protocol::{KindId, PlayerOrder, QueueKind};

use super::briefing::Briefing;
use super::mind::{Mind, ORDER_DELAY_TICKS};
use super::{errands, sites};
use crate::orders::Outbox;
use crate::rules::{ARMOURS, Armour, Kind};

/// What it expects to meet before it has seen anything, in credits by armour.
const EXPECTED_ENEMY: [u32; ARMOURS] = [500, 200, 900, 400, 0];
const ENGINEER_PAUSE_TICKS: u32 = 1200;
const MAX_HEADQUARTERS: u32 = 3;

pub(super) fn direct(mind: &mut Mind, briefing: &Briefing<'_>, outbox: &mut Outbox) {
    for queue in [QueueKind::Vehicles, QueueKind::Infantry, QueueKind::Aircraft] {
        let is_free =
            briefing.player.queue(queue).items.is_empty() && briefing.census.producers(queue) > 0;
        if !is_free
            || briefing.tick < mind.next_order_tick[queue as usize]
            || briefing.census.units >= briefing.rules.general.unit_limit.into()
        {
            continue;
        }
        if let Some(kind) = worker(mind, briefing, queue).or_else(|| fighter(mind, briefing, queue))
        {
            let pause = u32::from(briefing.temperament.recruit_pause_ticks).max(ORDER_DELAY_TICKS);
            mind.next_order_tick[queue as usize] = briefing.tick.saturating_add(pause);
            outbox.push(PlayerOrder::Produce { kind, count: 1 });
        }
    }
}

fn worker(mind: &mut Mind, briefing: &Briefing<'_>, queue: QueueKind) -> Option<KindId> {
    let (named, temperament) = (&briefing.rules.named, briefing.temperament);
    let offers =
        |kind: KindId| briefing.rules[kind].queue == Some(queue) && briefing.can_produce(kind);
    let is_safe = briefing.danger_near(briefing.home, 16) == 0;

    let harvesters = (briefing.count(named.refinery)
        * u32::from(temperament.harvesters_per_refinery))
    .min(temperament.max_harvesters.into());
    if offers(named.harvester)
        && briefing.count(named.harvester) < if is_safe { harvesters } else { 1 }
    {
        return Some(named.harvester);
    }
    let bases = briefing.count(named.headquarters);
    let is_time_to_expand = briefing.ticks_since(mind.expansion_tick) >= temperament.expand_tick;
    if offers(named.mobile_headquarters)
        && briefing.count(named.mobile_headquarters) == 0
        && is_safe
        && (bases == 0
            || (is_time_to_expand
                && bases < MAX_HEADQUARTERS
                && sites::field_to_settle(briefing).is_some()))
    {
        mind.expansion_tick = briefing.tick;
        return Some(named.mobile_headquarters);
    }
    if offers(named.engineer)
        && temperament.captures
        && briefing.count(named.engineer) == 0
        && briefing.ticks_since(mind.engineer_tick) >= ENGINEER_PAUSE_TICKS
        && errands::derrick_to_capture(briefing, briefing.home).is_some()
    {
        mind.engineer_tick = briefing.tick;
        return Some(named.engineer);
    }
    None
}

fn fighter(mind: &mut Mind, briefing: &Briefing<'_>, queue: QueueKind) -> Option<KindId> {
    let (rules, credits) = (briefing.rules, briefing.player.credits);
    let is_safe = briefing.danger_near(briefing.home, 16) == 0;
    let is_building = !briefing.player.queue(QueueKind::Structures).items.is_empty();
    let has_economy =
        briefing.count(rules.named.factory) > 0 && briefing.count(rules.named.harvester) >= 2;
    let reserve = match (is_safe, has_economy) {
        (false, _) => 0,
        (true, false) => 1500,
        (true, true) => {
            if is_building {
                500
            } else {
                100
            }
        }
    };
    let strength = |all: bool| {
        let fighters =
            briefing.fighters.iter().filter(|known| all || known.kind.queue == Some(queue));
        fighters.map(|known| known.kind.cost).sum::<u32>()
    };
    let share_percent = match queue {
        QueueKind::Infantry if briefing.count(rules.named.factory) > 0 => 35,
        QueueKind::Aircraft => 20,
        _ => 100,
    };
    if credits < reserve
        || (strength(false) * 100 > strength(true) * share_percent && credits < 2500)
    {
        return None;
    }
    let candidates = rules
        .bot_army
        .iter()
        .filter(|&&(kind, _)| rules[kind].queue == Some(queue) && briefing.can_produce(kind));
    let enemy_credits = mind.enemy_credits;
    let weighted = candidates.map(|&(kind, liking)| {
        let sway = u32::from(briefing.temperament.counter_percent.min(100));
        (
            kind,
            u32::from(liking) * (100 * (100 - sway) + aptness(&rules[kind], enemy_credits) * sway),
        )
    });
    let mut draw = mind.rng.below(weighted.clone().map(|(_, weight)| weight).sum());
    weighted.into_iter().find_map(|(kind, weight)| {
        let is_drawn = draw < weight;
        draw = draw.saturating_sub(weight);
        is_drawn.then_some(kind)
    })
}

/// How well a unit suits what the enemy fields; 100 is ordinary.
fn aptness(kind: &Kind, enemy_credits: [u16; ARMOURS]) -> u32 {
    let Some(weapon) = &kind.weapon else { return 0 };
    let (mut weighted, mut total) = (0, 0);
    for armour in 0..ARMOURS {
        // Few weapons reach aircraft, so those few have to answer for all of them.
        let urgency = if armour == Armour::Aircraft as usize { 3 } else { 1 };
        let credits = u32::from(enemy_credits[armour]) * urgency + EXPECTED_ENEMY[armour];
        weighted += credits * u32::from(weapon.versus[armour]);
        total += credits;
    }
    (weighted / total).pow(3) / 2500
}
