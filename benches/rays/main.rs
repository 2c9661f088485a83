//! Closest-hit and shadow rays on one thread, against Embree if it is installed.
//!
//! The two take turns, and each figure is the median over the turns, so that a busy machine slows both alike.

mod embree;
mod scenes;

use std::hint::black_box;
use std::time::Instant;

use ivyray::internals::Soup;

const RAYS_A_TURN: usize = 1 << 14;

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

/// In millions of rays a second, with the number of hits.
fn measure(rays: usize, trace: impl FnOnce() -> usize) -> (f64, usize) {
    let start = Instant::now();
    let hits = black_box(trace());
    (rays as f64 / start.elapsed().as_secs_f64() / 1e6, hits)
}

fn main() {
    let embree = embree::Embree::load();
    if embree.is_none() {
        println!("Embree 3 was not found. On Debian, it is libembree-dev.");
    }

    for scenes::Scene { name, triangles, rays } in scenes::all() {
        let ours = Soup::new(&triangles);
        let theirs = embree.as_ref().map(|embree| embree.scene(&triangles));

        for (kind, is_closest, rays) in [("closest", true, rays.paths), ("shadow", false, rays.shadows)] {
            let trace = if is_closest { Soup::trace::<true> } else { Soup::trace::<false> };
            let mut speeds = Vec::new();
            let mut ratios = Vec::new();
            for rays in rays.chunks_exact(RAYS_A_TURN) {
                let (speed, hits) = measure(rays.len(), || trace(&ours, rays).iter().filter(|t| t.is_finite()).count());
                speeds.push(speed);

                let Some(theirs) = &theirs else { continue };
                let (their_speed, their_hits) = measure(rays.len(), || theirs.count_hits(rays, is_closest));
                ratios.push(speed / their_speed);
                assert!(hits.abs_diff(their_hits) < rays.len() / 1000, "{hits} hits, and Embree has {their_hits}");
            }

            let against = median(ratios).map(|ratio| format!(", against Embree {ratio:.2}×")).unwrap_or_default();
            println!("{name}, {kind}: {:.2} M rays a second{against}", median(speeds).unwrap_or_default());
        }
    }
}
