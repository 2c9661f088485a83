//! The named spaces, as matrices for row vectors.

use glam::{DMat4, DVec2, DVec3, DVec4, Mat4};

use super::call::{Call, cells};
use super::cell::Cell;
use super::integer;
use crate::osl::source::Outcome;
use crate::shading::{Node, Vector, Viewpoint};
use crate::vm::{ONE, Value, ZERO};

/// The farthest clipping that the screen spaces go by.
const FARTHEST: f64 = 1e6;

/// `__from_space` gives the matrix from a space to the world, and `__into_space` its inverse.
pub fn call(call: &Call) -> Outcome<Vec<Cell>> {
    let node @ Node { point, viewpoint, .. } = call.context.node;
    let name = call.text(0)?;
    let is_object = matches!(&*name, "object" | "shader");
    let fixed = from_world(&name, viewpoint);
    if call.name == "__has_space" {
        return Ok(cells([integer::constant((is_object || fixed.is_some()).into())]));
    }
    let is_inverse = call.name == "__into_space";
    if !is_object {
        if fixed.is_none() {
            node.warn(format!("there is no space `{name}`, so it is the world"));
        }
        let matrix = fixed.unwrap_or(DMat4::IDENTITY);
        let matrix = if is_inverse { matrix } else { matrix.inverse() };
        return Ok(cells(matrix.as_mat4().to_cols_array().map(Value::from)));
    }

    let placement = point.placement;
    let location = point.object_location(viewpoint);
    let [x, y, z] = placement.axes;
    let mut rows = [x, y, z, location];
    if is_inverse {
        let [x, y, z] = glam::Vec3::AXES.map(Vector::from);
        rows = [x, y, z, -location].map(|row| placement.direction_to_object(row));
    }
    Ok(cells(rows.into_iter().zip([ZERO, ZERO, ZERO, ONE]).flat_map(|(row, last)| [row.x, row.y, row.z, last])))
}

/// The transform from the world to a space that is the same at all points, if there is one of this `name`.
fn from_world(name: &str, viewpoint: &Viewpoint) -> Option<DMat4> {
    let camera = Mat4::from(viewpoint.to_camera).as_dmat4() * DMat4::from_translation(-viewpoint.origin.as_dvec3());
    let scale = |factors: DVec2| DMat4::from_scale(factors.extend(1.0));

    // In perspective, the screen spans -1 to 1 along the picture's shorter side. Otherwise it is in metres.
    let window = viewpoint.window.as_dvec2();
    let near = f64::from(viewpoint.clip.x).max(1e-4);
    let far = f64::from(viewpoint.clip.y).min(FARTHEST);
    let mut projection = DMat4::from_scale(DVec3::new(1.0, 1.0, (far - near).recip()));
    let mut unit = 1.0;
    if viewpoint.perspective {
        let depth = far / (far - near);
        projection = DMat4::from_cols(DVec4::X, DVec4::Y, DVec4::new(0.0, 0.0, depth, 1.0), DVec4::Z * (-near * depth));
        unit = window.min_element() / 2.0;
    }
    let corner = window / 2.0 - viewpoint.shift.as_dvec2();
    let device = scale(window.recip()) * DMat4::from_translation(corner.extend(0.0)) * projection * camera;
    match name {
        "common" | "world" => Some(DMat4::IDENTITY),
        "camera" => Some(camera),
        "screen" => Some(scale(DVec2::splat(unit.recip())) * projection * camera),
        "NDC" => Some(device),
        "raster" => Some(scale(viewpoint.pixels.as_dvec2()) * device),
        _ => None,
    }
}
