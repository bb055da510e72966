use ic_net::{Conditions, RoomEvent, RoomNews};
use ic_protocol::record::{Ending, Entry};
use ic_protocol::wire::Refusal;
use ic_protocol::{
    LobbyRequest, NetworkModel, NetworkStatus, Outcome, PlayerId, PlayerOrder, Presence, StateHash,
    SyncHash, Workload,
};

use crate::world::{Client, SECOND_US, Stage, World};
use crate::{duel, link, sell};

#[test]
fn the_earlier_click_wins_from_five_times_as_far() {
    let at = |delay_us| {
        let mut conditions = link("broadband");
        conditions.delay_us = delay_us;
        conditions
    };
    let mut world = World::new(1, false).playing(&[at(10_000), at(50_000)]);
    for race in 0..200 {
        let first = race % 2;
        world.order(first, sell(0), 0);
        world.wait(10_000);
        world.order(1 - first, sell(1), 0);
        world.wait(207_000);
    }
    let orders = world.clients[0].ticks.iter().flat_map(|(_, tick)| &tick.orders);
    assert!(orders.map(|it| it.order.clone()).eq((0..400).map(|index| sell(index % 2))));
}

#[test]
fn the_hold_follows_the_links_and_the_clients_own_accounts() {
    let mut world = duel(1);
    let hold_ms = |world: &mut World| {
        world.wait(20 * SECOND_US);
        world.clients[0].network().diagnostics().relay.hold_ms
    };
    assert!((28..36).contains(&hold_ms(&mut world)));
    let mut workload = Workload::default();
    workload.tick_us = 9_000;
    workload.frames_per_second = 60;
    world.clients[1].network().report_workload(workload);
    assert!((37..45).contains(&hold_ms(&mut world)));
    world.clients[1].set_conditions(link("bad"));
    assert!((28..36).contains(&hold_ms(&mut world)));
}

#[test]
fn a_player_who_comes_back_gets_every_tick() {
    let mut world = duel(1);
    world.clients[1].crash();
    for id in 0..2_000 {
        world.order(0, sell(id), 0);
        world.wait(20_000);
    }
    let back = world.join(1, link("wifi"));
    world.wait(5 * SECOND_US);
    let ticks = |client: usize| world.clients[client].ticks.iter().map(|(_, tick)| tick);
    assert!(
        ticks(0).count() - ticks(back).count() < 5
            && ticks(0).zip(ticks(back)).all(|(a, b)| a == b)
    );
    assert_eq!(world.clients[back].orders_of(0).count(), 2_000);
}

#[test]
fn the_hashes_of_a_long_catch_up_are_no_flood() {
    let mut world = duel(1);
    for id in 0..12_000 {
        world.order(0, sell(id), 0);
        world.wait(100_000);
    }
    let back = world.join(1, link("broadband"));
    world.wait_until(|world| world.clients[back].ticks.len() > 36_000);
    world.wait(SECOND_US);
    assert_eq!(world.clients[back].network().status(), NetworkStatus::Active);
}

#[test]
fn a_player_who_stays_away_forfeits() {
    let mut world = duel(1);
    world.clients[1].crash();
    world.wait(70 * SECOND_US);
    let last = |world: &World| world.clients[0].orders_of(1).last().map(|(_, order)| order.clone());
    assert_eq!(last(&world), Some(PlayerOrder::Presence(Presence::Away)));
    world.wait(6 * SECOND_US);
    assert_eq!(last(&world), Some(PlayerOrder::Presence(Presence::Gone)));
    assert_eq!(world.clients[0].stall_share(0), 0.0);
}

#[test]
fn differing_hashes_are_reported_with_their_first_tick() {
    let mut world = duel(1);
    world.wait(SECOND_US);
    assert!(world.clients[0].network().diagnostics().relay.verified_tick >= 75);
    let tick = world.clients[1].ticks.len() as u32 + 1;
    world.clients[1].hash = SyncHash(1);
    world.wait(SECOND_US);
    assert_eq!(world.clients[0].network().diagnostics().desync_tick, Some(tick));
    assert_eq!(world.events.last(), Some(&RoomEvent::Desync { tick }));
}

