use super::*;

fn answer(games: &[(bool, &str, &str)]) -> Option<Listings> {
    let game = |&(is_own, server, invite): &(bool, &str, &str)| {
        let game = serde_json::json!({ "engine": ENGINE, "version": ic_sim::SIM_ID, "server": server, "invite": invite, "host": "A\n<b>", "new": 1 });
        serde_json::json!({ "is_own": is_own, "game": game })
    };
    read_answer(
        serde_json::json!({ "version": 1, "games": Vec::from_iter(games.iter().map(game)) })
            .to_string()
            .as_bytes(),
    )
}

#[test]
fn directories_are_merged_by_trust_and_a_stranger_is_never_called() {
    let [home, clan] =
        ["http://den:8080", "https://clan.example"].map(|it| it.parse::<ServerAddress>().unwrap());
    let mut browser =
        GameBrowser::new(Some(home.clone()), &[clan.to_string(), "https://dead.example".into()]);
    assert_eq!(browser.take_due(0.0).len(), 3);
    let strangers = [
        (false, "https://clan.example", "3333"),
        (false, "https://x.example", "4444"),
        (false, "http://x.example", "5555"),
        (false, "javascript:x", "6666"),
        (true, "", "2222"),
    ];
    browser.take_answer(&home, answer(&strangers), 0.0);
    browser.take_answer(&clan, answer(&[(true, "", "3333"), (true, "", "no code")]), 0.0);
    assert_eq!(browser.take_due(1.0), [home.clone(), clan].map(Errand::Ping));
    browser.take_ping(&home, 12);
    let rows = browser.rows();
    assert_eq!(
        Vec::from_iter(rows.iter().map(|it| &it.origin)),
        ["This server · 12 ms", "Community: clan.example", "Unverified: unknown relay x.example"]
    );
    assert_eq!((rows[0].title.as_str(), rows[0].ways[0].0), ("A <b>'s game", "Join"));
    assert_eq!(browser.take_due(5.0).len(), 2, "the one that has not answered is not asked twice");
}

#[test]
fn only_ten_directories_and_only_safe_ones() {
    let (mut browser, stored) = (GameBrowser::default(), &mut Vec::new());
    for text in ["http://example.org", "192.168.1.4:8080", "http://localhost.example.org"] {
        assert_eq!(browser.add(text, stored), Err(DirectoryError::NotSecure));
    }
    let added: Vec<_> =
        (1..=11).map(|port| browser.add(&format!("localhost:{port}"), stored)).collect();
    assert_eq!((added[10], stored.len()), (Err(DirectoryError::TooMany), 10));
}

#[test]
fn other_engines_come_last_and_only_a_known_scheme_is_a_link() {
    let home: ServerAddress = "http://den:8080".parse().unwrap();
    let mut browser = GameBrowser::new(Some(home.clone()), &[]);
    let good = "openra-ra-release-20231010://192.0.2.1:1234";
    let games = [
        (true, "openra", good),
        (true, "openra", "javascript:alert(1)//openra-ra-x://a:1"),
        (true, "openra", "openra-ra-x://a:1 --flag"),
        (true, "cncnet", good),
        (false, "openra", "openra-ra-stranger://192.0.2.2:1"),
        (true, "another", good),
        (true, ENGINE, good),
    ];
    let game = |(place, (is_own, engine, link))| {
        let game = serde_json::json!({ "engine": engine, "link": link, "title": format!("{place}"), "invite": "2222", "server": "https://x.example" });
        serde_json::json!({ "is_own": is_own, "game": game })
    };
    let body = serde_json::json!({ "version": 1, "games": Vec::from_iter(games.into_iter().enumerate().map(game)) });
    browser.take_answer(&home, read_answer(body.to_string().as_bytes()), 0.0);
    let rows = browser.rows();
    assert_eq!(
        Vec::from_iter(
            rows.iter().map(|it| (it.engine, it.link.as_ref().map(|(_, link)| link.as_str())))
        ),
        [
            ("Iron Curtain", None),
            ("OpenRA", Some(good)),
            ("OpenRA", None),
            ("OpenRA", None),
            ("CnCNet", None)
        ]
    );
    assert!(rows[1..].iter().all(|it| it.ways.is_empty()));
}

#[test]
fn a_search_finds_what_the_rows_show_and_an_empty_list_says_why() {
    let home: ServerAddress = "http://den:8080".parse().unwrap();
    let mut browser = GameBrowser::new(Some(home.clone()), &[]);
    assert_eq!(browser.empty_text(), "Looking for games…");
    browser.take_answer(&home, None, 0.0);
    assert_eq!(browser.empty_text(), "No directory answers just now.");
    browser.take_answer(&home, answer(&[]), 0.0);
    assert_eq!(browser.empty_text(), NO_GAMES);
    for map in ic_sim::built_in_maps() {
        let mut listings = answer(&[(true, "", "2222")]).unwrap();
        listings.games[0].game.map = map.key.into();
        browser.take_answer(&home, Some(listings), 0.0);
        for text in [map.name.to_owned(), format!(" iron curtain  {} ", map.name.to_uppercase())] {
            browser.filter.text = Some(text);
            assert_eq!(browser.rows().len(), 1, "{}", map.name);
        }
    }
    browser.filter.text = Some("Atlantis".into());
    assert!(browser.rows().is_empty() && browser.empty_text().starts_with("1 game is listed"));
}
