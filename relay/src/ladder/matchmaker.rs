//! Pairs parties of like rating, and waits for everybody to accept. It reads no clock.

use ic_net::{Contender, Paired};
use ic_protocol::PublicKey;
use ic_protocol::ladder::{Queue, Search};

const ACCEPT_S: u64 = 30;
const WIDENING_S: u64 = 30;

/// A party in a queue. `Room` leads back to it.
pub(super) struct Ticket<Room> {
    pub(super) room: Room,
    pub(super) queue: Queue,
    pub(super) members: Vec<Contender>,
    /// The mean of its members'.
    rating: f64,
    since_s: u64,
    /// Somebody else has declined its last match.
    has_priority: bool,
    /// One of its members has lost the connection, so it keeps its place and is offered no match.
    is_away: bool,
}

impl<Room> Ticket<Room> {
    pub(super) fn new(
        room: Room,
        (queue, members): (Queue, Vec<Contender>),
        rating: f64,
        now_s: u64,
    ) -> Self {
        Self { room, queue, members, rating, since_s: now_s, has_priority: false, is_away: false }
    }

    fn range(&self, now_s: u64) -> u16 {
        (100 + 50 * ((now_s - self.since_s) / WIDENING_S)).min(500) as u16
    }

    fn suits(&self, other: &Self, now_s: u64) -> bool {
        let range = self.range(now_s).min(other.range(now_s));
        !(self.is_away || other.is_away)
            && self.queue == other.queue
            && (self.rating - other.rating).abs() <= range.into()
    }

    fn has(&self, key: PublicKey) -> bool {
        self.members.iter().any(|member| member.key == key)
    }
}

struct Offer<Room> {
    /// Each with whether it still wants to search.
    tickets: Vec<(Ticket<Room>, bool)>,
    accepted: Vec<PublicKey>,
    decliner: Option<PublicKey>,
    until_s: u64,
}

pub(super) enum Decision<Room> {
    /// Everybody has accepted.
    Play(Vec<Ticket<Room>>),
    /// This party is out of the queue, and these of its members are to blame.
    Dismiss(Ticket<Room>, Vec<PublicKey>),
}

pub(super) struct Matchmaker<Room> {
    waiting: Vec<Ticket<Room>>,
    offers: Vec<Offer<Room>>,
}

impl<Room> Matchmaker<Room> {
    pub(super) fn new() -> Self {
        Self { waiting: Vec::new(), offers: Vec::new() }
    }

    pub(super) fn has(&self, key: PublicKey) -> bool {
        let offered = self.offers.iter().flat_map(|offer| &offer.tickets).map(|(ticket, _)| ticket);
        self.waiting.iter().chain(offered).any(|ticket| ticket.has(key))
    }

    pub(super) fn add(&mut self, ticket: Ticket<Room>) {
        self.waiting.push(ticket);
    }

    /// Gives the parties that are out at once. One that has been offered a match still has to answer.
    pub(super) fn withdraw(&mut self, is_leaving: impl Fn(&Room) -> bool) -> Vec<Ticket<Room>> {
        let offered = self.offers.iter_mut().flat_map(|offer| &mut offer.tickets);
        offered.for_each(|(ticket, stays)| *stays &= !is_leaving(&ticket.room));
        self.waiting.extract_if(.., |ticket| is_leaving(&ticket.room)).collect()
    }

    /// Empties the queue, with the matches that are on offer.
    pub(super) fn clear(&mut self) -> Vec<Ticket<Room>> {
        let offered =
            self.offers.drain(..).flat_map(|offer| offer.tickets).map(|(ticket, _)| ticket);
        self.waiting.drain(..).chain(offered).collect()
    }

    pub(super) fn set_away(&mut self, is_theirs: impl Fn(&Room) -> bool, is_away: bool) {
        let offered =
            self.offers.iter_mut().flat_map(|offer| &mut offer.tickets).map(|it| &mut it.0);
        for ticket in self.waiting.iter_mut().chain(offered).filter(|it| is_theirs(&it.room)) {
            ticket.is_away = is_away;
        }
    }

    /// Takes out the parties that are away and have one of these `players`.
    pub(super) fn withdraw_away(&mut self, players: &[Contender]) -> Vec<Ticket<Room>> {
        let has_one = |ticket: &Ticket<Room>| players.iter().any(|player| ticket.has(player.key));
        self.waiting.extract_if(.., |ticket| ticket.is_away && has_one(ticket)).collect()
    }

    pub(super) fn answer(&mut self, key: PublicKey, accepts: bool) {
        let is_theirs =
            |offer: &&mut Offer<Room>| offer.tickets.iter().any(|(ticket, _)| ticket.has(key));
        match self.offers.iter_mut().find(is_theirs).filter(|offer| !offer.accepted.contains(&key))
        {
            Some(offer) if accepts => offer.accepted.push(key),
            Some(offer) => _ = offer.decliner.get_or_insert(key),
            None => {}
        }
    }

