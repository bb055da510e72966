use std::io::Cursor;

use ic_interop::openra::{
    Layout, NetcodeBridgeModel, OpenRACodec, OrderTable, ProtocolAdapter, Recording,
};
use ic_protocol::{CellPos, EntityId, NetworkModel, NetworkStatus, PlayerOrder};

use crate::replays::{handshake, record};
use crate::{at, order};

#[test]
fn frames_become_ticks_once_they_are_final_and_due() {
    let bytes = |name, unit| order(name, Some(unit), at(2, 3), |_| ()).encode(Layout::G).unwrap();
    let file = [
        handshake("release-20231010", 20),
        record(7, 3, &bytes("Stop", 9)),
        record(4, 2, &[bytes("Move", 1), bytes("Move", 2), bytes("C4", 2)].concat()),
        record(4, 2, &[0x65, 0, 0, 0, 0]),
        record(4, 1, &bytes("Stop", 1)),
    ];
    let mut recording = Recording::new(Cursor::new(file.concat()));
    let adapter = ProtocolAdapter::new(OpenRACodec::new(Layout::G, OrderTable::default()));
    let mut model = NetcodeBridgeModel::new(adapter, 120_000, 0);
    while let Some(packet) = recording.next_packet().unwrap() {
        model.adapter_mut().receive(&packet);
    }
    model.submit_order(PlayerOrder::Surrender, 0);
    let ticks = |model: &mut NetcodeBridgeModel, now_us| -> Vec<_> {
        let ticks = std::iter::from_fn(|| model.poll_tick(now_us));
        ticks
            .map(|it| {
                (it.tick, Vec::from_iter(it.orders.into_iter().map(|it| (it.player.0, it.order))))
            })
            .collect()
    };
    assert_eq!((ticks(&mut model, 239_999), model.flush(239_999)), (vec![(1, vec![])], 240_000));
    let walk = PlayerOrder::Move {
        units: vec![EntityId(1), EntityId(2)],
        target: CellPos { x: 2, y: 3 }.centre(),
        queued: false,
    };
    assert_eq!(
        (ticks(&mut model, u64::MAX), model.status()),
        (vec![(2, vec![(1, walk)])], NetworkStatus::Active)
    );

    model.adapter_mut().end();
    let stop = |unit| PlayerOrder::Stop { units: vec![EntityId(unit)] };
    assert_eq!(ticks(&mut model, u64::MAX), [(3, vec![(0, stop(9)), (1, stop(1))])]);
    let diagnostics = model.diagnostics();
    let bridge = diagnostics.bridge.unwrap();
    assert_eq!(
        (bridge.translated, bridge.dropped),
        (vec![("Move".into(), 2), ("Stop".into(), 2)], vec![("C4".into(), 1)])
    );
    assert_eq!((diagnostics.orders_dropped, model.status()), (1, NetworkStatus::Disconnected));
}
