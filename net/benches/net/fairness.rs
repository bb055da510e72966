//! Races between a near player and a far one, and what cheating at them gains.

use ic_protocol::{EntityId, PlayerOrder};

use crate::link;
use crate::world::{SECOND_US, TICK_US, World};

const RACES: u32 = 10_000;
const LEAD_US: u64 = 10_000;
const NEAR: usize = 0;
const FAR: usize = 1;

fn rivals() -> World {
    let at = |delay_us| {
        let mut conditions = link("broadband");
        conditions.delay_us = delay_us;
        conditions
    };
    World::new(2, false).playing(&[at(10_000), at(50_000)])
}

fn marked(mark: u32) -> PlayerOrder {
    PlayerOrder::Sell { building: EntityId(mark) }
}

/// Each player is first in half of the races.
pub(crate) fn earlier_click_wins_pct(uses_stamps: bool) -> f64 {
    // The relay moves a stamp from the future to the order's arrival.
    let shift_us = if uses_stamps { 0 } else { SECOND_US as i64 };
    let mut world = rivals();
    for race in 0..RACES {
        let first = race as usize % 2;
        world.order(first, marked(0), shift_us);
        world.wait(LEAD_US);
        world.order(1 - first, marked(1), shift_us);
        let pause_us = world.random.u64(200_000..400_000);
        world.wait(pause_us);
    }
    let orders: Vec<_> = world.clients[0].ticks.iter().flat_map(|(_, tick)| &tick.orders).collect();
    assert_eq!(orders.len(), 2 * RACES as usize);
    let wins = orders.chunks(2).filter(|race| race[0].order == marked(0)).count();
    wins as f64 * 100.0 / f64::from(RACES)
}

/// The most by which the near player's orders ran as earlier than their clicks, when they claim to
/// have clicked long before, and hold back every packet but their orders by `ack_delay_us`.
pub(crate) fn greatest_gain_ms(ack_delay_us: u64) -> f64 {
    let mut world = rivals();
    let set_delay = |world: &World, extra_us: u64| {
        world.clients[NEAR].line.borrow_mut().up.conditions.delay_us = 10_000 + extra_us;
    };
    set_delay(&world, ack_delay_us);
    world.wait(40 * SECOND_US);
    let mut clicks_us = Vec::new();
    for _ in 0..2_000 {
        clicks_us.push(world.now_us);
        set_delay(&world, 0);
        world.order(NEAR, marked(0), -400_000);
        set_delay(&world, ack_delay_us);
        world.order(FAR, marked(0), 0);
        let pause_us = world.random.u64(600_000..900_000);
        world.wait(pause_us);
    }
    // The honest player's stamps show where the ticks lie in time.
    let leads_us = |player: usize| {
        let stamps = world.clients[FAR].ticks.iter().flat_map(|(_, tick)| {
            let own = tick.orders.iter().filter(move |order| order.player.index() == player);
            own.map(|order| u64::from(tick.tick) * TICK_US + u64::from(order.sub_tick_us))
        });
        let mut leads_us: Vec<_> =
            clicks_us.iter().zip(stamps).map(|(&at, stamp)| at as i64 - stamp as i64).collect();
        leads_us.sort_unstable();
        leads_us
    };
    let honest_us = leads_us(FAR)[clicks_us.len() / 2];
    (leads_us(NEAR)[clicks_us.len() - 1] - honest_us) as f64 / 1_000.0
}
