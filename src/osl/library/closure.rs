//! The closures that are one lobe each. `closure.h` builds all others from these.

use super::call::Call;
use super::cell::Cell;
use super::sum::{Leaf, ScriptClosure};
use crate::bsdf::albedo::AlbedoKind;
use crate::bsdf::{Fresnel, GlassMode};
use crate::osl::source::Outcome;
use crate::shading::{Closure, Microsurface, Vector, as_weight};
use crate::simd::Real;
use crate::vm::{ONE, ZERO};

pub fn call(call: &Call) -> Outcome<Vec<Cell>> {
    Ok(vec![make(call).unwrap_or_else(ScriptClosure::lacking).into()])
}

fn make(call: &Call) -> Outcome<ScriptClosure> {
    let point = call.context.node.point;
    let white = Vector::splat(1.0);
    let normal = || call.triple(0).normalize_or(point.normal);
    Ok(match call.name {
        "emission" => Closure::emission(white).into(),
        "transparent" => Closure::transparent(white).into(),
        "diffuse" => Closure::diffuse(point, white, white, normal(), ZERO).into(),
        "oren_nayar" => Leaf::OrenNayar { normal: normal(), roughness: call.float(1) }.into(),
        "oren_nayar_diffuse_bsdf" => {
            let albedo = as_weight(call.triple(1));
            Closure::diffuse(point, albedo, albedo, normal(), call.float(2)).into()
        }
        "translucent" => Closure::translucent(point, white, normal()).into(),
        "sheen" => {
            let closure = Closure::sheen(point, white, normal(), call.float(1));
            Leaf::Fixed { albedo: closure.lobes[0].1.weight, closure }.into()
        }
        "__facets" => facets(call, normal())?.into(),
        "layer" => call.arguments[0].cells[0].closure().layered(call.arguments[1].cells[0].closure()),

        // On a surface, these closures are black.
        "holdout" | "background" | "debug" => ScriptClosure::default(),
        other => return call.lacks(&format!("the closure `{other}`")),
    })
}

/// Makes a lobe of microfacets. The arguments are the normal, the tangent, two alphas, the distribution, the kind of
/// lobe, the index of refraction, the reflectance head-on, and the share of light that a bounce between facets keeps.
fn facets(call: &Call, normal: Vector) -> Outcome<Leaf> {
    let node = call.context.node;
    let distribution = call.text(4)?;
    if &*distribution == "ashikhmin_shirley" {
        return call.lacks("facets with the distribution `ashikhmin_shirley`");
    }
    let kind = call.text(5)?;
    let is_glossy = matches!(&*kind, "mirror" | "dielectric" | "schlick" | "dip");

    // As in Cycles, only reflection is anisotropic.
    let mut surface = Microsurface::new(node.point, normal, call.float(2).saturate());
    surface.is_beckmann = &*distribution == "beckmann";
    if is_glossy && call.float(2) != call.float(3) {
        surface = surface.anisotropic(call.float(2), call.float(3), call.triple(1));
    }
    let ior = call.float(6).max(1e-5);
    let f0 = call.triple(7).map(Real::saturate);
    let white = Vector::splat(1.0);

    // `multi_ggx` makes up for the light that bounces between facets.
    let single = if is_glossy { surface.albedo(AlbedoKind::Glossy, ONE) } else { surface.glass_albedo(ior) };
    let is_multiple = &*distribution == "multi_ggx";
    let gain = if is_multiple { single.compensation(call.triple(8).map(Real::saturate)) } else { white };
    let weight = gain * if is_glossy { node.may_reflect() } else { node.may_refract() };

    let glossy = |fresnel: Fresnel, reflectance: Vector| Leaf::Fixed {
        closure: surface.fresnel_reflection(weight, fresnel, ior, f0),
        albedo: reflectance * weight * if is_multiple { single.directional } else { ONE },
    };
    let glass = |mode: GlassMode| Leaf::Fixed { closure: surface.glass(weight, mode, ior, white), albedo: white };
    let head_on = |fresnel: Fresnel| glossy(fresnel, fresnel.reflectance(f0, ior, surface.cos_view));
    Ok(match &*kind {
        "mirror" => Leaf::Fixed { closure: surface.reflection(weight), albedo: white },
        "dielectric" => {
            glossy(Fresnel::Dielectric, f0.mix(white, surface.albedo(AlbedoKind::DielectricRise, ior).directional))
        }
        "schlick" => head_on(Fresnel::Schlick),
        "dip" => head_on(Fresnel::SchlickWithDip),
        "refraction" => glass(GlassMode::RefractOnly),
        "unreflected" => glass(GlassMode::RefractUnreflected),
        _ => glass(GlassMode::ReflectAndRefract),
    })
}
