//! What the pattern nodes share: sockets made from a pattern's parameters, and their limits.

use crate::nodes::prelude::*;
use crate::patterns::{Method, Parameters};
use crate::schema::{Field, ReadField, ReadTable, Table};
use crate::simd::{Columns, Record};
use crate::vm::columns;

keys! {
    pub struct Coordinates {
        vector: Position,
    }
}

/// The parameters of the pattern `P` as inputs, each kept within its limit.
pub struct Limited<P: Record>(pub P::Over<Value>);

/// The inputs that every pattern has.
pub type PatternInputs<P> = (Coordinates, Limited<P>);

impl<P: Record + Parameters> Table for Limited<P> {
    fn keys() -> Vec<Key> {
        let keys = P::ALL.iter().map(|parameter| {
            let key = Value::key(parameter.name, parameter.help).default(parameter.default);
            let article_names: &[&str] = if parameter.name == "net_width" { &["nwidth"] } else { &[] };
            key.within(f32::MIN, parameter.limit).alias(article_names)
        });
        keys.collect()
    }
}

impl<P: Record + Parameters> ReadTable<Node<'_>> for Limited<P> {
    fn read(node: &Node) -> Self {
        let values = P::ALL.iter().map(|parameter| {
            let value = <Value as ReadField<Node>>::read(node, parameter.name);
            match parameter.limit {
                f32::INFINITY => value,
                limit => node.warn_if(value.above(limit), value.min(limit)),
            }
        });
        Self(Columns::read(&values.collect::<Vec<_>>()))
    }
}

/// A record of values as plain numbers, if all are known before the render.
pub fn constants<T: Columns<f32>>(values: impl Columns<Value>) -> Option<T> {
    columns(values).into_iter().map(Value::constant).collect::<Option<Vec<_>>>().map(|numbers| T::read(&numbers))
}

/// The way to evaluate a pattern. Cells can be prepared unless what shapes them varies from point to point.
pub fn method(shaping: impl Columns<Value>) -> Method {
    if columns(shaping).into_iter().any(Value::varies) { Method::Direct } else { Method::Prepared }
}

/// A limit on the parts that one look-up has to build.
pub struct WorkLimit {
    pub most: f32,
    /// The inputs that the work grows with.
    pub causes: &'static [&'static str],
}

impl WorkLimit {
    /// Refuses too much `work`, unless a link feeds one of its causes. Then the pattern cuts it down, and the `value`
    /// that is passed on raises a warning.
    pub fn check(&self, node: &Node, work: Value, value: Value) -> Result<Value> {
        let Self { most, causes } = *self;
        match work.constant() {
            Some(work) if work > most && !causes.iter().any(|cause| node.is_linked(cause)) => {
                let error = Error::new(format!("one look-up would build {work:.0} parts, and the limit is {most}"));
                Err(error.help(format!("lower `{}`", causes.join("`, `"))))
            }
            _ => Ok(node.warn_if(work.above(most), value)),
        }
    }
}
