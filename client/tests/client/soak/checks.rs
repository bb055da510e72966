//! What must hold once a soaked match is over.

use std::collections::BTreeMap;

use ic_client::session::{Failure, Update};
use ic_protocol::record::{Ending, Entry};
use ic_protocol::{EntityId, PlayerOrder, TimestampedOrder};
use ic_replay::Replay;
use ic_sim::BuiltIn;

use super::{Given, Soak};
use crate::table::{Person, SECOND_US};

/// An order that never ran is excused only if its player was told so, or reloaded, within this long.
const EXCUSE_US: u64 = 20 * SECOND_US;

type Log<'a> = BTreeMap<u32, &'a [TimestampedOrder]>;

pub(super) fn check(soak: &Soak) {
    let entries = soak.table.host.entries.iter();
    let log: Log<'_> = entries
        .filter_map(|entry| {
            if let Entry::Tick(it) = entry { Some((it.tick, &it.orders[..])) } else { None }
        })
        .collect();
    let replay = Replay::read(soak.table.host.replay.clone()).unwrap();
    let verified = ic_replay::verify(&replay, || Ok(Box::new(BuiltIn::default())));
    let verified = verified.unwrap_or_else(|error| panic!("the replay does not verify: {error}"));
    let result = replay.summary().result.clone().unwrap();
    assert!(matches!(result.ending, Ending::Completed | Ending::Draw), "{result:?}");
    assert_eq!(result.hash, Some(verified.hash), "the result");

    for (person, tab) in soak.table.people.iter().enumerate() {
        assert_eq!((&tab.failure, tab.result.as_ref()), (&None, Some(&result)), "person {person}");
        let last_hash = tab.health.hashes.last();
        assert_eq!(
            last_hash,
            Some(&(result.tick, verified.hash)),
            "the last hash of person {person}"
        );
        assert_eq!(tab.seat.is_some(), person < soak.players, "the seat of person {person}");
    }
    for (person, _, tab) in &soak.closed {
        assert!(
            matches!(tab.failure, None | Some(Failure::Unreachable)),
            "person {person}: {:?}",
            tab.failure
        );
    }
    let tabs = soak.table.people.iter().chain(soak.closed.iter().map(|(.., tab)| tab));
    // A client of a fog room runs no tick until the end.
    tabs.filter(|_| !soak.is_fog).for_each(|tab| check_ticks_stand(tab, &log));
    (0..soak.players).for_each(|person| check_orders(soak, person, &log));
}

fn check_ticks_stand(tab: &Person, log: &Log<'_>) {
    for run in &tab.ticks {
        let logged = log.get(&run.tick).copied().unwrap_or_default();
        let logged: Vec<_> = logged.iter().map(|it| (it.player, it.sub_tick_us)).collect();
        assert_eq!(run.orders, logged, "tick {} was run, and does not stand", run.tick);
    }
}

/// Those that ran must be those that were given, in their sequence, none twice and few missing.
fn check_orders(soak: &Soak, person: usize, log: &Log<'_>) {
    let comparable = |order: &PlayerOrder| {
        let mut order = order.clone();
        // A fog room's players give aliases.
        order.rename_entities(|id| if soak.is_fog { EntityId(0) } else { id });
        order
    };
    let own = log.values().copied().flatten().filter(|it| it.player.index() == person);
    let mut ran = own
        .filter(|it| matches!(it.order, PlayerOrder::AttackMove { .. }))
        .map(|it| comparable(&it.order))
        .peekable();
    let closed = || soak.closed.iter().filter(|(whose, ..)| *whose == person);
    let tabs = closed().map(|(.., tab)| tab).chain([&soak.table.people[person]]);
    let told =
        tabs.flat_map(|tab| &tab.updates).filter(|(_, it)| matches!(it, Update::Rejected(_)));
    let excuses: Vec<_> =
        told.map(|(at_us, _)| *at_us).chain(closed().map(|(_, at_us, _)| *at_us)).collect();
    for Given { at_us, order, .. } in soak.given.iter().filter(|given| given.person == person) {
        let is_excused =
            excuses.iter().any(|excuse_us| (*at_us..at_us + EXCUSE_US).contains(excuse_us));
        assert!(
            ran.next_if_eq(&comparable(order)).is_some() || is_excused,
            "person {person} lost an order of {at_us} µs"
        );
    }
    assert_eq!(ran.next(), None, "an order of person {person} ran twice, or out of sequence");
}
