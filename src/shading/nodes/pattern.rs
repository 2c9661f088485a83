//! What the pattern nodes share: sockets made from a pattern's parameters, and their limits.

use super::super::tape::columns;
use super::prelude::*;
use crate::error::{Error, Result};
use crate::patterns::{Method, Parameters};
use crate::simd::Columns;

pub fn vector_input() -> Key {
    Key::new("vector", Kind::Vector, "Where to look; unlinked, the position in the world.").alias(&["pos"])
}

pub fn point(node: &Node) -> Vector {
    node.vector_or("vector", || node.site.position)
}

pub fn parameter_inputs<P: Parameters>() -> impl Iterator<Item = Key> {
    P::ALL.iter().map(|parameter| {
        let key = Key::number(parameter.name, parameter.default, parameter.help).within(f32::MIN, parameter.limit);
        key.alias(if parameter.name == "net_width" { &["nwidth"] } else { &[] })
    })
}

pub fn inputs<P: Parameters>() -> impl Iterator<Item = Key> {
    [vector_input()].into_iter().chain(parameter_inputs::<P>())
}

/// The parameters, each within its limit. `P` lists them, and `T` is `P` over values.
pub fn parameters<P: Parameters, T: Columns<Value>>(node: &Node) -> T {
    let values = P::ALL.iter().map(|parameter| match (node.number(parameter.name), parameter.limit) {
        (value, f32::INFINITY) => value,
        (value, limit) => node.warn_if(value.above(limit), value.min(limit)),
    });
    T::read(&values.collect::<Vec<_>>())
}

/// The same record over plain numbers, if all are known before the render.
pub fn constants<T: Columns<f32>>(values: impl Columns<Value>) -> Option<T> {
    columns(values).into_iter().map(Value::constant).collect::<Option<Vec<_>>>().map(|numbers| T::read(&numbers))
}

/// Cells can be prepared unless what shapes them varies from point to point.
pub fn method(shaping: impl Columns<Value>) -> Method {
    if columns(shaping).into_iter().any(Value::varies) { Method::Direct } else { Method::Prepared }
}

/// Refuses too much `work` for one look-up, unless a link feeds one of its `causes`. Then the pattern cuts it down,
/// and the `value` that is passed on raises a warning.
pub fn limit_work(node: &Node, (work, most): (Value, f32), causes: &[&str], value: Value) -> Result<Value> {
    match work.constant() {
        Some(work) if work > most && causes.iter().all(|cause| node.link(cause).is_none()) => {
            let error = Error::new(format!("one look-up would build {work:.0} parts, and the limit is {most}"));
            Err(error.help(format!("lower `{}`", causes.join("`, `"))))
        }
        _ => Ok(node.warn_if(work.above(most), value)),
    }
}
