//! Sixteen numbers in memory.

pub const LANES: usize = 16;

/// One cache line: a number for each of sixteen lanes, or the numbers of one record.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub struct Row(pub [f32; LANES]);

impl Row {
    pub const ZERO: Self = Self([0.0; LANES]);
}
