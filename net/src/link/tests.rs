use super::*;
use crate::secure::linked_pair;
use crate::{Conditions, Wire};

const SECOND_US: u64 = 1_000_000;

/// A client and a room. The room is the one that sends, since its messages may be larger.
struct Pair {
    ends: [Link; 2],
    wires: [Wire; 2],
    now_us: u64,
    arrived: Vec<(u64, Lane, Vec<u8>)>,
    packets_sent: usize,
}

impl Pair {
    fn new(conditions: Conditions, seed: u64) -> Self {
        println!("seed {seed}");
        let wires = [seed, !seed].map(|seed| Wire::new(conditions, seed));
        Self { ends: linked_pair(), wires, now_us: 0, arrived: Vec::new(), packets_sent: 0 }
    }

    fn room(&mut self) -> &mut Link {
        &mut self.ends[1]
    }

    fn wait(&mut self, duration_us: u64) {
        let until_us = self.now_us + duration_us;
        while self.now_us < until_us {
            for (side, link) in self.ends.iter_mut().enumerate() {
                while let Some(packet) = self.wires[1 - side].receive(self.now_us) {
                    link.receive(&packet, self.now_us).unwrap();
                    let messages = std::iter::from_fn(|| link.next_message());
                    self.arrived.extend(messages.map(|(lane, bytes)| (self.now_us, lane, bytes)));
                }
                while let Some(packet) = link.poll_packet(self.now_us) {
                    assert!(packet.len() <= MAX_PACKET_BYTES);
                    self.wires[side].send(&packet, self.now_us);
                    self.packets_sent += side;
                }
            }
            let arrivals = self.wires.iter().filter_map(Wire::next_arrival_us);
            let next_us = self.ends.iter().map(Link::next_deadline_us).chain(arrivals).min();
            self.now_us = next_us.unwrap().min(until_us);
        }
    }

    fn on(&self, lane: Lane) -> impl Iterator<Item = (u64, &Vec<u8>)> {
        self.arrived.iter().filter(move |it| it.1 == lane).map(|(at_us, _, bytes)| (*at_us, bytes))
    }
}

fn steady() -> Conditions {
    Conditions { delay_us: 25_000, ..Conditions::default() }
}

#[test]
fn every_reliable_lane_delivers_exactly_once_and_in_order_on_a_hostile_link() {
    for seed in 1..=8 {
        let hostile = Conditions { reordering: 0.1, ..Conditions::named("hostile").unwrap() };
        let (mut pair, mut random) = (Pair::new(hostile, seed), fastrand::Rng::with_seed(seed));
        let lanes = [(Lane::Orders, 700), (Lane::Chat, 200), (Lane::Bulk, 3_000)];
        let mut sent = [const { Vec::new() }; 3];
        for _ in 0..300 {
            let which = random.usize(..3);
            let message: Vec<_> =
                (0..random.usize(..lanes[which].1)).map(|_| random.u8(..)).collect();
            pair.room().send(lanes[which].0, &message).unwrap();
            sent[which].push(message);
            pair.wait(random.u64(..400_000));
        }
        pair.wait(120 * SECOND_US);
        for ((lane, _), sent) in lanes.into_iter().zip(sent) {
            assert!(pair.on(lane).map(|(_, bytes)| bytes).eq(&sent), "{lane:?}");
            assert_eq!(pair.room().backlog_bytes(lane), 0);
        }
    }
}

#[test]
fn a_lost_tick_comes_with_the_next_and_costs_no_round_trip() {
    let mut pair = Pair::new(Conditions { delay_us: 200_000, ..steady() }, 1);
    pair.wait(5 * SECOND_US);
    for (tick, loss) in [(1, 1.0), (2, 0.0)] {
        pair.wires[1].conditions.loss = loss;
        pair.room().send(Lane::Orders, &[tick]).unwrap();
        pair.wait(33_000);
    }
    pair.wait(168_000);
    assert!(pair.on(Lane::Orders).map(|(_, bytes)| bytes[0]).eq([1, 2]));
}

