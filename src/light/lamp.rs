//! A lamp of any kind. The interface is generic over the instruction set, so this is an enum and not a trait object.

use std::sync::Arc;

use super::area::AreaLight;
use super::interface::{LampHit, LampLight, Light, LightSample, Receiver};
use super::lamp_graph::LampGraph;
use super::sphere::SphereLight;
use super::spot::SpotLight;
use super::sun::SunLight;
use super::tree::Cluster;
use crate::bsdf::HiddenFrom;
use crate::simd::{Float, Float3, Simd};

#[derive(Clone)]
pub struct Lamp {
    pub kind: LampKind,
    pub hidden_from: HiddenFrom,
    /// Whether bounces find the lamp. If not, light samples bring all of its light, and mirrors do not show it.
    pub is_met_by_bounces: bool,
    /// The nodes whose colour multiplies the lamp's.
    pub graph: Option<Arc<LampGraph>>,
}

#[derive(Clone, Copy)]
pub enum LampKind {
    Sun(SunLight),
    Sphere(SphereLight),
    Spot(SpotLight),
    Area(AreaLight),
}

macro_rules! each_kind {
    ($lamp:expr, $light:ident => $body:expr) => {
        match &$lamp.kind {
            LampKind::Sun($light) => $body,
            LampKind::Spot($light) => $body,
            LampKind::Sphere($light) => $body,
            LampKind::Area($light) => $body,
        }
    };
}

impl Lamp {
    pub fn new(kind: LampKind, hidden_from: HiddenFrom) -> Self {
        Self { kind, hidden_from, is_met_by_bounces: true, graph: None }
    }

    pub fn is_distant(&self) -> bool {
        matches!(self.kind, LampKind::Sun(_))
    }
}

impl Light for Lamp {
    #[inline(always)]
    fn sample<S: Simd>(&self, receiver: &Receiver<S>, random: [Float<S>; 2]) -> LightSample<S> {
        let mut sample = each_kind!(self, light => light.sample(receiver, random));
        if let Some(graph) = &self.graph {
            sample.weight = sample.weight * graph.at_each(sample.distance);
        }
        if !self.is_met_by_bounces {
            sample.pdf = f32::INFINITY.into();
        }
        sample
    }
}

impl LampLight for Lamp {
    #[inline(always)]
    fn intersect<S: Simd>(&self, origin: Float3<S>, direction: Float3<S>) -> LampHit<S> {
        let mut hit = each_kind!(self, light => light.intersect(origin, direction));
        if let Some(graph) = &self.graph {
            hit.arrival.radiance = hit.arrival.radiance * graph.at_each(hit.distance);
        }
        hit
    }

    fn cluster(&self) -> Cluster {
        let cluster = each_kind!(self, light => light.cluster());
        Cluster { intensity: cluster.intensity * self.graph.as_deref().map_or(1.0, LampGraph::typical), ..cluster }
    }
}
