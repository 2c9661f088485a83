//! Maps from the unit square to other shapes.

use glam::Vec2;

use crate::simd::{Real, Triple};

/// The point at `radius` from the Z axis and `turns` around it.
#[inline(always)]
pub fn polar<R: Real>(radius: R, turns: R, z: R) -> Triple<R> {
    let (sin, cos) = (turns * std::f32::consts::TAU).sin_cos();
    Triple::new(radius * cos, radius * sin, z)
}

/// A uniform point in the unit disc, by the concentric map of Shirley and Chiu (1997), which keeps strata compact.
#[inline(always)]
pub fn disc<R: Real>([u, v]: [R; 2]) -> Triple<R> {
    let x = u.mul_add(2.0, -1.0);
    let y = v.mul_add(2.0, -1.0);
    let wide = x.abs().above(y.abs());
    let radius = x.if_else(wide, y);
    let other = y.if_else(wide, x);
    let point = polar(radius, other.safe_div(radius) * 0.125, 0.0.into());
    Triple::new(point.x.if_else(wide, point.y), point.y.if_else(wide, point.x), 0.0)
}

/// A uniform point on the cap of the unit sphere about +Z whose half angle has this `one_minus_cos`.
#[inline(always)]
pub fn spherical_cap<R: Real>(one_minus_cos: R, random: [R; 2]) -> Triple<R> {
    // The disc's squared radius is uniform, and so is the height on a sphere.
    let point = disc(random);
    let drop = point.dot(point) * one_minus_cos;
    Triple { z: drop.one_minus(), ..point * (one_minus_cos * (-drop + 2.0)).safe_sqrt() }
}

/// A direction about +Z whose pdf is its cosine over π.
#[inline(always)]
pub fn cosine_hemisphere<R: Real>(random: [R; 2]) -> Triple<R> {
    let point = disc(random);
    Triple { z: point.dot(point).one_minus().safe_sqrt(), ..point }
}

/// A number in -1..1 whose pdf falls evenly from the middle to zero at the ends.
#[inline(always)]
pub fn tent<R: Real>(u: R) -> R {
    let signed = u.mul_add(2.0, -1.0);
    signed.abs().one_minus().sqrt().one_minus().negate_if(signed.below(0.0))
}

/// One of `count` points of a Fibonacci lattice, which covers the unit square evenly for any count.
pub fn fibonacci_lattice(index: u32, count: u32) -> Vec2 {
    const INVERSE_GOLDEN_RATIO: f64 = 0.618_033_988_75;
    Vec2::new((index as f32 + 0.5) / count as f32, (f64::from(index) * INVERSE_GOLDEN_RATIO + 0.5).fract() as f32)
}
