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

use std::sync::LazyLock;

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
        match $crate::simd::level() {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx512(token) => $crate::simd::dispatch!(token, $simd => $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx2(token) => $crate::simd::dispatch!(token, $simd => $body),
            $crate::simd::Level::Portable(token) => $crate::simd::dispatch!(token, $simd => $body),
        }
    };
    ($token:ident, $simd:pat => $body:expr) => {
        $crate::simd::Simd::vectorize($token, #[inline(always)] || { let $simd = $token; $body })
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
    // private to the crate, where every `S` is either `Portable` or comes from `dispatch!`, which has checked it.
    unsafe { std::mem::zeroed() }
}

/// What every processor of this architecture has.
#[cfg(target_arch = "x86_64")]
type Portable = fearless_simd::Sse2;
#[cfg(target_arch = "aarch64")]
type Portable = fearless_simd::Neon;
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
type Portable = fearless_simd::Fallback;

/// The instruction sets that hot code is compiled for. Each adds much to the build time, so there are few.
#[derive(Clone, Copy)]
pub enum Level {
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    Portable(Portable),
}

/// The widest instruction set here, or a narrower one that `IVYRAY_SIMD` names.
#[inline]
pub fn level() -> Level {
    CHOSEN.0
}

/// The name of [`level`], and the floats in one of its registers.
pub fn describe() -> (&'static str, usize) {
    (CHOSEN.1, CHOSEN.2)
}

static CHOSEN: LazyLock<(Level, &str, usize)> = LazyLock::new(|| {
    let levels: [Option<(Level, &str, usize)>; _] = [
        #[cfg(target_arch = "x86_64")]
        fearless_simd::Level::new().as_avx512().map(|simd| (Level::Avx512(simd), "avx512", 16)),
        #[cfg(target_arch = "x86_64")]
        fearless_simd::Level::new().as_avx2().map(|simd| (Level::Avx2(simd), "avx2", 8)),
    ];
    let portable = (Level::Portable(token()), if cfg!(target_arch = "aarch64") { "neon" } else { "portable" }, 4);
    let levels: Vec<_> = levels.into_iter().flatten().chain([portable]).collect();
    let wish = std::env::var("IVYRAY_SIMD").unwrap_or_default();
    *levels.iter().find(|level| level.1 == wish).unwrap_or(&levels[0])
});

/// Applies `kernel` to `items` sixteen at a time, and collects one result for each.
#[inline(always)]
pub fn map_points<S: Simd, T>(_: S, points: &[glam::Vec3], mut kernel: impl FnMut(Vector<S>) -> [T; LANES]) -> Vec<T> {
    let mut results = Vec::with_capacity(points.len().next_multiple_of(LANES));
    let (blocks, rest) = points.as_chunks();
    let padded = rest.first().map(|first| std::array::from_fn(|lane| *rest.get(lane).unwrap_or(first)));
    for block in blocks.iter().chain(&padded) {
        results.extend(kernel(Vector::from_points(block)));
    }
    results.truncate(points.len());
    results
}