#[test]
fn one_players_word_does_not_end_the_match() {
    let mut world = duel(1);
    let won_by = |seat| Outcome { tick: 9, winners: vec![PlayerId(seat)], reason: None };
    world.clients[1].network().report_game_ended(&won_by(1), StateHash([1; 32]));
    world.wait(10 * SECOND_US);
    assert!(world.clients[0].ticks.len() > 380 && world.events.len() == 1);

    world.clients[0].network().report_game_ended(&won_by(0), StateHash([0; 32]));
    world.wait(SECOND_US);
    let Some(RoomEvent::MatchEnded(result)) = world.events.last() else { panic!() };
    assert_eq!((result.ending, result.winners.len()), (Ending::DesyncTerminated, 0));
}

#[test]
fn a_hash_that_only_one_player_gives_stays_out_of_the_replay() {
    let mut world = duel(1);
    let hash = StateHash([1; 32]);
    for (client, tick) in [(1, 30), (1, 60), (0, 60)] {
        world.clients[client].network().report_state_hash(tick, hash);
        world.wait(10 * SECOND_US);
    }
    assert_eq!(world.entries, [Entry::Hash { tick: 60, hash }]);
}

#[test]
fn one_player_of_three_can_neither_void_a_match_nor_keep_it_from_ending() {
    let mut world = World::new(1, false).playing(&[link("broadband"); 3]);
    for byte in 0..2 {
        world.clients[2].network().report_state_hash(30, StateHash([byte; 32]));
    }
    world.wait(8 * SECOND_US);
    let is_repaired = |client: &Client| client.news.contains(&RoomNews::Repairing);
    assert_eq!(Vec::from_iter(world.clients.iter().map(is_repaired)), [false, false, true]);

    let outcome = Outcome { tick: 9, winners: vec![PlayerId(0)], reason: None };
    (0..2)
        .for_each(|it| world.clients[it].network().report_game_ended(&outcome, StateHash([0; 32])));
    world.wait(6 * SECOND_US);
    assert!(
        matches!(world.events.last(), Some(RoomEvent::MatchEnded(it)) if it.winners == outcome.winners)
    );
}

#[test]
fn the_seed_depends_on_the_players_and_not_on_the_room_alone() {
    let seed_with = |randomness| {
        let mut world = World::new(1, false);
        world.random.seed(randomness);
        let [first, second] = &world.playing(&[link("broadband"); 2]).clients[..] else { panic!() };
        assert_eq!(first.setup, second.setup);
        first.setup.as_ref().unwrap().seed
    };
    assert_ne!(seed_with(1), seed_with(2));
}

#[test]
fn a_share_that_is_held_back_delays_the_match_only_briefly() {
    let mut world = World::new(1, false);
    world.gather(
        &[{
            let mut conditions = Conditions::default();
            conditions.delay_us = 20_000;
            conditions
        }; 2],
    );
    world.ask(0, LobbyRequest::Start);
    // By now its commitment is on its way, and it has not seen the other.
    world.wait(50_000);
    world.clients[1].line.borrow_mut().up.conditions.loss = 1.0;
    world.wait(3 * SECOND_US);
    assert!(matches!(world.clients[0].stage, Stage::InLobby(_)));
    world.wait(2 * SECOND_US);
    world.clients[1].line.borrow_mut().up.conditions.loss = 0.0;
    world.wait(4 * SECOND_US);
    let links = world.clients[0].network().diagnostics().relay.links;
    assert_eq!(links.iter().map(|link| link.unwrap().strikes).collect::<Vec<_>>(), [0, 1]);
}

#[test]
fn one_players_word_kicks_nobody() {
    let mut world = duel(31);
    let forged = [(60, ic_protocol::Act::Kicked { player: ic_protocol::PlayerId(1) })];
    let noted = world.entries.len();
    world.clients[0].network().report_chronicle(&forged);
    world.wait(5 * SECOND_US);
    assert_eq!((world.clients[1].refusal(), world.entries.len()), (None, noted));
    world.clients[1].network().report_chronicle(&forged);
    world.wait(5 * SECOND_US);
    assert_eq!(world.clients[1].refusal(), Some(Refusal::VotedOut));
}
