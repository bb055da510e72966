use std::io::Cursor;

use ic_interop::openra::{Damage, Layout, Order, Payload, Recording, ReplayError, Report, inspect};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::orders::{LAYOUTS, bytes};
use crate::{at, catalogue, order, seeded, spoiled};

const LOBBY: &str = "Client@0:\n\tIndex: 0\n\tName: Host\n\tSlot: Multi1\n\tBot:\n\tBotControllerClientIndex: 0\n\
    Client@1:\n\tIndex: 1\n\tName: Bot\n\tSlot: Multi0\n\tBot: rush\n\tBotControllerClientIndex: 0\n\
    Client@5:\n\tIndex: 5\n\tName: G\u{1b}uest\n\tSlot: Multi2\nClient@6:\n\tIndex: 6\n\tName: Watcher\n\tSlot:\n\
    Slot@Multi0:\n\tPlayerReference: Multi0\nSlot@Multi1:\n\tPlayerReference: Multi1\nSlot@Multi2:\n\tPlayerReference: Multi2\n\
    GlobalSettings:\n\tOptions:\n\t\tgamespeed:\n\t\t\tValue: fastest\n";

pub(crate) fn record(client: i32, frame: u32, payload: &[u8]) -> Vec<u8> {
    [
        &client.to_le_bytes(),
        &(payload.len() as u32 + 4).to_le_bytes(),
        &frame.to_le_bytes(),
        payload,
    ]
    .concat()
}

pub(crate) fn handshake(version: &str, protocol: u32) -> Vec<u8> {
    let text =
        format!("Handshake:\n\tMod: ra\n\tVersion: {version}\n\tOrdersProtocol: {protocol}\n");
    let order = order("HandshakeResponse", None, None, |it| {
        (it.is_handshake, it.text) = (true, Some(text))
    });
    record(0, 0, &order.encode(Layout::D).unwrap())
}

fn trailer(version: &str) -> Vec<u8> {
    let players = [(1, "Bot", "True"), (0, "Host", "False"), (5, "Guest", "False")];
    let players = players.map(|(index, name, is_bot)| {
        format!("Player@{index}:\n\tClientIndex: {index}\n\tName: {name}\n\tIsBot: {is_bot}\n")
    });
    let text = format!(
        "Root:\n\tMod: ra\n\tVersion: {version}\n\tMapTitle: 4:3 \\#2\n{}",
        players.concat()
    );
    let numbers =
        |numbers: &[i32]| numbers.iter().flat_map(|it| it.to_le_bytes()).collect::<Vec<_>>();
    [
        numbers(&[-1, 1, text.len() as i32]),
        text.clone().into(),
        numbers(&[text.len() as i32 + 4, -2]),
    ]
    .concat()
}

/// Nine orders in a minute, from a host with a bot and from a guest.
fn records(layout: Layout) -> Vec<u8> {
    let packet = |client, frame, orders: &[Order]| {
        record(
            client,
            frame,
            &orders.iter().flat_map(|it| it.encode(layout).unwrap()).collect::<Vec<_>>(),
        )
    };
    let start = |subject, kind: &str| {
        order("StartProduction", Some(subject), None, |it| {
            (it.text, it.extra_data) = (Some(kind.into()), Some(1))
        })
    };
    let walk = |unit| order("Move", Some(unit), at(4, 4), |_| ());
    let packets = [
        packet(0, 0, &[order("SyncInfo", None, None, |it| it.text = Some(LOBBY.into()))]),
        record(0, 0x7fff_ffff, &[0xbf]),
        packet(
            0,
            10,
            &[
                start(7, "powr"),
                start(8, "e1"),
                order("CreateGroup", Some(8), None, |_| ()),
                walk(50),
            ],
        ),
        packet(5, 20, &[walk(60), walk(61), walk(62), start(9, "dog")]),
        packet(5, 1_000, &[]),
    ];
    packets.concat()
}

fn whole() -> Vec<u8> {
    [handshake("release-20231010", 20), records(Layout::G), trailer("release-20231010")].concat()
}

fn read(file: &[u8]) -> Result<Report, ReplayError> {
    inspect(Cursor::new(file), &catalogue())
}

fn summary(report: &Report) -> Vec<String> {
    let line = |it: &ic_interop::openra::Player| {
        let steps: Vec<_> = it.build_order.iter().map(|it| it.kind.as_str()).collect();
        format!("{} {:?} {steps:?}", it.name, report.actions_per_minute(it))
    };
    report.players.iter().map(line).collect()
}

