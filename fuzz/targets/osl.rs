//! Any bytes as a shader, which is run at a few points if it is accepted.
#![no_main]

use ivyray::glam::Vec3;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = std::env::temp_dir().join(format!("ivyray-fuzz-{}.osl", std::process::id()));
    std::fs::write(&path, bytes).unwrap();
    if let Ok(script) = ivyray::internals::Script::new(&path, "") {
        script.sample(&[Vec3::ZERO, Vec3::new(0.3, 0.6, 0.0)]);
    }
});
