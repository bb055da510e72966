//! OpenRA's orders and replays. Start it from a folder with real replays in it.
#![no_main]

use std::io::Cursor;
use std::sync::LazyLock;

use ic_interop::openra::{Layout, OpenRACodec, Order, OrderTable, inspect};
use ic_protocol::Catalogue;
use ic_protocol::codec::OrderCodec;

static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(ic_sim::catalogue);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for layout in [Layout::D, Layout::E, Layout::F, Layout::G, Layout::H] {
        if let Ok(order) = Order::decode(&mut &bytes[..], layout) {
            assert_eq!(Order::decode(&mut &order.encode(layout).unwrap()[..], layout), Ok(order));
            let codec = OpenRACodec::new(layout, OrderTable::new("ra", &CATALOGUE));
            let batch = codec.decode_batch(bytes).unwrap_or_default();
            codec.decode_batch(&codec.encode_batch(&batch)).unwrap();
        }
    }
    if let Ok(report) = inspect(Cursor::new(bytes), &CATALOGUE) {
        report.players.iter().for_each(|it| _ = report.actions_per_minute(it));
    }
});
