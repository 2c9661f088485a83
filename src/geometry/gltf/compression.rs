//! Undoes meshopt's compression of buffer views, and Draco's of primitives.

use std::panic::{AssertUnwindSafe, catch_unwind};

use draco_core::decode_limits::DecodeLimits;
use draco_core::{DecoderBuffer, MeshDecoder};
use meshopt_rs::index::buffer::decode_index_buffer;
use meshopt_rs::index::sequence::decode_index_sequence;
use meshopt_rs::vertex::buffer::decode_vertex_buffer;
use meshopt_rs::vertex::filter;

use super::json::Json;
use crate::error::Result;

/// Runs a decoder. One that gives up by a panic has still only met a bad file.
fn guarded<T>(owner: Json, decode: impl FnOnce() -> Option<T>) -> Result<T> {
    let decoded = catch_unwind(AssertUnwindSafe(decode)).ok().flatten();
    decoded.ok_or_else(|| owner.fault("is damaged, or compressed in a way that ivyray does not read"))
}

/// Decodes the `bytes` of a Draco `extension` into at most about `budget` bytes.
pub fn decode_draco(extension: Json, bytes: &[u8], budget: u64) -> Result<draco_core::Mesh> {
    // About how many bytes a point or a face takes in the decoder.
    const BYTES_EACH: u64 = 64;
    let limits = DecodeLimits::default()
        .with_max_points(budget / BYTES_EACH)
        .with_max_faces(budget / BYTES_EACH)
        .with_max_decoded_bytes(budget);
    guarded(extension, || {
        let mut mesh = draco_core::Mesh::new();
        MeshDecoder::new().decode(&mut DecoderBuffer::new(bytes).with_limits(limits), &mut mesh).ok()?;
        Some(mesh)
    })
}

/// Decodes the `bytes` of a meshopt `extension`.
pub fn decode_meshopt(extension: Json, bytes: &[u8]) -> Result<Vec<u8>> {
    let count = extension.need("count")?.as_whole()?;
    let stride = extension.need("byteStride")?.as_whole()?;
    let mode = extension.need("mode")?.as_text()?;
    let filter = extension.text_or("filter", "NONE")?;
    guarded(extension, || {
        if mode == "ATTRIBUTES" {
            return unfilter(decode_vertices(bytes, count, stride)?, filter, stride);
        }
        if !matches!(stride, 2 | 4) {
            return None;
        }
        let mut indices = vec![0_u32; count];
        match mode {
            "TRIANGLES" if count % 3 == 0 => decode_index_buffer(&mut indices, bytes).ok()?,
            "INDICES" => decode_index_sequence(&mut indices, bytes).ok()?,
            _ => return None,
        }
        Some(indices.iter().flat_map(|index| index.to_le_bytes().into_iter().take(stride)).collect())
    })
}

fn decode_vertices(bytes: &[u8], count: usize, stride: usize) -> Option<Vec<u8>> {
    // The decoder takes the size of a vertex from its type.
    fn of_size<const SIZE: usize>(bytes: &[u8], count: usize) -> Option<Vec<u8>> {
        let mut vertices = vec![[0; SIZE]; count];
        decode_vertex_buffer(&mut vertices, bytes).ok()?;
        Some(vertices.into_flattened())
    }
    macro_rules! by_size {
        ($($size:literal)*) => {
            match stride {
                $($size => of_size::<$size>(bytes, count),)*
                _ => None,
            }
        };
    }
    by_size!(4 8 12 16 20 24 28 32 36 40 44 48 52 56 60 64)
}

/// Undoes the filter that made vertices compress better.
fn unfilter(mut bytes: Vec<u8>, filter: &str, stride: usize) -> Option<Vec<u8>> {
    match (filter, stride) {
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4) => filter::decode_filter_oct_8(bytes.as_chunks_mut().0),
        ("OCTAHEDRAL" | "QUATERNION", 8) => {
            let mut words: Vec<_> = bytes.as_chunks().0.iter().map(|&word| u16::from_le_bytes(word)).collect();
            let decode = if filter == "QUATERNION" { filter::decode_filter_quat } else { filter::decode_filter_oct_16 };
            decode(words.as_chunks_mut().0);
            bytes = words.into_iter().flat_map(u16::to_le_bytes).collect();
        }
        ("EXPONENTIAL", _) => {
            let mut words: Vec<_> = bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect();
            filter::decode_filter_exp(&mut words);
            bytes = words.into_iter().flat_map(u32::to_le_bytes).collect();
        }
        _ => return None,
    }
    Some(bytes)
}
