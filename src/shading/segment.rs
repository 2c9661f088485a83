//! The path segment: the piece of a path that ends at the point which a program shades.

use crate::bsdf::{HiddenFrom, ray_flag};
use crate::geometry::bvh::RayQuery;
use crate::geometry::{Hit, Ray, SurfacePoint};
use crate::simd::{Float, Integer, Mask, Real, Row, Simd, Uint, record};
use crate::vm::{Kernel, Value, call};

record! {
    pub struct PathSegment {
        /// The ray. Once it is traced, it ends at its hit.
        ray: Ray<F>,
        /// The last surface that the path has met: the one that the ray leaves, and once it is traced its hit.
        surface: SurfacePoint<F>,
        history: History<F>,
        /// The bounces so far, and the transparent surfaces crossed.
        depth: F,
        transparent_depth: F,
        /// The width of the pixel's cone at the ray's origin.
        footprint: F,
    }
}

impl PathSegment {
    /// A segment that ends at a point of a surface, with no ray that led there.
    pub fn at(surface: SurfacePoint) -> Self {
        Self { surface, ..Row::ZERO.unpack() }
    }

    #[inline(always)]
    pub fn query(&self) -> RayQuery {
        RayQuery { ray: self.ray, start: self.surface.primitive }
    }

    #[inline(always)]
    pub fn end_at(&mut self, hit: Hit) {
        self.ray.far = hit.distance;
        self.surface = hit.point;
    }
}

record! {
    /// What kind of ray a path is on, and what kinds of bounce it has taken.
    ///
    /// From the lowest byte up: the [`ray_flag`]s, and the counts of diffuse, glossy and transmitting bounces.
    pub struct History {
        bits: Integer<F>,
    }
}

const FLAGS: u32 = 0xff;
const DIFFUSE_SHIFT: u32 = 8;
const GLOSSY_SHIFT: u32 = 16;
const TRANSMISSION_SHIFT: u32 = 24;
const MOST_COUNTED: u32 = 0xff;

impl History {
    /// The name of the kernel through which a program reads a history.
    pub const KERNEL: &str = "history";

    /// The history of a ray of no kind, with no bounces.
    pub const NONE: Self = Self { bits: Integer::new(0) };
    pub const CAMERA: Self = Self { bits: Integer::new(ray_flag::CAMERA) };

    /// Whether the ray has any of these [`ray_flag`]s.
    pub fn is(self, flags: u32) -> bool {
        self.bits.get() & flags != 0
    }

    #[inline(always)]
    pub fn misses(self, hidden_from: HiddenFrom) -> bool {
        hidden_from.hides(self.bits.get())
    }
}

impl<S: Simd> History<Float<S>> {
    #[inline(always)]
    pub fn from_camera() -> Self {
        Self { bits: Uint::from(ray_flag::CAMERA).into() }
    }

    /// The lanes in which the ray has any of these [`ray_flag`]s.
    #[inline(always)]
    pub fn is(self, flags: u32) -> Mask<S> {
        self.bits.get().has(flags)
    }

    #[inline(always)]
    pub fn misses(self, hidden_from: HiddenFrom) -> Mask<S> {
        hidden_from.hides_each(self.bits.get())
    }

    /// This history with the same bounce counts, on another kind of ray.
    #[inline(always)]
    pub fn with(self, flags: Uint<S>) -> Self {
        Self { bits: ((self.bits.get() & !FLAGS) | flags).into() }
    }

    /// The history after one more bounce, of the kind that `flags` tell.
    #[inline(always)]
    pub fn after(self, flags: Uint<S>) -> Self {
        // Find the counter's lowest bit, and add that unless the counter is full.
        let reflection = Uint::from(1 << DIFFUSE_SHIFT).if_else(flags.has(ray_flag::DIFFUSE), 1 << GLOSSY_SHIFT);
        let one = reflection.if_else(flags.has(ray_flag::REFLECTION), 1 << TRANSMISSION_SHIFT);
        let bits = self.bits.get();
        let full = (bits & (one * MOST_COUNTED)).equals(one * MOST_COUNTED);
        Self { bits: bits.if_else(full, bits + one).into() }.with(flags)
    }

    /// The counts of diffuse, glossy and transmitting bounces.
    #[inline(always)]
    pub fn counts(self) -> [Float<S>; 3] {
        let mut counts = [Float::from(0.0); 3];
        for (count, shift) in counts.iter_mut().zip([DIFFUSE_SHIFT, GLOSSY_SHIFT, TRANSMISSION_SHIFT]) {
            *count = ((self.bits.get() >> shift) & MOST_COUNTED).to_float();
        }
        counts
    }

    /// The [`ray_flag`]s, lowest first, each as 0 or 1.
    #[inline(always)]
    pub fn flags(self) -> [Float<S>; 7] {
        let mut flags = [Float::from(0.0); 7];
        for (bit, flag) in flags.iter_mut().enumerate() {
            *flag = Float::one_if(self.is(1 << bit));
        }
        flags
    }
}

impl History<Value> {
    /// The history's [flags](History::flags) and [counts](History::counts), which the tape's arithmetic cannot get at.
    pub fn unpack(self) -> ([Value; 7], [Value; 3]) {
        call(HistoryKernel, self)
    }
}

#[derive(Clone, Copy, Hash)]
struct HistoryKernel;

impl Kernel for HistoryKernel {
    const NAME: &str = History::KERNEL;
    type Input<F: Real> = History<F>;
    type Output<F: Real> = ([F; 7], [F; 3]);

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, history: History<Float<S>>) -> Self::Output<Float<S>> {
        (history.flags(), history.counts())
    }
}
