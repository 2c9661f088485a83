//! How likely Cycles is to spend its one light sample on the sky.

use glam::Vec3;

use super::interface::Receiver;
use super::sun::SunLight;
use super::tree::{Cluster, ReceiverPoint};
use crate::simd::{Float, Simd};

pub enum SkySelection {
    /// Without its light tree, the probability is the same everywhere.
    Even(f32),
    /// The top of the light tree (Conty and Kulla 2018) chooses between all that is near and all that is distant, and
    /// then among the distant lights. Each choice is the mean of two: by the most that a light may bring, and by the
    /// least.
    Tree {
        /// The irradiance by which the tree ranks the sky.
        sky: f32,
        suns: Vec<SunLight>,
        /// All other lamps and all emissive meshes, with the mean of their channels for an intensity.
        near: Option<Cluster>,
        /// Whether `near` is a single lamp, which the tree knows to face every point if it shines all round.
        is_one_lamp: bool,
    },
}

impl SkySelection {
    #[inline(always)]
    pub fn probability<S: Simd>(&self, receiver: &Receiver<S>) -> Float<S> {
        let points = receiver.points();
        Float::from_fn(|lane| self.at(points[lane]))
    }

    #[inline(never)]
    fn at(&self, point: ReceiverPoint) -> f32 {
        let (sky, suns, near, is_one_lamp) = match self {
            Self::Even(probability) => return *probability,
            Self::Tree { sky, suns, near, is_one_lamp } => (*sky, suns, near, *is_one_lamp),
        };

        // The least that the sky may bring is nothing. So a sun that is wholly above the point's horizon wins the second
        // choice. Otherwise that is even among all that may bring any light.
        let irradiance = |sun: &SunLight| sun.irradiance.abs().element_sum() / 3.0;
        let mut sunlight = 0.0;
        let mut candidates = 1.0;
        let mut has_certain_sun = false;
        for sun in suns {
            let cos = incidence(point, sun.towards);
            let most = irradiance(sun) * turned(cos, -sun.half_angle).max(0.0);
            sunlight += most;
            candidates += f32::from(most > 0.0);
            has_certain_sun |= most > 0.0 && turned(cos, sun.half_angle) > 0.0;
        }
        let by_least = if has_certain_sun { 0.0 } else { 1.0 / candidates };
        let among_distant = if sunlight > 0.0 { 0.5 * (sky / (sky + sunlight) + by_least) } else { 1.0 };

        let Some(near) = near else { return among_distant };
        let Importance { most, is_certain } = importance(near, is_one_lamp, point);
        if most <= 0.0 {
            return among_distant;
        }
        let distant = sky + suns.iter().map(irradiance).sum::<f32>();
        let by_least = if is_certain { 0.0 } else { 0.5 };
        among_distant * 0.5 * (distant / (distant + most) + by_least)
    }
}

/// The cosine with which light from `direction` meets a point. One without a normal faces all ways.
fn incidence(point: ReceiverPoint, direction: Vec3) -> f32 {
    if point.normal == Vec3::ZERO { 1.0 } else { point.normal.dot(direction) }
}

struct Importance {
    /// An upper bound on the irradiance.
    most: f32,
    /// Whether the lower bound is above zero.
    is_certain: bool,
}

/// The cosine of an angle that is wider by `turn`, within half a circle.
fn turned(cos: f32, turn: f32) -> f32 {
    (cos.clamp(-1.0, 1.0).acos() + turn).clamp(0.0, std::f32::consts::PI).cos()
}

fn importance(cluster: &Cluster, is_one_lamp: bool, point: ReceiverPoint) -> Importance {
    let (direction, distance) = (cluster.bounds.centre() - point.position).normalize_and_length();
    let has_axis = cluster.axis != Vec3::ZERO;
    let is_bulb = is_one_lamp && !has_axis;
    let radius = if is_bulb { cluster.bounds.size().x } else { cluster.bounds.size().length() } / 2.0;
    let half_angle = if distance > radius { (radius / distance).asin() } else { std::f32::consts::PI };

    // Each cosine is bounded by turning its angle by as much as the cluster spans.
    let incoming = incidence(point, direction);
    let outgoing = if has_axis { -cluster.axis.dot(direction) } else { 1.0 };
    let cosines = turned(incoming, -half_angle).max(0.0) * turned(outgoing, -half_angle).max(0.0);
    Importance {
        most: cluster.intensity * cosines / distance.max(radius / 2.0).powi(2),
        is_certain: (has_axis || is_bulb) && turned(incoming, half_angle) > 0.0 && turned(outgoing, half_angle) > 0.0,
    }
}
