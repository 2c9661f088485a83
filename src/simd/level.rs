//! Chooses the instruction set at run time, and enters code that is compiled for it.

use std::sync::LazyLock;

use fearless_simd::Simd;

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
pub(super) fn token<S: Simd>() -> S {
    const { assert!(size_of::<S>() == 0) };
    // SAFETY: a token has no bytes, and stands only for the fact that the processor supports `S`. This module is
    // private to the crate, where every `S` is either `Portable` or comes from `dispatch!`, which has checked it.
    const { unsafe { std::mem::zeroed() } }
}

/// The instruction set that every processor of this architecture has.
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
    CHOSEN.level
}

/// A [`Level`] as reports name it.
#[derive(Clone, Copy)]
pub struct InstructionSet {
    level: Level,
    pub name: &'static str,
    /// The floats in one register.
    pub width: usize,
}

/// The name and width of the instruction set that [`level`] has chosen.
pub fn instruction_set() -> InstructionSet {
    *CHOSEN
}

static CHOSEN: LazyLock<InstructionSet> = LazyLock::new(|| {
    // List what the processor has, widest first.
    let mut available = Vec::new();
    #[cfg(target_arch = "x86_64")]
    {
        let detected = fearless_simd::Level::new();
        let avx512 = |token| InstructionSet { level: Level::Avx512(token), name: "avx512", width: 16 };
        let avx2 = |token| InstructionSet { level: Level::Avx2(token), name: "avx2", width: 8 };
        available.extend(detected.as_avx512().map(avx512));
        available.extend(detected.as_avx2().map(avx2));
    }
    let name = if cfg!(target_arch = "aarch64") { "neon" } else { "portable" };
    available.extend([InstructionSet { level: Level::Portable(token()), name, width: 4 }]);

    let requested = std::env::var("IVYRAY_SIMD").unwrap_or_default();
    *available.iter().find(|set| set.name == requested).unwrap_or(&available[0])
});
