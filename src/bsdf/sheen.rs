//! The sheen of fine fibres, as a linearly transformed cosine (Zeltner, Burley and Chiang 2022).
//!
//! Cycles looks its coefficients up in the authors' table. These are the fits of that which MaterialX has.

use std::f32::consts::{FRAC_1_PI, LOG2_E, TAU};

use super::lobe::{BsdfEval, Lobe, LobeSample, Sheen};
use crate::sampling::cosine_hemisphere;
use crate::simd::{Float, Float3, Real, Simd, Triple};

/// The least roughness for which the fits hold.
const LEAST_ROUGHNESS: f32 = 0.01;

/// The share of light that sheen returns towards a view with this cosine.
pub fn albedo<R: Real>(cos: R, roughness: R) -> R {
    let r = roughness.clamp(LEAST_ROUGHNESS, 1.0);
    let width = r * r.mul_add(1.58491, 0.020_660_7) / r.mul_add(r + 1.32227, 0.037_942_4);
    let middle = r * (r.squared() * -0.95943 + 1.7932).mul_add(r, -1.14885).mul_add(r, -0.193_854) / (r + 0.046_391);
    let floor = r * r.mul_add(0.119_681, -0.020_781_8).mul_add(r, 0.000_654_023) / r.mul_add(r - 1.92021, 1.26264);
    let bell = (((cos.saturate() - middle) / width).squared() * (-0.5 * LOG2_E)).exp2() / (width * TAU.sqrt());
    (bell + floor).saturate()
}

/// The linear transform of the cosine lobe, for a view with this cosine.
pub fn transform<R: Real>(cos: R, roughness: R) -> Sheen<R> {
    let r = roughness.clamp(LEAST_ROUGHNESS, 1.0);
    let cos = cos.saturate();
    let scale = (cos * 2.58126 + r * 0.813_703) * r / (cos * 0.310_327 + r * 2.60994).mul_add(cos, 1.0);
    let divisor = cos * r.mul_add(-1.71506, 1.71228) + r.squared().mul_add(1.34174, 0.000_025_405_3);
    Sheen { scale, shear: cos.one_minus().sqrt() * (r - 1.0) * r * r * r / divisor }
}

/// The lobe's frame, with the view in the plane of its first and last axes.
#[inline(always)]
fn frame<S: Simd>(normal: Float3<S>, view: Float3<S>) -> [Float3<S>; 3] {
    let side = normal.cross(view).normalize_or(normal.basis()[1]);
    [side.cross(normal), side, normal]
}

#[inline(always)]
pub fn evaluate<S: Simd>(lobe: &Lobe<Float<S>>, view: Float3<S>, direction: Float3<S>) -> BsdfEval<S> {
    let Sheen { scale, shear } = lobe.parameters();
    let [x, y, z] = frame(lobe.normal, view);
    let height = direction.dot(z);
    let original = Float3::new(direction.dot(x).mul_add(scale, height * shear), direction.dot(y) * scale, height);
    let pdf = height.max(0.0) * FRAC_1_PI * (scale / original.dot(original)).squared();
    BsdfEval { value: Triple::splat(pdf), pdf }
}

#[inline(always)]
pub fn sample<S: Simd>(lobe: &Lobe<Float<S>>, view: Float3<S>, random: [Float<S>; 2]) -> LobeSample<S> {
    let Sheen { scale, shear } = lobe.parameters();
    let Triple { x, y, z } = cosine_hemisphere(random);
    LobeSample {
        direction: Float3::new(x - z * shear, y, z * scale).normalize().along(frame(lobe.normal, view)),
        transmitted: false.into(),
        singular: false.into(),
        singular_weight: Triple::splat(0.0),
    }
}
