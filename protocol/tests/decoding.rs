//! Whatever bytes arrive, the decoders answer with a value or an error.

use ic_protocol::wire::{self, ClientMessage, Hello, Refusal, ServerMessage};
use ic_protocol::{
    Cell, EntityId, EntityView, Event, Fog, JoinCode, Outcome, PlayerId, SimId, View, ViewError,
    WorldPos,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn sample_view() -> View {
    let position = WorldPos { x: 70_000, y: 3 };
    View {
        tick: 900,
        seat: PlayerId(3),
        entities: vec![EntityView { id: EntityId(77), position, ..EntityView::default() }],
        cells: vec![Cell::new(Fog::Explored, true, false, 9); 40],
        events: vec![Event::CrateTaken { position }],
        outcome: Some(Outcome { tick: 900, winners: vec![PlayerId(3)] }),
        ..View::default()
    }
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
fn releases_can_always_tell_each_other_that_they_differ() {
    assert_eq!(wire::encode(&ServerMessage::Refused(Refusal::OtherVersion)), [0, 0]);
    assert_eq!(Hello::decode(b"IRON\x07\x00anything"), Ok(Hello { sim_id: None }));
    let sim_id = SimId([5; 16]);
    assert_eq!(Hello::decode(&Hello::packet(sim_id)), Ok(Hello { sim_id: Some(sim_id) }));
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
        variant in 0_u8..13,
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
