#![no_main]

use ic_protocol::codec::{NativeCodec, OrderCodec};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(batch) = NativeCodec.decode_batch(bytes) {
        assert_eq!(NativeCodec.decode_batch(&NativeCodec.encode_batch(&batch)), Ok(batch));
    }
    if let Ok(run) = NativeCodec.decode_ticks(bytes, 5) {
        assert_eq!(NativeCodec.decode_ticks(&NativeCodec.encode_ticks(&run), 5), Ok(run));
    }
});
