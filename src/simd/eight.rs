//! Vectors of eight, for the BVH. Most of a node's children miss a ray, so wider nodes would waste work.

pub use fearless_simd::prelude::*;
pub use fearless_simd::{f32x8, i32x8, mask32x8, u32x8};

pub const WIDTH: usize = 8;

/// Eight numbers in memory.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Eight<T>(pub [T; WIDTH]);

impl Eight<f32> {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f32x8<S> {
        f32x8::load_array_ref(simd, &self.0)
    }
}

impl Eight<u32> {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> u32x8<S> {
        u32x8::load_array_ref(simd, &self.0)
    }
}

/// The indices of the bits that are set, lowest first.
#[inline(always)]
pub fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        index
    })
}
