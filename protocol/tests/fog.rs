//! The bytes of a state update, as `docs/fog.md` gives them.

use ic_protocol::bytes::{Malformed, to_hex};
use ic_protocol::fog::{EntityState, Fields, Record, StateUpdate};
use ic_protocol::{Activity, Angle, EntityId, EntityView, KindId, PlayerId, Stance, WorldPos};

fn tank() -> EntityView {
    let mut entity = EntityView::default();
    entity.id = EntityId(7);
    entity.kind = KindId(3);
    entity.owner = PlayerId(1);
    entity.position = WorldPos { x: 1_024, y: 513 };
    entity.facing = Angle(64);
    entity.turret = Angle(60);
    entity.health = 200;
    entity.rank = 2;
    entity.activity = Activity::Harvesting;
    entity.remembered = false;
    entity.cargo = 9;
    entity.stance = Stance::HoldFire;
    entity
}

fn bytes_of(record: &Record) -> Vec<u8> {
    let mut bytes = Vec::new();
    record.write(&mut bytes);
    bytes
}

fn decode(records: u16, bytes: &[u8]) -> Result<Vec<Record>, Malformed> {
    StateUpdate::decode(&[&StateUpdate::header(5, PlayerId(1), records), bytes].concat())
        .map(|it| it.records)
}

#[test]
fn each_record_has_its_layout() {
    let state = EntityState::from(&tank());
    assert_eq!(
        to_hex(&StateUpdate::header(258, PlayerId(1), 3)),
        "20 0201000000000000 0100 0300".replace(' ', "")
    );
    for (record, size, hex) in [
        (
            Record::Enter(state),
            31,
            "01 07000000 0300 02 00040000 01020000 00000000 c800 ff00 00010000 80fc 03",
        ),
        (Record::Update(Fields(0), state), 7, "02 07000000 0000"),
        (
            Record::Update(Fields::POSITION, state),
            19,
            "02 07000000 0100 00040000 01020000 00000000",
        ),
        (
            Record::Update(Fields(0x1ff), state),
            35,
            "02 07000000 ff01 00040000 01020000 00000000 c800 00010000 00000000 80fc 09 03 02 02",
        ),
        (Record::Leave(EntityId(7)), 5, "03 07000000"),
    ] {
        let bytes = bytes_of(&record);
        assert_eq!((bytes.len(), to_hex(&bytes)), (size, hex.replace(' ', "")));
    }
}

#[test]
fn an_enter_and_an_update_give_the_whole_entity() {
    let state = EntityState::from(&tank());
    let bytes =
        [Record::Enter(state), Record::Update(state.beyond_enter(), state)].map(|it| bytes_of(&it));
    let [Record::Enter(mut heard), Record::Update(fields, rest)] =
        decode(2, &bytes.concat()).unwrap()[..]
    else {
        panic!()
    };
    heard.take(fields, &rest);
    assert_eq!(EntityView::from(&heard), tank());
}

#[test]
fn reserved_bits_and_cut_records_are_refused_and_later_types_skipped() {
    for bit in 1..8 {
        assert_eq!(decode(1, &[2, 7, 0, 0, 0, 0, 1 << bit]), Err(Malformed));
    }
    let enter = bytes_of(&Record::Enter((&tank()).into()));
    assert!((0..enter.len()).all(|length| decode(1, &enter[..length]).is_err()));
    assert_eq!([decode(0, &enter), decode(1, &[4, 0])], [Err(Malformed), Err(Malformed)]);
    assert_eq!(decode(2, &[0x7f, 2, 0, 0, 3, 7, 0, 0, 0]), Ok(vec![Record::Leave(EntityId(7))]));
}
