use super::{math, prelude::*};
use crate::bsdf::refract;

#[derive(Clone, Copy)]
enum Operation {
    /// The `math` node's operation of this name, on each component.
    Each(&'static str),
    Vector(fn([Vector; 3], Value) -> Vector),
    Number(fn(Vector, Vector) -> Value),
}

const OPERATIONS: [(&str, Operation); 29] = [
    ("add", Operation::Each("add")),
    ("subtract", Operation::Each("subtract")),
    ("multiply", Operation::Each("multiply")),
    ("divide", Operation::Each("divide")),
    ("multiply_add", Operation::Each("multiply_add")),
    ("cross_product", Operation::Vector(|[a, b, _], _| a.cross(b))),
    ("project", Operation::Vector(|[a, b, _], _| b * a.dot(b).safe_div(b.dot(b)))),
    ("reflect", Operation::Vector(|[a, b, _], _| a - b.normalize() * (a.dot(b.normalize()) * 2.0))),
    ("refract", Operation::Vector(|[a, b, _], ratio| refract(a, b.normalize(), ratio))),
    ("faceforward", Operation::Vector(|[a, b, c], _| a.negate_if(c.dot(b).at_least(0.0)))),
    ("dot_product", Operation::Number(Triple::dot)),
    ("distance", Operation::Number(|a, b| (a - b).length())),
    ("length", Operation::Number(|a, _| a.length())),
    ("scale", Operation::Vector(|[a, ..], scale| a * scale)),
    ("normalize", Operation::Vector(|[a, ..], _| a.normalize())),
    ("absolute", Operation::Each("absolute")),
    ("power", Operation::Each("power")),
    ("sign", Operation::Each("sign")),
    ("minimum", Operation::Each("minimum")),
    ("maximum", Operation::Each("maximum")),
    ("floor", Operation::Each("floor")),
    ("ceil", Operation::Each("ceil")),
    ("fraction", Operation::Each("fract")),
    ("modulo", Operation::Each("modulo")),
    ("wrap", Operation::Each("wrap")),
    ("snap", Operation::Each("snap")),
    ("sine", Operation::Each("sine")),
    ("cosine", Operation::Each("cosine")),
    ("tangent", Operation::Each("tangent")),
];

pub fn vector_math() -> NodeType {
    let inputs = [
        Key::choice("operation", &OPERATIONS, "What to compute."),
        Key::vector("a", [0.0; 3], "The first operand.").alias(&["vector"]),
        Key::vector("b", [0.0; 3], "The second.").alias(&["vector_001"]),
        Key::vector("c", [0.0; 3], "The third.").alias(&["vector_002"]),
        Key::number("scale", 1.0, "The factor for `scale`, and the ratio of indices for `refract`."),
    ];
    let outputs = [vector_out("vector", "The result."), number_out("value", "The result, where it is a number.")];
    NodeType::new("vector_math", "Arithmetic on vectors.", inputs, outputs, |node| {
        let [a, b, c] = ["a", "b", "c"].map(|name| node.vector(name));
        let vector = match node.choice("operation", &OPERATIONS) {
            Operation::Number(operation) => return Ok(vec![Signal::Number(operation(a, b)); 2]),
            Operation::Vector(operation) => operation([a, b, c], node.number("scale")),
            Operation::Each(name) => {
                let (_, each) =
                    math::OPERATIONS.into_iter().find(|known| known.0 == name).unwrap_or(math::OPERATIONS[0]);
                Triple::new(each(a.x, b.x, c.x), each(a.y, b.y, c.y), each(a.z, b.z, c.z))
            }
        };
        Ok(vec![Signal::Vector(vector), Signal::Number(ZERO)])
    })
}
