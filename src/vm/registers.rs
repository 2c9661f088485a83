//! The machine's registers, and a kernel's access to them.
//!
//! A register holds one number for every point of a batch, in blocks of sixteen. So choosing the next instruction costs
//! nothing beside running it, and each is a short loop of vector operations on data in the first-level cache.

use crate::simd::{Columns, Float, LANES, Real, Row, Simd};

/// The most blocks in a batch, and the most points.
pub const BLOCKS: usize = 8;
pub const BATCH: usize = BLOCKS * LANES;

/// The most numbers in one record that is read from registers or written to them.
const MOST_COLUMNS: usize = 24;

pub type Register = [Row; BLOCKS];

/// The index of a register.
pub type RegisterId = u32;

/// The register that takes the outputs which nothing reads.
pub const DISCARD: RegisterId = 0;

/// The register of a subroutine's first parameter. The others follow it.
pub const FIRST_PARAMETER: RegisterId = 1;

/// The registers of one call.
pub struct Wiring {
    pub inputs: Vec<RegisterId>,
    pub outputs: Vec<RegisterId>,
    /// The register of the call's condition. A block in which it is zero all over skips the call.
    pub guard: Option<RegisterId>,
}

/// One call, about to be made for a batch.
pub struct Invocation<'a> {
    pub(super) wiring: &'a Wiring,
    pub(super) registers: &'a mut [Register],
    pub(super) points: usize,
}

impl Invocation<'_> {
    /// Fills the outputs with what `function` makes of each block's index and inputs.
    #[inline(always)]
    pub fn run<S: Simd, I, O>(self, _: S, function: impl Fn(usize, I) -> O)
    where
        I: Columns<Float<S>>,
        O: Columns<Float<S>>,
    {
        let Self { wiring, registers, points } = self;
        for block in 0..points.div_ceil(LANES).min(BLOCKS) {
            if let Some(guard) = wiring.guard
                && Float::<S>::from(&registers[guard as usize][block]).equals(0.0).all()
            {
                continue;
            }
            let mut columns = [Float::<S>::from(0.0); MOST_COLUMNS];
            function(block, read(registers, &wiring.inputs, block)).write(&mut columns);
            for (column, &register) in columns.iter().zip(&wiring.outputs[..O::COUNT]) {
                registers[register as usize][block] = column.row();
            }
        }
    }
}

/// The record that one block of the first of the `chosen` registers holds.
#[inline(always)]
pub fn read<S: Simd, T: Columns<Float<S>>>(registers: &[Register], chosen: &[RegisterId], block: usize) -> T {
    let mut columns = [Float::from(0.0); MOST_COLUMNS];
    for (column, &register) in columns.iter_mut().zip(&chosen[..T::COUNT]) {
        *column = Float::from(&registers[register as usize][block % BLOCKS]);
    }
    T::read(&columns)
}
