//! Changes the materials of a scene that has been built, with no mesh loaded and no plant grown again.

use super::compiled::Scene;
use crate::error::Result;
use crate::geometry::bvh::Bvh;
use crate::light::WorldKind;
use crate::material::{DisplacementMethod, Material, Micromaps};
use crate::schema::Setting;
use crate::shading::reads_attribute;

/// An input of a node of one of a scene's materials.
#[derive(Clone, PartialEq)]
pub struct NodeInput {
    pub material: usize,
    pub node: String,
    pub input: &'static str,
}

impl Scene {
    /// Whether an input has no say in the geometry: in a displacement, or in where plants and copies stand.
    pub(crate) fn is_only_for_shading(&self, NodeInput { material, node, .. }: &NodeInput) -> bool {
        let description = &self.materials[*material].description;
        let displacement =
            description.displacement.filter(|_| description.displacement_method != DisplacementMethod::Bump);
        let densities =
            self.densities.iter().filter(|density| density.material == *material).map(|density| density.link);
        !densities.chain(displacement).any(|link| description.graph.depends_on(link, node))
    }

    /// Gives inputs that are [only for shading](Scene::is_only_for_shading) new values.
    pub(crate) fn retouch(&mut self, changes: &[(NodeInput, Setting)]) -> Result<()> {
        let mut is_opacity_new = false;
        let mut is_emission_new = false;
        for (NodeInput { material, node, input }, value) in changes {
            let old = &mut self.materials[*material];
            let mut description = old.description.clone();
            description.graph.set(node, input, value.clone());
            let new = old.changed_to(description)?;
            is_opacity_new |= old.opacity.is_some() || new.opacity.is_some();
            is_emission_new |= old.emission.is_some() || new.emission.is_some();
            *old = new;
        }

        // A tree that was trimmed to the old cut-outs does not fit the new ones.
        if is_opacity_new {
            self.micromaps = Micromaps::default();
            self.micromaps.extend(&self.geometry, &self.materials);
            if std::mem::take(&mut self.is_trimmed) {
                self.bvh = Bvh::new(&self.geometry);
            }
        }
        if is_emission_new {
            if let WorldKind::Graph { material, .. } = &self.lights.world.kind {
                self.lighting.world_material = Some(material.changed_to(material.description.clone())?);
            }
            self.lights =
                self.lighting.build(&self.geometry, &self.materials, self.camera.position, self.settings.light_tree);
        }
        Ok(())
    }

    /// Whether a socket's value shows anywhere. An attribute is linked to it, to see if any program then reads that.
    pub(crate) fn has_effect(&self, input: &NodeInput) -> bool {
        const PROBE: &str = "(probe)";
        let material = &self.materials[input.material];
        let mut description = material.description.clone();
        let Ok(probe) = description.graph.add(PROBE, "attribute", [("name", PROBE.into())]) else { return true };
        description.graph.set(&input.node, input.input, probe.into());

        let reads_probe = |probed: Material| probed.programs().any(|(_, program)| reads_attribute(program, PROBE));
        !self.is_only_for_shading(input) || material.changed_to(description).map_or(true, reads_probe)
    }
}
