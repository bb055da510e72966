//! Ways in for fuzzers and property tests, past the checks that random bytes would never pass.

use ic_protocol::SimId;
use ic_protocol::wire::{self, ClientMessage, Lane, Refusal};
use ic_protocol::{BotLevel, LobbyRequest};

use crate::link::{Arrival, Link, Role};
use crate::secure::{self, Initiator, Purpose};
use crate::{Door, Entropy, Identity, LinkId, Room, RoomConfig, RoomOutput};

const SIM_ID: SimId = SimId([7; 16]);

/// Cuts `bytes` into steps, each with a selector and a length before it.
fn steps(mut bytes: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    std::iter::from_fn(move || {
        let (&[selector, length], rest) = bytes.split_first_chunk()?;
        let (step, rest) = rest.split_at(rest.len().min(length.into()));
        bytes = rest;
        Some((selector, step))
    })
}

/// Gives `bytes` to everything that reads a packet before the handshake is over, with and without
/// a good checksum.
pub fn cleartext(bytes: &[u8]) {
    let Some((&kind, body)) = bytes.split_first() else { return };
    let entropy = &mut Entropy::new([1; 32]);
    for packet in [bytes.to_vec(), secure::seal(kind, &[body])] {
        secure::read_refusal(&packet);
        Door::new([2; 32]).answer(&packet, ([10, 0, 0, 1], 1).into(), 0);
        if secure::is_hello(&packet) {
            secure::respond(&packet, (SIM_ID, &Identity::from_secret(&[3; 32])), entropy).ok();
        }
        if Initiator::is_welcome(&packet) {
            assert!(Initiator::new(SIM_ID, entropy).finish(&packet).is_err());
        }
    }
}

/// Works a link with sends, waits, forged packets and decrypted packets of any content.
pub fn link(bytes: &[u8]) {
    let [_, mut link] = secure::linked_pair();
    let mut now_us = 0;
    for (selector, step) in steps(bytes) {
        now_us += u64::from(selector >> 3).pow(2) * 500;
        match selector & 7 {
            lane @ 0..5 => _ = link.send(Lane::ALL[usize::from(lane)], &step.repeat(4)),
            5 => {
                assert_eq!(link.receive(step, now_us), Ok(Arrival::Ignored));
                link.set_reliable(step.len() % 2 == 0);
            }
            _ if link.receive_plain(step, now_us).is_err() => return,
            _ => {}
        }
        while link.next_message().is_some() || link.poll_packet(now_us).is_some() {}
        assert!(link.next_deadline_us() > now_us);
    }
}

/// Has a seated player send a room any messages on any lanes, in its lobby or its match. Gives the
/// reason that it was turned away for, if it was.
pub fn room(bytes: &[u8]) -> Option<Refusal> {
    let (&stage, bytes) = bytes.split_first()?;
    let code = "7K3M".parse().expect("that is a code");
    let (is_ranked, has_referee) = (stage > 127, stage & 64 != 0);
    let mut room =
        Room::new(RoomConfig { is_ranked, has_referee, ..RoomConfig::new(code, SIM_ID, [1; 32]) });
    let initiator = Initiator::new(SIM_ID, &mut Entropy::new([2; 32]));
    room.connect(LinkId(0), 0);
    room.handle_packet(LinkId(0), &initiator.hello, true, 0);
    let Some(RoomOutput::Send { packet, .. }) = room.poll_output() else { panic!("no welcome") };
    let (keys, _) = initiator.finish(&packet).expect("the welcome is good");
    let credential = Identity::from_secret(&[3; 32]).sign(Purpose::Client, &keys.hash);
    let mut link = Link::new(keys.cipher, Role::Client, 0);

    let (mut now_us, mut refusal) = (0, None);
    let mut exchange = |lane, message: &[u8], wait_us: u64| {
        link.send(lane, message).ok();
        now_us += wait_us;
        while let Some(packet) = link.poll_packet(now_us) {
            room.handle_packet(LinkId(0), &packet, true, now_us);
        }
        room.handle_time(now_us);
        while let Some(output) = room.poll_output() {
            if let RoomOutput::Case(_) = output {
                room.handle_ruling(None, now_us);
            } else if let RoomOutput::Send { packet, .. } = output {
                let arrival = link.receive(&packet, now_us).expect("a room keeps to the protocol");
                if let Arrival::Closed(reason) = arrival {
                    refusal = wire::decode(&reason).ok();
                }
                while link.next_message().is_some() {}
            }
        }
    };
    let opening = [
        ClientMessage::Authenticate { credential, entrant: Default::default() },
        ClientMessage::Lobby(LobbyRequest::AddBot(BotLevel::Easy)),
        ClientMessage::Lobby(LobbyRequest::SetReady(true)),
        ClientMessage::Lobby(LobbyRequest::Start),
        ClientMessage::Chat(String::new()),
        ClientMessage::Resume { tick: 0 },
        ClientMessage::Loaded,
    ];
    for message in &opening[..=usize::from(stage % 8).min(6)] {
        exchange(message.lane(), &wire::encode(message), 4_500_000);
    }
    for (selector, step) in steps(bytes) {
        exchange(
            Lane::ALL[usize::from(selector & 7) % Lane::ALL.len()],
            step,
            u64::from(selector >> 3).pow(3) * 100,
        );
    }
    refusal
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    /// Mostly the small values and tags that lead somewhere.
    fn script() -> impl Strategy<Value = Vec<u8>> {
        let byte = || prop_oneof![4 => 0_u8..8, 2 => prop::sample::select(&b"STUDGIWRK"[..]), 1 => any::<u8>()];
        let step = (any::<u8>(), vec(byte(), 0..12));
        let step =
            step.prop_map(|(selector, bytes)| [vec![selector, bytes.len() as u8], bytes].concat());
        vec(step, 0..30).prop_map(|steps| steps.concat())
    }

    #[test]
    fn a_false_signature_over_orders_ends_the_connection() {
        let in_match =
            |message: &[u8]| super::room(&[&[6, 0xf8, message.len() as u8], message].concat());
        assert_eq!(in_match(b"T\x12D\0"), None);
        assert_eq!(in_match(&[b'G'; 65]), Some(super::Refusal::BadCredential));
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 300,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn no_cleartext_packet_panics(kind in "IRON|W|R|K", rest in script()) {
            super::cleartext(&[kind.as_bytes(), &rest].concat());
        }

        #[test]
        fn no_packet_panics_or_spins_a_link(script in script()) {
            super::link(&script);
        }

        #[test]
        fn no_message_panics_a_room(stage: u8, script in script()) {
            super::room(&[&[stage][..], &script].concat());
        }
    }
}
