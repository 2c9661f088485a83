//! Images: textures to read, and pictures to view, denoise, write and compare.

mod color_space;
pub mod compare;
mod denoise;
mod fitted_view;
mod flip;
pub mod openexr;
mod picture;
mod read;
mod texture;
mod view;
mod write;

pub use color_space::WorkingSpace;
pub use denoise::Denoiser;
pub use picture::{Image, Passes};
pub use texture::{Blended, Extension, Filter, Interpolation, Texture};
pub use view::{Transform, View};
pub use write::Format;
