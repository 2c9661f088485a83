//! Records arithmetic instead of doing it.
//!
//! The tape belongs to the thread, so that a [`Value`] is plain data and nodes read as formulas.

use std::any::TypeId;
use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::kernel::{AnyKernel, Kernel, MOST_COLUMNS};
use crate::simd::{Columns, Real};

/// A number that is known now, or the step that computes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// The bits of a float.
    Constant(u32),
    Step(u32),
}

/// A value that is 0 or 1.
#[derive(Clone, Copy)]
pub struct Condition(pub Value);

macro_rules! operations {
    (|$a:ident, $b:ident, $c:ident| $($name:ident => $result:expr,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Op { $($name),* }

        impl Op {
            /// Calls `task` with this operation known at compile time, so that a loop in it does not branch.
            #[inline(always)]
            pub fn specialise(self, task: impl OpTask) {
                match self { $(Self::$name => task.run(Self::$name)),* }
            }

            #[inline(always)]
            pub fn apply<R: Real>(self, $a: R, $b: R, $c: R) -> R {
                match self { $(Self::$name => $result),* }
            }
        }
    };
}

operations! { |a, b, c|
    Add => a + b,
    Sub => a - b,
    Mul => a * b,
    Div => a / b,
    MulAdd => a.mul_add(b, c),
    Min => a.min(b),
    Max => a.max(b),
    Abs => a.abs(),
    Floor => a.floor(),
    Sqrt => a.sqrt(),
    Sin => a.sin_cos().0,
    Cos => a.sin_cos().1,
    Atan2 => a.atan2(b),
    Exp2 => a.exp2(),
    Log2 => a.log2(),
    Below => R::one_if(a.below(b)),
    AtMost => R::one_if(a.at_most(b)),
    Equals => R::one_if(a.equals(b)),
    Select => c.if_else(a.equals(0.0), b),
}

pub trait OpTask {
    fn run(self, op: Op);
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Step {
    Op(Op, [Value; 3]),
    /// The steps that follow it are its outputs.
    Call {
        kernel: usize,
        inputs: Vec<Value>,
        outputs: u32,
    },
    Output {
        call: u32,
    },
}

#[derive(Default)]
pub struct Tape {
    pub steps: Vec<Step>,
    pub kernels: Vec<Arc<dyn AnyKernel>>,
    /// For each step, whether it can differ between the points of one loose part of one object.
    varies: Vec<bool>,
    known_steps: FxHashMap<Step, u32>,
    known_kernels: FxHashMap<u64, usize>,
}

thread_local!(static TAPE: RefCell<Tape> = RefCell::default());

impl Tape {
    /// Records what `work` computes on a fresh tape.
    pub fn record<T>(work: impl FnOnce() -> T) -> (Self, T) {
        let outer = TAPE.take();
        let result = work();
        (TAPE.replace(outer), result)
    }

    /// The steps recorded so far.
    pub fn length() -> usize {
        TAPE.with_borrow(|tape| tape.steps.len())
    }

    fn varies(&self, value: Value) -> bool {
        matches!(value, Value::Step(step) if self.varies[step as usize])
    }

    /// The index of `step`, and whether it is new.
    fn intern(&mut self, step: Step, varies: bool) -> (u32, bool) {
        let next = self.steps.len() as u32;
        let index = *self.known_steps.entry(step.clone()).or_insert(next);
        if index == next {
            self.steps.push(step);
            self.varies.push(varies);
        }
        (index, index == next)
    }
}

/// Records a call to a kernel. Those of one type with the same `identity` are made only once.
pub fn call<K: Kernel>(identity: impl Hash, make: impl FnOnce() -> K, input: K::Input<Value>) -> K::Output<Value> {
    let mut hasher = DefaultHasher::new();
    (TypeId::of::<K>(), identity).hash(&mut hasher);
    let kernel = TAPE.with_borrow(|tape| tape.known_kernels.get(&hasher.finish()).copied()).unwrap_or_else(|| {
        let kernel = Arc::new(make());
        TAPE.with_borrow_mut(|tape| {
            tape.known_kernels.insert(hasher.finish(), tape.kernels.len());
            tape.kernels.push(kernel);
            tape.kernels.len() - 1
        })
    });
    let inputs = columns(input);
    let outputs = <K::Output<Value>>::COUNT as u32;
    let call = TAPE.with_borrow_mut(|tape| {
        let varies = K::VARIES || inputs.iter().any(|&input| tape.varies(input));
        let (call, new) = tape.intern(Step::Call { kernel, inputs, outputs }, varies);
        if new {
            tape.steps.extend((0..outputs).map(|_| Step::Output { call }));
            tape.varies.resize(tape.steps.len(), varies);
        }
        call
    });
    Columns::read(&std::array::from_fn::<_, MOST_COLUMNS, _>(|index| Value::Step(call + 1 + index as u32)))
}

/// Records a call to a kernel that is its own identity.
pub fn apply<K: Kernel + Hash + Copy>(kernel: K, input: K::Input<Value>) -> K::Output<Value> {
    call(kernel, || kernel, input)
}

pub fn columns<T: Columns<Value>>(record: T) -> Vec<Value> {
    let mut values = vec![ZERO; T::COUNT];
    record.write(&mut values);
    values
}

pub const ZERO: Value = Value::Constant(0);
pub const ONE: Value = Value::Constant(1f32.to_bits());

impl Value {
    pub fn constant(self) -> Option<f32> {
        if let Self::Constant(bits) = self { Some(f32::from_bits(bits)) } else { None }
    }

    /// Whether it can differ between the points of one loose part of one object.
    pub fn varies(self) -> bool {
        TAPE.with_borrow(|tape| tape.varies(self))
    }

    fn op(op: Op, operands: &[Self]) -> Self {
        // Spare operands repeat the first, which costs no register.
        let [a, b, c] = [0, 1, 2].map(|index| *operands.get(index).unwrap_or(&operands[0]));
        if let [Some(a), Some(b), Some(c)] = [a, b, c].map(Self::constant) {
            return op.apply(a, b, c).into();
        }
        match (op, a, b, c) {
            (Op::Add, ZERO, x, _) | (Op::Add | Op::Sub, x, ZERO, _) => x,
            (Op::Mul, ONE, x, _) | (Op::Mul | Op::Div, x, ONE, _) => x,
            (Op::Mul, ZERO, _, _) | (Op::Mul, _, ZERO, _) => ZERO,
            (Op::MulAdd, Self::Constant(_), Self::Constant(_), _) => a * b + c,
            (Op::MulAdd, ZERO | ONE, _, _) | (Op::MulAdd, _, ZERO | ONE, _) | (Op::MulAdd, _, _, ZERO) => a * b + c,
            (Op::Select, ZERO, _, x) | (Op::Select, Self::Constant(_), x, _) | (Op::Select, x, ONE, ZERO) => x,
            (Op::Select, ..) if b == c => b,
            _ => TAPE.with_borrow_mut(|tape| {
                let varies = operands.iter().any(|&operand| tape.varies(operand));
                Self::Step(tape.intern(Step::Op(op, [a, b, c]), varies).0)
            }),
        }
    }
}

impl From<f32> for Value {
    /// Negative zero becomes zero.
    fn from(number: f32) -> Self {
        Self::Constant((number + 0.0).to_bits())
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl<T: Into<Value>> $trait<T> for Value {
            type Output = Self;
            fn $method(self, other: T) -> Self {
                Self::op(Op::$trait, &[self, other.into()])
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Value {
    type Output = Self;
    fn neg(self) -> Self {
        ZERO - self
    }
}

impl BitAnd for Condition {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(other.0.if_else(self, ZERO))
    }
}

impl BitOr for Condition {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(ONE.if_else(self, other.0))
    }
}

impl Not for Condition {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0.one_minus())
    }
}

impl Real for Value {
    type Mask = Condition;

    fn below(self, other: impl Into<Self>) -> Condition {
        Condition(Self::op(Op::Below, &[self, other.into()]))
    }

    fn at_most(self, other: impl Into<Self>) -> Condition {
        Condition(Self::op(Op::AtMost, &[self, other.into()]))
    }

    fn equals(self, other: impl Into<Self>) -> Condition {
        Condition(Self::op(Op::Equals, &[self, other.into()]))
    }

    fn if_else(self, condition: Condition, other: impl Into<Self>) -> Self {
        Self::op(Op::Select, &[condition.0, self, other.into()])
    }

    fn mul_add(self, factor: impl Into<Self>, term: impl Into<Self>) -> Self {
        Self::op(Op::MulAdd, &[self, factor.into(), term.into()])
    }

    fn min(self, other: impl Into<Self>) -> Self {
        Self::op(Op::Min, &[self, other.into()])
    }

    fn max(self, other: impl Into<Self>) -> Self {
        Self::op(Op::Max, &[self, other.into()])
    }

    fn abs(self) -> Self {
        Self::op(Op::Abs, &[self])
    }

    fn floor(self) -> Self {
        Self::op(Op::Floor, &[self])
    }

    fn sqrt(self) -> Self {
        Self::op(Op::Sqrt, &[self])
    }

    fn sin_cos(self) -> (Self, Self) {
        (Self::op(Op::Sin, &[self]), Self::op(Op::Cos, &[self]))
    }

    fn atan2(self, x: Self) -> Self {
        Self::op(Op::Atan2, &[self, x])
    }

    fn exp2(self) -> Self {
        Self::op(Op::Exp2, &[self])
    }

    fn log2(self) -> Self {
        Self::op(Op::Log2, &[self])
    }
}
