//! Whatever bytes arrive, the decoders answer with a value or an error.

use ic_protocol::bytes::Malformed;
use ic_protocol::codec::{NativeCodec, OrderCodec, StampedOrder, TickRun};
use ic_protocol::wire::{self, ClientMessage, Refusal, ServerMessage};
use ic_protocol::{
    Cell, CellPos, EntityId, EntityView, Event, Fog, JoinCode, KindId, Outcome, PlayerId,
    PlayerOrder, QueueKind, Stance, TickOrders, TimestampedOrder, View, ViewError, WorldPos,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn sample_view() -> View {
    let position = WorldPos { x: 70_000, y: 3 };
    let mut view = View::default();
    view.tick = 900;
    view.seat = PlayerId(3);
    view.entities = vec![{
        let mut entity = EntityView::default();
        entity.id = EntityId(77);
        entity.position = position;
        entity
    }];
    view.cells = vec![Cell::new(Fog::Explored, true, false, 9); 40];
    view.events = vec![Event::CrateTaken { position }];
    view.outcome = Some(Outcome { tick: 900, winners: vec![PlayerId(3)], reason: None });
    view
}

fn encoded(view: &View) -> Vec<u8> {
    let mut bytes = Vec::new();
    view.encode(&mut bytes);
    bytes
}

#[test]
fn a_view_survives_sections_from_a_later_release() {
    let mut bytes = encoded(&sample_view());
    bytes.extend([200, 2, 0, 0, 0, 0xaa, 0xbb]);
    assert_eq!(View::decode(&bytes), Ok(sample_view()));
    bytes.pop();
    assert_eq!(View::decode(&bytes), Err(ViewError::Truncated));
    bytes[0] = 9;
    assert_eq!(View::decode(&bytes), Err(ViewError::Version(9)));
}

#[test]
fn a_cell_keeps_its_fields_apart() {
    let cell = Cell::new(Fog::Visible, false, true, 200);
    assert_eq!(
        (cell.fog(), cell.is_clear(), cell.is_near_base(), cell.ore()),
        (Fog::Visible, false, true, Cell::MAX_ORE)
    );
}

#[test]
fn the_refusal_of_another_release_keeps_its_number() {
    assert_eq!(wire::encode(&Refusal::OtherVersion), [0]);
}

fn any_order() -> impl Strategy<Value = PlayerOrder> {
    let units = prop::collection::vec(any::<u32>().prop_map(EntityId), 0..4);
    let units = prop_oneof![Just(vec![EntityId(5), EntityId(6)]), units];
    (0..20, units, any::<(u32, i32, i32, u8, bool)>()).prop_map(
        |(variant, units, (id, x, y, count, queued))| {
            let (entity, place, kind) = (EntityId(id), WorldPos { x, y }, KindId(id as u8));
            match variant {
                0 => PlayerOrder::Move { units, target: place, queued },
                1 => PlayerOrder::AttackMove { units, target: place, queued },
                2 => PlayerOrder::Attack { units, target: entity, queued },
                3 => PlayerOrder::Guard { units, target: entity, queued },
                4 => PlayerOrder::Harvest { units, target: place, queued },
                5 => PlayerOrder::Enter { units, target: entity, queued },
                6 => PlayerOrder::Stop { units },
                7 => PlayerOrder::Hold { units },
                8 => {
                    let stances = [Stance::Aggressive, Stance::Defensive, Stance::HoldFire];
                    PlayerOrder::SetStance { units, stance: stances[usize::from(count % 3)] }
                }
                9 => PlayerOrder::Unload { units },
                10 => PlayerOrder::Deploy { units },
                11 => PlayerOrder::Produce { kind, count },
                12 => PlayerOrder::HoldProduction {
                    queue: QueueKind::ALL[usize::from(count % 5)],
                    held: queued,
                },
                13 => PlayerOrder::CancelProduction { kind, count },
                14 => PlayerOrder::Build { kind, cell: CellPos { x: x as i16, y: y as i16 } },
                15 => PlayerOrder::SetRallyPoint { building: entity, target: place },
                16 => PlayerOrder::Sell { building: entity },
                17 => PlayerOrder::Repair { building: entity, enabled: queued },
                18 => PlayerOrder::Motion(ic_protocol::Motion::Cast {
                    vote: id as u16,
                    is_yes: queued,
                }),
                _ => PlayerOrder::Surrender,
            }
        },
    )
}

fn any_run() -> impl Strategy<Value = TickRun> {
    let order = (0_u8..3, 0_u32..3, any_order()).prop_map(|(seat, step, order)| TimestampedOrder {
        player: PlayerId(seat),
        sub_tick_us: step * 11_111,
        order,
    });
    let ticks = prop::collection::vec((1_u32..6, prop::collection::vec(order, 1..12)), 0..4);
    (0_u32..1_000, ticks, 0_u32..300).prop_map(|(after_tick, ticks, quiet)| {
        let mut tick = after_tick;
        let busy = ticks.into_iter().map(|(gap, orders)| {
            tick += gap;
            TickOrders { tick, orders }
        });
        TickRun { after_tick, busy: busy.collect(), last_tick: tick + quiet }
    })
}

#[test]
fn ticks_are_written_as_the_manual_shows() {
    let empty = TickRun { after_tick: 8, last_tick: 9, busy: Vec::new() };
    assert_eq!(NativeCodec.encode_ticks(&empty), b"Z");

    let units = vec![EntityId(10), EntityId(12)];
    let orders = [
        PlayerOrder::Move {
            units: units.clone(),
            target: WorldPos { x: 100, y: 3 },
            queued: false,
        },
        PlayerOrder::Hold { units },
    ];
    let orders =
        orders.map(|order| TimestampedOrder { player: PlayerId(1), sub_tick_us: 300, order });
    let busy = vec![TickOrders { tick: 14, orders: orders.into() }];
    assert_eq!(
        NativeCodec.encode_ticks(&TickRun { after_tick: 8, last_tick: 14, busy }),
        b"K\x05P\x01S\xac\x02U\x02\x14\x04D\x04\xc8\x01\x06\x00T\x07D\x00Z"
    );
}

#[test]
fn a_short_batch_cannot_stand_for_a_huge_one() {
    let stop = |units: u32| StampedOrder {
        stamp_us: 0,
        order: PlayerOrder::Stop { units: (0..units).map(EntityId).collect() },
    };
    let decode = |bytes: &[u8]| NativeCodec.decode_batch(bytes).map(|orders| orders.len());
    assert_eq!(decode(&NativeCodec.encode_batch(&[stop(513)])), Err(Malformed));
    assert_eq!(decode(&NativeCodec.encode_batch(&vec![stop(512); 20])), Ok(20));
    let repeated = |times| [NativeCodec.encode_batch(&[stop(512)]), b"D\0".repeat(times)].concat();
    assert_eq!([7, 8].map(|times| decode(&repeated(times))), [Ok(8), Err(Malformed)]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_decodes_encodes_to_the_same_message(
        variant in 0_u8..15,
        body in prop::collection::vec(0_u8..6, 0..6),
    ) {
        let packet = [vec![variant], body].concat();
        if let Ok(message) = wire::decode::<ClientMessage>(&packet) {
            prop_assert_eq!(wire::decode(&wire::encode(&message)), Ok(message));
        }
        if let Ok(message) = wire::decode::<ServerMessage>(&packet) {
            prop_assert_eq!(wire::decode(&wire::encode(&message)), Ok(message));
        }
    }

    #[test]
    fn orders_and_ticks_come_back_as_they_went(run in any_run(), stamp_us: u64, order in any_order()) {
        prop_assert_eq!(NativeCodec.decode_ticks(&NativeCodec.encode_ticks(&run), run.after_tick), Ok(run));
        let batch = vec![StampedOrder { stamp_us, order }; 10];
        prop_assert_eq!(NativeCodec.decode_batch(&NativeCodec.encode_batch(&batch)), Ok(batch));
    }

    #[test]
    fn damaged_ticks_are_refused_or_whole(run in any_run(), place in any::<prop::sample::Index>(), byte: u8) {
        let mut bytes = NativeCodec.encode_ticks(&run);
        bytes.insert(place.index(bytes.len() + 1), byte);
        if let Ok(run) = NativeCodec.decode_ticks(&bytes, run.after_tick) {
            prop_assert_eq!(NativeCodec.decode_ticks(&NativeCodec.encode_ticks(&run), run.after_tick), Ok(run));
        }
        if let Ok(batch) = NativeCodec.decode_batch(&bytes) {
            prop_assert_eq!(NativeCodec.decode_batch(&NativeCodec.encode_batch(&batch)), Ok(batch));
        }
    }

    #[test]
    fn a_damaged_view_is_refused_or_whole(place in any::<prop::sample::Index>(), byte: u8) {
        let mut bytes = encoded(&sample_view());
        *place.get_mut(&mut bytes) = byte;
        if let Ok(view) = View::decode(&bytes) {
            prop_assert_eq!(View::decode(&encoded(&view)), Ok(view));
        }
    }

    #[test]
    fn a_parsed_code_shows_as_itself(typed in "(iron-)?[a-z2-9 #/ßｋ]{0,9}") {
        if let Ok(code) = typed.parse::<JoinCode>() {
            prop_assert_eq!(code.to_string().parse(), Ok(code));
        }
    }
}