    pub(super) fn advance(&mut self, now_s: u64) -> Vec<Decision<Room>> {
        let size = |offer: &Offer<Room>| 2 * offer.tickets[0].0.queue.team_size();
        let is_decided = |it: &mut Offer<Room>| {
            it.decliner.is_some() || it.accepted.len() == size(it) || now_s >= it.until_s
        };
        let mut decisions = Vec::new();
        for offer in self.offers.extract_if(.., is_decided) {
            if offer.accepted.len() == size(&offer) {
                decisions.push(Decision::Play(
                    offer.tickets.into_iter().map(|(ticket, _)| ticket).collect(),
                ));
                continue;
            }
            let is_to_blame = |key: &PublicKey| {
                offer.decliner.map_or(!offer.accepted.contains(key), |it| it == *key)
            };
            for (ticket, stays) in offer.tickets {
                let culprits: Vec<_> =
                    ticket.members.iter().map(|member| member.key).filter(is_to_blame).collect();
                match stays && culprits.is_empty() {
                    true => self.waiting.push(Ticket { has_priority: true, ..ticket }),
                    false => decisions.push(Decision::Dismiss(ticket, culprits)),
                }
            }
        }
        self.pair(now_s);
        decisions
    }

    /// Where each member of each party stands.
    pub(super) fn searches(&self, now_s: u64) -> Vec<(&Room, PublicKey, Search)> {
        let mut all = Vec::new();
        for ticket in &self.waiting {
            let waited_s = (now_s - ticket.since_s) as u32;
            let search =
                Search::Waiting { queue: ticket.queue, waited_s, range: ticket.range(now_s) };
            all.extend(ticket.members.iter().map(|member| (&ticket.room, member.key, search)));
        }
        for offer in &self.offers {
            let (left_s, accepted) =
                (offer.until_s.saturating_sub(now_s) as u8, offer.accepted.len() as u8);
            for (Ticket { room, queue, members, .. }, _) in &offer.tickets {
                let found = |key| Search::Found {
                    queue: *queue,
                    left_s,
                    accepted,
                    has_accepted: offer.accepted.contains(&key),
                };
                all.extend(members.iter().map(|member| (room, member.key, found(member.key))));
            }
        }
        all
    }

    /// Whoever has waited longest is served first, and takes the next who suit everybody so far.
    fn pair(&mut self, now_s: u64) {
        self.waiting.sort_by_key(|ticket| (!ticket.has_priority, ticket.since_s));
        let mut first = 0;
        while first < self.waiting.len() {
            // Somebody who came alone must not keep two parties apart.
            let Some(mut places) =
                [1, 2].into_iter().find_map(|size| self.fill(first, size, now_s))
            else {
                first += 1;
                continue;
            };
            places.sort_unstable();
            let tickets =
                places.iter().rev().map(|&place| (self.waiting.remove(place), true)).collect();
            self.offers.push(Offer {
                tickets,
                accepted: Vec::new(),
                decliner: None,
                until_s: now_s + ACCEPT_S,
            });
            first = places[0];
        }
    }

    /// The places of a whole match: the ticket at `first`, and others of at least `size` members.
    fn fill(&self, first: usize, size: usize, now_s: u64) -> Option<Vec<usize>> {
        let anchor = &self.waiting[first];
        let (mut places, mut missing) =
            (vec![first], 2 * anchor.queue.team_size() - anchor.members.len());
        for (place, other) in self.waiting.iter().enumerate().filter(|&(place, _)| place != first) {
            if (size..=missing).contains(&other.members.len())
                && places.iter().all(|&it| self.waiting[it].suits(other, now_s))
            {
                missing -= other.members.len();
                places.push(place);
            }
        }
        (missing == 0).then_some(places)
    }
}

