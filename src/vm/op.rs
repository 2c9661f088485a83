//! The one table of operations, which serves to fold constants, to run programs and to print them.

use crate::simd::Real;

macro_rules! operations {
    ($($name:ident($($operand:ident),*) => $result:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Op { $($name),* }

        impl Op {
            /// How many operands the operation reads.
            pub fn arity(self) -> usize {
                match self { $(Self::$name => [$(stringify!($operand)),*].len()),* }
            }

            /// Calls `task` with this operation's formula, so that a loop in it does not branch.
            #[inline(always)]
            pub fn specialise<R: Real, T>(self, task: impl OpTask<R, Output = T>) -> T {
                match self {
                    $(Self::$name => task.run(#[inline(always)] |[$($operand,)* ..]| $result),)*
                }
            }

            #[inline(always)]
            pub fn apply<R: Real>(self, operands: [R; 3]) -> R {
                self.specialise(operands)
            }
        }
    };
}

operations! {
    Add(a, b) => a + b,
    Sub(a, b) => a - b,
    Mul(a, b) => a * b,
    Div(a, b) => a / b,
    MulAdd(a, b, c) => a.mul_add(b, c),
    Min(a, b) => a.min(b),
    Max(a, b) => a.max(b),
    Abs(a) => a.abs(),
    Floor(a) => a.floor(),
    Sqrt(a) => a.sqrt(),
    Sin(a) => a.sin_cos().0,
    Cos(a) => a.sin_cos().1,
    Atan2(y, x) => y.atan2(x),
    Exp2(a) => a.exp2(),
    Log2(a) => a.log2(),
    Below(a, b) => R::one_if(a.below(b)),
    AtMost(a, b) => R::one_if(a.at_most(b)),
    Equals(a, b) => R::one_if(a.equals(b)),
    Select(condition, yes, no) => no.if_else(condition.equals(0.0), yes),
}

/// Work that is compiled once for each operation.
pub trait OpTask<R> {
    type Output;

    fn run(self, formula: impl Fn([R; 3]) -> R) -> Self::Output;
}

/// The simplest task is to apply the operation once.
impl<R> OpTask<R> for [R; 3] {
    type Output = R;

    #[inline(always)]
    fn run(self, formula: impl Fn([R; 3]) -> R) -> R {
        formula(self)
    }
}
