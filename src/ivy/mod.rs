//! Grows ivy over a scene's surfaces.
//!
//! As in Thomas Luft's ivy generator, each shoot's tip is steered by its own course, by chance, by the surface near it
//! and by its weight. As in Hädrich, Benes, Deussen and Pirk (2017), shoots avoid crowds, thicken with what they
//! carry, and turn their leaves to the light.
//!
//! ```text
//! roots ─> shoot (a step at a time, by its support and its site) ─> leaf ─> plant ─> mesh
//! ```
//!
//! All shoots take one step in each round, and draw their numbers from their own seeds. So a longer growth extends a
//! shorter one.

mod builder;
mod crowd;
mod grow;
mod leaf;
mod mesh;
mod plant;
mod random;
mod roots;
mod shoot;
mod site;
mod stem;
mod support;
#[cfg(test)]
mod tests;

pub use builder::{ANCHOR, Builder, GROWTH};
pub use grow::grow;
pub use mesh::{GrownLeaf, StemDetail, square_cards};
pub use plant::{CardGrid, Habit, Leaf, Plant, Wood};
pub use roots::{Rooting, Roots};
pub use support::Support;
