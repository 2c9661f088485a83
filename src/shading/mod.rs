//! Materials: node graph → tape → programs → evaluator.
//!
//! 1. Each node in [`nodes`] is a function that does its arithmetic on [`Value`](tape::Value)s. That records the
//!    arithmetic on a [`tape`], where constants fold and equal steps merge. Noises, patterns and images are recorded
//!    as calls to a [`kernel`].
//! 2. [`graph`] runs those functions for the shading point, and again beside it for the heights that bump needs.
//! 3. For each question that the renderer asks of a [`Material`], the steps that its answer needs become a
//!    [`Program`]. So a shadow ray pays for a leaf's outline and not for its veins.
//! 4. The [`Evaluator`] runs each instruction of a program over a whole batch of points.

mod bulge;
mod closure;
mod displace;
mod evaluator;
mod graph;
mod kernel;
mod material;
pub mod nodes;
mod point;
mod program;
mod site;
mod tape;

pub use displace::displace;
pub use evaluator::{Answers, BATCH, Evaluator};
pub use graph::{Graph, GraphNode};
pub use material::{DISPLACEMENT_METHODS, Material, Opacity, Recipe, Surface};
pub use point::{History, Point};
pub use program::Program;
pub use site::Viewpoint;
