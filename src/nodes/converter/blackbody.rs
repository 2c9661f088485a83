use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// The temperature in kelvins, which counts from 800 to 12,000.
        temperature: Value = 6500.0,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("blackbody", "The colour of a hot body.", [color_out("color", "Of unit luminance.")], record)
}

fn record(Node { viewpoint, .. }: &Node, Inputs { temperature }: Inputs) -> [Signal; 1] {
    [Signal::Color(as_weight(viewpoint.working_color(crate::color::blackbody(temperature))))]
}
