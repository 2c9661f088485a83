use std::f32::consts::TAU;

use crate::nodes::prelude::*;

choice! {
    enum GradientType {
        Linear = "linear",
        Quadratic = "quadratic",
        Easing = "easing",
        Diagonal = "diagonal",
        Radial = "radial",
        Spherical = "spherical",
        QuadraticSphere = "quadratic_sphere",
    }
}

keys! {
    struct Inputs {
        vector: Generated,
        /// The gradient's shape. The first three rise along X, `radial` rises about Z, and the spheres fall from the
        /// origin.
        gradient_type: GradientType,
    }
}

pub fn definition() -> NodeType {
    let outputs = [color_out("color", "`fac` as grey."), number_out("fac", "In 0..1.")];
    NodeType::new("gradient", "A smooth rise.", outputs, record)
}

fn record(_: &Node, Inputs { vector: Generated(point), gradient_type }: Inputs) -> [Signal; 2] {
    // The radius is just under 1, so that a unit vector gives exactly zero.
    let sphere = (Value::from(0.999_999) - point.length()).max(0.0);
    let fac = match gradient_type {
        GradientType::Linear => point.x,
        GradientType::Quadratic => point.x.max(0.0).squared(),
        GradientType::Easing => point.x.smoothstep(ZERO, ONE),
        GradientType::Diagonal => (point.x + point.y) * 0.5,
        GradientType::Radial => point.y.atan2(point.x) / TAU + 0.5,
        GradientType::Spherical => sphere,
        GradientType::QuadraticSphere => sphere.squared(),
    };
    [Signal::Color(Triple::splat(fac.saturate())), Signal::Number(fac.saturate())]
}
