//! Ken Perlin's improved noise (2002) in one to four dimensions, with OSL's hash and gradients.

use super::hash::{digest, hash};
use crate::simd::{Float, Real, Simd, Uint};

/// The factors that bring each dimension's range to about -1..1.
const SCALES: [f32; 4] = [0.25, 0.6616, 0.982, 0.8344];

/// `K` signed noises at an `N`-dimensional point. Each takes its gradients from another byte of the same hashes.
#[inline(always)]
pub fn perlin<S: Simd, const N: usize, const K: usize>(point: [Float<S>; N]) -> [Float<S>; K] {
    let mut cell = [Uint::from(0); N];
    let mut within = point;
    let mut fade = point;
    for axis in 0..N {
        let t = point[axis].fract();
        cell[axis] = point[axis].floor().to_int();
        within[axis] = t;
        fade[axis] = t * t * t * t.mul_add(6.0, -15.0).mul_add(t, 10.0);
    }
    let mut sums = [Float::from(0.0); K];
    for upper in [0, 1 << (N - 1)] {
        for lower in 0..1 << (N - 1) {
            let mut corner = cell;
            let mut offset = within;
            let mut weight = Float::from(SCALES[N - 1]);
            for axis in 0..N {
                if (upper | lower) >> axis & 1 == 1 {
                    corner[axis] = cell[axis] + 1;
                    offset[axis] = within[axis] - 1.0;
                    weight = weight * fade[axis];
                } else {
                    weight = weight * fade[axis].one_minus();
                }
            }
            let bits = hash(corner);
            for (byte, sum) in sums.iter_mut().enumerate() {
                *sum = gradient(bits >> (8 * byte as u32), &offset).mul_add(weight, *sum);
            }
        }
        // In a lattice plane, as with UVs and fibres, the far corners have no weight.
        if within[N - 1].equals(0.0).all() {
            break;
        }
    }
    sums
}

/// Perlin noise of one to four coordinates, from one `byte` of the hashes. It may repeat after whole `periods`.
#[inline(always)]
pub fn periodic_perlin<S: Simd>(point: &[Float<S>], periods: Option<&[Float<S>; 4]>, byte: u32) -> Float<S> {
    let mut sum = Float::from(0.0);
    for corner in 0..1 << point.len() {
        let mut keys = [Uint::from(0); 4];
        let mut offsets = [Float::from(0.0); 4];
        let mut weight = Float::from(SCALES[point.len() - 1]);
        for (axis, coordinate) in point.iter().enumerate() {
            let step = (corner >> axis & 1) as f32;
            let mut cell = coordinate.floor() + step;
            if let Some(periods) = periods {
                cell = cell - periods[axis] * (cell / periods[axis]).floor();
            }
            keys[axis] = cell.to_int();
            offsets[axis] = coordinate.fract() - step;

            let t = offsets[axis].abs().one_minus();
            weight = weight * t * t * t * t.mul_add(6.0, -15.0).mul_add(t, 10.0);
        }
        let bits = digest(&keys[..point.len()])[2] >> (8 * byte);
        sum = gradient(bits, &offsets[..point.len()]).mul_add(weight, sum);
    }
    sum
}

/// The dot product of `p` with the gradient that `bits` choose.
#[inline(always)]
fn gradient<S: Simd>(bits: Uint<S>, p: &[Float<S>]) -> Float<S> {
    let (u, v) = match *p {
        [x] => return (((bits & 7) + 1).to_float() * x).negate_if(bits.has(8)),
        [x, y] => (y.if_else(bits.has(4), x), x.if_else(bits.has(4), y) * 2.0),
        [x, y, z] => (y.if_else(bits.has(8), x), x.if_else((bits & 13).equals(12), z).if_else(bits.has(12), y)),
        _ => (p[1].if_else((bits & 24).equals(24), p[0]), p[2].if_else(bits.has(16), p[1])),
    };
    let sum = (u.bits() ^ (bits << 31)).as_float() + (v.bits() ^ ((bits >> 1) << 31)).as_float();
    if p.len() < 4 { sum } else { sum + p[3].if_else(bits.has(24), p[2]).negate_if(bits.has(4)) }
}
