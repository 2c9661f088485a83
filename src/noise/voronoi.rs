//! Steven Worley's cellular noise (1996) as Cycles makes it, with Inigo Quilez' smooth and edge variants.

use super::hash::cell;
use crate::simd::{Float, Float3, Mask, Real, Simd, Triple, Uint, record, vectorized};

#[derive(Clone, Copy, Hash, PartialEq)]
pub enum Feature {
    Nearest,
    SecondNearest,
    Smooth,
    Edge,
    Radius,
}

#[derive(Clone, Copy, Hash)]
pub enum Metric {
    Euclidean,
    Manhattan,
    Chebychev,
    Minkowski,
}

#[derive(Clone, Copy, Hash)]
pub struct VoronoiOptions {
    pub dimensions: usize,
    pub feature: Feature,
    pub metric: Metric,
    pub normalize: bool,
}

record! {
    pub struct Voronoi {
        point: [F; 4],
        detail: F,
        roughness: F,
        lacunarity: F,
        smoothness: F,
        exponent: F,
        randomness: F,
    }
}

record! {
    pub struct VoronoiSample {
        distance: F,
        color: Triple<F>,
        position: [F; 4],
    }
}

/// A point of up to four dimensions. Unused ones are zero.
type Coordinates<S> = [Float<S>; 4];

/// `a + b * factor`.
#[inline(always)]
fn shifted<S: Simd>(mut a: Coordinates<S>, b: Coordinates<S>, factor: impl Into<Float<S>> + Copy) -> Coordinates<S> {
    for (a, b) in a.iter_mut().zip(b) {
        *a = b.mul_add(factor, *a);
    }
    a
}

#[inline(always)]
fn dot<S: Simd>(a: Coordinates<S>, b: Coordinates<S>) -> Float<S> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]
}

#[inline(always)]
fn choose<S: Simd>(mask: Mask<S>, mut yes: Coordinates<S>, no: Coordinates<S>) -> Coordinates<S> {
    for (yes, no) in yes.iter_mut().zip(no) {
        *yes = yes.if_else(mask, no);
    }
    yes
}

/// Up to four numbers in 0..=1 for a cell: lookup3 on a line, else the PCG hashes of Jarzynski and Olano (2020).
#[inline(always)]
fn random<S: Simd>(at: Coordinates<S>, dimensions: usize, outputs: usize) -> Coordinates<S> {
    let mut values = [Float::from(0.0); 4];
    if dimensions == 1 {
        values[0] = cell([at[0].bits()]);
        for (index, value) in values.iter_mut().enumerate().take(outputs).skip(1) {
            *value = cell([at[0].bits(), Uint::from((index as f32).to_bits())]);
        }
        return values;
    }
    // Take one step of a linear congruential generator, and then two rounds that mix the coordinates.
    let mut v = [Uint::from(0); 4];
    for axis in 0..4 {
        v[axis] = at[axis].to_int() * 1_664_525 + 1_013_904_223;
    }
    for round in 0..2 {
        match dimensions.max(outputs) {
            2 => {
                v[0] = v[0] + v[1] * 1_664_525;
                v[1] = v[1] + v[0] * 1_664_525;
            }
            3 => {
                v[0] = v[0] + v[1] * v[2];
                v[1] = v[1] + v[2] * v[0];
                v[2] = v[2] + v[0] * v[1];
            }
            _ => {
                v[0] = v[0] + v[1] * v[3];
                v[1] = v[1] + v[2] * v[0];
                v[2] = v[2] + v[0] * v[1];
                v[3] = v[3] + v[1] * v[2];
            }
        }
        for word in &mut v {
            *word = if round == 0 { *word ^ word.signed_shr(16) } else { *word << 1 };
        }
    }
    for axis in 0..4 {
        values[axis] = if axis < outputs { v[axis].to_unit() } else { values[axis] };
    }
    values
}

/// The random point of one cell, as seen from the point being looked up.
#[derive(Clone, Copy)]
struct Site<S: Simd> {
    distance: Float<S>,
    cell: Coordinates<S>,
    way: Coordinates<S>,
}

impl<S: Simd> Site<S> {
    #[inline(always)]
    fn if_else(self, mask: Mask<S>, other: Self) -> Self {
        Self {
            distance: self.distance.if_else(mask, other.distance),
            cell: choose(mask, self.cell, other.cell),
            way: choose(mask, self.way, other.way),
        }
    }
}

/// One octave's look-up.
struct Search<'a, S: Simd> {
    options: VoronoiOptions,
    inputs: &'a Voronoi<Float<S>>,
    point: Coordinates<S>,
    home: Coordinates<S>,
}

