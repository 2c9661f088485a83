//! Makes SSE2 round as all other instruction sets do, where a result must be the same on every machine.
//!
//! SSE2 has no fused multiply-add, and rounds twice. A picture does not show that. But a plant's growth is chaotic, so
//! one bit of a ray's distance, or of the displaced surface below it, makes another plant.

use std::cell::Cell;

use fearless_simd::prelude::*;

thread_local! {
    static MUST_FUSE: Cell<bool> = const { Cell::new(false) };
}

/// Does `work` on this thread with fused multiply-adds, however slow they are.
pub fn fusing<T>(work: impl FnOnce() -> T) -> T {
    let before = MUST_FUSE.replace(true);
    let result = work();
    MUST_FUSE.set(before);
    result
}

/// `value` times `factor` plus `term`, which is fused if the processor can or [`fusing`] asks for it.
#[inline(always)]
pub fn mul_add<S: Simd, V: SimdFloat<S>>(value: V, factor: V, term: V) -> V {
    #[cfg(target_arch = "x86_64")]
    if matches!(super::level::token::<S>().level(), fearless_simd::Level::Sse2(_)) && MUST_FUSE.get() {
        return emulated(value, factor, term);
    }
    value.mul_add(factor, term)
}

#[cfg(target_arch = "x86_64")]
#[cold]
#[inline(never)]
fn emulated<S: Simd, V: SimdFloat<S>>(value: V, factor: V, term: V) -> V {
    value.mul_add_precise(factor, term)
}
