//! Any bytes as a shader, which is run at a few points if it is accepted.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    ivyray::internals::run_shader(bytes);
});
