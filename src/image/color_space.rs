//! The colour spaces that files are tagged with, and the way from them to linear Rec. 709.

use std::sync::LazyLock;

use glam::{Mat3, Vec2, Vec3, vec2};
use moxcms::{ColorProfile, DataColorSpace};
use serde::{Deserialize, Serialize};

use crate::color::decode_srgb;

/// The difference below which two colour spaces are the same. ICC profiles round their numbers, and sRGB has many.
const TOLERANCE: f32 = 0.004;

/// The chromaticities of red, green, blue and white.
#[derive(Clone, Copy)]
pub struct Primaries(pub [Vec2; 4]);

const D65: Vec2 = vec2(0.3127, 0.329);
const ACES_WHITE: Vec2 = vec2(0.32168, 0.33767);

impl Primaries {
    pub const REC_709: Self = Self([vec2(0.64, 0.33), vec2(0.3, 0.6), vec2(0.15, 0.06), D65]);
    pub const REC_2020: Self = Self([vec2(0.708, 0.292), vec2(0.17, 0.797), vec2(0.131, 0.046), D65]);
    pub const DISPLAY_P3: Self = Self([vec2(0.68, 0.32), vec2(0.265, 0.69), vec2(0.15, 0.06), D65]);
    pub const ADOBE_RGB: Self = Self([vec2(0.64, 0.33), vec2(0.21, 0.71), vec2(0.15, 0.06), D65]);
    pub const ACES_AP0: Self = Self([vec2(0.7347, 0.2653), vec2(0.0, 1.0), vec2(0.0001, -0.077), ACES_WHITE]);
    pub const ACES_AP1: Self = Self([vec2(0.713, 0.293), vec2(0.165, 0.83), vec2(0.128, 0.044), ACES_WHITE]);

    /// The XYZ of the white point, at unit luminance.
    fn white(self) -> Vec3 {
        let white = self.0[3];
        white.extend(1.0 - white.x - white.y) / white.y
    }

    fn to_xyz(self) -> Mat3 {
        // Scale the three primaries so that they sum to white.
        let [red, green, blue, _] = self.0.map(|xy| xy.extend(1.0 - xy.x - xy.y));
        let unscaled = Mat3::from_cols(red, green, blue);
        unscaled * Mat3::from_diagonal(unscaled.inverse() * self.white())
    }

    /// The matrix to Rec. 709. White stays white, by the Bradford transform (Lam 1985).
    pub fn to_rec709(self) -> Mat3 {
        const TO_CONES: Mat3 =
            Mat3::from_cols_array(&[0.8951, -0.7502, 0.0389, 0.2664, 1.7135, -0.0685, -0.1614, 0.0367, 1.0296]);
        let gains = (TO_CONES * Self::REC_709.white()) / (TO_CONES * self.white());
        xyz_to_rec709() * TO_CONES.inverse() * Mat3::from_diagonal(gains) * TO_CONES * self.to_xyz()
    }
}

/// The primaries that a scene's colours are in, as Blender has them.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum WorkingSpace {
    #[default]
    Rec709,
    Rec2020,
    Acescg,
}

impl WorkingSpace {
    pub fn primaries(self) -> Primaries {
        match self {
            Self::Rec709 => Primaries::REC_709,
            Self::Rec2020 => Primaries::REC_2020,
            Self::Acescg => Primaries::ACES_AP1,
        }
    }

    pub fn to_rec709(self) -> Mat3 {
        static MATRICES: LazyLock<[Mat3; 3]> =
            LazyLock::new(|| [Mat3::IDENTITY, Primaries::REC_2020.to_rec709(), Primaries::ACES_AP1.to_rec709()]);
        MATRICES[self as usize]
    }

    /// The space's name at the Color Interop Forum.
    pub fn interop_id(self) -> &'static str {
        match self {
            Self::Rec709 => "lin_rec709_scene",
            Self::Rec2020 => "lin_rec2020_scene",
            Self::Acescg => "lin_ap1_scene",
        }
    }
}

pub fn xyz_to_rec709() -> Mat3 {
    Primaries::REC_709.to_xyz().inverse()
}

/// The curve from stored values in 0..1 to linear ones, as a table in which every 8-bit value has an entry.
pub struct ToneCurve(Vec<f32>);

impl ToneCurve {
    const STEPS: usize = 255 * 16;

    pub fn new(decode: impl Fn(f32) -> f32) -> Self {
        Self((0..=Self::STEPS).map(|step| decode(step as f32 / Self::STEPS as f32)).collect())
    }

