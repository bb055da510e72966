//! A match through this game's room, in virtual time.

use ic_net::Conditions;
use ic_protocol::{EntityId, KindId, PlayerOrder, WorldPos};

use crate::world::{SECOND_US, World};
use crate::{Figures, PLAYERS, click_gap_us, is_healthy};

const MATCH_US: u64 = 900 * SECOND_US;

/// Three in four orders send up to 24 units somewhere, and the rest are for the sidebar.
fn any_order(random: &mut fastrand::Rng) -> PlayerOrder {
    let mut units: Vec<_> = (0..random.u8(1..=24)).map(|_| EntityId(random.u32(..2_000))).collect();
    units.sort_unstable();
    let target = WorldPos { x: random.i32(0..131_072), y: random.i32(0..131_072) };
    match random.u8(..4) {
        0 => PlayerOrder::Produce { kind: KindId(random.u8(..24)), count: 1 },
        1 => PlayerOrder::AttackMove { units, target, queued: false },
        _ => PlayerOrder::Move { units, target, queued: false },
    }
}

pub(crate) fn run(links: [Conditions; PLAYERS]) -> Figures {
    let mut world = World::new(1, false).playing(&links);
    let since_us = world.now_us;
    world.clients.iter().for_each(|client| client.line.borrow_mut().down_bytes = 0);
    let mut next_clicks_us = [(); PLAYERS].map(|()| since_us + click_gap_us(&mut world.random));
    let mut clicks = [const { Vec::new() }; PLAYERS];
    while world.now_us < since_us + MATCH_US {
        let player = (0..PLAYERS).min_by_key(|&player| next_clicks_us[player]).unwrap();
        world.wait(next_clicks_us[player] - world.now_us);
        let order = any_order(&mut world.random);
        clicks[player].push((world.now_us, order.clone()));
        world.order(player, order, 0);
        next_clicks_us[player] += click_gap_us(&mut world.random);
    }
    let down_bytes = world.clients[0].line.borrow().down_bytes;
    let down_bytes_per_s = down_bytes as f64 * 1e6 / (world.now_us - since_us) as f64;
    world.wait(5 * SECOND_US);

    let mut figures = Figures { down_bytes_per_s, ..Figures::default() };
    for (player, client) in world.clients.iter().enumerate() {
        let mut ran = client.orders_of(player).peekable();
        for (clicked_us, order) in &clicks[player] {
            match ran.next_if(|(_, next)| *next == order) {
                Some((at_us, _)) if is_healthy(links[player]) => {
                    figures.latencies_us.push(at_us - clicked_us)
                }
                Some(_) => {}
                None => figures.orders_lost += 1,
            }
        }
        if is_healthy(links[player]) {
            figures.stall_share = figures.stall_share.max(client.stall_share(0));
        }
    }
    figures
}
