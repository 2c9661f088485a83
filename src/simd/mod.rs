//! Sixteen values at a time, on the widest vector instructions that the processor has.
//!
//! Hot code is generic over the instruction set `S` and is entered through [`dispatch!`]. Only code that is inlined
//! into that entry, or wrapped in [`vectorized`], may use the instructions: hence `#[inline(always)]` on every
//! function and closure that touches a [`Float`].

mod lanes;
mod math;
mod real;
mod record;
mod triple;

use std::sync::OnceLock;

use fearless_simd::Level;
pub use fearless_simd::Simd;
pub use lanes::{Float, Mask, Uint};
pub use real::{Concrete, Real};
pub(crate) use record::record;
pub use record::{Columns, Row};
pub use triple::Triple;

pub const LANES: usize = 16;

/// Sixteen points, directions or colours.
pub type Vector<S> = Triple<Float<S>>;

/// Runs `$body` with the token of the processor's instruction set.
macro_rules! dispatch {
    ($simd:pat => $body:expr) => {
        fearless_simd::dispatch!($crate::simd::level(), $simd => $body)
    };
}
pub(crate) use dispatch;

/// Calls `body` out of line without losing the instruction set, for large functions with many callers.
#[inline(never)]
pub fn vectorized<S: Simd, T>(body: impl FnOnce() -> T) -> T {
    token::<S>().vectorize(body)
}

/// The proof that `S` is available, which every vector operation of `fearless_simd` asks for.
#[inline(always)]
#[allow(unsafe_code)]
fn token<S: Simd>() -> S {
    const { assert!(size_of::<S>() == 0) };
    // SAFETY: a token has no bytes, and stands only for the fact that the processor supports `S`. This module is
    // private to the crate, which names no instruction set as a type: every `S` comes from `dispatch!`, which checks.
    unsafe { std::mem::zeroed() }
}

/// The widest instruction set here, or a narrower one that `IVYRAY_SIMD` names.
pub fn level() -> Level {
    chosen().1
}

/// The name of [`level`].
pub fn level_name() -> &'static str {
    chosen().0
}

fn chosen() -> &'static (&'static str, Level) {
    static CHOSEN: OnceLock<(&str, Level)> = OnceLock::new();
    CHOSEN.get_or_init(|| {
        let (levels, wish) = (available(), std::env::var("IVYRAY_SIMD").unwrap_or_default());
        *levels.iter().find(|(name, _)| *name == wish).unwrap_or(&levels[0])
    })
}

/// Widest first.
fn available() -> Vec<(&'static str, Level)> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let wide = [
        best.as_avx512().map(|simd| ("avx512", simd.level())),
        best.as_avx2().map(|simd| ("avx2", simd.level())),
        best.as_sse4_2().map(|simd| ("sse4.2", simd.level())),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let wide = [cfg!(target_arch = "aarch64").then_some(("neon", best))];
    wide.into_iter().flatten().chain([("portable", Level::baseline())]).collect()
}

/// Applies `kernel` to `items` sixteen at a time, and collects one result for each.
#[inline(always)]
pub fn map_points<S: Simd, T>(_: S, points: &[glam::Vec3], mut kernel: impl FnMut(Vector<S>) -> [T; LANES]) -> Vec<T> {
    let mut results = Vec::with_capacity(points.len().next_multiple_of(LANES));
    for block in points.chunks(LANES) {
        let full = <[_; LANES]>::try_from(block).unwrap_or_else(|_| std::array::from_fn(|i| block[i % block.len()]));
        results.extend(kernel(Vector::from_points(&full)));
    }
    results.truncate(points.len());
    results
}
