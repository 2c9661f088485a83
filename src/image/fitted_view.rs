//! Fits of Blender's AgX and Filmic views, which are Troy Sobotka's. `tools/views.py` makes them, and measures their
//! error.

use glam::{Vec3, Vec3Swizzles};

/// A view in which the channels are mixed a little (the inset), pass a curve, and are drawn apart again (the outset).
pub struct FittedView {
    inset: Crosstalk,
    outset: Crosstalk,
    /// The power of the values that the outset works on.
    power: f32,
    /// The displayed value at each stop from [`DARKEST`] up.
    curve: [f32; KNOTS],
}

/// How far each channel moves towards the next, and towards the one after that.
type Crosstalk = [[f32; 3]; 2];

const DARKEST: f32 = -12.0;
const KNOTS: usize = 18;

pub const AGX: FittedView = FittedView {
    inset: [[0.3048, 0.1167, 0.0886], [0.0915, 0.1129, 0.1811]],
    outset: [[-0.5522, -0.0377, -0.1655], [-0.14, -0.1839, -0.2625]],
    power: 2.1148,
    curve: [
        0.0, 0.0, 0.0036, 0.0102, 0.0281, 0.0595, 0.1042, 0.1663, 0.2539, 0.3768, 0.5319, 0.6655, 0.7709, 0.8526,
        0.914, 0.9616, 0.9976, 1.0216,
    ],
};

pub const FILMIC: FittedView = FittedView {
    inset: [[0.0009, 0.0003, 0.0007], [0.0004, 0.0008, 0.0011]],
    outset: [[-0.0028, -0.0012, -0.0023], [-0.0005, -0.0036, -0.0028]],
    power: 1.915,
    curve: [
        0.0006, 0.0076, 0.0159, 0.0299, 0.051, 0.0836, 0.1336, 0.2076, 0.3052, 0.4283, 0.5643, 0.6962, 0.8093, 0.8944,
        0.9511, 0.9843, 1.001, 0.9996,
    ],
};

impl FittedView {
    /// Maps linear light to the values of an sRGB display.
    pub fn show(&self, linear: Vec3) -> Vec3 {
        let curve = |value: f32| {
            let place = (value.max(1e-9).log2() - DARKEST).clamp(0.0, (KNOTS - 1) as f32);
            let knot = (place as usize).min(KNOTS - 2);
            self.curve[knot] + (self.curve[knot + 1] - self.curve[knot]) * (place - knot as f32)
        };
        let shown = cross(linear, self.inset).map(curve);
        cross(shown.powf(self.power), self.outset).clamp(Vec3::ZERO, Vec3::ONE).powf(self.power.recip())
    }
}

fn cross(rgb: Vec3, [next, after]: Crosstalk) -> Vec3 {
    rgb + (rgb.yzx() - rgb) * Vec3::from(next) + (rgb.zxy() - rgb) * Vec3::from(after)
}
