use super::lattice::Coordinates;
use crate::nodes::prelude::*;
use crate::noise::voronoi::{Feature, Metric, Voronoi, VoronoiOptions, VoronoiSample};

impl Choice for Feature {
    const OPTIONS: &[(&str, Self)] = &[
        ("f1", Self::Nearest),
        ("f2", Self::SecondNearest),
        ("smooth_f1", Self::Smooth),
        ("distance_to_edge", Self::Edge),
        ("n_sphere_radius", Self::Radius),
    ];
}

impl Choice for Metric {
    const OPTIONS: &[(&str, Self)] = &[
        ("euclidean", Self::Euclidean),
        ("manhattan", Self::Manhattan),
        ("chebychev", Self::Chebychev),
        ("minkowski", Self::Minkowski),
    ];
}

keys! {
    struct Inputs {
        /// The octaves after the first, up to 15.
        detail: Value = 0.0,
        /// An octave's strength against the one before.
        roughness: Value = 0.5,
        /// An octave's frequency against the one before.
        lacunarity: Value = 2.0,
        /// The smoothness of `smooth_f1`.
        smoothness: Value = 1.0,
        /// The exponent of the metric `minkowski`.
        exponent: Value = 0.5,
        /// How far the sites stray from the lattice.
        randomness: Value = 1.0,
        /// The feature to measure the distance to.
        feature: Feature,
        /// The way to measure distances.
        metric: Metric => alias(&["distance"]),
        /// Maps the distance to about 0..1.
        normalize: bool = false,
    }
}

pub fn definition() -> NodeType {
    let outputs = [
        number_out("distance", "To the feature."),
        color_out("color", "A random colour for the cell."),
        vector_out("position", "Of the cell's site."),
        number_out("w", "Its first or fourth coordinate."),
        number_out("radius", "For `n_sphere_radius`."),
    ];
    NodeType::new("voronoi", "Cells around random sites.", outputs, record)
}

fn record(_: &Node, (coordinates, inputs): (Coordinates, Inputs)) -> [Signal; 5] {
    let Inputs { detail, roughness, lacunarity, smoothness, exponent, randomness, feature, metric, normalize } = inputs;
    let dimensions = coordinates.dimensions as usize;
    let ignores_metric = dimensions == 1 || matches!(feature, Feature::Edge | Feature::Radius);
    let metric = if ignores_metric { Metric::Euclidean } else { metric };

    let options = VoronoiOptions { dimensions, feature, metric, normalize };
    let point = coordinates.point();
    let sample = call(options, Voronoi { point, detail, roughness, lacunarity, smoothness, exponent, randomness });

    let [x, y, z, w] = sample.position.map(|coordinate| coordinate.safe_div(coordinates.scale));
    [
        Signal::Number(sample.distance),
        Signal::Color(sample.color),
        Signal::Vector(Triple::new(x, y, if dimensions > 2 { z } else { ZERO })),
        Signal::Number(if dimensions == 1 { x } else { w }),
        Signal::Number(sample.distance),
    ]
}

impl Kernel for VoronoiOptions {
    const NAME: &str = "voronoi";
    type Input<F: Real> = Voronoi<F>;
    type Output<F: Real> = VoronoiSample<F>;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, voronoi: Voronoi<Float<S>>) -> VoronoiSample<Float<S>> {
        voronoi.sum(*self)
    }
}
