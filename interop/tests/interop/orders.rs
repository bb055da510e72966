use ic_interop::openra::{
    Cell, Layout, OpenRACodec, Order, OrderFault, OrderTable, Target, Untranslatable,
};
use ic_protocol::codec::{OrderCodec, StampedOrder};
use ic_protocol::{CellPos, EntityId, KindId, Motion, PlayerOrder, QueueKind, Stance};
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;

use crate::{at, catalogue, order, seeded};

pub(crate) const LAYOUTS: [Layout; 5] = [Layout::D, Layout::E, Layout::F, Layout::G, Layout::H];

pub(crate) fn bytes(hex: &str) -> Vec<u8> {
    let digits = hex.replace(' ', "");
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}

fn actor(id: u32) -> Option<Target> {
    Some(Target::Actor { id, generation: 0 })
}

#[track_caller]
fn check(
    layouts: &[Layout],
    name: &str,
    rest: &str,
    (subject, target): (Option<u32>, Option<Target>),
    finish: fn(&mut Order),
) {
    let (order, whole) = (
        order(name, subject, target, finish),
        [&[0xff, name.len() as u8], name.as_bytes(), &bytes(rest)].concat(),
    );
    for &layout in layouts {
        let mut left = &whole[..];
        assert_eq!((Order::decode(&mut left, layout).as_ref(), left.len()), (Ok(&order), 0));
        assert_eq!(order.encode(layout).as_ref(), Ok(&whole));
    }
}

#[test]
fn orders_from_real_games_decode_and_encode() {
    let (old, new) = LAYOUTS.split_at(2);
    let new = &new[1..];
    check(new, "Stop", "8000 db000000", (Some(219), None), |_| ());
    check(new, "Move", "c100 d1000000 02 0034f004 00", (Some(209), at(79, 52)), |_| ());
    check(new, "Move", "c900 cc000000 02 00336006 00", (Some(204), at(102, 51)), |it| {
        it.is_queued = true
    });
    check(new, "Attack", "8100 d1000000 01 c7000000 00000000", (Some(209), actor(199)), |_| ());
    check(
        new,
        "Attack",
        "8100 d9000000 03 03000000 e3000000",
        (Some(217), Some(Target::Frozen { viewer: 3, id: 227 })),
        |_| (),
    );
    check(new, "AttackMove", "4101 02 002e3003 00 01000000 cc000000", (None, at(51, 46)), |it| {
        it.group = Some(vec![204])
    });
    check(new, "StartProduction", "ac00 04000000 04706f7772 01000000", (Some(4), None), |it| {
        (it.is_queued, it.text, it.extra_data) = (true, Some("powr".into()), Some(1));
    });
    check(
        new,
        "PlaceBuilding",
        "e500 04000000 02 002f5006 00 04706f7772 04000000",
        (Some(4), at(101, 47)),
        |it| {
            (it.text, it.extra_data) = (Some("powr".into()), Some(4));
        },
    );
    check(new, "SetRallyPoint", "c100 cd000000 02 00416002 00", (Some(205), at(38, 65)), |_| ());
    check(new, "Sell", "8000 d9000000", (Some(217), None), |_| ());
    check(new, "Harvest", "c100 87000000 02 00570007 00", (Some(135), at(112, 87)), |_| ());
    check(new, "CreateGroup", "8200 03000000 01000000 cd000000", (Some(3), None), |it| {
        it.extra_actors = Some(vec![205])
    });
    check(new, "PauseGame", "0400 055061757365", (None, None), |it| it.text = Some("Pause".into()));
    check(old, "Attack", "81 78000000 01 73000000", (Some(120), actor(115)), |_| ());
    check(old, "AttackMove", "c1 2e010000 02 0026c003 00", (Some(302), at(60, 38)), |_| ());
}

#[test]
fn the_layouts_differ_where_no_sample_shows_it() {
    let point = |others| (None, Some(Target::Position { at: [1, -1, 0], others }));
    check(&[Layout::F], "A", "0100 01 07000000", (None, actor(7)), |_| ());
    check(&[Layout::G], "A", "0100 02 01000000ffffffff00000000", point(None), |_| ());
    check(&[Layout::H], "A", "0100 02 01000000ffffffff00000000 ffff", point(None), |_| ());
    check(
        &[Layout::H],
        "A",
        "0100 02 01000000ffffffff00000000 0100 020000000300000004000000",
        point(Some(vec![[2, 3, 4]])),
        |_| (),
    );
    check(&[Layout::G], "A", "1000 0500f8ff", (None, None), |it| {
        it.extra_cell = Some(Cell { x: -1, y: -2_048, layer: 5 })
    });
    assert_eq!(
        Order::decode(&mut &bytes("ff 00 02 00000000")[..], Layout::D),
        Err(OrderFault::UnknownFlags(2))
    );
    assert_eq!(
        Order::decode(&mut &bytes("ff 00 0200 ffffff7f")[..], Layout::G),
        Err(OrderFault::Cut)
    );
}

