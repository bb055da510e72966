use ic_net::LinkId;
use ic_protocol::SimId;
use ic_protocol::wire::Refusal;

use crate::world::{SECOND_US, World};
use crate::{duel, link};

#[test]
fn another_sim_is_told_so() {
    let mut world = World::new(1, false);
    let guest = world.guest(1);
    let client = world.join_as(guest, SimId([8; 16]), link("broadband"));
    assert_eq!(world.clients[client].refusal(), Some(Refusal::OtherVersion));
}

#[test]
fn a_full_room_refuses_a_stranger() {
    let mut world = World::new(1, false);
    let refusals = [0, 1, 2].map(|person| {
        let client = world.join(person, link("broadband"));
        world.clients[client].refusal()
    });
    assert_eq!(refusals, [None, None, Some(Refusal::RoomFull)]);
}

#[test]
fn the_newer_link_of_an_identity_takes_its_seat() {
    let mut world = World::new(1, false);
    let [older, newer] = [(); 2].map(|()| world.join(1, link("broadband")));
    world.wait(SECOND_US);
    assert_eq!(world.clients[older].refusal(), Some(Refusal::Replaced));
    assert_eq!(world.clients[newer].roster().seats.len(), 1);
}

#[test]
fn idle_strangers_cannot_keep_a_player_out() {
    let mut world = duel(1);
    (100..200).for_each(|link| world.room.connect(LinkId(link), world.now_us));
    let back = world.join(1, link("broadband"));
    world.wait_until(|world| !world.clients[back].ticks.is_empty());
}

#[test]
fn a_link_that_never_greets_is_closed() {
    let mut world = World::new(1, false);
    world.room.connect(LinkId(0), 0);
    world.wait(15 * SECOND_US);
    assert_eq!(world.room.next_deadline_us(), None);
}

#[test]
fn a_lobby_waits_for_a_host_who_went_to_send_the_link() {
    let mut world = World::new(1, false);
    let host = world.join(1, link("broadband"));
    world.clients[host].crash();
    world.wait(300 * SECOND_US);
    let back = world.join(1, link("broadband"));
    world.wait(SECOND_US);
    let roster = world.clients[back].roster();
    assert!(roster.seats[0].connected && roster.host == roster.seats[0].id);

    world.clients[back].crash();
    world.wait(620 * SECOND_US);
    assert_eq!(world.room.next_deadline_us(), None);
}
