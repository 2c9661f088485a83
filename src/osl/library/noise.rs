//! The noises, by name, and `hash`.

use super::call::{Call, cells};
use super::cell::Cell;
use crate::noise::{digest, periodic_perlin, perlin, seeded_simplex, simplex};
use crate::osl::source::Outcome;
use crate::osl::types::Type;
use crate::simd::{Float, Real, Simd, Triple, Uint};
use crate::vm::{self, Interval, Kernel, Value, ZERO};

pub fn call(call: &Call) -> Outcome<Vec<Cell>> {
    if call.name == "hash" {
        let keys: Vec<_> = call.arguments.iter().flat_map(|argument| &argument.cells).map(Cell::number).collect();
        return Ok(cells([hash(&keys, Keys::Bits, Output::Bits)]));
    }

    // After the name come the coordinates, then any periods, and then options, which start with a string.
    let name = call.text(0)?;
    let numeric = (1..call.arguments.len()).take_while(|&position| call.arguments[position].r#type != Type::Text);
    let numbers: Vec<_> = numeric.flat_map(|position| call.floats(position)).collect();
    let is_periodic = call.name == "pnoise";
    let (point, periods) = numbers.split_at(if is_periodic { numbers.len() / 2 } else { numbers.len() });
    if point.len() > 4 {
        return call.span.fail("a noise has at most four coordinates");
    }
    let periods: Vec<_> = periods.iter().map(|period| period.floor().max(1.0)).collect();

    let is_triple = call.result.size() == 3;
    let smooth = |basis: Basis, component: u32| {
        vm::call(SmoothKernel { basis, dimensions: point.len(), component }, [padded(point), padded(&periods)])
    };
    let perlin = |component| smooth(if is_periodic { Basis::PeriodicPerlin } else { Basis::Perlin }, component);
    let flat = |keys: Keys, component: u32| {
        let wrap =
            |(axis, &x): (usize, &Value)| periods.get(axis).map_or(x, |&period| x - period * (x / period).floor());
        let mut point: Vec<_> = point.iter().enumerate().map(wrap).collect();
        // A triple's component is one more key of the hash.
        point.extend(
            is_triple.then(|| if keys == Keys::Cells { (component as f32).into() } else { Value::Constant(component) }),
        );
        hash(&point, keys, Output::Unit)
    };
    let component = |component: u32| {
        Ok(Cell::from(match &*name {
            "perlin" | "snoise" => perlin(component),
            "uperlin" | "noise" => perlin(component).mul_add(0.5, 0.5),
            "simplex" | "simplexnoise" => smooth(Basis::Simplex, component),
            "usimplex" | "usimplexnoise" => smooth(Basis::Simplex, component).mul_add(0.5, 0.5),
            "cell" => flat(Keys::Cells, component),
            "hash" => flat(Keys::Bits, component),
            "gabor" => return call.lacks("Gabor noise"),
            _ => {
                let help = "choose from `perlin`, `uperlin`, `simplex`, `usimplex`, `cell` and `hash`";
                return call.span.fail_with(format!("there is no noise `{name}`"), help);
            }
        }))
    };
    (0..call.result.size() as u32).map(component).collect()
}

fn padded<const N: usize>(values: &[Value]) -> [Value; N] {
    std::array::from_fn(|index| *values.get(index).unwrap_or(&ZERO))
}

fn hash(keys: &[Value], kind: Keys, output: Output) -> Value {
    vm::call(HashKernel { count: keys.len(), keys: kind, output }, padded(keys))
}

/// The part of each number that is hashed: its lattice cell, or its bits.
#[derive(Clone, Copy, Hash, PartialEq)]
enum Keys {
    Cells,
    Bits,
}

#[derive(Clone, Copy, Hash)]
enum Output {
    /// A number in 0..1.
    Unit,
    Bits,
}

#[derive(Clone, Copy, Hash)]
struct HashKernel {
    count: usize,
    keys: Keys,
    output: Output,
}

impl Kernel for HashKernel {
    const NAME: &str = "hash";

    const IS_SMOOTH: bool = false;
    type Input<F: Real> = [F; 5];
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, numbers: [Float<S>; 5]) -> Float<S> {
        let mut keys = [Uint::from(0); 5];
        for (key, number) in keys.iter_mut().zip(numbers) {
            *key = if self.keys == Keys::Cells { number.floor().to_int() } else { number.bits() };
        }
        let [_, _, bits] = match self.count {
            4 => digest(&keys[..4]),
            5 => digest(&keys),
            count => digest(&keys[..count % 4]),
        };
        match self.output {
            Output::Unit => bits.to_unit(),
            Output::Bits => bits.as_float(),
        }
    }

    fn bound(&self, _: &[Interval], outputs: &mut [Interval]) {
        if let Output::Unit = self.output {
            outputs[0] = Interval::UNIT;
        }
    }
}

#[derive(Clone, Copy, Hash)]
enum Basis {
    Perlin,
    PeriodicPerlin,
    Simplex,
}

#[derive(Clone, Copy, Hash)]
struct SmoothKernel {
    basis: Basis,
    dimensions: usize,
    component: u32,
}

impl Kernel for SmoothKernel {
    const NAME: &str = "noise";
    type Input<F: Real> = [[F; 4]; 2];
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, [point, periods]: [[Float<S>; 4]; 2]) -> Float<S> {
        // The two noises that are most used have faster forms.
        let [x, y, z, _] = point;
        let point = &point[..self.dimensions];
        match (self.basis, self.dimensions, self.component) {
            (Basis::Perlin, 3, 0) => perlin::<S, 3, 1>([x, y, z])[0],
            (Basis::Simplex, 3, 0) => simplex(Triple::new(x, y, z)).mul_add(2.0, -1.0),
            (Basis::Simplex, _, seed) => seeded_simplex(point, seed),
            (basis, _, byte) => {
                periodic_perlin(point, matches!(basis, Basis::PeriodicPerlin).then_some(&periods), byte)
            }
        }
    }
}
