//! The procedural patterns, as mathematics that needs no scene.
//!
//! [`Leaf`], [`Veins`], [`Wiggles`] and [`Knot`] follow Michel Anders' OSL articles, and [`Cobble`] follows George
//! Arnold's. With the same parameters they give the same values as those shaders do in Cycles. [`Venation`] grows
//! its veins instead. All are evaluated sixteen points at a time, so pass many points at once.
//!
//! ```
//! use ivyray::{glam::Vec3, patterns::Leaf};
//!
//! let mut leaf = Leaf::default();
//! leaf.angle1 = 107.0;
//! assert_eq!(leaf.sample(&[Vec3::new(0.5, 0.1, 0.0), Vec3::new(0.5, 0.9, 0.0)]), [true, false]);
//! ```
//!
//! Counts and seeds are truncated to whole numbers, and parameters that cost time are clamped to their limits.

mod cobble;
mod cubic;
mod grid;
mod knot;
mod lattice;
mod leaf;
mod leaf_map;
mod parameters;
mod rotate;
mod spline;
mod veins;
mod venation;
mod wiggles;

pub use cobble::{Cobble, CobbleSample};
pub(crate) use cobble::{Stone, nearest_stone};
pub use knot::{Knot, KnotSample};
pub(crate) use lattice::Method;
pub use leaf::Leaf;
pub(crate) use leaf_map::LeafMap;
pub(crate) use parameters::Parameters;
pub use rotate::rotate_z;
pub use spline::{Foot, splinedist, splinedist_many};
pub(crate) use veins::PreparedVeins;
pub use veins::{VeinSample, Veins};
pub use venation::{Network, Venation};
pub use wiggles::{FibreSample, Wiggles};
