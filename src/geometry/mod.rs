//! Meshes, where they stand, and how rays find them.

mod bounds;
pub mod bvh;
mod mesh;
pub mod obj;
mod objects;
mod placement;
mod polygon;
mod ray;
pub mod shapes;
mod subdivide;

pub use bounds::Bounds;
pub use mesh::{Corner, Mesh, Triangle, area_vector};
pub use objects::{Geometry, Object};
pub use placement::{Placement, Pose};
pub use ray::{Hit, Primitive, Ray, SurfacePoint};
