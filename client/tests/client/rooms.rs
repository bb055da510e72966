use ic_client::session::{Failure, Update};
use ic_protocol::wire::Refusal;
use ic_protocol::{LobbySettings, PlayerId};

use crate::duel;
use crate::table::Path;

#[test]
fn the_lobbys_default_map_has_the_seats_that_it_claims() {
    let settings = LobbySettings::default();
    assert_eq!(
        ic_sim::load_map(&settings.map).unwrap().starts.len(),
        usize::from(settings.map_seats)
    );
}

#[test]
fn a_player_who_stays_away_loses_and_is_told() {
    let mut table = duel(4);
    table.people[1].path.replace(None);
    table.wait_s(90);
    assert_eq!(table.people[0].result.as_ref().unwrap().winners, [PlayerId(0)]);
    table.people[1].path.replace(Some(Path::Socket));
    table.wait_s(15);
    assert_eq!(table.people[1].failure, Some(Failure::Refused(Refusal::SeatGivenUp)));
}

#[test]
fn a_full_disk_is_announced_and_stops_nothing() {
    let mut table = duel(5);
    table.host.fail_to_save();
    table.wait_s(2);
    for person in &table.people {
        let is_told =
            |it: &Update| matches!(it, Update::Notice(text) if text.contains("cannot save"));
        assert!(person.updates.iter().any(|(_, update)| is_told(update)) && person.view.tick > 80);
    }
}
