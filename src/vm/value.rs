//! The numbers that recorded code computes with.

/// A number that is known now, or the step of the tape that computes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// The bits of a float.
    Constant(u32),
    Step(u32),
}

/// A value that is 0 or 1.
#[derive(Clone, Copy)]
pub struct Condition(pub Value);

pub const ZERO: Value = Value::Constant(0);
pub const ONE: Value = Value::Constant(1f32.to_bits());

impl Value {
    pub fn constant(self) -> Option<f32> {
        match self {
            Self::Constant(bits) => Some(f32::from_bits(bits)),
            Self::Step(_) => None,
        }
    }
}

impl From<f32> for Value {
    /// Makes a constant. Negative zero becomes zero, so that equal numbers have equal bits.
    fn from(number: f32) -> Self {
        Self::Constant((number + 0.0).to_bits())
    }
}
