//! Meshes, where they stand, and how rays find them.

mod attributes;
mod bounds;
pub mod bvh;
mod double_sided;
mod faces;
mod far;
mod format;
pub mod gltf;
mod join;
mod left_out;
mod mesh;
mod model_file;
pub mod obj;
mod objects;
mod placement;
mod ply;
mod polygon;
mod ray;
pub mod shapes;
mod stl;
mod subdivide;
mod vertices;

pub use attributes::{AttributeId, MeshAttribute};
pub use bounds::Bounds;
pub use far::local_origin;
pub use format::Format;
pub use join::join;
pub use mesh::{Corner, Mesh, Side, Triangle, area_vector};
pub use model_file::{FileMaterials, ModelFile, Part};
pub use objects::{Geometry, Object};
pub use placement::{Placement, Pose};
pub use ray::{Hit, Primitive, Ray, SurfacePoint};
