//! The game directory, between two servers.

use ic_protocol::LobbyRequest;
use ic_protocol::directory::{BrowseFilter, GameListing, GameStatus, ListedGame, TrackingServer};
use ic_server::{DirectoryError, RemoteDirectory};

use crate::rig::{Duel, Person, Server, wait_until};

fn remote(server: &Server) -> RemoteDirectory {
    RemoteDirectory::new(&format!("http://{}", server.address).parse().unwrap())
}

pub(crate) fn games(server: &Server) -> Vec<ListedGame> {
    std::thread::sleep(std::time::Duration::from_millis(200));
    remote(server).browse(&BrowseFilter::default()).unwrap().games
}

#[test]
fn a_room_is_private_until_its_host_lists_it_and_then_shows_elsewhere_too() {
    let other = Server::start(&["--heartbeat-ttl", "6s"]);
    let server = Server::start(&[
        "--region",
        "eu-west",
        "--public-url",
        "https://example.org",
        "--publish-to",
        &format!("http://{}", other.address),
    ]);
    let host = Person::enter(&server, None);
    assert!(games(&server).is_empty());
    host.request(LobbyRequest::List(true));
    wait_until(|| games(&other).len() == 1);
    let ([own], [published]) = (&games(&server)[..], &games(&other)[..]) else {
        panic!("it is not listed once in each")
    };
    assert_eq!(
        (own.is_own, published.is_own, published.game.server.as_str()),
        (true, false, "https://example.org")
    );
    assert_eq!(
        (own.game.invite.parse().ok(), own.game.region.as_str()),
        (host.seen().code, "eu-west")
    );

    let _duel = Duel::against(host, &server);
    wait_until(|| games(&other).iter().any(|it| it.game.status == GameStatus::InProgress));
    let notices = other.metric("ic_listing_notices_total");
    wait_until(|| other.metric("ic_listing_notices_total") >= notices + 2.0);
    drop(server);
    wait_until(|| games(&other).is_empty());
}

#[test]
fn a_listing_is_published_found_changed_and_taken_down() {
    let server = Server::start(&["--max-listings", "1"]);
    let (mut directory, mut game, mut filter) =
        (remote(&server), GameListing::default(), BrowseFilter::default());
    (game.server, game.host) = ("https://example.org".into(), "Zoë & co".into());
    let id = directory.publish(&game).unwrap();
    assert!(matches!(directory.publish(&game), Err(DirectoryError::Refused(503, _))));
    assert!(matches!(remote(&server).unpublish(id), Err(DirectoryError::UnknownListing)));
    (filter.text, filter.status) = (Some("ZOË &".into()), Some(GameStatus::Waiting));
    assert_eq!(directory.browse(&filter).unwrap().games.len(), 1);
    game.status = GameStatus::Full;
    directory.update(id, &game).unwrap();
    assert_eq!((directory.browse(&filter).unwrap().games.len(), games(&server).len()), (0, 1));
    directory.unpublish(id).unwrap();
    assert!(games(&server).is_empty());
}
