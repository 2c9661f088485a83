use super::{node::fac_input, prelude::*};
use crate::color::{from_hsv, to_hsv};

pub fn hue_saturation() -> NodeType {
    let inputs = [
        Key::number("hue", 0.5, "Turns the hue; 0.5 leaves it."),
        Key::number("saturation", 1.0, "Multiplies the saturation."),
        Key::number("value", 1.0, "Multiplies the brightness."),
        fac_input(1.0, "How much of the change to take."),
        Key::color("color", [0.8; 3], "The colour to change."),
    ];
    NodeType::new("hue_saturation", "Shifts a colour.", inputs, [color_out("color", "The result.")], |node| {
        let (color, hsv) = (node.vector("color"), to_hsv(node.vector("color")));
        let saturation = (hsv.y * node.number("saturation")).saturate();
        let shifted = from_hsv(Triple::new(hsv.x + node.number("hue") + 0.5, saturation, hsv.z * node.number("value")));
        Ok(vec![Signal::Color(color.mix(shifted, node.number("fac")).map(|channel| channel.max(0.0)))])
    })
}
