//! Decides whether a hit counts, as far as that can be told without running a program.

use glam::Vec3;

use crate::bsdf::HiddenFrom;
use crate::geometry::Hit;
use crate::material::Cover;
use crate::scene::Scene;

/// What a surface is to a ray that meets it. A hit from behind a double-sided face is on its back.
#[derive(Clone, Copy)]
pub enum Encounter {
    /// The object is hidden from this kind of ray.
    Hidden,
    /// A micromap proves that the ray passes. That still counts as a transparent bounce.
    Clear(Hit),
    /// Only the material's opacity program can tell whether the ray passes.
    SeeThrough(Hit),
    /// The material is opaque, or a micromap proves that it is so here.
    Solid(Hit),
}

/// Classifies a `hit`. The ray is described by closures, since most hits need nothing of it: whether it `misses` an
/// object with some visibility, and its `direction`.
#[inline(always)]
pub fn encounter(
    scene: &Scene,
    hit: Hit,
    misses: impl FnOnce(HiddenFrom) -> bool,
    direction: impl FnOnce() -> Vec3,
) -> Encounter {
    if scene.geometry.is_hidden(hit.point.primitive, misses) {
        return Encounter::Hidden;
    }
    let hit = Hit { point: scene.geometry.facing(hit.point, direction), ..hit };
    if scene.material_at(hit.point).opacity.is_none() {
        return Encounter::Solid(hit);
    }
    match scene.micromaps.cover(hit.point) {
        Cover::Clear => Encounter::Clear(hit),
        Cover::Unknown => Encounter::SeeThrough(hit),
        Cover::Solid => Encounter::Solid(hit),
    }
}
