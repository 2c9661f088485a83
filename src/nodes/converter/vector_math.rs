use super::math;
use crate::bsdf::refract;
use crate::nodes::prelude::*;

choice! {
    enum Operation {
        Add = "add",
        Subtract = "subtract",
        Multiply = "multiply",
        Divide = "divide",
        MultiplyAdd = "multiply_add",
        CrossProduct = "cross_product",
        Project = "project",
        Reflect = "reflect",
        Refract = "refract",
        Faceforward = "faceforward",
        DotProduct = "dot_product",
        Distance = "distance",
        Length = "length",
        Scale = "scale",
        Normalize = "normalize",
        Absolute = "absolute",
        Power = "power",
        Sign = "sign",
        Minimum = "minimum",
        Maximum = "maximum",
        Floor = "floor",
        Ceil = "ceil",
        Fraction = "fraction",
        Modulo = "modulo",
        Wrap = "wrap",
        Snap = "snap",
        Sine = "sine",
        Cosine = "cosine",
        Tangent = "tangent",
    }
}

keys! {
    struct Inputs {
        /// What to compute.
        operation: Operation,
        /// The first operand.
        a: Vector = [0.0; 3] => alias(&["vector"]),
        /// The second operand.
        b: Vector = [0.0; 3] => alias(&["vector_001"]),
        /// The third operand.
        c: Vector = [0.0; 3] => alias(&["vector_002"]),
        /// The factor for `scale`, and the ratio of indices for `refract`.
        scale: Value = 1.0,
    }
}

pub fn definition() -> NodeType {
    let outputs = [vector_out("vector", "The result."), number_out("value", "The result, where it is a number.")];
    NodeType::new("vector_math", "Arithmetic on vectors.", outputs, record)
}

fn record(_: &Node, Inputs { operation, a, b, c, scale }: Inputs) -> [Signal; 2] {
    // A number goes to both outputs, and a vector to the first.
    let number = |result: Value| [Signal::Number(result), Signal::Number(result)];
    let vector = |result: Vector| [Signal::Vector(result), Signal::Number(ZERO)];
    let each = |operation: math::Operation| {
        vector(Triple::new(
            operation.apply(a.x, b.x, c.x),
            operation.apply(a.y, b.y, c.y),
            operation.apply(a.z, b.z, c.z),
        ))
    };
    match operation {
        Operation::Add => each(math::Operation::Add),
        Operation::Subtract => each(math::Operation::Subtract),
        Operation::Multiply => each(math::Operation::Multiply),
        Operation::Divide => each(math::Operation::Divide),
        Operation::MultiplyAdd => each(math::Operation::MultiplyAdd),
        Operation::CrossProduct => vector(a.cross(b)),
        Operation::Project => vector(b * a.dot(b).safe_div(b.dot(b))),
        Operation::Reflect => vector(a - b.normalize() * (a.dot(b.normalize()) * 2.0)),
        Operation::Refract => vector(refract(a, b.normalize(), scale)),
        Operation::Faceforward => vector(a.negate_if(c.dot(b).at_least(0.0))),
        Operation::DotProduct => number(a.dot(b)),
        Operation::Distance => number((a - b).length()),
        Operation::Length => number(a.length()),
        Operation::Scale => vector(a * scale),
        Operation::Normalize => vector(a.normalize()),
        Operation::Absolute => each(math::Operation::Absolute),
        Operation::Power => each(math::Operation::Power),
        Operation::Sign => each(math::Operation::Sign),
        Operation::Minimum => each(math::Operation::Minimum),
        Operation::Maximum => each(math::Operation::Maximum),
        Operation::Floor => each(math::Operation::Floor),
        Operation::Ceil => each(math::Operation::Ceil),
        Operation::Fraction => each(math::Operation::Fract),
        Operation::Modulo => each(math::Operation::Modulo),
        Operation::Wrap => each(math::Operation::Wrap),
        Operation::Snap => each(math::Operation::Snap),
        Operation::Sine => each(math::Operation::Sine),
        Operation::Cosine => each(math::Operation::Cosine),
        Operation::Tangent => each(math::Operation::Tangent),
    }
}