/// A party stays together. Of four who came alone, the best plays with the worst.
pub(super) fn teams<Room>(tickets: &[Ticket<Room>]) -> Vec<Paired> {
    let mut sorted: Vec<_> = tickets.iter().collect();
    sorted
        .sort_by(|a, b| b.members.len().cmp(&a.members.len()).then(b.rating.total_cmp(&a.rating)));
    let mut players = Vec::new();
    for (ticket, place) in sorted.into_iter().zip(0..) {
        let (team, party) =
            (u8::from(!matches!(place, 0 | 3)), (ticket.members.len() > 1).then_some(place));
        players.extend(ticket.members.iter().map(|who| Paired { who: who.clone(), team, party }));
    }
    players.sort_by_key(|player| player.team);
    players
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_party_that_is_away_keeps_its_wait_and_gets_no_match_until_it_is_back() {
        let mut matchmaker = Matchmaker::new();
        let players = |number| vec![Contender { key: key(number), name: String::new() }];
        for number in [1, 2] {
            matchmaker.add(Ticket::new(number, (Queue::Duel, players(number)), 1_500.0, 0));
        }
        matchmaker.set_away(|&room| room == 1, true);
        matchmaker.advance(40);
        assert!(matches!(matchmaker.searches(40)[0].2, Search::Waiting { waited_s: 40, .. }));
        assert!(matchmaker.withdraw_away(&players(2)).is_empty());
        matchmaker.set_away(|&room| room == 1, false);
        matchmaker.advance(41);
        assert!(matches!(matchmaker.searches(41)[0].2, Search::Found { .. }));

        matchmaker.add(Ticket::new(3, (Queue::Duel, players(3)), 1_500.0, 41));
        matchmaker.set_away(|&room| room == 3, true);
        assert_eq!(matchmaker.withdraw_away(&players(3)).len(), 1);
    }

    fn key(number: u8) -> PublicKey {
        PublicKey([number; 32])
    }

    fn join(
        matchmaker: &mut Matchmaker<u8>,
        (queue, numbers): (Queue, &[u8]),
        rating: f64,
        now_s: u64,
    ) {
        let members =
            numbers.iter().map(|&it| Contender { key: key(it), name: it.to_string() }).collect();
        matchmaker.add(Ticket::new(numbers[0], (queue, members), rating, now_s));
    }

    fn offered(matchmaker: &mut Matchmaker<u8>, now_s: u64) -> Vec<u8> {
        matchmaker.advance(now_s);
        let found = matchmaker
            .searches(now_s)
            .into_iter()
            .filter(|it| matches!(it.2, Search::Found { .. }));
        let mut numbers: Vec<_> = found.map(|(_, key, _)| key.0[0]).collect();
        numbers.sort_unstable();
        numbers
    }

    fn duel(gap: f64) -> Matchmaker<u8> {
        let mut matchmaker = Matchmaker::new();
        join(&mut matchmaker, (Queue::Duel, &[1]), 1_500.0, 0);
        join(&mut matchmaker, (Queue::Duel, &[2]), 1_500.0 + gap, 0);
        matchmaker
    }

    #[test]
    fn the_search_widens_by_50_every_30_seconds_up_to_500() {
        for (gap, wait_s) in [
            (100.0, Some(0)),
            (101.0, Some(30)),
            (200.0, Some(60)),
            (500.0, Some(240)),
            (501.0, None),
        ] {
            let mut matchmaker = duel(gap);
            assert_eq!(
                (0..1_000).find(|&now_s| !offered(&mut matchmaker, now_s).is_empty()),
                wait_s,
                "{gap}"
            );
        }
    }

    #[test]
    fn whoever_declines_or_lets_30_seconds_pass_is_out_and_the_other_is_served_first() {
        for declines in [true, false] {
            let mut matchmaker = Matchmaker::new();
            join(&mut matchmaker, (Queue::Duel, &[3]), 1_340.0, 0);
            [1, 2].iter().for_each(|&it| join(&mut matchmaker, (Queue::Duel, &[it]), 1_500.0, 1));
            assert_eq!(offered(&mut matchmaker, 1), [1, 2]);
            matchmaker.answer(key(if declines { 2 } else { 1 }), !declines);
            assert!(declines || matchmaker.advance(30).is_empty());
            // It would suit the one who has waited longer, too.
            join(&mut matchmaker, (Queue::Duel, &[4]), 1_420.0, 30);
            let decisions = matchmaker.advance(if declines { 30 } else { 31 });
            assert!(
                matches!(&decisions[..], [Decision::Dismiss(_, culprits)] if *culprits == [key(2)])
            );
            assert!(offered(&mut matchmaker, 31) == [1, 4] && !matchmaker.has(key(2)));
        }
    }

    #[test]
    fn a_match_is_played_once_all_accept_and_withdrawing_is_no_way_round_that() {
        let mut matchmaker = duel(0.0);
        matchmaker.advance(0);
        [1, 1, 9].iter().for_each(|&it| matchmaker.answer(key(it), true));
        assert!(
            matchmaker.withdraw(|&room| room == 2).is_empty() && matchmaker.advance(1).is_empty()
        );
        matchmaker.answer(key(2), true);
        assert!(matches!(matchmaker.advance(2)[..], [Decision::Play(_)]));
    }

    #[test]
    fn parties_stay_together_and_four_strangers_are_balanced() {
        let parties: [(&[&[u8]], _); 4] = [
            (&[&[1], &[2], &[3], &[4]], [4, 1, 3, 2]),
            (&[&[1], &[5], &[6], &[2, 3]], [2, 3, 5, 1]),
            (&[&[1, 2], &[3, 4]], [3, 4, 1, 2]),
            (&[&[7], &[1, 2], &[3, 4]], [3, 4, 1, 2]),
        ];
        for (parties, expected) in parties {
            let mut matchmaker = Matchmaker::new();
            join(&mut matchmaker, (Queue::Duel, &[9]), 1_500.0, 0);
            parties.iter().for_each(|it| {
                join(&mut matchmaker, (Queue::Doubles, it), 1_500.0 + f64::from(it[0]), 0)
            });
            offered(&mut matchmaker, 0).into_iter().for_each(|it| matchmaker.answer(key(it), true));
            let [Decision::Play(tickets)] = &matchmaker.advance(0)[..] else { panic!("no match") };
            let teams = teams(tickets);
            assert_eq!(
                Vec::from_iter(teams.iter().map(|it| (it.who.key.0[0], it.team))),
                Vec::from_iter(expected.into_iter().zip([0, 0, 1, 1]))
            );
        }
    }
}
