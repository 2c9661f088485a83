//! Cells, of which variables are made.

use std::rc::Rc;

use crate::osl::source::Diagnostic;
use crate::shading::{Closure, Vector};
use crate::vm::{Condition, Value, ZERO};

#[derive(Clone)]
pub enum Cell {
    /// A float, the bits of an integer, or those of a string's number. Zero is also the empty closure.
    Number(Value),
    Closure(Rc<ScriptClosure>),
}

#[derive(Clone)]
pub struct ScriptClosure {
    pub closure: Closure,
    /// The error to report if the closure is used, about a part of it that ivyray has no lobe for.
    pub lack: Option<Box<Diagnostic>>,
}

impl Cell {
    pub fn number(&self) -> Value {
        if let Self::Number(number) = *self { number } else { ZERO }
    }

    pub fn closure(&self) -> ScriptClosure {
        if let Self::Closure(closure) = self { ScriptClosure::clone(closure) } else { Closure::NONE.into() }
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

impl From<Closure> for ScriptClosure {
    fn from(closure: Closure) -> Self {
        Self { closure, lack: None }
    }
}

impl ScriptClosure {
    pub fn weighted(self, weight: Vector) -> Self {
        Self { closure: self.closure.tinted(weight), lack: self.lack.filter(|_| weight != Vector::splat(0.0)) }
    }

    pub fn plus(self, other: &Self) -> Self {
        let mut closure = self.closure.plus(other.closure.clone());
        // One more than the limit is enough for the material to be refused.
        closure.lobes.truncate(crate::limits::LOBES + 1);
        Self { closure, lack: self.lack.or(other.lack.clone()) }
    }

    pub fn select(condition: Condition, yes: &Self, no: &Self) -> Self {
        let mut closure = no.closure.mix(&yes.closure, condition.0);
        closure.lobes.truncate(crate::limits::LOBES + 1);
        Self { closure, lack: yes.lack.clone().or(no.lack.clone()) }
    }
}
