//! Any bytes as a scene file, which is rendered very small if it is accepted.
#![no_main]

use std::path::Path;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let small = ["render.width=3", "render.height=2", "render.samples=1"];
    let scene = ivyray::internals::parse_scene(bytes, Path::new("absent/scene.toml"), &small);
    if let Ok(image) = scene.and_then(|scene| scene.render()) {
        assert!(image.pixels().as_flattened().iter().all(|value| value.is_finite()));
    }
});
