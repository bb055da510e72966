use ic_net::{Contender, Gathering, Identity, LadderCall, Paired};
use ic_protocol::PlayerOrder;
use ic_protocol::ladder::{Queue, RankedRequest};

use super::*;
use crate::table::secret;

pub(super) fn ranked_duel(seed: u64) -> Table {
    println!("seed {seed}");
    let mut table = Table::new(seed, |config| {
        let paired = |team: u8| {
            let key = Identity::from_secret(&secret(team.into())).public_key();
            Paired { who: Contender { key, name: format!("P{team}") }, team, party: None }
        };
        let pool = (0..3).map(|seed| MapChoice::Generated { seed, seats: 2 }).collect();
        config.gathering = Some(Gathering::Match {
            queue: Queue::ALL[0],
            players: vec![paired(0), paired(1)],
            pool,
        });
        (config.is_ranked, config.has_ladder) = (true, true);
    });
    (0..2).for_each(|_| _ = table.seat(Path::Socket, None));
    table.wait_s(1);
    table
}

#[test]
fn nameless_sides_ban_maps_in_turn_and_the_clock_bans_for_a_slow_one() {
    let mut table = ranked_duel(7);
    assert_eq!(table.people[0].roster.seats[1].player.name, "Player 2");
    let first = usize::from(table.people[1].shows("Your turn"));
    table.ask(1 - first, LobbyRequest::Ranked(RankedRequest::Ban(1)));
    table.wait_s(1);
    table.press(first, "Ban: Generated map");
    assert_eq!(table.people[1 - first].rejection(), LobbyError::NotYourTurn.to_string());
    table.wait_s(13);
    assert!(table.people[1 - first].shows("Your turn"));
    table.wait_until(10, |table| table.people[0].view.tick > 0);
    let setup = table.people[0]
        .latest(|it| if let Update::Load(info, _) = it { Some(info.setup.clone()) } else { None })
        .unwrap();
    assert_ne!(setup.map, MapChoice::Generated { seed: 0, seats: 2 });
    assert_eq!((setup.rules.kind, &*setup.players[1].name), (MatchType::Ranked, "P1"));
}

#[test]
fn leaving_the_veto_counts_against_the_leaver_alone() {
    let mut table = ranked_duel(8);
    table.people.pop();
    table.wait_until(90, |table| table.people[0].shows("The match is off"));
    let [LadderCall::Settle(settlement)] = &table.host.ladder_calls[..] else {
        panic!("{:?}", table.host.ladder_calls)
    };
    assert_eq!(Vec::from_iter(settlement.players.iter().map(|it| it.left_s)), [None, Some(0)]);
}

#[test]
fn a_server_that_died_before_rating_a_match_settles_it_again() {
    let mut table = ranked_duel(9);
    table.wait_until(60, |table| table.people[0].view.tick > 30);
    table.host.restart(table.now_us);
    table.wait_s(20);
    assert!(
        matches!(table.host.ladder_calls.remove(0), LadderCall::Resume(keys) if keys.len() == 2)
    );
    table.finish();
    table.host.restart(table.now_us);
    table.wait_s(20);
    let [LadderCall::Settle(first), LadderCall::Settle(again)] = &table.host.ladder_calls[..]
    else {
        panic!("{:?}", table.host.ladder_calls)
    };
    assert_eq!((first.winner, first), (Some(0), again));
}

#[test]
fn a_leaver_is_judged_by_the_orders_that_were_given_until_they_went() {
    let mut table = ranked_duel(10);
    table.wait_until(60, |table| table.people[0].view.tick > 30);
    let give_orders = |table: &mut Table| {
        (0..7).for_each(|_| table.tell(0, Command::Order(PlayerOrder::Stop { units: Vec::new() })));
        table.wait_s(1);
    };
    give_orders(&mut table);
    table.people.pop();
    table.wait_s(3);
    give_orders(&mut table);
    table.wait_until(90, |table| !table.host.ladder_calls.is_empty());
    let LadderCall::Settle(settlement) = &table.host.ladder_calls[0] else { panic!() };
    assert_eq!((settlement.players[1].left_s, settlement.players[1].parting_orders), (Some(3), 7));
}