#[test]
fn retransmission_backs_off_and_recovers() {
    let mut pair = Pair::new(steady(), 1);
    pair.wait(5 * SECOND_US);
    (pair.wires[1].conditions.loss, pair.packets_sent) = (1.0, 0);
    pair.wires[0].conditions.loss = 1.0;
    pair.room().send(Lane::Chat, b"hello").unwrap();
    pair.wait(10 * SECOND_US);
    assert!((8..25).contains(&pair.packets_sent), "{}", pair.packets_sent);
    pair.wires.iter_mut().for_each(|wire| wire.conditions.loss = 0.0);
    pair.wait(3 * SECOND_US);
    assert_eq!(pair.on(Lane::Chat).count(), 1);
}

#[test]
fn the_round_trip_leaves_out_the_time_that_an_ack_waited() {
    let mut pair = Pair::new(steady(), 1);
    for _ in 0..20 {
        pair.ends[0].send(Lane::Chat, b"hello").unwrap();
        pair.wait(200_000);
    }
    assert!(
        pair.ends
            .iter()
            .all(|link| link.round_trip().smoothed_us().unwrap().abs_diff(50_000) < 300)
    );
}

#[test]
fn chat_and_a_transfer_do_not_delay_ticks_on_a_narrow_link() {
    let mut pair = Pair::new(Conditions { bytes_per_second: Some(100_000), ..steady() }, 1);
    pair.wait(2 * SECOND_US);
    let since_us = pair.now_us;
    for _ in 0..600 {
        while pair.room().send(Lane::Bulk, &[0; 20_000]).is_ok() {}
        pair.room().send(Lane::Chat, &[0; 900]).unwrap();
        pair.room().send(Lane::Orders, b"Z").unwrap();
        pair.wait(33_000);
    }
    let delays =
        pair.on(Lane::Orders).zip(0..).map(|((at_us, _), tick)| at_us - since_us - tick * 33_000);
    let longest_us = delays.max().unwrap();
    // One packet that is already on the wire takes 5 ms.
    assert!(longest_us < 25_000 + 12_000, "{longest_us}");
    assert!(pair.on(Lane::Bulk).count() > 40 && pair.on(Lane::Chat).count() > 590);
}

#[test]
fn voice_gets_twice_the_share_of_chat_and_a_full_lane_is_bounded() {
    let mut pair = Pair::new(steady(), 1);
    for _ in 0..1_000 {
        while pair.room().send(Lane::Chat, &[0; 100]).is_ok() {}
        (0..200).for_each(|_| pair.room().send(Lane::Voice, &[0; 100]).unwrap());
        assert!(pair.room().backlog_bytes(Lane::Voice) <= 16 * 1024);
        pair.wait(10_000);
    }
    let ratio = pair.on(Lane::Voice).count() as f64 / pair.on(Lane::Chat).count() as f64;
    assert!((1.8..2.2).contains(&ratio), "{ratio}");
    assert_eq!(pair.ends[0].send(Lane::Chat, &[0; 2_049]), Err(Full));
}

#[test]
fn a_message_over_the_limit_is_refused_by_its_length_alone() {
    let [_, mut room] = linked_pair();
    let mut plain = vec![0];
    Frame::Data { lane: Lane::Chat, offset: 0, bytes: &[0x81, 0x10] }.write(&mut plain);
    assert_eq!(room.receive_plain(&plain, 0), Err(Malformed));
}

#[test]
fn a_change_of_path_sends_again_at_once() {
    let mut pair = Pair::new(steady(), 1);
    pair.wires.iter_mut().for_each(|wire| wire.conditions.loss = 1.0);
    pair.room().send(Lane::Orders, b"Z").unwrap();
    pair.wait(7 * SECOND_US + 100_000);
    pair.wires[1].conditions.loss = 0.0;
    pair.room().set_reliable(true);
    pair.wait(26_000);
    assert_eq!(pair.on(Lane::Orders).count(), 1);
}
