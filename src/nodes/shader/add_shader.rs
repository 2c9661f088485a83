use crate::nodes::prelude::*;

keys! {
    pub struct TwoShaders {
        /// The first shader.
        a: Closure => alias(&["shader"]),
        /// The second shader.
        b: Closure => alias(&["shader_001"]),
    }
}

pub fn definition() -> NodeType {
    NodeType::new("add_shader", "The sum of two shaders.", [shader_out("shader")], record)
}

fn record(_: &Node, TwoShaders { a, b }: TwoShaders) -> [Signal; 1] {
    [Signal::Shader(a.plus(b))]
}
