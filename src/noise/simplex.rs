//! Ken Perlin's simplex noise in Stefan Gustavson's form, with OSL's hash and gradients.

use super::hash::finish;
use crate::simd::{Float, Float3, Real, Simd, Triple, Uint, vectorized};

/// OSL's `usimplex`, in about 0..1.
#[inline(always)]
pub fn simplex<S: Simd>(point: Float3<S>) -> Float<S> {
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
fn gradient<S: Simd>(corner: Float3<S>, p: Float3<S>) -> Float<S> {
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

/// Signed simplex noise of one to four coordinates. Each `seed` gives another.
#[inline(always)]
pub fn seeded_simplex<S: Simd>(point: &[Float<S>], seed: u32) -> Float<S> {
    // For each number of dimensions: the skew, the way back, a corner's squared reach, and the scale.
    const SHAPES: [[f32; 4]; 4] = [
        [0.0, 0.0, 1.0, 0.36],
        [0.366_025_4, 0.211_324_87, 0.5, 64.0],
        [1.0 / 3.0, 1.0 / 6.0, 0.5, 68.0],
        [0.309_017, 0.138_196_6, 0.5, 54.0],
    ];

    // Find the skewed cell, and the place in it.
    let count = point.len();
    let [skew, unskew, reach, scale] = SHAPES[count - 1];
    let mut shift = Float::from(0.0);
    let mut back = Float::from(0.0);
    let mut cell = [Float::from(0.0); 4];
    let mut within = cell;
    for &coordinate in point {
        shift += coordinate;
    }
    for axis in 0..count {
        cell[axis] = (point[axis] + shift * skew).floor();
        back += cell[axis];
    }
    for axis in 0..count {
        within[axis] = point[axis] - (cell[axis] - back * unskew);
    }

    // The simplex runs along the axes, largest coordinate first.
    let mut ranks = [Float::from(0.0); 4];
    for axis in 0..count {
        for later in axis + 1..count {
            let is_ahead = Float::one_if(within[axis].above(within[later]));
            ranks[axis] += is_ahead.one_minus();
            ranks[later] += is_ahead;
        }
    }

    let mut sum = Float::from(0.0);
    for corner in 0..=count {
        // The seed is the key after the coordinates.
        let mut keys = [Uint::from(0); 5];
        let mut offsets = [Float::from(0.0); 4];
        let mut falloff = Float::from(reach);
        keys[count] = seed.into();
        for axis in 0..count {
            let step = Float::one_if(ranks[axis].below(corner as f32));
            keys[axis] = (cell[axis] + step).to_int();
            offsets[axis] = within[axis] - step + corner as f32 * unskew;
            falloff = falloff - offsets[axis].squared();
        }
        let last = if count > 2 { finish([keys[2], keys[3], keys[4] ^ 0xdead_beef])[2] } else { keys[2] };
        let bits = finish([keys[0], keys[1], last ^ 0xdead_beef])[2].to_array();

        let mut slope = Float::from(0.0);
        for (axis, &offset) in offsets[..count].iter().enumerate() {
            slope = Float::from_fn(|lane| gradient_entry(count, bits[lane] as usize, axis)).mul_add(offset, slope);
        }
        sum = falloff.max(0.0).squared().squared().mul_add(slope, sum);
    }
    sum * scale
}

/// One coordinate of the gradient that a hash chooses, in this many dimensions.
fn gradient_entry(dimensions: usize, hash: usize, axis: usize) -> f32 {
    const SQUARE: [[i8; 2]; 8] = [[-1, -1], [1, 0], [-1, 0], [1, 1], [-1, 1], [0, -1], [0, 1], [1, -1]];
    const CUBE: [[i8; 16]; 3] = [
        [1, 0, -1, 0, 1, 0, -1, 0, 1, 1, -1, -1, 1, -1, 0, 0],
        [0, 1, 0, -1, 0, 1, 0, -1, -1, 1, 1, -1, 0, 0, 1, -1],
        [1, 1, 1, 1, -1, -1, -1, -1, 0, 0, 0, 0, 1, 1, -1, -1],
    ];

    let sign = |bit: usize| if hash >> bit & 1 == 1 { -1.0 } else { 1.0 };
    match dimensions {
        1 => (1 + hash % 8) as f32 * sign(3),
        2 => SQUARE[hash % 8][axis].into(),
        3 => CUBE[axis][hash % 16].into(),
        // The edges of a tesseract: one coordinate is zero, and three bits are the others' signs.
        _ if axis == hash / 8 % 4 => 0.0,
        _ => sign(2 + usize::from(axis > hash / 8 % 4) - axis),
    }
}
