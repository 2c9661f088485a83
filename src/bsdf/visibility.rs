//! The kinds of ray that do not see an object or a light.

use super::ray_flag::{CAMERA, DIFFUSE, GLOSSY, SHADOW, TRANSMISSION};
use crate::simd::{Mask, Simd, Uint};

/// A set of [`ray_flag`](super::ray_flag)s. A light that is hidden from shadow rays casts no shadows.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct HiddenFrom(pub u32);

impl HiddenFrom {
    pub const NONE: Self = Self(0);
    /// Every kind of ray, with Blender's word for it.
    pub const KINDS: [(&str, u32); 5] = [
        ("camera", CAMERA),
        ("diffuse", DIFFUSE),
        ("glossy", GLOSSY),
        ("transmission", TRANSMISSION),
        ("shadow", SHADOW),
    ];

    /// Whether a ray with these `flags` misses the object. A transmitted ray counts as neither diffuse nor glossy.
    #[inline(always)]
    pub fn hides(self, flags: u32) -> bool {
        self.0 & if flags & TRANSMISSION != 0 { TRANSMISSION } else { flags } != 0
    }

    #[inline(always)]
    pub fn hides_each<S: Simd>(self, flags: Uint<S>) -> Mask<S> {
        Uint::from(TRANSMISSION).if_else(flags.has(TRANSMISSION), flags).has(self.0)
    }
}
