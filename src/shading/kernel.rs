//! Steps that are more than arithmetic: reading the mesh, noises, patterns and images.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::evaluator::{Batch, Register};
use super::tape::{Condition, Value, call};
use crate::geometry::Geometry;
use crate::simd::{Columns, Float, LANES, Real, Row, Simd, dispatch};

/// The most numbers in a kernel's inputs or outputs, or in one record of a program's answers.
pub const MOST_COLUMNS: usize = 24;

pub trait Kernel: Send + Sync + 'static {
    type Input<F: Real>: Columns<F>;
    type Output<F: Real>: Columns<F>;
    /// Whether the output can differ within one loose part of an object even where the input does not.
    const VARIES: bool = false;

    fn run<S: Simd>(&self, simd: S, input: Self::Input<Float<S>>, block: &Block) -> Self::Output<Float<S>>;
}

/// The sixteen points that a kernel is run for.
pub struct Block<'a> {
    pub geometry: &'a Geometry,
    /// The angle between neighbouring pixels' rays.
    pub spread: f32,
    points: &'a [Row],
    indices: &'a [u32; LANES],
}

impl Block<'_> {
    /// A [`Point`](super::Point).
    #[inline(always)]
    pub fn point(&self, lane: usize) -> &Row {
        &self.points[self.indices[lane] as usize]
    }
}

/// The registers of one call.
pub struct Wiring {
    pub inputs: Vec<u32>,
    pub outputs: Vec<u32>,
    /// Where this is zero in a whole block, nothing uses the outputs.
    pub guard: Option<u32>,
}

/// A kernel whose types are forgotten.
pub trait AnyKernel: Send + Sync {
    fn run_batch(&self, wiring: &Wiring, registers: &mut [Register], batch: &Batch);
}

impl<K: Kernel> AnyKernel for K {
    fn run_batch(&self, wiring: &Wiring, registers: &mut [Register], batch: &Batch) {
        dispatch!(simd => run_blocks(simd, self, wiring, registers, batch));
    }
}

#[inline(always)]
fn run_blocks<S: Simd, K: Kernel>(simd: S, kernel: &K, wiring: &Wiring, registers: &mut [Register], batch: &Batch) {
    let Batch { geometry, spread, points, .. } = *batch;
    let inputs = <K::Input<f32>>::COUNT;
    let outputs = <K::Output<f32>>::COUNT;
    for (at, indices) in batch.blocks().iter().enumerate() {
        if let Some(guard) = wiring.guard
            && Float::<S>::from(&registers[guard as usize][at]).equals(0.0).all()
        {
            continue;
        }
        let mut columns = [Float::<S>::from(0.0); MOST_COLUMNS];
        for (column, &register) in columns.iter_mut().zip(&wiring.inputs[..inputs]) {
            *column = Float::from(&registers[register as usize][at]);
        }
        kernel.run(simd, Columns::read(&columns), &Block { geometry, spread, points, indices }).write(&mut columns);
        for (column, &register) in columns.iter().zip(&wiring.outputs[..outputs]) {
            registers[register as usize][at] = column.row();
        }
    }
}

/// A warning that only the render can tell whether to give.
pub struct Alarm {
    message: String,
    raised: AtomicBool,
}

impl Alarm {
    pub fn new(message: String) -> Arc<Self> {
        Arc::new(Self { message, raised: AtomicBool::new(false) })
    }

    pub fn warning(&self) -> Option<&str> {
        self.raised.load(Ordering::Relaxed).then_some(&self.message)
    }

    /// Passes `value` on, and is raised if `condition` holds anywhere that it is used.
    pub fn watch(self: &Arc<Self>, value: Value, condition: Condition) -> Value {
        match condition.0.constant() {
            Some(holds) => {
                self.raised.fetch_or(holds > 0.0, Ordering::Relaxed);
                value
            }
            None => call(Arc::as_ptr(self), || self.clone(), [value, condition.0]),
        }
    }
}

impl Kernel for Arc<Alarm> {
    type Input<F: Real> = [F; 2];
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, [value, condition]: [Float<S>; 2], _: &Block) -> Float<S> {
        if condition.above(0.0).any() && !self.raised.load(Ordering::Relaxed) {
            self.raised.store(true, Ordering::Relaxed);
        }
        value
    }
}
