//! A lamp of any kind. The interface is generic over the instruction set, so this is an enum and not a trait object.

use super::area::AreaLight;
use super::interface::{LampHit, LampLight, Light, LightSample, Receiver};
use super::sphere::SphereLight;
use super::spot::SpotLight;
use super::sun::SunLight;
use super::tree::Cluster;
use crate::bsdf::HiddenFrom;
use crate::simd::{Float, Float3, Simd};

#[derive(Clone, Copy)]
pub struct Lamp {
    pub kind: LampKind,
    pub hidden_from: HiddenFrom,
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
    pub fn is_distant(&self) -> bool {
        matches!(self.kind, LampKind::Sun(_))
    }
}

impl Light for Lamp {
    #[inline(always)]
    fn sample<S: Simd>(&self, receiver: &Receiver<S>, random: [Float<S>; 2]) -> LightSample<S> {
        each_kind!(self, light => light.sample(receiver, random))
    }
}

impl LampLight for Lamp {
    #[inline(always)]
    fn intersect<S: Simd>(&self, origin: Float3<S>, direction: Float3<S>) -> LampHit<S> {
        each_kind!(self, light => light.intersect(origin, direction))
    }

    fn cluster(&self) -> Cluster {
        each_kind!(self, light => light.cluster())
    }
}
