//! The closures that ivyray has lobes for.

use super::call::Call;
use super::cell::{Cell, ScriptClosure};
use crate::bsdf::{FacetKind, Fresnel, Lobe, LobeKind, Ways, rough_diffuse_tint};
use crate::osl::source::Outcome;
use crate::shading::{Closure, ShadingPoint, Vector};
use crate::simd::Real;
use crate::vm::{ONE, Value, ZERO};

pub fn call(call: &Call) -> Outcome<Vec<Cell>> {
    let closure = match make(call) {
        Ok(closure) => closure.into(),
        Err(lack) => ScriptClosure { closure: Closure::NONE, lack: Some(lack) },
    };
    Ok(vec![closure.into()])
}

fn make(call: &Call) -> Outcome<Closure> {
    let point = call.context.node.point;
    let white = Vector::splat(1.0);
    let normal = |position: usize| call.triple(position).normalize_or(point.normal);
    Ok(match call.name {
        "emission" => Closure::emission(white),
        "transparent" => Closure::transparent(white),
        "diffuse" => Closure::lobe(LobeKind::Diffuse, Lobe::diffuse(white, normal(0))),
        "oren_nayar" => Closure::lobe(
            LobeKind::OrenNayar,
            Lobe { roughness: call.float(1).saturate(), ..Lobe::diffuse(white, normal(0)) },
        ),
        "translucent" => Closure::lobe(LobeKind::Translucent, Lobe::microfacet(point, white, normal(0), ZERO)),
        "sheen" => Closure::lobe(LobeKind::Sheen, Lobe::sheen(point, white, normal(0), call.float(1))),
        "microfacet" => microfacet(call, Lobe::microfacet(point, white, normal(1), ZERO))?,
        // On a surface, these closures are black.
        "holdout" | "background" | "debug" => Closure::NONE,
        other => return call.lacks(&format!("the closure `{other}`")),
    })
}

/// Makes OSL's `microfacet`, whose arguments are the distribution, the normal, the tangent, two alphas, the index of
/// refraction, and whether it reflects, refracts or does both.
fn microfacet(call: &Call, smooth: Lobe<Value>) -> Outcome<Closure> {
    let distribution = call.text(0)?;
    if matches!(&*distribution, "ashikhmin_shirley" | "multi_ggx") {
        return call.lacks(&format!("`microfacet` with the distribution `{distribution}`"));
    }
    let round = Lobe { roughness: call.float(3).saturate(), ..smooth };
    let facets = FacetKind { is_beckmann: &*distribution == "beckmann", is_anisotropic: false };
    let glass = |ways| {
        Closure::lobe(
            LobeKind::Glass(facets, ways),
            Lobe { ior: call.float(5).max(1e-5), tint: Vector::splat(1.0), ..round },
        )
    };
    Ok(match call.integer(6)? {
        1 => glass(Ways::OnlyThrough),
        2 => glass(Ways::Both),
        _ if call.float(3) == call.float(4) => Closure::lobe(LobeKind::Glossy(facets, Fresnel::None), round),
        _ => {
            let mut lobe = round.stretched(ONE, call.triple(2));
            lobe.shape[0] = call.float(4).saturate();
            Closure::lobe(LobeKind::Glossy(FacetKind { is_anisotropic: true, ..facets }, Fresnel::None), lobe)
        }
    })
}

impl ScriptClosure {
    /// The closure as a link carries it. Only now are the weights known, which are also the rough lobes' colours.
    pub fn finish(self, point: &ShadingPoint) -> Outcome<Closure> {
        let Self { mut closure, lack: None } = self else { return self.lack.map_or(Ok(Closure::NONE), Err) };
        closure.transparency = closure.transparency.map(|channel| channel.max(0.0));
        for (kind, lobe) in &mut closure.lobes {
            lobe.weight = lobe.weight.map(|channel| channel.max(0.0));
            if *kind == LobeKind::OrenNayar && lobe.tint == Vector::splat(0.0) {
                lobe.tint = rough_diffuse_tint(lobe.weight, lobe.roughness, lobe.normal.dot(point.view()));
            }
        }
        Ok(closure)
    }
}
