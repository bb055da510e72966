use ed25519_dalek::SigningKey;

use super::*;

const NOW_MS: u64 = 1_800_000_000_000;

fn notice(key: u8, host: Option<&str>, signed_unix_ms: u64) -> Envelope {
    let game = host.map(|host| {
        let mut game = GameListing::default();
        (game.host, game.server) = (host.into(), "https://example.org".into());
        game
    });
    Envelope::seal(&SigningKey::from_bytes(&[key; 32]), game, signed_unix_ms)
}

fn hosts(replicas: &[&Directory], now_ms: u64) -> Vec<String> {
    let entries: Vec<_> = replicas.iter().flat_map(|it| it.entries(now_ms, 1)).collect();
    select(entries.iter(), &BrowseFilter::default(), now_ms)
        .games
        .into_iter()
        .map(|it| it.game.host)
        .collect()
}

#[test]
fn only_a_fresh_notice_by_its_own_key_changes_a_listing() {
    let directory = Directory::new(&ServiceOptions::default());
    let take = |envelope: &Envelope| directory.take(envelope, [192, 0, 2, 1].into(), NOW_MS).err();
    let first = notice(1, Some("Ada\n\u{202e}"), NOW_MS);
    assert_eq!(take(&first), None);
    let mut stolen = notice(2, None, NOW_MS + 1);
    stolen.key = first.key;
    let mut changed = notice(1, Some("Ada"), NOW_MS + 1);
    changed.notice = changed.notice.replace("Ada", "Eve");
    assert_eq!([&stolen, &changed].map(take), [Some(Rejection::Forged), Some(Rejection::Forged)]);
    assert_eq!(take(&notice(1, None, NOW_MS + MAX_SKEW_MS + 1)), Some(Rejection::Misdated));
    let plain =
        Envelope::seal(&SigningKey::from_bytes(&[3; 32]), Some(GameListing::default()), NOW_MS);
    assert_eq!(take(&plain), Some(Rejection::UnsafeServer));
    assert_eq!(hosts(&[&directory], NOW_MS + 29_999), ["Ada"]);
    assert!(hosts(&[&directory], NOW_MS + 30_000).is_empty());

    assert_eq!(
        (take(&notice(1, None, NOW_MS + 2)), take(&first)),
        (None, Some(Rejection::Repeated))
    );
    // Nor does the old notice bring it back by way of another replica.
    let replica = Directory::new(&ServiceOptions::default());
    replica.take(&first, [192, 0, 2, 2].into(), NOW_MS).unwrap();
    assert!(hosts(&[&replica, &directory], NOW_MS).is_empty());
}

#[test]
fn one_address_cannot_fill_it() {
    let directory =
        Directory::new(&ServiceOptions { max_listings: 101, ..ServiceOptions::default() });
    let take = |key, peer, at_ms| {
        directory.take(&notice(key, Some("A"), at_ms), [192, 0, 2, peer].into(), NOW_MS).is_ok()
    };
    assert_eq!((0..110).filter(|&key| take(key, 1, NOW_MS)).count(), 100);
    assert_eq!(
        [take(200, 2, NOW_MS), take(201, 3, NOW_MS), take(0, 1, NOW_MS + 1)],
        [true, false, true]
    );
}

#[test]
fn a_flood_of_long_listings_neither_swells_an_answer_nor_hides_a_newcomer() {
    let (directory, mut game) =
        (Directory::new(&ServiceOptions::default()), GameListing::default());
    (game.server, game.players) = ("https://example.org".into(), vec!["𐐀".repeat(24); 16]);
    for key in 0..200 {
        let envelope =
            Envelope::seal(&SigningKey::from_bytes(&[key; 32]), Some(game.clone()), NOW_MS);
        directory.take(&envelope, [192, 0, 2, key % 2].into(), NOW_MS).unwrap();
    }
    directory.take(&notice(255, Some("Ada"), NOW_MS), [192, 0, 2, 9].into(), NOW_MS).unwrap();
    let hosts = hosts(&[&directory], NOW_MS);
    assert!(hosts.len() < 150 && hosts[..3].contains(&"Ada".into()), "{}", hosts.len());
}
