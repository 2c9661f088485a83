//! Meshes, where they stand, and how rays find them.

mod attributes;
mod bounds;
pub mod bvh;
mod double_sided;
mod far;
mod mesh;
pub mod obj;
mod objects;
mod placement;
mod polygon;
mod ray;
pub mod shapes;
mod subdivide;

pub use attributes::{AttributeId, MeshAttribute};
pub use bounds::Bounds;
pub use far::local_origin;
pub use mesh::{Corner, Mesh, Side, Triangle, area_vector};
pub use objects::{Geometry, Object};
pub use placement::{Placement, Pose};
pub use ray::{Hit, Primitive, Ray, SurfacePoint};
