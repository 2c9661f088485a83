//! Any bytes as an OBJ file.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = ivyray::internals::parse_obj(bytes);
});
