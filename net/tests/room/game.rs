use ic_net::RoomEvent;
use ic_protocol::wire::{ClientMessage, Refusal, ServerMessage};
use ic_protocol::{EntityId, Outcome, PlayerId, PlayerOrder, SyncHash};

use crate::venue::{SECOND_US, Venue};

fn sell(venue: &Venue, id: u32) -> ClientMessage {
    ClientMessage::Order {
        stamp_us: venue.now_us,
        order: PlayerOrder::Sell { building: EntityId(id) },
    }
}

#[test]
fn the_clock_waits_for_nobody_and_a_late_loader_gets_every_tick() {
    let (mut venue, [host, guest]) = Venue::loading();
    venue.send(host, &ClientMessage::Loaded { tick: 0 });
    venue.wait(16 * SECOND_US);
    venue.send(host, &sell(&venue, 1));
    venue.wait(SECOND_US);
    assert_eq!((venue.ticks(host).0, venue.ticks(guest).0), (59, 0));

    venue.send(guest, &ClientMessage::Loaded { tick: 0 });
    venue.wait(SECOND_US);
    assert_eq!(venue.ticks(guest), venue.ticks(host));
    assert_eq!(venue.ticks(guest).1.len(), 1);
}

#[test]
fn a_frozen_player_slows_nobody_and_forfeits_in_the_end() {
    let (mut venue, [host, guest]) = Venue::playing();
    venue.frozen.push(guest);
    venue.wait(70 * SECOND_US);
    assert_eq!(venue.ticks(host), (2_099, Vec::new()));
    assert!(!venue.roster(host).seats[1].connected);

    venue.wait(6 * SECOND_US);
    let last = &venue.ticks(host).1[0].orders[0];
    assert_eq!((last.player, &last.order), (PlayerId(1), &PlayerOrder::Surrender));
}

#[test]
fn a_player_who_comes_back_gets_the_ticks_that_they_missed() {
    let (mut venue, [host, guest]) = Venue::playing();
    venue.send(host, &sell(&venue, 1));
    venue.wait(SECOND_US);
    let (tick, before) = venue.ticks(guest);
    venue.drop_link(guest);
    venue.send(host, &sell(&venue, 2));
    venue.wait(50 * SECOND_US);

    let back = venue.join(2, "Guest");
    venue.send(back, &ClientMessage::Loaded { tick });
    venue.wait(20 * SECOND_US);
    let (last_tick, after) = venue.ticks(back);
    assert_eq!((last_tick, [before, after].concat()), venue.ticks(host));
}

#[test]
fn a_flood_closes_only_its_sender() {
    let (mut venue, [host, guest]) = Venue::playing();
    (0..2_000).for_each(|id| venue.send(guest, &sell(&venue, id)));
    venue.send(host, &sell(&venue, 9_999));
    venue.wait(SECOND_US);
    assert_eq!(venue.refusal(guest), Some(Refusal::Flooding));
    let (last_tick, busy) = venue.ticks(host);
    let orders_of = |seat| busy[0].orders.iter().filter(|it| it.player == PlayerId(seat)).count();
    assert_eq!((last_tick, orders_of(0), orders_of(1)), (29, 1, 128));
}

#[test]
fn differing_hashes_are_reported_with_their_first_tick() {
    let (mut venue, [host, guest]) = Venue::playing();
    venue.wait(SECOND_US);
    for (link, hashes) in [(host, [1, 2, 3, 4]), (guest, [1, 2, 30, 40])] {
        let hashes = hashes.map(SyncHash).into();
        venue.send(link, &ClientMessage::SyncHashes { first_tick: 1, hashes });
    }
    assert_eq!(venue.heard(host).last(), Some(&ServerMessage::Desync { tick: 3 }));
    assert_eq!(venue.events.last(), Some(&RoomEvent::Desync { tick: 3 }));
}

#[test]
fn one_players_word_does_not_end_the_match() {
    let (mut venue, [host, guest]) = Venue::playing();
    let won_by = |seat| ClientMessage::Ended(Outcome { tick: 9, winners: vec![PlayerId(seat)] });
    venue.send(guest, &won_by(1));
    venue.wait(2 * SECOND_US);
    assert_eq!((venue.ticks(host).0, venue.events.len()), (59, 1));

    venue.send(host, &won_by(0));
    venue.wait(SECOND_US);
    assert_eq!(venue.events.last(), Some(&RoomEvent::MatchEnded { outcome: None }));
}
