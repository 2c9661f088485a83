//! Runs a program on intervals, to prove what it gives for a whole region of inputs (Moore 1966; Keeter 2020).
//!
//! Nothing is rounded outwards. The caller widens the region instead, by far more than any rounding.

use super::interval::Interval;
use super::kernel::Input;
use super::op::Op;
use super::program::{Callee, Instruction, Program};

impl Op {
    /// An interval that holds the operation's result for any operands within these.
    #[inline(always)]
    fn bound(self, operands: [Interval; 3]) -> Interval {
        let [a, b, c] = operands;
        let has_zero = |x: Interval| x.low <= 0.0 && x.high >= 0.0;
        let are_known = (a + b + c).is_known();

        match self {
            Self::Select if !has_zero(a) => b,
            Self::Select if a.exact().is_some() => c,
            Self::Select if b.is_known() && c.is_known() => Interval::spanning([b.low, b.high, c.low, c.high]),
            Self::Below | Self::AtMost | Self::Equals if !are_known => Interval::UNIT,
            _ if !are_known => Interval::UNKNOWN,

            Self::Below => Interval::truth(a.high < b.low, a.low < b.high),
            Self::AtMost => Interval::truth(a.high <= b.low, a.low <= b.high),
            Self::Equals => Interval::truth(a == b && a.exact().is_some(), a.low <= b.high && b.low <= a.high),
            Self::Add => a + b,
            Self::Sub => a + Interval { low: -b.high, high: -b.low },
            Self::Mul => a * b,
            Self::MulAdd => a * b + c,
            Self::Abs if has_zero(a) => Interval::spanning([0.0, -a.low, a.high]),
            Self::Div if has_zero(b) => Interval::UNKNOWN,
            Self::Sqrt | Self::Log2 if a.low <= 0.0 => Interval::UNKNOWN,

            // These operations are monotonic in each operand, so their extremes are at the corners.
            Self::Div => Interval::spanning([a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high]),
            Self::Min => Interval { low: a.low.min(b.low), high: a.high.min(b.high) },
            Self::Max => Interval { low: a.low.max(b.low), high: a.high.max(b.high) },
            Self::Abs | Self::Floor | Self::Sqrt | Self::Exp2 | Self::Log2 => {
                Interval::spanning([self.apply([a.low; 3]), self.apply([a.high; 3])])
            }
            // Sine and cosine change no faster than their operand.
            Self::Sin | Self::Cos => {
                let middle = self.apply([a.low.midpoint(a.high); 3]);
                let reach = (a.high - a.low) * 0.5;
                Interval { low: (middle - reach).max(-1.0), high: (middle + reach).min(1.0) }
            }
            _ => Interval::UNKNOWN,
        }
    }
}

/// One thread's registers for running programs on intervals.
#[derive(Default)]
pub struct IntervalEvaluator {
    registers: Vec<Interval>,
    inputs: Vec<Interval>,
    results: Vec<Interval>,
}

impl IntervalEvaluator {
    /// Bounds the outputs of `program`. `load` narrows those numbers of an input that it knows anything of.
    pub fn run(&mut self, program: &Program, load: impl Fn(Input, &mut [Interval])) -> &[Interval] {
        let Self { registers, inputs, results } = self;
        registers.resize(program.registers, Interval::UNKNOWN);

        for instruction in &program.instructions {
            match *instruction {
                Instruction::Fill { target, value } => registers[target as usize] = value.into(),
                Instruction::Op { target, op, operands: [a, b, c] } => {
                    registers[target as usize] =
                        op.bound([registers[a as usize], registers[b as usize], registers[c as usize]]);
                }
                Instruction::Call(ref call) => {
                    inputs.clear();
                    inputs.extend(call.wiring.inputs.iter().map(|&input| registers[input as usize]));
                    results.clear();
                    results.resize(call.wiring.outputs.len(), Interval::UNKNOWN);
                    match &call.callee {
                        Callee::Input(input) => load(*input, results),
                        Callee::Kernel(kernel) => kernel.bound(inputs, results),
                        Callee::Subroutine(_) => {}
                    }
                    for (&register, &result) in call.wiring.outputs.iter().zip(&*results) {
                        registers[register as usize] = result;
                    }
                }
            }
        }

        results.clear();
        results.extend(program.outputs.iter().map(|&output| registers[output as usize]));
        results
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_bound_holds_the_results_within_it() {
        use Op::*;
        let rng = &mut fastrand::Rng::with_seed(1);
        for op in [
            Add, Sub, Mul, Div, MulAdd, Min, Max, Abs, Floor, Sqrt, Sin, Cos, Exp2, Log2, Below, AtMost, Equals, Select,
        ] {
            for _ in 0..500 {
                let ranges = [(); 3].map(|()| Interval::spanning([(); 2].map(|()| rng.i32(-4..5) as f32 / 2.0)));
                let values = ranges.map(|Interval { low, high }| low + (high - low) * rng.i32(0..=4) as f32 / 4.0);
                let result = op.apply(values);
                let bound = op.bound(ranges);
                assert!(
                    !bound.is_known() || (bound.low - 1e-6..=bound.high + 1e-6).contains(&result),
                    "{op:?} {values:?}"
                );
            }
        }
    }
}