impl<S: Simd> Search<'_, S> {
    #[inline(always)]
    fn count(&self, reach: usize) -> usize {
        (2 * reach + 1).pow(self.options.dimensions as u32)
    }

    /// The `index`-th cell within `reach` of `centre`, and the offset from the point to its site.
    #[inline(always)]
    fn neighbour(&self, centre: Coordinates<S>, reach: usize, mut index: usize) -> (Coordinates<S>, Coordinates<S>) {
        let dimensions = self.options.dimensions;
        let mut cell = centre;
        for (axis, coordinate) in cell.iter_mut().enumerate() {
            if axis < dimensions {
                *coordinate = *coordinate + ((index % (2 * reach + 1)) as f32 - reach as f32);
                index /= 2 * reach + 1;
            }
        }
        let jitter = random(cell, dimensions, dimensions);
        (cell, shifted(shifted(cell, self.point, -1.0), jitter, self.inputs.randomness.saturate()))
    }

    #[inline(always)]
    fn length(&self, way: Coordinates<S>) -> Float<S> {
        let [x, y, z, w] = [way[0].abs(), way[1].abs(), way[2].abs(), way[3].abs()];
        let p = self.inputs.exponent;
        match self.options.metric {
            Metric::Euclidean => dot(way, way).sqrt(),
            Metric::Manhattan => x + y + z + w,
            Metric::Chebychev => x.max(y).max(z).max(w),
            Metric::Minkowski => (x.power(p) + y.power(p) + z.power(p) + w.power(p)).power(p.recip()),
        }
    }

    #[inline(always)]
    fn color(&self, cell: Coordinates<S>) -> Float3<S> {
        let [x, y, z, _] = random(cell, self.options.dimensions, 3);
        Triple { x, y, z }
    }

    /// The nearest site and the second nearest.
    #[inline(always)]
    fn nearest(&self) -> [Site<S>; 2] {
        let mut first = Site { distance: Float::from(f32::MAX), cell: self.home, way: self.home };
        let mut second = first;
        for index in 0..self.count(1) {
            let (cell, way) = self.neighbour(self.home, 1, index);
            let site = Site { distance: self.length(way), cell, way };
            let beats_first = site.distance.below(first.distance);
            let beats_second = site.distance.below(second.distance);
            second = first.if_else(beats_first, site.if_else(beats_second, second));
            first = site.if_else(beats_first, first);
        }
        [first, second]
    }

    #[inline(always)]
    fn smooth(&self) -> VoronoiSample<Float<S>> {
        let smoothness = (self.inputs.smoothness * 0.5).clamp(1e-12, 0.5);
        let mut site =
            VoronoiSample { distance: Float::from(8e3), color: Triple::splat(0.0), position: [Float::from(0.0); 4] };
        for index in 0..self.count(2) {
            let (cell, way) = self.neighbour(self.home, 2, index);
            let distance = self.length(way);
            let blend = ((site.distance - distance) / smoothness).smoothstep((-1.0).into(), 1.0.into());
            let dip = smoothness * blend * blend.one_minus();
            site.distance = site.distance.mix(distance, blend) - dip;
            let dip = dip / smoothness.mul_add(3.0, 1.0);
            site.color = site.color.mix(self.color(cell), blend) - dip;
            for (position, way) in site.position.iter_mut().zip(way) {
                *position = position.mix(way, blend) - dip;
            }
        }
        VoronoiSample { position: shifted(site.position, self.point, 1.0), ..site }
    }

    #[inline(always)]
    fn site(&self) -> VoronoiSample<Float<S>> {
        let feature = self.options.feature;
        if feature == Feature::Smooth {
            return self.smooth();
        }
        let Site { mut distance, cell, way } = self.nearest()[usize::from(feature == Feature::SecondNearest)];
        if matches!(feature, Feature::Edge | Feature::Radius) {
            distance = f32::MAX.into();
            for index in 0..self.count(1) {
                let (_, other) = self.neighbour(if feature == Feature::Edge { self.home } else { cell }, 1, index);
                let between = shifted(other, way, -1.0);
                let gap = dot(between, between).sqrt();
                let twice = if feature == Feature::Edge { dot(shifted(way, other, 1.0), between) / gap } else { gap };
                distance = (twice * 0.5).min(distance).if_else(gap.above(0.01), distance);
            }
        }
        VoronoiSample { distance, color: self.color(cell), position: shifted(way, self.point, 1.0) }
    }
}

impl<S: Simd> Voronoi<Float<S>> {
    #[inline(always)]
    fn search(&self, options: VoronoiOptions, frequency: Float<S>) -> Search<'_, S> {
        let point = shifted([Float::from(0.0); 4], self.point, frequency);
        let home = [point[0].floor(), point[1].floor(), point[2].floor(), point[3].floor()];
        Search { options, inputs: self, point, home }
    }

    /// The sum of the octaves. `Edge` and `Radius` expect the Euclidean metric, and give only a distance.
    #[inline(always)]
    pub fn sum(&self, options: VoronoiOptions) -> VoronoiSample<Float<S>> {
        let zero = Float::<S>::from(0.0);
        let one = Float::<S>::from(1.0);
        let roughness = self.roughness.saturate();
        let detail = if options.feature == Feature::Radius { zero } else { self.detail.clamp(0.0, 15.0) };
        let farthest = self.randomness.saturate().mul_add(0.5, 0.5);
        let mut frequency = one;
        let mut amplitude = one;
        let mut range = zero;
        let mut sum = VoronoiSample { distance: zero, color: Triple::splat(0.0), position: [zero; 4] };
        for octave in 0..=detail.ceil().largest() as usize {
            let search = self.search(options, frequency);
            let site = vectorized::<S, _>(
                #[inline(always)]
                || search.site(),
            );
            let weight = amplitude * (detail + (1.0 - octave as f32)).saturate();
            if options.feature == Feature::Edge {
                let distance = site.distance / frequency;
                sum.distance =
                    if octave == 0 { distance } else { sum.distance.mix(distance.min(sum.distance), weight) };
                range = range.mix(farthest / frequency, weight);
            } else {
                sum.distance += site.distance * weight;
                sum.color = site.color.mul_add(weight, sum.color);
                sum.position = shifted(shifted(sum.position, sum.position, -weight), site.position, weight / frequency);
                range += weight;
            }
            frequency = frequency * self.lacunarity;
            amplitude = amplitude * roughness;
        }
        if options.normalize && options.feature != Feature::Radius {
            let mut diagonal = [zero; 4];
            diagonal[..options.dimensions]
                .fill(farthest * if options.feature == Feature::SecondNearest { 2.0 } else { 1.0 });
            let unit = if options.feature == Feature::Edge { one } else { self.search(options, one).length(diagonal) };
            sum.distance = sum.distance / (range * unit);
            sum.color = sum.color / range;
        }
        sum
    }
}
