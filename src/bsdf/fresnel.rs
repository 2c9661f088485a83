//! How much a smooth surface reflects.

use crate::simd::{Real, Triple};

/// How a glossy lobe's reflectance rises from `f0`, that at normal incidence, to white at grazing angles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fresnel {
    /// The reflectance is white at all angles.
    None,
    /// The reflectance rises as a dielectric's does.
    Dielectric,
    /// The reflectance rises by Schlick's approximation (1994), for metals.
    Schlick,
    /// Schlick's rise with a dip to black at 82° (Kutz, Hašan and Edmondson 2021). A mix of the two tints a metal's
    /// rim.
    SchlickWithDip,
}

impl Fresnel {
    #[inline(always)]
    pub fn reflectance<R: Real>(self, f0: Triple<R>, ior: R, cos: R) -> Triple<R> {
        let rise = match self {
            Self::None => return Triple::splat(1.0),
            Self::Dielectric => {
                let least = reflectance_at_normal(ior);
                ((dielectric(cos, ior) - least) / least.one_minus()).saturate()
            }
            Self::Schlick | Self::SchlickWithDip => schlick_rise(cos),
        };
        let reflectance = f0.mix(Triple::splat(1.0), rise);
        if self == Self::SchlickWithDip { reflectance - dip_depth(f0) * dip(cos) } else { reflectance }
    }
}

#[inline(always)]
fn schlick_rise<R: Real>(cos: R) -> R {
    let away = cos.one_minus().saturate();
    away.squared().squared() * away
}

#[inline(always)]
fn dip<R: Real>(cos: R) -> R {
    schlick_rise(cos) * cos.one_minus() * cos
}

/// The factor by which the dip just reaches black.
#[inline(always)]
pub fn dip_depth<R: Real>(f0: Triple<R>) -> Triple<R> {
    const COS_82: f32 = 1.0 / 7.0;
    f0.mix(Triple::splat(1.0), schlick_rise(COS_82).into()) * R::from(dip(COS_82).recip())
}

/// The reflectance for unpolarised light, in the form of Cook and Torrance (1982). `ior` is relative to this side.
#[inline(always)]
pub fn dielectric<R: Real>(cos: R, ior: R) -> R {
    let c = cos.abs();
    let square = cos.mul_add(cos, ior.mul_add(ior, -1.0));
    let g = square.safe_sqrt();
    let across = (g - c) / (g + c);
    let along = c.mul_add(g + c, -1.0) / c.mul_add(g - c, 1.0);
    (across.squared() * along.mul_add(along, 1.0) * 0.5).if_else(square.above(0.0), 1.0)
}

#[inline(always)]
pub fn reflectance_at_normal<R: Real>(ior: R) -> R {
    ((ior - 1.0) / (ior + 1.0)).squared()
}

/// [`dielectric`] averaged over the hemisphere, by the fit of Kulla and Conty (2017).
pub fn dielectric_average<R: Real>(ior: R) -> R {
    let inside = ior.mul_add(-0.130_607, -0.965_241).mul_add(ior, 0.1014).mul_add(ior, 0.997_118);
    inside.if_else(ior.below(1.0), (ior - 1.0) / ior.mul_add(1.000_71, 4.085_67))
}

/// The direction of travel after passing a surface that faces against `travel`; zero if all is reflected.
/// `ratio` is the index of refraction on this side over that beyond.
#[inline(always)]
pub fn refract<R: Real>(travel: Triple<R>, normal: Triple<R>, ratio: R) -> Triple<R> {
    let cos = normal.dot(travel);
    let square = (ratio.squared() * cos.squared().one_minus()).one_minus();
    (travel * ratio - normal * ratio.mul_add(cos, square.safe_sqrt())).only_if(square.at_least(0.0))
}
