//! Cycles' corrections for normals that lean away from the true surface.

use super::facets::{ggx_lambda, reflect, tan2};
use crate::simd::{Float, Float3, Real, Simd, Triple};

/// `normal`, turned towards `true_normal` just so far that `view`'s mirror image stays above the surface.
pub fn reflecting_normal<R: Real>(normal: Triple<R>, true_normal: Triple<R>, view: Triple<R>) -> Triple<R> {
    let height = view.dot(true_normal);
    // Cycles' margin, so that the reflection does not graze.
    let least = (height * 0.9).min(0.01);
    // In the plane of the two normals, the mirror image's height is a quadratic in the new normal's squared height.
    let side = (normal - true_normal * normal.dot(true_normal)).normalize_or(normal);
    let sideways = view.dot(side);
    let a = sideways.squared() + height.squared();
    let b = height.mul_add(least, a) * 2.0;
    let root = (b.squared() - a * (least + height).squared() * 4.0).safe_sqrt();
    let square = (b - root.negate_if(sideways.below(0.0))).safe_div(a * 4.0);
    let turned = side * square.one_minus().safe_sqrt() + true_normal * square.safe_sqrt();
    normal.if_else(reflect(view, normal).dot(true_normal).at_least(least), turned)
}

/// The share of light from `direction` that reaches a bump. None passes under the smooth surface, and on diffuse lobes
/// it fades out before that (Conty, Lecocq and Stein 2019).
#[inline(always)]
pub fn bump_shadowing<S: Simd>(
    smooth: Float3<S>,
    bumped: Float3<S>,
    direction: Float3<S>,
    is_diffuse: bool,
) -> Float<S> {
    let unbumped = smooth.x.equals(bumped.x) & smooth.y.equals(bumped.y) & smooth.z.equals(bumped.z);
    if unbumped.all() {
        return 1.0.into();
    }
    let cos_light = smooth.dot(direction);
    let cos_bump = smooth.dot(bumped);
    let alpha2 = ((cos_bump.squared().recip() - 1.0) * 0.125).saturate();
    let share = if is_diffuse { (ggx_lambda(tan2(cos_light) * alpha2) + 1.0).recip() } else { 1.0.into() };
    share.if_else((cos_light * cos_bump * bumped.dot(direction)).above(0.0), 0.0).if_else(!unbumped, 1.0)
}
