use ic_interop::openra::{Advert, ListError, MAX_LIST_BYTES, MasterAnswer, read_master_list};
use ic_protocol::directory::{GameListing, GameStatus};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{seeded, spoiled};

const JSON: &str = r#"[
{"id":1,"name":"Idle","address":"2001:db8::1:1235","state":1,"mod":"d2k","version":"{DEV_VERSION}","players":0,"maxplayers":2,"location":"Unknown","clients":[]},
{"id":2,"name":"Jo&#039;s &lt;b&gt; \\#1 &amp;lt;","address":"192.0.2.7:1234","state":1,"mod":"ra","version":"release-20231010",
 "modtitle":"Red Alert","players":1,"maxplayers":3,"bots":1,"protected":true,"location":"Chile","disabled_spawn_points":"1,3",
 "clients":[{"name":"AI","isbot":true},{"name":"Seer","isspectator":true},{"name":"Jo","isadmin":true}]},
{"name":"Leaving","address":"192.0.2.8:1","state":7,"mod":"ra"},
{"name":"Ours","address":"192.0.2.9:1","state":1,"mod":"iron-curtain"},
{"name":"Nowhere","address":"a b","state":1,"mod":"ra"}, 5, null]"#;
const MINIYAML: &str = "Game@0:\n\tName: Idle\n\tAddress: 2001:db8::1:1235\n\tState: 1\n\tMod: d2k\n\tVersion: {DEV_VERSION}\n\tMaxPlayers: 2\n\tClients:\n\
    Game@1:\n\tName: Jo&#039;s &lt;b&gt; \\#1 &amp;lt;\n\tAddress: 192.0.2.7:1234\n\tState: 1\n\tMod: ra\n\tVersion: release-20231010\n\
    \tModTitle: Red Alert\n\tPlayers: 1\n\tMaxPlayers: 3\n\tBots: 1\n\tProtected: true\n\tLocation: Chile\n\tClients:\n\
    \t\tClient@0:\n\t\t\tName: AI\n\t\t\tIsBot: true\n\t\tClient@1:\n\t\t\tName: Seer\n\t\t\tIsSpectator: true\n\
    \t\tClient@2:\n\t\t\tName: Jo\n\t\t\tIsAdmin: true\n";

fn read(text: &str) -> Vec<GameListing> {
    read_master_list(text.as_bytes()).unwrap()
}

#[test]
fn both_forms_give_the_same_games() {
    let [busy, idle] = &read(JSON)[..] else { panic!("{:?}", read(JSON)) };
    assert_eq!(
        (busy.title.as_str(), busy.link.as_str()),
        ("Jo's <b> #1 &lt;", "openra-ra-release-20231010://192.0.2.7:1234")
    );
    assert_eq!((busy.players.join(","), busy.seats, busy.has_password), ("Jo,AI".into(), 4, true));
    assert_eq!(
        [&busy.host, &busy.rules, &busy.region, &idle.rules, &idle.region, &idle.link],
        ["Jo", "Red Alert", "Chile", "d2k", "", ""]
    );
    assert_eq!(read(MINIYAML), read(JSON));
    assert_eq!(read(&format!("\u{feff}{}", MINIYAML.replace('\n', "\r\n"))), read(JSON));
}

#[test]
fn the_old_form_has_its_numbers_as_text() {
    let games = read(
        r#"[{"name":"Old","address":"::1:9","state":"2","mods":"ra@release-20171014","players":"3","protected":"true"}]"#,
    );
    assert_eq!(
        (games[0].link.as_str(), games[0].status),
        ("openra-ra-release-20171014://[::1]:9", GameStatus::InProgress)
    );
    assert_eq!((games[0].taken_seats(), games[0].has_password), (3, true));
}

#[test]
fn what_is_no_list_is_refused() {
    assert!(read("").is_empty() && read("[]").is_empty());
    assert_eq!(read_master_list(b"<html>Bad gateway"), Err(ListError::NotAList));
    assert!(matches!(read_master_list(&[b'['; 100_000]), Err(ListError::BadJson(_))));
    assert_eq!(read_master_list(&vec![b' '; MAX_LIST_BYTES + 1]), Err(ListError::TooLong));
}

#[test]
fn an_advert_keeps_to_the_masters_rules_whatever_the_names() {
    let mut game = GameListing::default();
    (game.host, game.invite) = ("A\n\tState: 3 #".into(), "7K3M".into());
    (game.players, game.bots, game.seats) = (vec![game.host.clone(), "AI".into()], 1, 4);
    let advert = Advert::new(&game, "https://play.example.org", 1240);
    let body = advert.listing();
    let values = |key: &str| {
        Vec::from_iter(
            body.lines().filter_map(|it| it.trim().strip_prefix(key)?.strip_prefix(": ")),
        )
    };
    assert!(
        body.starts_with("Game:\n")
            && body.lines().all(|it| it.contains(':') && !it.starts_with(' '))
    );
    assert!(body.split_once("\tClients:\n").unwrap().1.lines().all(|it| it.starts_with("\t\t")));
    assert_eq!(
        values("Name")[0],
        r"A State: 3 \#'s game, in a browser: IRON-7K3M at https://play.example.org"
    );
    assert_eq!(
        ["State", "Mod", "MaxPlayers", "Address"].map(values),
        [["1"], ["iron-curtain"], ["3"], ["0.0.0.0:1240"]]
    );
    assert_eq!((values("Map")[0].len(), values("IsBot")), (40, vec!["False", "True"]));
    assert!(advert.removal().contains("\n\tState: 3\n"));
}

#[test]
fn the_masters_codes_become_plain_words() {
    let answers = [
        ("\n", true, "listed"),
        ("[001] game server does not respond", false, "open it in the firewall"),
        ("[004] x", false, "database"),
        ("[-12] x", true, "32 by 32"),
        ("[099] Something\u{1b} new", false, "Something new (code 99)"),
        ("<html>", false, "no master server's answer"),
    ];
    for (body, is_listed, words) in answers {
        let answer = MasterAnswer::read(body.as_bytes());
        assert!(answer.is_listed() == is_listed && answer.to_string().contains(words), "{answer}");
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_spoiled_list_gives_only_clean_games(patches in vec(any::<(usize, u8)>(), 0..6), cut: usize) {
        for form in [JSON, MINIYAML] {
            for game in read_master_list(&spoiled(form.as_bytes(), &patches, cut)).unwrap_or_default() {
                prop_assert!(!game.title.contains(char::is_control) && !game.link.contains([' ', '"', '<', '%']));
                prop_assert!(game.link.is_empty() || game.link.starts_with("openra-"));
            }
        }
    }
}
