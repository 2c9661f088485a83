//! The most that a scene may ask for. Each lies well above real use, and is checked before the memory is taken.
//! The patterns' limits stand with their parameters.

use glam::UVec2;

use crate::error::{Error, Result};

pub const IMAGE_SIDE: u32 = 32_768;
pub const IMAGE_PIXELS: u64 = 1 << 27;
pub const SAMPLES: u32 = 1 << 24;
pub const BOUNCES: u32 = 1024;
pub const THREADS: u32 = 4096;
pub const SUBDIVISIONS: u32 = 12;
/// The most triangles in all meshes after subdivision. A mesh that is used many times counts once, unless it emits.
pub const TRIANGLES: u64 = 50_000_000;
pub const COPIES: u32 = 5_000_000;
/// The most nodes in one plant's stems. About every second node has a leaf.
pub const IVY_NODES: usize = 2_000_000;
/// The most named attributes of one mesh.
pub const ATTRIBUTES: usize = 32;
pub const NODES: usize = 50_000;
/// The most arithmetic steps in one compiled material.
pub const STEPS: usize = 2_000_000;
pub const LOBES: usize = 64;
pub const TEXTURE_PIXELS: u64 = 1 << 28;
/// The largest magnitude of any number in a scene file, and of any coordinate in the world.
pub const MAGNITUDE: f32 = 1e12;

/// Whether this much memory could be had. Asking first turns an abort into an error.
pub fn memory_for(bytes: u64) -> bool {
    let mut probe = Vec::<u8>::new();
    let granted = usize::try_from(bytes).is_ok_and(|bytes| probe.try_reserve_exact(bytes).is_ok());
    std::hint::black_box(&probe);
    granted
}

/// Says why a texture of this size cannot be read, if it cannot.
pub fn check_texture_size(width: u64, height: u64) -> Result<(), String> {
    // A texel takes four bytes in the decoder, and four more in our copy.
    const BYTES_PER_PIXEL: u64 = 8;
    match width.saturating_mul(height) {
        pixels @ 1..=TEXTURE_PIXELS if memory_for(pixels * BYTES_PER_PIXEL) => Ok(()),
        1..=TEXTURE_PIXELS => Err(format!("its {width} × {height} pixels pass the limit of the memory")),
        _ => Err(format!("it is {width} × {height}, and the limit is 1 to {TEXTURE_PIXELS} pixels")),
    }
}

pub fn check_image_size(size: UVec2) -> Result<()> {
    if size.max_element() > IMAGE_SIDE {
        return Err(Error::new(format!("the image is {} × {}, and the limit is {IMAGE_SIDE} a side", size.x, size.y)));
    }
    if size.as_u64vec2().element_product() > IMAGE_PIXELS {
        return Err(Error::new(format!(
            "the image is {} × {}, and the limit is {IMAGE_PIXELS} pixels",
            size.x, size.y
        )));
    }
    Ok(())
}
