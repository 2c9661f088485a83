//! Moves the camera of a scene that has been built.

use super::camera::Camera;
use super::compiled::Scene;
use super::settings::CameraSettings;
use crate::error::Result;
use crate::light::WorldKind;
use crate::material::Micromaps;

impl Scene {
    /// Moves the camera. Meshes, ivy and lights stay as they are, and only materials that may read the camera are
    /// compiled again.
    pub(crate) fn set_camera(&mut self, settings: CameraSettings) -> Result<()> {
        self.camera = Camera::new(&settings, self.settings.size(), self.bounds, self.origin)?;
        self.camera_settings = settings;

        let viewpoint = self.camera.viewpoint();
        let mut is_opacity_new = false;
        for material in self.materials.iter_mut().filter(|material| material.description.graph.may_read_camera()) {
            material.follow_camera(viewpoint)?;
            is_opacity_new |= material.opacity.is_some();
        }
        if is_opacity_new {
            self.micromaps = Micromaps::default();
            self.micromaps.extend(&self.geometry, &self.materials);
        }
        match &mut self.lights.world.kind {
            WorldKind::Graph { material, .. } => material.follow_camera(viewpoint),
            WorldKind::Plain(_) | WorldKind::Sky(_) => Ok(()),
        }
    }
}