    #[inline]
    fn decode(&self, stored: f32) -> f32 {
        let at = stored.clamp(0.0, 1.0) * Self::STEPS as f32;
        let step = (at as usize).min(Self::STEPS - 1);
        self.0[step] + (self.0[step + 1] - self.0[step]) * (at - step as f32)
    }
}

pub struct ColorSpace {
    /// The tone curve, unless the values are linear already.
    pub curve: Option<ToneCurve>,
    pub to_rec709: Mat3,
}

/// The reason why a file's tag cannot be followed.
pub type Unsupported = String;

impl ColorSpace {
    pub fn linear(to_rec709: Mat3) -> Self {
        Self { curve: None, to_rec709 }
    }

    /// The colour space with these code points of ITU-T H.273, as in a PNG's `cICP` chunk.
    pub fn from_code_points(primaries: u8, transfer: u8) -> Result<Self, Unsupported> {
        let primaries = match primaries {
            1 | 2 => Primaries::REC_709,
            9 => Primaries::REC_2020,
            12 => Primaries::DISPLAY_P3,
            other => return Err(format!("its primaries have the code {other}")),
        };
        let curve = match transfer {
            2 | 13 => Some(ToneCurve::new(decode_srgb)),
            // Video is decoded as a display shows it (ITU-R BT.1886).
            1 | 6 | 14 | 15 => Some(ToneCurve::new(|stored| stored.powf(2.4))),
            4 => Some(ToneCurve::new(|stored| stored.powf(2.2))),
            8 => None,
            16 | 18 => return Err("it is HDR video, in PQ or HLG".into()),
            other => return Err(format!("its transfer function has the code {other}")),
        };
        Ok(Self { curve, to_rec709: primaries.to_rec709() })
    }

    /// The colour space of an ICC profile of primaries and a curve, as cameras, phones and editors write.
    pub fn from_icc(profile: &[u8]) -> Result<Self, Unsupported> {
        let profile = ColorProfile::new_from_slice(profile).map_err(|_| "its ICC profile is damaged")?;
        let (curve, to_rec709) = match profile.color_space {
            DataColorSpace::Rgb => {
                let rows = profile.transform_matrix(&ColorProfile::new_srgb()).v.map(|row| row.map(|x| x as f32));
                (&profile.green_trc, Mat3::from_cols_array_2d(&rows).transpose())
            }
            DataColorSpace::Gray => (&profile.gray_trc, Mat3::IDENTITY),
            _ => return Err("its ICC profile is not for RGB or grey".into()),
        };
        let curve = curve.as_ref().and_then(|curve| curve.make_linear_evaluator().ok());
        let curve = curve.ok_or("its ICC profile is not one of primaries and a curve")?;
        Ok(Self { curve: Some(ToneCurve::new(|stored| curve.evaluate_value(stored))), to_rec709 })
    }

    #[inline]
    pub fn decode(&self, stored: Vec3) -> Vec3 {
        self.to_rec709 * self.curve.as_ref().map_or(stored, |curve| stored.map(|value| curve.decode(value)))
    }

    /// Whether the colour space gives finite numbers. A tag may hold any.
    pub fn is_sound(&self) -> bool {
        let is_sane = |number: &f32| number.abs() < 1e3;
        self.to_rec709.to_cols_array().iter().all(is_sane)
            && self.to_rec709.determinant().abs() > 1e-3
            && self.curve.iter().flat_map(|curve| &curve.0).all(is_sane)
    }

    /// Whether the colour space is as good as Rec. 709 primaries with this way to `decode`.
    pub fn is_like(&self, decode: fn(f32) -> f32) -> bool {
        let mut greys = (0..=32).map(|step| step as f32 / 32.0);
        self.to_rec709.abs_diff_eq(Mat3::IDENTITY, TOLERANCE)
            && greys.all(|grey| (self.decode(Vec3::splat(grey)).y - decode(grey)).abs() < TOLERANCE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn acescg_red_has_its_published_value() {
        let red = Primaries::ACES_AP1.to_rec709() * Vec3::X;
        assert!(red.abs_diff_eq(Vec3::new(1.705_05, -0.130_26, -0.024), 1e-4), "{red}");
    }

    #[test]
    fn profiles_and_code_points_agree() {
        let from_profile = |profile: ColorProfile| ColorSpace::from_icc(&profile.encode().unwrap()).unwrap();
        assert!(from_profile(ColorProfile::new_srgb()).is_like(decode_srgb));
        let color = Vec3::new(0.9, 0.4, 0.1);
        let by_profile = from_profile(ColorProfile::new_display_p3()).decode(color);
        let by_code = ColorSpace::from_code_points(12, 13).unwrap().decode(color);
        assert!(by_profile.abs_diff_eq(by_code, 1e-3) && by_code.z < 0.0, "{by_profile} {by_code}");
    }
}
