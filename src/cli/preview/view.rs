//! The camera, as the page is told of it.

use serde::Serialize;

use crate::render::ground_below;
use crate::scene::Scene;

/// The camera, in the scene file's coordinates.
#[derive(Serialize)]
pub struct View {
    position: [f64; 3],
    look_at: [f64; 3],
    up: [f32; 3],
    perspective: bool,
    /// The picture's width: at unit distance in perspective, else in metres.
    width: f32,
    /// The height of the ground below the camera, if there is any.
    ground: Option<f64>,
}

impl View {
    pub fn of(scene: &Scene) -> Self {
        let Scene { camera, origin, camera_settings, .. } = scene;
        Self {
            position: (camera.position.as_dvec3() + origin).into(),
            look_at: (camera.target.as_dvec3() + origin).into(),
            up: camera_settings.up.normalize_or(camera.axes[1]).into(),
            perspective: camera.perspective,
            width: camera.window.x,
            ground: ground_below(scene).map(|height| f64::from(height) + origin.z),
        }
    }
}
