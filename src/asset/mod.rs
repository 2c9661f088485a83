//! A scene's ivy as an asset for other programs: light meshes, with their materials baked into textures.
//!
//! [`budget`] chooses the meshes' detail, [`atlas`] bakes the leaves and [`surface`] all else, and [`glb`] and [`obj`]
//! write the [`part`]s.

mod atlas;
mod budget;
mod cards;
mod gather;
pub mod glb;
pub mod obj;
mod part;
mod surface;
mod texel;

pub use gather::{Asset, Options};
