//! Cells, of which variables are made.

use std::rc::Rc;

use super::sum::ScriptClosure;
use crate::vm::{Value, ZERO};

#[derive(Clone)]
pub enum Cell {
    /// A float, the bits of an integer, or those of a string's number. Zero is also the empty closure.
    Number(Value),
    Closure(Rc<ScriptClosure>),
}

impl Cell {
    pub fn number(&self) -> Value {
        if let Self::Number(number) = *self { number } else { ZERO }
    }

    pub fn closure(&self) -> ScriptClosure {
        if let Self::Closure(closure) = self { ScriptClosure::clone(closure) } else { ScriptClosure::default() }
    }
}

impl From<Value> for Cell {
    fn from(number: Value) -> Self {
        Self::Number(number)
    }
}

impl From<ScriptClosure> for Cell {
    fn from(closure: ScriptClosure) -> Self {
        Self::Closure(closure.into())
    }
}
