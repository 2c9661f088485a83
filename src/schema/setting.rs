//! The value of one key.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DVec3, Vec3, Vec4};

use crate::error::Result;
use crate::image::Texture;

#[derive(Clone)]
pub enum Setting {
    Number(f64),
    Triple(DVec3),
    Flag(bool),
    Text(String),
    File(PathBuf),
    Image(ImageFile),
    /// A ramp's stops, in order. There is at least one.
    Stops(Vec<RampStop>),
    Points(Vec<DVec3>),
    Link(Link),
}

#[derive(Clone)]
pub struct ImageFile {
    pub path: PathBuf,
    pub texture: Arc<Texture>,
    /// The image's bytes, if it is part of a model and `path` only names it.
    pub embedded: Option<Arc<[u8]>>,
}

impl ImageFile {
    pub fn embedded(bytes: Vec<u8>, path: PathBuf) -> Result<Self> {
        Ok(Self { texture: Texture::parse(&bytes, &path)?.into(), embedded: Some(bytes.into()), path })
    }
}

#[derive(Clone, Copy)]
pub struct RampStop {
    pub position: f32,
    pub color: Vec4,
}

/// A node's output, by index.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    pub node: usize,
    pub output: usize,
}

macro_rules! conversions {
    ($($value:pat, $type:ty => $setting:expr;)*) => {$(
        impl From<$type> for Setting {
            fn from($value: $type) -> Self {
                $setting
            }
        }
    )*};
}

conversions! {
    number, f32 => Self::Number(number.into());
    whole, u32 => Self::Number(whole.into());
    flag, bool => Self::Flag(flag);
    [x, y], [f32; 2] => Self::Triple(Vec3::new(x, y, 0.0).into());
    triple, [f32; 3] => Self::Triple(Vec3::from(triple).into());
    triple, Vec3 => Self::Triple(triple.into());
    text, &str => Self::Text(text.into());
    image, ImageFile => Self::Image(image);
    stops, Vec<RampStop> => Self::Stops(stops);
    link, Link => Self::Link(link);
}
