//! Vertex colours, which scanners write after each position, and ZBrush in comments of its own.

use glam::{Vec3, Vec4};

use super::respell;
use crate::color::decode_srgb;
use crate::files::decode;

/// The vertices' colours and alphas, as the file has them.
#[derive(Default)]
pub struct VertexColors(Vec<Option<(Vec3, Option<f32>)>>);

impl VertexColors {
    /// Notes the colour in the `numbers` of a `v` line, if it has one: `x y z r g b`, and perhaps alpha.
    pub fn read_line(&mut self, vertex: usize, numbers: &[u8]) {
        if numbers.split(u8::is_ascii_whitespace).nth(6).is_none() {
            return;
        }
        let numbers = decode(numbers);
        let values = numbers.split_whitespace().skip(3).map_while(respell::number).map(|value| value as f32);
        if let [red, green, blue, ref alpha @ ..] = values.collect::<Vec<_>>()[..] {
            self.0.resize(vertex, None);
            self.0.push(Some((Vec3::new(red, green, blue), alpha.first().copied())));
        }
    }

    /// Notes the colours of an `#MRGB` line, which has a mask and a colour for each next vertex, in eight hex digits.
    pub fn read_polypaint(&mut self, digits: &[u8]) {
        for digits in digits.trim_ascii().chunks_exact(8) {
            let bytes = u32::from_str_radix(&decode(digits), 16).ok().map(u32::to_be_bytes);
            self.0.push(bytes.map(|[_, color @ ..]| (Vec3::from(color.map(f32::from)) / 255.0, None)));
        }
    }

    /// Linear colours for the vertices with these indices, or none at all. A vertex without one is white.
    pub fn finish(self, vertices: impl Iterator<Item = usize>) -> Vec<Vec4> {
        // The value above which colours are bytes. Those in 0..1 overshoot a little at times, but bytes go far beyond.
        const LEAST_BYTE: f32 = 2.0;

        if self.0.is_empty() {
            return Vec::new();
        }
        let has_bytes = self.0.iter().flatten().any(|(color, _)| color.is_finite() && color.max_element() > LEAST_BYTE);
        let full = if has_bytes { 255.0 } else { 1.0 };

        let unit = |value: f32| if value.is_finite() { (value / full).clamp(0.0, 1.0) } else { 0.0 };
        let linear =
            |(color, alpha): (Vec3, Option<f32>)| color.map(unit).map(decode_srgb).extend(alpha.map_or(1.0, unit));
        vertices.map(|vertex| self.0.get(vertex).copied().flatten().map_or(Vec4::ONE, linear)).collect()
    }
}
