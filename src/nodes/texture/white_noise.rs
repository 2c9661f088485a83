use crate::nodes::prelude::*;
use crate::noise::digest;
use crate::simd::Uint;

keys! {
    struct Inputs {
        /// The coordinates, of which every bit counts.
        vector: Vector = [0.0; 3],
        /// The first or fourth coordinate.
        w: Value = 0.0,
        /// The number of dimensions: 1 uses `w` alone, and 4 uses it beside `vector`.
        dimensions: u32 = 3 => within(1, 4) => alias(&["noise_dimensions"]),
    }
}

pub fn definition() -> NodeType {
    let outputs = [number_out("value", "In 0..1."), color_out("color", "Three such numbers.")];
    NodeType::new("white_noise", "A random number for each point.", outputs, record)
}

fn record(_: &Node, Inputs { vector: Triple { x, y, z }, w, dimensions }: Inputs) -> [Signal; 2] {
    let point = if dimensions == 1 { &[w] } else { &[x, y, z, w][..dimensions as usize] };
    let value = hash(point);

    // As in Cycles, the other channels hash one more coordinate, or the four in another order.
    let [green, blue] = match dimensions {
        4 => [hash(&[z, x, w, y]), hash(&[w, z, y, x])],
        _ => [1.0, 2.0].map(|channel| hash(&[point, &[channel.into()]].concat())),
    };
    [Signal::Number(value), Signal::Color(Triple::new(value, green, blue))]
}

fn hash(numbers: &[Value]) -> Value {
    let padded = std::array::from_fn(|index| numbers.get(index).copied().unwrap_or(ZERO));
    call(BitHash(numbers.len()), padded)
}

/// Hashes the bits of this many numbers.
#[derive(Clone, Copy, Hash)]
struct BitHash(usize);

impl Kernel for BitHash {
    const NAME: &str = "white_noise";
    type Input<F: Real> = [F; 4];
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, [x, y, z, w]: [Float<S>; 4]) -> Float<S> {
        let keys: [Uint<S>; 4] = [x.bits(), y.bits(), z.bits(), w.bits()];
        digest(&keys[..self.0])[2].to_unit()
    }
}
