#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    ic_net::fuzzing::room(bytes);
});
