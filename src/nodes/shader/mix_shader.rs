use super::add_shader::TwoShaders;
use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// The share of `b`.
        fac: Value = 0.5 => alias(FACTOR),
    }
}

pub fn definition() -> NodeType {
    NodeType::new("mix_shader", "A blend of two shaders.", [shader_out("shader")], record)
}

fn record(_: &Node, (inputs, TwoShaders { a, b }): (Inputs, TwoShaders)) -> [Signal; 1] {
    [Signal::Shader(a.mix(&b, inputs.fac))]
}
