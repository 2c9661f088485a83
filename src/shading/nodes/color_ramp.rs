use glam::Vec4;

use super::{node::fac_input, prelude::*};
use crate::schema::Setting;
use crate::simd::{LANES, Row};

/// The weights of the two stops before a place and the two after it, `t` of the way between the middle ones.
type Weights = fn(f32) -> [f32; 4];

const INTERPOLATIONS: [(&str, Weights); 5] = [
    ("linear", |t| [0.0, 1.0 - t, t, 0.0]),
    ("constant", |_| [0.0, 1.0, 0.0, 0.0]),
    ("ease", |t| [0.0, 1.0 - t.smoothstep(0.0, 1.0), t.smoothstep(0.0, 1.0), 0.0]),
    ("b_spline", |t| symmetric(t, |t| t * t * t / 6.0, |t| (t * 0.5 - 1.0) * t * t + 2.0 / 3.0)),
    ("cardinal", |t| symmetric(t, |t| 0.71 * t * t * (t - 1.0), |t| (1.29 * t - 2.29) * t * t + 1.0)),
];

fn symmetric(t: f32, outer: fn(f32) -> f32, inner: fn(f32) -> f32) -> [f32; 4] {
    [outer(1.0 - t), inner(t), inner(1.0 - t), outer(t)]
}

pub fn color_ramp() -> NodeType {
    let ends = vec![(0.0, Vec4::W), (1.0, Vec4::ONE)];
    let stops = Key::new("stops", Kind::Stops, "Places in 0..1, each with its colour and perhaps an alpha.");
    let inputs = [
        fac_input(0.5, "The place on the ramp."),
        Key { default: Some(Setting::Stops(ends)), ..stops },
        Key::choice("interpolation", &INTERPOLATIONS, "The shape between the stops."),
    ];
    let outputs = [color_out("color", "The colour there."), number_out("alpha", "Its alpha.")];
    NodeType::new("color_ramp", "Turns a number into a colour.", inputs, outputs, |node| {
        let (color, alpha) = call(&node.spec.name, || Ramp::new(node), node.number("fac"));
        Ok(vec![Signal::Color(color), Signal::Number(alpha)])
    })
}

/// Like Cycles, looks the ramp up in a table.
const INTERVALS: usize = 256;

/// Each row holds a colour, and its change to the next.
struct Ramp(Vec<Row>);

impl Ramp {
    fn new(node: &Node) -> Self {
        let Some(Setting::Stops(stops)) = node.get("stops") else { return Self(vec![Row::ZERO; INTERVALS + 1]) };
        let interpolation = node.text("interpolation");
        let color = |index: usize| {
            let place = index.min(INTERVALS) as f32 / INTERVALS as f32;
            let next = stops.partition_point(|stop| stop.0 <= place);
            let stop = |offset: usize| stops[(next + offset).saturating_sub(2).min(stops.len() - 1)];
            let from = if next == 0 { 0.0 } else { stop(1).0 };
            let until = if next == stops.len() { 1.0 } else { stop(2).0 };
            let weights = node.choice("interpolation", &INTERPOLATIONS)((place - from).safe_div(until - from));
            let sum: Vec4 = (0..4).map(|offset| stop(offset).1 * weights[offset]).sum();
            if matches!(interpolation, "b_spline" | "cardinal") { sum.clamp(Vec4::ZERO, Vec4::ONE) } else { sum }
        };
        let change = |index| if interpolation == "constant" { Vec4::ZERO } else { color(index + 1) - color(index) };
        Self((0..=INTERVALS).map(|index| Row::pack([color(index).to_array(), change(index).to_array()])).collect())
    }
}

impl Kernel for Ramp {
    type Input<F: Real> = F;
    type Output<F: Real> = (Triple<F>, F);

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, fac: Float<S>, _: &Block) -> Self::Output<Float<S>> {
        let place = fac.saturate() * INTERVALS as f32;
        let indices: [u32; LANES] = place.to_int().to_array();
        let [(color, alpha), change]: [Self::Output<Float<S>>; 2] = Row::gather(|lane| &self.0[indices[lane] as usize]);
        (change.0.mul_add(place.fract(), color), change.1.mul_add(place.fract(), alpha))
    }
}
