//! The bits that tell what kind of ray a path is on.

pub const CAMERA: u32 = 1 << 0;
pub const SHADOW: u32 = 1 << 1;
pub const DIFFUSE: u32 = 1 << 2;
pub const GLOSSY: u32 = 1 << 3;
/// The ray comes from a perfect mirror or from smooth glass.
pub const SINGULAR: u32 = 1 << 4;
pub const REFLECTION: u32 = 1 << 5;
pub const TRANSMISSION: u32 = 1 << 6;