#[test]
fn each_layout_gives_the_same_report_and_a_bot_is_told_from_its_host() {
    // The last is a development build from after the flags widened.
    for (layout, protocol) in LAYOUTS.into_iter().zip([8, 10, 11, 20, 21]).chain([(Layout::F, 10)])
    {
        let report = read(
            &[handshake("{DEV_VERSION}", protocol), records(layout), trailer("{DEV_VERSION}")]
                .concat(),
        )
        .unwrap();
        assert_eq!((report.layout, report.orders(), report.reencode_differences), (layout, 10, 0));
        assert_eq!(
            (report.time_ms(report.last_frame), report.map.as_str(), &report.damage[..]),
            (60_000, "4:3 #2", &[][..])
        );
        assert_eq!(
            summary(&report),
            [r#"Bot None ["powr"]"#, r#"Host Some(2) ["e1"]"#, r#"Guest Some(2) ["dog"]"#]
        );
    }
}

#[test]
fn a_cut_recording_gives_what_came_before_the_cut() {
    let (file, sound) = (whole(), read(&whole()).unwrap());
    let records_end = file.len() - trailer("release-20231010").len();
    let mut orders = 0;
    for length in handshake("release-20231010", 20).len()..file.len() {
        let report = read(&file[..length]).unwrap();
        assert!(
            matches!(
                report.damage[..],
                [Damage::Cut(_) | Damage::NoTrailer | Damage::BadTrailer(_)]
            ),
            "{length}"
        );
        assert!(report.orders() >= std::mem::replace(&mut orders, report.orders()));
        assert!(length < records_end || summary(&report) == summary(&sound) && orders == 10);
    }
}

#[test]
fn a_doubled_recording_gives_its_first_part() {
    let other =
        [handshake("release-20200503", 10), records(Layout::E), trailer("release-20200503")]
            .concat();
    for tail in [&other[..], &other[37..]] {
        let report = read(&[&whole(), tail].concat()).unwrap();
        assert!(matches!(report.damage[..], [Damage::Doubled(_)]));
        assert_eq!((report.orders(), report.version.as_str()), (10, "release-20231010"));
    }
    assert!(matches!(
        read(&[whole(), vec![0; 9]].concat()).unwrap().damage[..],
        [Damage::ExtraBytes(_)]
    ));
}

#[test]
fn a_damaged_record_costs_only_itself_and_a_false_length_the_rest() {
    let with = |bad: Vec<u8>| {
        read(
            &[
                handshake("release-20231010", 20),
                bad,
                records(Layout::G),
                trailer("release-20231010"),
            ]
            .concat(),
        )
        .unwrap()
    };
    let report = with(record(0, 1, &bytes("ff 0141 0000 ff 0141 0002")));
    assert!(matches!((report.orders(), &report.damage[..]), (11, [Damage::BadOrder(..)])));
    let report = with(bytes("00000000 ffffff7f 01000000"));
    assert!(matches!((report.orders(), &report.damage[..]), (1, [Damage::Misaligned(_)])));
    assert_eq!(report.players.len(), 3);
}

#[test]
fn a_recording_that_breaks_off_and_begins_again_counts_once_and_keeps_its_length() {
    let request = order("HandshakeRequest", None, None, |it| {
        (it.is_handshake, it.text) = (true, Some(String::new()))
    });
    let file = [record(0, 0, &request.encode(Layout::D).unwrap()), whole()].concat();
    for cut in 120..file.len() {
        let report = read(&[&file[..cut], &file].concat()).unwrap();
        assert!(
            report.orders() <= 12 && report.last_frame <= 2_000 && !report.damage.is_empty(),
            "{cut}: {report:?}"
        );
    }
    assert!(matches!(read(&file[..30]), Err(ReplayError::CutAtStart)));
}

#[test]
fn actions_count_for_the_minutes_until_a_player_left() {
    let file = [
        handshake("release-20231010", 20),
        records(Layout::G),
        record(0, 100, &bytes("bf 05000000")),
    ];
    assert_eq!(summary(&read(&file.concat()).unwrap())[2], r#"Guest Some(20) ["dog"]"#);
}

#[test]
fn old_layouts_and_other_files_are_refused() {
    let old = [handshake("release-20190314", 7), records(Layout::D)].concat();
    assert!(read(&old).unwrap_err().to_string().contains("release-20190314 writes order layout C"));
    for file in [&b""[..], b"PK\x03\x04 and so on, for a while", &[0; 100]] {
        assert!(matches!(read(file), Err(ReplayError::NotAReplay)));
    }
}

#[test]
fn control_packets_from_real_games_decode() {
    let packets =
        ["01000000 65 40818100 0000000000000000", "d6190000 bf 72000000", "ffffff7f bf"].map(bytes);
    let records = packets.map(|it| [&[0; 4], &(it.len() as u32).to_le_bytes(), &it[..]].concat());
    let mut recording =
        Recording::new(Cursor::new([handshake("release-20230225", 20), records.concat()].concat()));
    let packets: Vec<_> = std::iter::from_fn(|| recording.next_packet().unwrap())
        .skip(1)
        .map(|it| (it.frame, it.payload))
        .collect();
    assert_eq!(
        packets,
        [
            (1, Payload::Checksum { hash: 0x0081_8140, defeated: 0 }),
            (6_614, Payload::Departure(114)),
            (0, Payload::Housekeeping)
        ]
    );
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_spoiled_replay_gives_a_report_or_an_error(patches in vec(any::<(usize, u8)>(), 0..4), cut: usize) {
        let file = spoiled(&whole(), &patches, cut);
        if let Ok(report) = read(&file) {
            prop_assert!(file.len() == whole().len() || !report.damage.is_empty());
        }
    }
}
