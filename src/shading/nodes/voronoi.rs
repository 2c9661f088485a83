use super::noise::{lattice_inputs, lattice_point};
use super::prelude::*;
use crate::noise::voronoi::{self, Feature, Metric, Voronoi, VoronoiOptions};

const FEATURES: [(&str, Feature); 5] = [
    ("f1", Feature::Nearest),
    ("f2", Feature::SecondNearest),
    ("smooth_f1", Feature::Smooth),
    ("distance_to_edge", Feature::Edge),
    ("n_sphere_radius", Feature::Radius),
];

const METRICS: [(&str, Metric); 4] = [
    ("euclidean", Metric::Euclidean),
    ("manhattan", Metric::Manhattan),
    ("chebychev", Metric::Chebychev),
    ("minkowski", Metric::Minkowski),
];

pub fn voronoi() -> NodeType {
    let inputs = lattice_inputs(0.0).into_iter().chain([
        Key::number("smoothness", 1.0, "For `smooth_f1`."),
        Key::number("exponent", 0.5, "For `minkowski`."),
        Key::number("randomness", 1.0, "How far the sites stray from the lattice."),
        Key::choice("feature", &FEATURES, "What to measure to."),
        Key::choice("metric", &METRICS, "How to measure.").alias(&["distance"]),
        Key::flag("normalize", false, "Maps the distance to about 0..1."),
    ]);
    let outputs = [
        number_out("distance", "To the feature."),
        color_out("color", "A random colour for the cell."),
        vector_out("position", "Of the cell's site."),
        number_out("w", "Its first or fourth coordinate."),
        number_out("radius", "For `n_sphere_radius`."),
    ];
    NodeType::new("voronoi", "Cells around random sites.", inputs, outputs, |node| {
        let (point, dimensions) = lattice_point(node);
        let feature = node.choice("feature", &FEATURES);
        let plain = dimensions == 1 || matches!(feature, Feature::Edge | Feature::Radius);
        let metric = if plain { Metric::Euclidean } else { node.choice("metric", &METRICS) };
        let [detail, roughness, lacunarity, smoothness, exponent, randomness] =
            ["detail", "roughness", "lacunarity", "smoothness", "exponent", "randomness"].map(|name| node.number(name));
        let style = VoronoiOptions { dimensions, feature, metric, normalize: node.flag("normalize") };
        let site = apply(style, Voronoi { point, detail, roughness, lacunarity, smoothness, exponent, randomness });
        let [x, y, z, w] = site.position.map(|coordinate| coordinate.safe_div(node.number("scale")));
        let distance = Signal::Number(site.distance);
        let w = Signal::Number(if dimensions == 1 { x } else { w });
        let position = Triple::new(x, y, if dimensions > 2 { z } else { ZERO });
        Ok(vec![distance.clone(), Signal::Color(site.color), Signal::Vector(position), w, distance])
    })
}

impl Kernel for VoronoiOptions {
    type Input<F: Real> = Voronoi<F>;
    type Output<F: Real> = voronoi::VoronoiSample<F>;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, voronoi: Voronoi<Float<S>>, _: &Block) -> Self::Output<Float<S>> {
        voronoi.sum(*self)
    }
}
