//! Where light comes from: lamps, meshes that emit, and the world. [`interface`] says what each has to do.

mod area;
mod cone;
pub mod daylight;
mod emission;
mod interface;
mod lamp;
mod lamp_graph;
mod lamp_group;
mod mesh;
mod sampler;
mod selection;
mod sky;
mod soft;
mod sphere;
mod spot;
mod sun;
mod tree;
mod whole_sky;
mod world;

pub use area::AreaLight;
pub use interface::{Arrival, Light, LightSample, Receiver};
pub use lamp::{Lamp, LampKind};
pub use lamp_graph::LampGraph;
pub use mesh::MeshLights;
pub use sampler::{Lights, Strategy};
pub use sky::{Coverage, Decoding, Sky};
pub use sphere::SphereLight;
pub use spot::SpotLight;
pub use sun::SunLight;
pub use whole_sky::SkySampling;
pub use world::{World, WorldKind};
