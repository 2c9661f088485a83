//! The closures that ivyray has lobes for.

use super::call::Call;
use super::cell::{Cell, ScriptClosure};
use crate::bsdf::{GlassMode, Lobe, LobeKind, OrenNayar, multiple_scattering};
use crate::osl::source::Outcome;
use crate::shading::{BLACK, Closure, Microsurface, ShadingPoint, Vector, as_weight};
use crate::simd::Real;
use crate::vm::ZERO;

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
        "diffuse" => Closure::diffuse(point, white, white, normal(0), ZERO),
        "oren_nayar" => {
            let parameters = OrenNayar { sigma: call.float(1).saturate(), multiple_scattering: BLACK };
            Closure::lobe(LobeKind::OrenNayar, Lobe::new(white, normal(0), parameters))
        }
        "translucent" => Closure::translucent(point, white, normal(0)),
        "sheen" => Closure::sheen(point, white, normal(0), call.float(1)),
        "microfacet" => microfacet(call, normal(1))?,
        // On a surface, these closures are black.
        "holdout" | "background" | "debug" => Closure::NONE,
        other => return call.lacks(&format!("the closure `{other}`")),
    })
}

/// Makes OSL's `microfacet`, whose arguments are the distribution, the normal, the tangent, two alphas, the index of
/// refraction, and whether it reflects, refracts or does both.
fn microfacet(call: &Call, normal: Vector) -> Outcome<Closure> {
    let distribution = call.text(0)?;
    if matches!(&*distribution, "ashikhmin_shirley" | "multi_ggx") {
        return call.lacks(&format!("`microfacet` with the distribution `{distribution}`"));
    }
    let mut surface = Microsurface::new(call.context.node.point, normal, call.float(3).saturate());
    surface.is_beckmann = &*distribution == "beckmann";
    let white = Vector::splat(1.0);
    let ior = call.float(5).max(1e-5);
    Ok(match call.integer(6)? {
        1 => surface.glass(white, GlassMode::RefractOnly, ior, white),
        2 => surface.glass(white, GlassMode::ReflectAndRefract, ior, white),
        _ if call.float(3) == call.float(4) => surface.reflection(white),
        _ => surface.anisotropic(call.float(3), call.float(4), call.triple(2)).reflection(white),
    })
}

impl ScriptClosure {
    /// The closure as a link carries it. Only now are the weights known, which are also the rough lobes' colours.
    pub fn finish(self, point: &ShadingPoint) -> Outcome<Closure> {
        let Self { mut closure, lack: None } = self else { return self.lack.map_or(Ok(Closure::NONE), Err) };
        closure.transparency = closure.transparency.map(|channel| channel.max(0.0));
        for (kind, lobe) in &mut closure.lobes {
            lobe.weight = as_weight(lobe.weight);
            let OrenNayar { sigma, multiple_scattering: so_far } = lobe.parameters();
            if *kind == LobeKind::OrenNayar && so_far == BLACK {
                let multiple_scattering = multiple_scattering(lobe.weight, sigma, lobe.normal.dot(point.view()));
                *lobe = Lobe::new(lobe.weight, lobe.normal, OrenNayar { sigma, multiple_scattering });
            }
        }
        Ok(closure)
    }
}
