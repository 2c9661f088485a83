//! Nodes that tell of the place being shaded.

use super::{node::normal_input, prelude::*};
use crate::bsdf::dielectric;

pub fn texcoord() -> NodeType {
    let outputs = [
        vector_out("generated", "The mesh's bounding box mapped to 0..1, before displacement."),
        vector_out("normal", "The normal in object space."),
        vector_out("uv", "The mesh's UVs."),
        vector_out("object", "The position in object space."),
        vector_out("camera", "The position with X right, Y up and Z ahead of the camera."),
        vector_out("window", "The place in the picture, 0..1 from the bottom left."),
        vector_out("reflection", "The direction of the view's mirror image."),
    ];
    NodeType::new("texcoord", "Coordinates for textures.", [], outputs, |node| {
        let site = node.site;
        let view = node.viewpoint;
        let [x, y, z, origin] = view.to_camera.to_cols_array_2d().map(|column| Vector::from(glam::Vec3::from(column)));
        let camera = site.position.along([x, y, z]) + origin;
        let depth = if view.perspective { camera.z } else { ONE };
        let window =
            Triple::new(camera.x / (depth * view.window.x) + 0.5, camera.y / (depth * view.window.y) + 0.5, 0.0);
        let reflection = site.normal * (site.normal.dot(site.view()) * 2.0) - site.view();
        let normal = site.normal_to_local(site.normal).normalize();
        Ok([site.generated(), normal, site.uv(), site.local(), camera, window, reflection].map(Signal::Vector).into())
    })
}

pub fn geometry() -> NodeType {
    let outputs = [
        vector_out("position", "In world space."),
        vector_out("normal", "The shading normal, on the viewer's side."),
        vector_out("tangent", "Around the object's Z axis."),
        vector_out("true_normal", "The triangle's own normal."),
        vector_out("incoming", "Towards the viewer."),
        vector_out("parametric", "The weights of the triangle's first two corners."),
        number_out("backfacing", "1 when the face is seen from behind."),
        number_out("random_per_island", "A number in 0..1 for each loose part of the mesh."),
    ];
    NodeType::new("geometry", "The surface at the shading point.", [], outputs, |Node { site, .. }| {
        let centred = site.generated() - Value::from(0.5);
        let around = site.normal_to_world(Triple::new(-centred.y, centred.x, 0.0));
        let tangent = site.normal.cross(around.cross(site.normal).normalize());
        let parametric = Triple::new((site.point.u + site.point.v).one_minus(), site.point.u, 0.0);
        let vectors =
            [site.position, site.normal, tangent, site.true_normal, site.view(), parametric].map(Signal::Vector);
        Ok(vectors.into_iter().chain([site.backfacing.0, site.island_random()].map(Signal::Number)).collect())
    })
}

pub fn object_info() -> NodeType {
    let outputs = [
        vector_out("location", "The object's position."),
        number_out("random", "The object's `random`; each scattered copy has its own."),
    ];
    NodeType::new("object_info", "The object being shaded.", [], outputs, |Node { site, .. }| {
        Ok(vec![Signal::Vector(site.placement.origin), Signal::Number(site.placement.random)])
    })
}

pub fn value() -> NodeType {
    let inputs = [Key::number("value", 0.5, "The number.")];
    let outputs = [number_out("value", "The number.")];
    NodeType::new("value", "One number to drive many inputs.", inputs, outputs, |node| {
        Ok(vec![Signal::Number(node.number("value"))])
    })
}

/// The reflectance of glass with this `ior`, from the side that it is seen from.
fn reflectance(node: &Node, ior: Value) -> Signal {
    Signal::Number(dielectric(node.site.view().dot(node.normal()), ior.recip().if_else(node.site.backfacing, ior)))
}

pub fn fresnel() -> NodeType {
    let inputs = [Key::number("ior", 1.5, "The index of refraction."), normal_input()];
    NodeType::new("fresnel", "How much a varnish reflects.", inputs, [number_out("fac", "The reflectance.")], |node| {
        Ok(vec![reflectance(node, node.number("ior").max(1e-5))])
    })
}

pub fn layer_weight() -> NodeType {
    let inputs = [Key::number("blend", 0.5, "Shifts both outputs towards 1."), normal_input()];
    let outputs =
        [number_out("fresnel", "A dielectric's reflectance."), number_out("facing", "0 head on, 1 at grazing angles.")];
    NodeType::new("layer_weight", "Weights that rise towards the silhouette.", inputs, outputs, |node| {
        let blend = node.number("blend").clamp(0.0, 1.0 - 1e-5);
        let exponent = (blend * 2.0).if_else(blend.below(0.5), blend.one_minus().recip() * 0.5);
        let facing = node.site.view().dot(node.normal()).abs().power(exponent).one_minus();
        Ok(vec![reflectance(node, node.number("blend").one_minus().max(1e-5).recip()), Signal::Number(facing)])
    })
}
