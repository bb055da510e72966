use ic_client::session::Command;
use ic_net::RoomConfig;
use ic_protocol::{Fog, PlayerId, View};

use crate::playing;
use crate::table::{Path, Table, Truth, foggy};

fn watched(configure: fn(&mut RoomConfig)) -> (Table, Truth) {
    let mut table = playing(1, 2, configure);
    table.wait_s(40);
    table.arrive(Path::Socket, |visitor| visitor.guest.only_watches = true);
    table.wait_s(4);
    let truth = Truth::of(&table.host);
    (table, truth)
}

#[test]
fn a_late_spectator_gets_the_union_of_the_views_after_the_delay_or_one_seats() {
    let (mut table, mut truth) = watched(foggy);
    let view = table.people[2].view.clone();
    assert!((88..95).contains(&(table.people[0].view.tick - view.tick)));
    let [first, second] = [0, 1].map(|seat| truth.view(&table.host, PlayerId(seat), view.tick));
    let union = first.cells.iter().zip(&second.cells).map(|(it, other)| it.fog().max(other.fog()));
    assert!(view.cells.iter().map(|cell| cell.fog()).eq(union));
    let places = |views: &[&View]| {
        let entities = views.iter().flat_map(|view| &view.entities).filter(|it| !it.remembered);
        std::collections::BTreeSet::from_iter(entities.map(|it| (it.position.x, it.position.y)))
    };
    assert_eq!(places(&[&view]), places(&[&first, &second]));
    assert!(places(&[&view]).len() < truth.view(&table.host, PlayerId::NEUTRAL, 0).entities.len());
    table.tell(2, Command::Follow(PlayerId(1)));
    table.wait_s(1);
    assert_eq!(table.people[2].view.seat, PlayerId(1));
    truth.assert_shown(&table.host, &table.people[2]);
    table.finish();
}

#[test]
fn the_whole_map_is_shown_where_that_is_allowed() {
    let (table, _) = watched(|config| {
        foggy(config);
        config.fog.as_mut().unwrap().usual.as_mut().unwrap()[0].shows_whole_map = true;
    });
    assert!(table.people[2].view.cells.iter().all(|cell| cell.fog() == Fog::Visible));
}
