//! What somebody on the path can do with packets.

use ic_net::{ConnectionError, LinkId};
use ic_protocol::NetworkModel;

use crate::world::{SECOND_US, SIM_ID, Stage, World};
use crate::{duel, link, sell};

#[test]
fn a_replayed_altered_or_misattributed_packet_does_nothing() {
    let mut world = duel(1);
    world.clients[1].line.borrow_mut().up.conditions.loss = 1.0;
    world.order(1, sell(7), 0);
    let captured = world.clients[1].line.borrow().sent.last().unwrap().clone();
    let inject = |world: &mut World, link, packets: &[Vec<u8>]| {
        packets
            .iter()
            .for_each(|it| world.room.handle_packet(LinkId(link), it, false, world.now_us));
        world.wait(200_000);
        [0, 1].map(|player| world.clients[0].orders_of(player).count())
    };
    let altered = (0..captured.len() * 8).map(|bit| {
        let mut packet = captured.clone();
        packet[bit / 8] ^= 1 << (bit % 8);
        packet
    });
    let cut = (0..captured.len()).map(|length| captured[..length].to_vec());
    assert_eq!(inject(&mut world, 1, &altered.chain(cut).collect::<Vec<_>>()), [0, 0]);
    assert_eq!(inject(&mut world, 0, std::slice::from_ref(&captured)), [0, 0]);
    assert_eq!(inject(&mut world, 1, std::slice::from_ref(&captured)), [0, 1]);

    world.clients[1].line.borrow_mut().up.conditions.loss = 0.0;
    let everything = world.clients[1].line.borrow().sent.clone();
    assert_eq!(inject(&mut world, 1, &everything), [0, 1]);
    world.wait(20 * SECOND_US);
    assert!(world.clients.iter_mut().all(|it| it.network().diagnostics().ticks_behind < 3));
}

#[test]
fn a_recorded_handshake_takes_no_seat() {
    let mut world = World::new(1, false);
    let victim = world.join(1, link("broadband"));
    let thief = world.join(2, link("broadband"));
    world.clients[thief].crash();
    world.room.disconnect(LinkId(1), world.now_us);
    world.room.connect(LinkId(1), world.now_us);
    for packet in &world.clients[victim].line.borrow().sent {
        world.room.handle_packet(LinkId(1), packet, false, world.now_us);
    }
    world.wait(SECOND_US);
    let connected: Vec<_> =
        world.clients[victim].roster().seats.iter().map(|it| it.connected).collect();
    assert_eq!((connected, world.clients[victim].refusal()), (vec![true, false], None));
}

#[test]
fn another_room_cannot_stand_in_for_the_first() {
    let mut first = World::new(1, false);
    first.join(1, link("broadband"));
    let guest = first.clients.remove(0).guest;
    let mut impostor = World::new(2, false);
    impostor.join_as(guest, SIM_ID, link("broadband"));
    assert!(matches!(impostor.clients[0].stage, Stage::Gone(Some(ConnectionError::Impostor))));
}

#[test]
fn nothing_that_a_player_says_can_be_read_on_the_wire() {
    let mut world = duel(1);
    world.clients[0].network().chat("attack at dawn".into());
    world.wait(SECOND_US);
    let wire = world.clients[0].line.borrow().sent.concat();
    let shows = |text: &str| wire.windows(text.len()).any(|bytes| bytes == text.as_bytes());
    assert_eq!(["IRON", "at dawn", "Player 0"].map(shows), [true, false, false]);
}
