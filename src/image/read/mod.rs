//! Reads image files as textures. Each format that needs more than the `image` crate gives has a file.

mod any;
mod common;
mod dds;
mod jpeg;
mod openexr;
mod png;
mod radiance;
mod tiff;
