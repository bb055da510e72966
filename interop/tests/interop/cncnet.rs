use ic_interop::cncnet::{Hangup, Listener};
use ic_protocol::directory::GameStatus;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{seeded, spoiled};

const CHANNEL: &str = "#cncnet-yr-games";

fn listener() -> Listener {
    let mut listener = Listener::new(&[CHANNEL.into(), "#two words".into()]);
    listener.connect(42, 0);
    listener
}

fn announcement(nick: &str, flags: &str) -> String {
    format!(
        ":{nick}!me@198.51.100.9 NOTICE #CnCNet-yr-games :\u{1}GAME R13;9.1;4;#room;Tea :\u{2}time;{flags};{nick},Bo;[4] Isle;Battle;203.0.113.5:50000;0;0;abc\u{1}\r\n"
    )
}

fn hosts(listener: &Listener, now_ms: u64) -> String {
    Vec::from_iter(listener.games(now_ms).into_iter().map(|it| it.host)).join(",")
}

#[test]
fn it_registers_joins_and_answers_pings_at_the_clients_pace() {
    let (mut listener, mut said) = (listener(), Vec::new());
    listener
        .receive(b":irc 433 * list00042 :In use\r\nPING :77\n:irc 001 list00043 :Hello\r\n", 0)
        .unwrap();
    for now_ms in (0..179_999).step_by(100) {
        said.extend(
            listener
                .poll_line(now_ms)
                .unwrap()
                .map(|it| format!("{now_ms} {}", it.split(" 0 *").next().unwrap().trim_end())),
        );
    }
    let expected = [
        "0 NICK list00042",
        "2500 USER ironcurtain",
        "5000 NICK list00043",
        "7500 PONG :77",
        "10000 JOIN #cncnet-yr-games",
        "120000 PING :listener",
    ];
    assert_eq!(said, expected);
    assert_eq!(listener.poll_line(180_000), Err(Hangup::Silent));
    assert!(matches!(
        listener.receive(b":irc 474 list00043 #cncnet-yr-games :Banned\r\n", 0),
        Err(Hangup::ShutOut(_))
    ));
}

#[test]
fn an_announcement_gives_a_game_and_no_address() {
    let mut listener = listener();
    announcement("Al", "11000").bytes().for_each(|byte| listener.receive(&[byte], 0).unwrap());
    let [game] = &listener.games(0)[..] else { panic!() };
    assert_eq!(
        [&game.title, &game.host, &game.map, &game.rules],
        ["Tea :time", "Al", "[4] Isle", "Yuri's Revenge, Battle"]
    );
    assert_eq!(
        (game.status, game.has_password, game.seats, game.players.len()),
        (GameStatus::Full, true, 4, 2)
    );
    assert!(["198.51", "203.0", "#room"].iter().all(|it| !format!("{game:?}").contains(it)));
}

#[test]
fn any_revision_from_eleven_fields_on_will_do() {
    let mut listener = listener();
    let lines = [
        announcement("A", "00000").replace(";0;abc", "").replace("NOTICE", "PRIVMSG"),
        format!(
            "@time=1 {}",
            announcement("B", "00000")
                .replace("R13", "B")
                .replace("203.0.113.5:50000", "[DYN]")
                .replace("abc", "abc;1,2;-1")
        ),
        announcement("C", "00000").replace(";0;0;abc", ""),
        announcement("D", "000"),
        announcement("E", "00000").replace("yr-games", "other"),
        announcement("F", "00000").replace("Isle", &"x".repeat(100_000)),
        announcement("G", "00000"),
    ];
    listener.receive(lines.concat().as_bytes(), 0).unwrap();
    assert_eq!(hosts(&listener, 0), "A,B,G");
}

#[test]
fn a_game_ends_when_it_closes_or_its_host_leaves_or_falls_silent() {
    let mut listener = listener();
    for nick in ["A", "B", "C", "D", "E", "F", "G"] {
        listener.receive(announcement(nick, "00000").as_bytes(), 0).unwrap();
    }
    let ends = format!(
        ":b!x@y PART {CHANNEL} :Bye\r\n:C!x@y QUIT :Gone\r\n:op KICK {CHANNEL} d :Out\r\n:E!x@y NICK :H\r\n:F!x@y PART #other\r\n"
    );
    listener
        .receive(
            [announcement("A", "00100"), ends, announcement("G", "00000")].concat().as_bytes(),
            30_000,
        )
        .unwrap();
    listener.connect(1, 31_000);
    assert_eq!([34_999, 35_000, 65_000].map(|now_ms| hosts(&listener, now_ms)), ["F,G", "G", ""]);
}

#[test]
fn a_lost_channel_is_named_and_joined_again_later() {
    let mut listener = Listener::new(&[CHANNEL.into(), "#other".into()]);
    listener.receive(b":irc 001 me :Hi\r\n:op KICK #Other me :No bots\r\n", 0).unwrap();
    assert_eq!(Vec::from_iter(listener.lost_channels()), [("#other", "No bots")]);
    listener.receive(b":irc NOTICE me :Hi\r\n", 290_000).unwrap();
    let said = [290_000, 299_999, 300_000].map(|now_ms| listener.poll_line(now_ms).unwrap());
    assert_eq!(said[1..], [None, Some("JOIN #other\r\n".into())]);
    listener.receive(b":me!x@y JOIN :#other\r\n", 301_000).unwrap();
    assert_eq!(listener.lost_channels().count(), 0);
}

#[test]
fn a_flood_is_bounded() {
    let mut listener = listener();
    let flood: String =
        (0..3_000).map(|host| announcement(&format!("n{host}"), "00000") + "PING :1\r\n").collect();
    listener.receive(flood.as_bytes(), 0).unwrap();
    assert_eq!(listener.games(0).len(), 1_000);
    assert_eq!((0..47).filter_map(|step| listener.poll_line(step * 2_500).unwrap()).count(), 32);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn nothing_that_it_hears_makes_it_speak_in_a_channel(patches in vec(any::<(usize, u8)>(), 0..8), cut: usize) {
        let (mut listener, talk) = (listener(), format!(":irc 001 me :Hi\r\nPING :a\rPRIVMSG {CHANNEL} :b\r\n{}", announcement("A", "00000")));
        listener.receive(&spoiled(talk.as_bytes(), &patches, cut), 0).ok();
        for line in (0..9).filter_map(|step| listener.poll_line(step * 2_500).unwrap()) {
            prop_assert!(["NICK ", "USER ", "JOIN ", "PONG "].iter().any(|it| line.starts_with(it)));
            prop_assert_eq!(line.matches(['\r', '\n']).count(), 2);
        }
    }
}
