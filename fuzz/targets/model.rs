//! Any bytes as a model, whose format they tell: glTF, PLY or STL.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = ivyray::internals::parse_model(bytes, "model.stl".as_ref());
});
