//! Elementary functions, to a few units in the last place. The polynomials are Stephen Moshier's (Cephes).

use std::f32::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, LOG2_E, PI, SQRT_2};

use fearless_simd::Simd;

use super::lanes::Float;
use super::real::Real;

/// Evaluates a polynomial by Horner's rule, highest coefficient first.
#[inline(always)]
fn polynomial<S: Simd, const N: usize>(x: Float<S>, coefficients: [f32; N]) -> Float<S> {
    let mut sum = Float::from(coefficients[0]);
    for &coefficient in &coefficients[1..] {
        sum = sum.mul_add(x, coefficient);
    }
    sum
}

#[inline(always)]
pub fn sin_cos<S: Simd>(angle: Float<S>) -> (Float<S>, Float<S>) {
    let quarters = angle.mul_add(FRAC_2_PI, 0.5).floor();
    // Subtract π/2 in three parts, so that the products are exact.
    let x = quarters.mul_add(-7.549_79e-8, quarters.mul_add(-4.837_513e-4, quarters.mul_add(-1.570_312_5, angle)));
    let x = x.clamp(-1.0, 1.0);
    let square = x * x;
    let sin = (polynomial(square, [-1.951_529_6e-4, 8.332_161e-3, -0.166_666_55]) * square).mul_add(x, x);
    let cos = polynomial(square, [2.443_315_7e-5, -1.388_731_6e-3, 4.166_664_6e-2, -0.5, 1.0]);
    let quadrant = quarters.to_int();
    let odd = quadrant.has(1);
    (cos.if_else(odd, sin).negate_if(quadrant.has(2)), sin.if_else(odd, cos).negate_if((quadrant + 1).has(2)))
}

#[inline(always)]
pub fn atan2<S: Simd>(y: Float<S>, x: Float<S>) -> Float<S> {
    let small = x.abs().min(y.abs());
    let large = x.abs().max(y.abs());
    let far = small.above(large * (SQRT_2 - 1.0));
    let t = (small - large).if_else(far, small).safe_div((small + large).if_else(far, large));
    let series = polynomial(t * t, [8.053_744_5e-2, -0.138_776_85, 0.199_777_11, -0.333_329_5, 1.0]) * t;
    let octant = (series + FRAC_PI_4).if_else(far, series);
    let quadrant = (-octant + FRAC_PI_2).if_else(y.abs().above(x.abs()), octant);
    (-quadrant + PI).if_else(x.below(0.0), quadrant).negate_if(y.below(0.0))
}

#[inline(always)]
pub fn exp2<S: Simd>(x: Float<S>) -> Float<S> {
    let x = x.clamp(-127.0, 128.0);
    let whole = (x + 0.5).floor();
    let series = [1.535_336_2e-4, 1.339_887_4e-3, 9.618_437e-3, 5.550_332_5e-2, 0.240_226_48, 2f32.ln(), 1.0];
    polynomial(x - whole, series) * ((whole.to_int() + 127) << 23).as_float()
}

/// The binary logarithm of positive, normal numbers.
#[inline(always)]
pub fn log2<S: Simd>(x: Float<S>) -> Float<S> {
    let exponent = (x.bits() - std::f32::consts::FRAC_1_SQRT_2.to_bits()).signed_shr(23);
    let mantissa = (x.bits() - (exponent << 23)).as_float();
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    let twice_atanh = polynomial(t * t, [2.0 / 9.0, 2.0 / 7.0, 2.0 / 5.0, 2.0 / 3.0, 2.0]) * t;
    twice_atanh.mul_add(LOG2_E, exponent.to_float())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::dispatch;

    fn check<S: Simd>(_: S) {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let x = random.f32() * 60.0 - 30.0;
            let y = random.f32() * 2.0 - 1.0;
            let wide_x = Float::<S>::from(x);
            let wide_y = Float::<S>::from(y);
            let pairs = [
                (wide_x.sin_cos().0, x.sin()),
                (wide_x.sin_cos().1, x.cos()),
                (wide_y.atan2(wide_x / 30.0), y.atan2(x / 30.0)),
                (wide_x.exp2(), x.exp2()),
                (wide_x.abs().log2(), x.abs().log2()),
            ];
            for (index, (ours, exact)) in pairs.into_iter().enumerate() {
                assert!((ours.lane(0) - exact).abs() <= 5e-7 * exact.abs().max(1.0), "function {index} at {x}, {y}");
            }
        }
    }

    #[test]
    fn elementary_functions_match_the_standard_library() {
        dispatch!(simd => check(simd));
    }
}
