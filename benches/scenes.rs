//! The gallery on all cores. An item is a path.

use divan::{Bencher, counter::ItemsCount};

fn main() {
    divan::main();
}

#[divan::bench(args = ["ivy", "noodles", "leaf_veins", "sweater", "cobbles", "landscape", "plank"], sample_count = 3)]
fn paths(bencher: Bencher, name: &str) {
    let path = format!("{}/scenes/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    let scene =
        ivyray::Scene::load_with(path, &["render.width=480", "render.height=270", "render.samples=16"]).unwrap();
    bencher.counter(ItemsCount::new(480 * 270 * 16_u32)).bench(|| scene.render());
}
