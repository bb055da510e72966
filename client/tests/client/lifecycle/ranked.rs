use ic_client::screens::Stake;
use ic_net::{Contender, Gathering, Identity, LadderCall, Paired};
use ic_protocol::ladder::{LadderNews, Leader, Profile, Queue, RankedRequest, Rated, Rating};
use ic_protocol::{PlayerOrder, PublicKey};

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

fn key_of(person: usize) -> PublicKey {
    Identity::from_secret(&secret(person)).public_key()
}

const NEW_RATING: Rating = Rating { points: 1_500, deviation: 350, matches: 0, wins: 0 };

impl Table {
    fn tell_from_ladder(&mut self, person: usize, news: LadderNews) {
        self.host.room.as_mut().unwrap().handle_ladder_news(key_of(person), news);
        self.wait_s(1);
    }
}

#[test]
fn leaving_has_a_price_from_the_bans_to_the_end_and_the_tools_are_off() {
    let mut table = ranked_duel(11);
    assert_eq!(table.people[0].panels().stake, Some(Stake::RankedBans));
    table.enter(0, "/mute Player 2");
    let muted = table.people[0]
        .latest(|it| if let Update::Muted(keys) = it { keys.first().copied() } else { None });
    assert!(muted.is_some_and(|key| key != key_of(1)), "a key would tell whom they face");

    table.wait_until(60, |table| table.people[0].view.tick > 30);
    assert_eq!(table.people[0].panels().stake, Some(Stake::RankedMatch));
    table.enter(0, "net.simulate_latency 900");
    assert!(table.people[0].heard().last().unwrap().contains("turned off"));
    table.tell(0, Command::InjectDesync(0));
    table.wait_s(20);
    assert!(table.people[0].rejection().contains("turned off"));
    assert_eq!(table.people[0].health.diagnostics.desync_tick, None);
    table.finish();
    assert_eq!(table.people[0].panels().stake, None);
}

#[test]
fn whoever_comes_back_to_the_bans_too_late_is_told_that_they_left() {
    let mut table = ranked_duel(12);
    table.people[1].path.replace(None);
    table.wait_until(90, |table| table.people[0].shows("The match is off"));
    assert_eq!(table.people[0].panels().stake, None);
    table.people[1].path.replace(Some(Path::Socket));
    table.reload(1);
    table.wait_s(2);
    assert_eq!(table.people[1].failure, Some(Failure::Refused(Refusal::SeatGivenUp)));
}

#[test]
fn a_spectator_is_told_of_the_delay_until_the_match_shows() {
    let mut table = ranked_duel(13);
    table.wait_until(60, |table| table.people[0].view.tick > 30);
    let spectator = table.arrive(Path::Socket, |visitor| visitor.guest.only_watches = true);
    table.wait_s(5);
    assert!(table.people[spectator].shows("a delay of 2:00"));
    table.wait_until(130, |table| table.people[spectator].view.tick > 0);
    assert!(!table.people[spectator].shows("delay"));
}

#[test]
fn a_void_match_says_why_also_after_a_reload() {
    let mut table = ranked_duel(14);
    table.wait_until(60, |table| table.people[0].view.tick > 30);
    table.people[1].session.leave(table.now_us);
    table.wait_until(30, |table| table.people[0].result.is_some());
    let rated = Rated { before: NEW_RATING, record: None, cooldown_s: 0 };
    table.tell_from_ladder(0, LadderNews::Rated(Box::new(rated)));
    table.reload(0);
    table.wait_s(5);
    assert!(table.people[0].panels().is_void && table.people[0].shows("first two minutes"));
}

fn party(seed: u64) -> Table {
    println!("seed {seed}");
    let mut table = Table::new(seed, |config| config.has_ladder = true);
    table.arrive(Path::Socket, |visitor| visitor.gathers = true);
    table.wait_s(2);
    table
}

#[test]
fn a_search_keeps_its_place_through_a_reload() {
    let mut table = party(15);
    table.press(0, "Find a match: 1v1");
    table.host.ladder_calls.clear();
    table.people[0].path.replace(None);
    table.wait_s(20);
    table.people[0].path.replace(Some(Path::Socket));
    table.reload(0);
    table.wait_s(2);
    table.host.ladder_calls.retain(|call| !matches!(call, LadderCall::Profile(_)));
    assert_eq!(table.host.ladder_calls, [LadderCall::Away(true), LadderCall::Away(false)]);
}

#[test]
fn the_leaderboard_marks_ones_own_row_and_a_rating_brings_the_export() {
    let mut table = party(16);
    assert!(!table.people[0].shows("Export"));
    let queue = Queue::Duel;
    let leader =
        |person| Leader { queue, key: key_of(person), name: "Ada".into(), rating: NEW_RATING };
    let mut profile = Profile::default();
    profile.leaders = vec![leader(1), leader(0)];
    profile.ratings = vec![(queue, NEW_RATING)];
    table.tell_from_ladder(0, LadderNews::Profile(Box::new(profile)));
    assert!(table.people[0].shows("\"1. Ada\"") && table.people[0].shows("2. Ada (you)"));
    table.press(0, "Export");
    assert!(
        table.people[0].latest(|it| matches!(it, Update::ExportIdentity).then_some(())).is_some()
    );
}
