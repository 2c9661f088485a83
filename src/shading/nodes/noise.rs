use super::{node::texture_input, prelude::*};
use crate::noise::{Fractal, FractalKind, cell, signed_noise};
use crate::simd::{Uint, dispatch};

const KINDS: [(&str, FractalKind); 5] = [
    ("fbm", FractalKind::Fbm { normalize: true }),
    ("multifractal", FractalKind::Multifractal),
    ("ridged_multifractal", FractalKind::Ridged),
    ("hybrid_multifractal", FractalKind::Hybrid),
    ("hetero_terrain", FractalKind::HeteroTerrain),
];

/// The inputs that `noise` and `voronoi` share, but for the default of `detail`.
pub fn lattice_inputs(detail: f32) -> [Key; 7] {
    let dimensions = Key::whole("dimensions", 3, [1, 4], "1 uses `w` alone, and 4 uses it beside `vector`.");
    [
        texture_input(),
        Key::number("w", 0.0, "The first or fourth coordinate."),
        dimensions.alias(&["noise_dimensions", "voronoi_dimensions"]),
        Key::number("scale", 5.0, "Features per unit."),
        Key::number("detail", detail, "The octaves after the first, up to 15."),
        Key::number("roughness", 0.5, "An octave's strength against the one before."),
        Key::number("lacunarity", 2.0, "An octave's frequency against the one before."),
    ]
}

/// The scaled coordinates that count, then zeros, and how many count.
pub fn lattice_point(node: &Node) -> ([Value; 4], usize) {
    let Triple { x, y, z } = node.vector_or("vector", || node.site.generated());
    let w = node.number("w");
    let dimensions = node.whole("dimensions") as usize;
    let mut point = [x, y, z, w];
    point[0] = if dimensions == 1 { w } else { x };
    point[dimensions..].fill(ZERO);
    (point.map(|coordinate| coordinate * node.number("scale")), dimensions)
}

pub fn noise() -> NodeType {
    let inputs = lattice_inputs(2.0).into_iter().chain([
        Key::number("offset", 0.0, "Lifts each octave of the terrain types."),
        Key::number("gain", 1.0, "How much an octave feeds the next, in the ridged and hybrid types."),
        Key::number("distortion", 0.0, "Warps the coordinates with more noise."),
        Key::choice("noise_type", &KINDS, "How the octaves combine."),
        Key::flag("normalize", true, "Maps `fbm` to 0..1."),
    ]);
    let outputs = [number_out("fac", "The noise."), color_out("color", "Three noises.")];
    NodeType::new("noise", "Fractal Perlin noise.", inputs, outputs, |node| {
        let (point, dimensions) = lattice_point(node);
        let distortion = node.number("distortion");
        let kind = match node.choice("noise_type", &KINDS) {
            FractalKind::Fbm { .. } => FractalKind::Fbm { normalize: node.flag("normalize") },
            other => other,
        };
        let mut warped = point;
        for (axis, coordinate) in warped.iter_mut().enumerate().take(dimensions) {
            *coordinate =
                apply(Octave(dimensions), elsewhere(point, dimensions, axis)).mul_add(distortion, *coordinate);
        }
        let [detail, roughness, lacunarity, offset, gain] =
            ["detail", "roughness", "lacunarity", "offset", "gain"].map(|name| node.number(name));
        let sum =
            |point| apply(Octaves(kind, dimensions), Fractal { point, detail, roughness, lacunarity, offset, gain });
        let [green, blue] = [0, 1].map(|channel| sum(elsewhere(warped, dimensions, dimensions + channel)));
        Ok(vec![Signal::Number(sum(warped)), Signal::Color(Triple::new(sum(warped), green, blue))])
    })
}

/// `point` moved far away, by Cycles' offset for this `seed`, to get an unrelated noise.
fn elsewhere(mut point: [Value; 4], dimensions: usize, seed: usize) -> [Value; 4] {
    #[inline(always)]
    fn random<S: Simd>(_: S, seed: f32, axis: Option<f32>) -> f32 {
        let seed = Uint::<S>::from(seed.to_bits());
        match axis {
            Some(axis) => cell([seed, axis.to_bits().into()]).lane(0),
            None => cell([seed]).lane(0),
        }
    }
    for (axis, coordinate) in point.iter_mut().enumerate().take(dimensions) {
        let random = dispatch!(simd => random(simd, seed as f32, (dimensions > 1).then_some(axis as f32)));
        *coordinate = *coordinate + (100.0 + random * 100.0);
    }
    point
}

#[derive(Clone, Copy, Hash)]
struct Octave(usize);

impl Kernel for Octave {
    type Input<F: Real> = [F; 4];
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, point: [Float<S>; 4], _: &Block) -> Float<S> {
        signed_noise(self.0, point)
    }
}

#[derive(Clone, Copy, Hash)]
pub struct Octaves(pub FractalKind, pub usize);

impl Kernel for Octaves {
    type Input<F: Real> = Fractal<F>;
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, fractal: Fractal<Float<S>>, _: &Block) -> Float<S> {
        fractal.sum(self.0, self.1)
    }
}
