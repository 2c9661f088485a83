//! Makes the parts of an asset from a scene's plants.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::atlas::Atlas;
use super::budget::{Meshed, mesh};
use super::part::Part;
use super::surface;
use crate::error::Result;
use crate::scene::{GrownIvy, Scene};

#[derive(Clone, Copy)]
pub struct Options {
    /// The most triangles of all plants together.
    pub triangles: Option<usize>,
    /// The texels along a side of the leaves' atlas.
    pub texture_size: usize,
    /// Whether the objects that bear the plants are included.
    pub has_model: bool,
    /// Whether the format can multiply a texture by the vertices' colours.
    pub has_tints: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { triangles: None, texture_size: 1024, has_model: false, has_tints: true }
    }
}

pub struct Asset {
    pub parts: Vec<Part>,
    /// The point that the parts' positions are measured from.
    pub origin: DVec3,
    pub leaves: usize,
}

impl Asset {
    pub fn of(scene: &Scene, options: Options) -> Result<Self> {
        let mut asset = Self { parts: Vec::new(), origin: scene.origin, leaves: 0 };

        // The plants share the budget by their sizes.
        let nodes: usize = scene.ivies.iter().map(|ivy| ivy.plant.nodes.len()).sum();
        for ivy in &scene.ivies {
            let triangles = options.triangles.map(|budget| budget * ivy.plant.nodes.len() / nodes.max(1));
            asset.add_plant(scene, ivy, Options { triangles, ..options })?;
        }
        let mut supports: Vec<_> = scene.ivies.iter().filter(|_| options.has_model).map(|ivy| ivy.support).collect();
        supports.dedup();
        for object in supports {
            asset.parts.extend(surface::model(scene, object, options.texture_size)?);
        }
        scene.check()?;

        // A name that comes again gets a number.
        asset.parts.retain(|part| !part.mesh.triangles.is_empty());
        let mut uses = FxHashMap::default();
        for name in asset.parts.iter_mut().map(|part| &mut part.mesh.slots[0]) {
            let count = *uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
            if count > 1 {
                *name = format!("{name}_{count}");
            }
        }
        Ok(asset)
    }

    pub fn triangles(&self) -> usize {
        self.parts.iter().map(|part| part.mesh.triangles.len()).sum()
    }

    fn add_plant(&mut self, scene: &Scene, ivy: &GrownIvy, options: Options) -> Result<()> {
        let [stem_materials, leaf_materials] = ivy.objects.map(|object| scene.geometry.materials(object));
        let leaves = ivy.plant.grown_leaves(leaf_materials.len());
        let atlas = Atlas::bake(scene, ivy, &leaves, options.texture_size, options.has_tints)?;
        let Meshed { stems, cards, kept } = mesh(ivy, &leaves, &atlas.masks, options.triangles);
        self.parts
            .push(surface::bark(stems.finish_anchored("ivy_stem"), &scene.materials[stem_materials[0] as usize])?);

        // Give each card its tile and its tint. All cards have as many vertices.
        let mut cards = cards.finish_anchored("ivy_leaf");
        let vertices = cards.positions.len() / kept.len().max(1);
        for (index, uv) in cards.uvs[1..].iter_mut().enumerate() {
            let leaf = kept[index / vertices];
            *uv = atlas.uv(leaf, *uv);
            cards.colors.push(atlas.tints[leaf]);
        }
        self.parts.push(Part { mesh: cards, paint: atlas.paint });
        self.leaves += kept.len();
        Ok(())
    }
}
