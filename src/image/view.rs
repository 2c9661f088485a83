//! From linear light to the values of an 8-bit file.

use glam::{Mat3, Vec3};
use serde::{Deserialize, Serialize};

use super::color_space::WorkingSpace;
use super::fitted_view;
use crate::color::encode_srgb;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct View {
    pub transform: Transform,
    /// The exposure in stops.
    pub exposure: f32,
    /// The primaries of the linear light.
    #[serde(default)]
    pub space: WorkingSpace,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Transform {
    #[default]
    Srgb,
    Filmic,
    Agx,
    BlenderFilmic,
    /// No transform, for data such as masks and normals.
    Raw,
}

impl View {
    pub const RAW: Self = Self { transform: Transform::Raw, exposure: 0.0, space: WorkingSpace::Rec709 };

    /// Maps linear light to the displayed values, which are within 0..1.
    pub fn show(&self, linear: Vec3) -> Vec3 {
        let linear = if self.space == WorkingSpace::Rec709 { linear } else { self.space.to_rec709() * linear };
        let exposed = (linear * self.exposure.exp2()).max(Vec3::ZERO).min(Vec3::splat(1e6));
        match self.transform {
            Transform::Srgb => exposed.min(Vec3::ONE).map(encode_srgb),
            Transform::Filmic => filmic(exposed).clamp(Vec3::ZERO, Vec3::ONE).map(encode_srgb),
            Transform::Agx => fitted_view::AGX.show(exposed),
            Transform::BlenderFilmic => fitted_view::FILMIC.show(exposed),
            Transform::Raw => exposed.min(Vec3::ONE),
        }
    }
}

/// Stephen Hill's fit of the ACES output transform, brightened so that middle grey stays where it is.
fn filmic(linear: Vec3) -> Vec3 {
    const INTO: Mat3 =
        Mat3::from_cols_array(&[0.59719, 0.076, 0.0284, 0.35458, 0.90834, 0.13383, 0.04823, 0.01566, 0.83777]);
    const BACK: Mat3 =
        Mat3::from_cols_array(&[1.60475, -0.10208, -0.00327, -0.53108, 1.10813, -0.07276, -0.07367, -0.00605, 1.07602]);
    let x = INTO * linear * 1.47;
    BACK * ((x * (x + 0.024_578_6) - 0.000_090_537) / (x * (x * 0.983_729 + 0.432_951) + 0.238_081))
}
