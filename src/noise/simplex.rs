//! Ken Perlin's simplex noise in Stefan Gustavson's form, with OSL's hash and gradients.

use super::hash::finish;
use crate::simd::{Float, Real, Simd, Triple, Uint, Vector, vectorized};

/// OSL's `usimplex`, in about 0..1.
#[inline(always)]
pub fn simplex<S: Simd>(point: Vector<S>) -> Float<S> {
    vectorized::<S, _>(
        #[inline(always)]
        || {
            let cell = (point + point.mean()).floor();
            let p = point - (cell - cell.mean() * 0.5);
            // The simplex runs from the cell's corner along the axes, largest component first.
            let xy = p.x.at_least(p.y);
            let yz = p.y.at_least(p.z);
            let xz = p.x.at_least(p.z);
            let second = Triple::new(Float::one_if(xy & xz), Float::one_if(!xy & yz), Float::one_if(!xz & !yz));
            let third = Triple::new(Float::one_if(xy | xz), Float::one_if(!xy | yz), Float::one_if(!xz | !yz));
            let mut sum = Float::from(0.0);
            for (index, &step) in [Triple::splat(0.0), second, third, Triple::splat(1.0)].iter().enumerate() {
                let offset = p - step + Float::from(index as f32 / 6.0);
                let weight = (-offset.dot(offset) + 0.5).max(0.0).squared().squared();
                sum = gradient(cell + step, offset).mul_add(weight, sum);
            }
            sum.mul_add(34.0, 0.5)
        },
    )
}

/// The dot product of `p` with the corner's gradient: one of a cube's twelve edges, four of them listed twice.
#[inline(always)]
fn gradient<S: Simd>(corner: Vector<S>, p: Vector<S>) -> Float<S> {
    let layer = finish([corner.z.to_int(), Uint::from(0), Uint::from(0xdead_beef)])[2];
    let bits = finish([corner.x.to_int(), corner.y.to_int(), layer ^ 0xdead_beef])[2];
    let odd = bits.has(1);
    let two = bits.has(2);
    let four = bits.has(4);
    let eight = bits.has(8);
    let upright = p.y.if_else(odd, p.x).negate_if(two) + p.z.negate_if(four);
    let level = p.x.negate_if(two) + p.y.negate_if(!(odd ^ two));
    let repeated = p.y.if_else(two, p.x).negate_if(odd) + p.z.negate_if(two);
    repeated.if_else(four, level).if_else(eight, upright)
}
