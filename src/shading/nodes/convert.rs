//! Small nodes that reshape numbers.

use super::prelude::*;

/// From the place within the source range, and the number of steps.
type Easing = fn(Value, Value) -> Value;

const EASINGS: [(&str, Easing); 4] = [
    ("linear", |t, _| t),
    ("stepped", |t, steps| ((t * (steps + 1.0)).floor() / steps).if_else(steps.above(0.0), 0.0)),
    ("smoothstep", |t, _| t.smoothstep(ZERO, ONE)),
    ("smootherstep", |t, _| {
        let t = t.saturate();
        t * t * t * t.mul_add(6.0, -15.0).mul_add(t, 10.0)
    }),
];

pub fn map_range() -> NodeType {
    let inputs = [
        Key::number("value", 1.0, "The number to map."),
        Key::number("from_min", 0.0, "What becomes `to_min`."),
        Key::number("from_max", 1.0, "What becomes `to_max`."),
        Key::number("to_min", 0.0, "One end of the result."),
        Key::number("to_max", 1.0, "The other."),
        Key::number("steps", 4.0, "For `stepped`."),
        Key::choice("interpolation_type", &EASINGS, "The shape between the ends."),
        Key::flag("clamp", true, "Keeps the result between the ends."),
    ];
    NodeType::new("map_range", "Maps one range onto another.", inputs, [number_out("result", "The result.")], |node| {
        let [value, from, until, start, end] =
            ["value", "from_min", "from_max", "to_min", "to_max"].map(|name| node.number(name));
        let t = node.choice("interpolation_type", &EASINGS)((value - from) / (until - from), node.number("steps"));
        let result = t.mul_add(end - start, start).if_else(!from.equals(until), 0.0);
        Ok(vec![Signal::Number(if node.flag("clamp") { result.clamp(start.min(end), start.max(end)) } else { result })])
    })
}

const CLAMPS: [(&str, bool); 2] = [("minmax", false), ("range", true)];

pub fn clamp() -> NodeType {
    let inputs = [
        Key::number("value", 1.0, "The number to clamp."),
        Key::number("min", 0.0, "The least."),
        Key::number("max", 1.0, "The most."),
        Key::choice("clamp_type", &CLAMPS, "`range` takes the bounds in either order."),
    ];
    NodeType::new("clamp", "Keeps a number within bounds.", inputs, [number_out("result", "The result.")], |node| {
        let low = node.number("min");
        let high = node.number("max");
        let (low, high) = if node.choice("clamp_type", &CLAMPS) { (low.min(high), low.max(high)) } else { (low, high) };
        Ok(vec![Signal::Number(node.number("value").clamp(low, high))])
    })
}

const AXES: [(&str, &str); 3] = [("x", "The first component."), ("y", "The second."), ("z", "The third.")];

pub fn separate_xyz() -> NodeType {
    let inputs = [Key::vector("vector", [0.0; 3], "A vector or colour.")];
    let outputs = AXES.map(|(name, help)| number_out(name, help));
    NodeType::new("separate_xyz", "Takes a vector apart.", inputs, outputs, |node| {
        Ok(node.vector("vector").to_array().map(Signal::Number).into())
    })
}

pub fn combine_xyz() -> NodeType {
    let inputs = AXES.map(|(name, help)| Key::number(name, 0.0, help));
    NodeType::new(
        "combine_xyz",
        "Makes a vector of three numbers.",
        inputs,
        [vector_out("vector", "The vector.")],
        |node| Ok(vec![Signal::Vector(Triple::new(node.number("x"), node.number("y"), node.number("z")))]),
    )
}
