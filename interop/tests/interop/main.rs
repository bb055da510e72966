//! The formats, read and written.

mod bridge;
mod cncnet;
mod master;
mod orders;
mod replays;

use ic_interop::openra::{Cell, Order, Target};
use ic_protocol::{Catalogue, Class, KindInfo, QueueKind};
use proptest::prelude::ProptestConfig;
use proptest::test_runner::RngSeed;

fn seeded() -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(10),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn catalogue() -> Catalogue {
    let kind = |(key, queue): (&str, _)| KindInfo {
        key: key.into(),
        name: String::new(),
        description: String::new(),
        strong_against: String::new(),
        weak_against: String::new(),
        class: Class::Structure,
        queue: Some(queue),
        requires: Vec::new(),
        cost: 0,
        build_ticks: 0,
        power: 0,
        max_health: 0,
        footprint: [1, 1],
        radius: 0,
        range: 0,
        abilities: Default::default(),
    };
    let kinds = [
        ("power_plant", QueueKind::Structures),
        ("wall", QueueKind::Defences),
        ("rifleman", QueueKind::Infantry),
    ];
    Catalogue { kinds: kinds.map(kind).into() }
}

fn order(
    name: &str,
    subject: Option<u32>,
    target: Option<Target>,
    finish: impl FnOnce(&mut Order),
) -> Order {
    let mut order = Order::named(name);
    (order.subject, order.target) = (subject, target);
    finish(&mut order);
    order
}

fn at(x: i16, y: i16) -> Option<Target> {
    Some(Target::Cell { cell: Cell { x, y, layer: 0 }, sub_cell: 0 })
}

/// `good` with some bytes changed and its end cut off, since random bytes get nowhere in a parser.
fn spoiled(good: &[u8], patches: &[(usize, u8)], cut: usize) -> Vec<u8> {
    let mut bytes = good.to_vec();
    patches.iter().for_each(|(at, byte)| bytes[at % good.len()] = *byte);
    bytes.truncate(cut % (2 * good.len()));
    bytes
}