#[test]
fn a_version_names_its_layout_and_an_old_one_is_refused_by_name() {
    let layouts = [
        ("release-20200202", Some(10), Layout::D),
        ("playtest-20201213", None, Layout::F),
        ("playtest-20221119", Some(20), Layout::G),
        ("release-20231010", None, Layout::G),
        ("release-20250330", Some(21), Layout::H),
        ("{DEV_VERSION}", Some(21), Layout::H),
        ("1.04", Some(11), Layout::F),
    ];
    for (version, protocol, layout) in layouts {
        assert_eq!(Layout::of(version, protocol), Ok(layout), "{version}");
    }
    for (version, letter) in [
        ("release-20161019", "A"),
        ("release-20180923", "B"),
        ("release-20190314", "C"),
        ("mod", "A, B or C"),
    ] {
        let refusal = Layout::of(version, Some(7)).unwrap_err().to_string();
        assert!(refusal.contains(&format!("{version} writes order layout {letter};")), "{refusal}");
    }
    assert!(Layout::of("{DEV_VERSION}", None).is_err());
}

#[test]
fn every_shared_order_goes_there_and_back() {
    use PlayerOrder as Own;
    let (units, target, queued) =
        (|| vec![EntityId(9), EntityId(4)], CellPos { x: 3, y: 70 }.centre(), true);
    let (building, kind, cell) = (EntityId(30), KindId(0), CellPos { x: 0, y: 5 });
    let orders = [
        Own::Move { units: units(), target, queued },
        Own::AttackMove { units: units(), target, queued },
        Own::Attack { units: units(), target: building, queued },
        Own::Guard { units: units(), target: building, queued: false },
        Own::Harvest { units: units(), target, queued },
        Own::Enter { units: units(), target: building, queued },
        Own::Stop { units: units() },
        Own::SetStance { units: units(), stance: Stance::HoldFire },
        Own::SetStance { units: units(), stance: Stance::Aggressive },
        Own::Unload { units: units() },
        Own::Deploy { units: units() },
        Own::Produce { kind, count: 5 },
        Own::Produce { kind, count: 5 },
        Own::HoldProduction { queue: QueueKind::Structures, held: true },
        Own::CancelProduction { kind, count: 1 },
        Own::Build { kind, cell },
        Own::Build { kind: KindId(1), cell },
        Own::SetRallyPoint { building, target },
        Own::Sell { building },
        Own::Repair { building, enabled: true },
        Own::Motion(Motion::Pause { reason: 0 }),
        Own::Motion(Motion::Unpause),
        Own::Surrender,
    ];
    let batch = orders.map(|order| StampedOrder { stamp_us: 0, order });
    for (layout, mod_id) in LAYOUTS.into_iter().zip(["ra", "cnc"].into_iter().cycle()) {
        let mut codec = OpenRACodec::new(layout, OrderTable::new(mod_id, &catalogue()));
        codec.coord_transform.origin = CellPos { x: 16, y: 1 };
        assert_eq!(codec.decode_batch(&codec.encode_batch(&batch)).unwrap(), batch);
        let moves = [9, 4].map(|id| order("Move", Some(id), at(19, 71), |it| it.is_queued = true));
        assert_eq!(codec.to_openra(&batch[0].order).unwrap(), moves);
        assert_eq!(codec.to_openra(&Own::Hold { units: units() }), Err(Untranslatable::Order));
        let dog = order("StartProduction", Some(3), None, |it| it.text = Some("dog".into()));
        assert_eq!(codec.to_native(&dog), Err(Untranslatable::Kind));
    }
}

fn any_order() -> impl Strategy<Value = Order> {
    let cell = || {
        (-2_048..2_048_i16, -2_048..2_048_i16, any::<u8>()).prop_map(|(x, y, layer)| Cell {
            x,
            y,
            layer,
        })
    };
    let target = prop_oneof![
        (any::<u32>(), 0..2).prop_map(|(id, generation)| Target::Actor { id, generation }),
        (cell(), any::<u8>()).prop_map(|(cell, sub_cell)| Target::Cell { cell, sub_cell }),
        (any::<[i32; 3]>(), option::of(vec(any::<[i32; 3]>(), 0..3)))
            .prop_map(|(at, others)| Target::Position { at, others }),
        any::<(u32, u32)>().prop_map(|(viewer, id)| Target::Frozen { viewer, id }),
    ];
    let names =
        vec!["Move", "AttackMove", "Attack", "SetUnitStance", "PlaceBuilding", "Sell", "", "Wéird"];
    let text = option::of(vec(any::<char>(), 0..150).prop_map(String::from_iter));
    let actors = || option::of(vec(any::<u32>(), 0..4));
    (
        proptest::sample::select(names),
        any::<(bool, Option<u32>, Option<u32>)>(),
        option::of(target),
        text,
        actors(),
        option::of(cell()),
        actors(),
    )
        .prop_map(
            |(
                name,
                (is_queued, subject, extra_data),
                target,
                text,
                extra_actors,
                extra_cell,
                group,
            )| {
                order(name, subject, target, |it| {
                    (it.is_queued, it.text, it.extra_data) = (is_queued, text, extra_data);
                    (it.extra_actors, it.extra_cell, it.group) = (extra_actors, extra_cell, group);
                })
            },
        )
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn an_order_comes_back_whole_or_is_refused_and_no_part_of_it_is_one(order in any_order()) {
        prop_assert!(order.encode(Layout::H).is_ok());
        for layout in LAYOUTS {
            let Ok(bytes) = order.encode(layout) else { continue };
            prop_assert_eq!(Order::decode(&mut &bytes[..], layout), Ok(order.clone()));
            prop_assert!((0..bytes.len()).all(|cut| Order::decode(&mut &bytes[..cut], layout).is_err()));
            let codec = OpenRACodec::new(layout, OrderTable::new("ra", &catalogue()));
            prop_assert_eq!(codec.decode_batch(&bytes).unwrap().len(), codec.to_native(&order).iter().count());
        }
    }
}
