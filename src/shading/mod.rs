//! What a node is written against: the shading point, closures and sockets, all as values on the tape.
//!
//! This is also where the virtual machine meets the meshes: [`ShaderEvaluator`] runs a program for points on them.

mod attribute;
mod closure;
mod evaluator;
mod image;
mod lobes;
mod node;
mod node_type;
mod point;
mod region;
mod segment;
mod signal;
mod sockets;
mod terminator;
mod warning;

pub use attribute::{Named, reads_attribute};
pub use closure::{BLACK, Closure};
pub use evaluator::{ShaderEvaluator, evaluate_at};
pub use image::{AlphaMode, ColorSpace, ImageLookup, filtered};
pub use lobes::{Microsurface, as_weight};
pub use node::{At, Node};
pub use node_type::{NodeType, SlopeInputs};
pub use point::{ShadingPoint, UvFrame, Viewpoint, bump_normal};
pub use region::Region;
pub use segment::{History, PathSegment};
pub use signal::{Signal, Vector};
pub use sockets::{Generated, Normal, Position, Slope};
pub use terminator::TerminatorOffset;
pub use warning::RenderWarning;
