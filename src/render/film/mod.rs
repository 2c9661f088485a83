//! The film, on which the paths' light adds up, in memory and on disk.

pub mod checkpoint;
pub mod part;
mod pixel;
mod samples;
mod strip;
mod sums;

pub use samples::{Features, Purpose, Samples};
pub use strip::PixelSample;
pub use sums::Film;
