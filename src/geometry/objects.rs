//! All surfaces of a scene.

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::attributes::MeshAttribute;
use super::bounds::Bounds;
use super::mesh::{Mesh, area_vector};
use super::placement::{Placement, Pose};
use super::ray::{Primitive, SurfacePoint};
use crate::bsdf::HiddenFrom;
use crate::simd::Packed;

/// The meshes and the objects. Each mesh is stored once, however many objects use it.
#[derive(Default)]
pub struct Geometry {
    pub meshes: Vec<Mesh>,
    pub objects: Vec<Object>,
    /// The placement of each object.
    pub placements: Vec<Packed<Placement>>,
    /// The attributes of those owners that have any. Each has one value.
    pub attributes: FxHashMap<u32, Vec<MeshAttribute>>,
    /// From an object's `first_slot` on, the material of each of its mesh's slots.
    slot_materials: Vec<u32>,
    /// The rays from which any object is hidden.
    hidden_from: HiddenFrom,
}

/// A mesh with its materials.
#[derive(Clone, Copy)]
pub struct Object {
    pub mesh: u32,
    first_slot: u32,
    pub hidden_from: HiddenFrom,
    /// The index of the entry of `[[objects]]` that it is an instance of. Plants and scattered copies have none.
    pub owner: Option<u32>,
}

impl Geometry {
    /// A scene of one object, all of material 0.
    pub fn of_one(mesh: Mesh, pose: Pose) -> Self {
        let mut geometry = Self::default();
        let object = geometry.define(0, &vec![0; mesh.slots.len()]);
        geometry.meshes.push(mesh);
        geometry.place(Object { owner: Some(0), ..object }, pose);
        geometry
    }

    /// An object that can then be placed any number of times. `materials` has one for each of the mesh's slots.
    pub fn define(&mut self, mesh: u32, materials: &[u32]) -> Object {
        let first_slot = self.slot_materials.len() as u32;
        self.slot_materials.extend(materials);
        Object { mesh, first_slot, hidden_from: HiddenFrom::NONE, owner: None }
    }

    pub fn place(&mut self, object: Object, pose: Pose) {
        self.hidden_from.0 |= object.hidden_from.0;
        self.objects.push(object);
        self.placements.push(Packed::new(pose.into()));
    }

    #[inline]
    pub fn mesh(&self, object: u32) -> &Mesh {
        &self.meshes[self.objects[object as usize].mesh as usize]
    }

    pub fn attributes(&self, object: u32) -> &[MeshAttribute] {
        self.objects[object as usize].owner.and_then(|owner| self.attributes.get(&owner)).map_or(&[], Vec::as_slice)
    }

    pub fn pose(&self, object: u32) -> Pose {
        self.placements[object as usize].get().into()
    }

    /// The material of each of an object's slots.
    pub fn materials(&self, object: u32) -> &[u32] {
        &self.slot_materials[self.objects[object as usize].first_slot as usize..][..self.mesh(object).slots.len()]
    }

    #[inline]
    pub fn material(&self, primitive: Primitive) -> u32 {
        let object = primitive.object.get();
        // With one slot there is no need to fetch the triangle.
        let mesh = self.mesh(object);
        let slot = if mesh.slots.len() == 1 { 0 } else { mesh.triangles[primitive.triangle.get() as usize].slot };
        self.slot_materials[self.objects[object as usize].first_slot as usize + usize::from(slot)]
    }

    /// Whether rays of the kinds that `misses` tells pass through an object.
    #[inline(always)]
    pub fn is_hidden(&self, primitive: Primitive, misses: impl FnOnce(HiddenFrom) -> bool) -> bool {
        self.hidden_from != HiddenFrom::NONE && misses(self.objects[primitive.object.get() as usize].hidden_from)
    }

    /// The point that a ray in `direction` sees at `point`: from behind, that on the triangle's back face, if it has
    /// one.
    #[inline]
    pub fn facing(&self, point: SurfacePoint, direction: impl FnOnce() -> Vec3) -> SurfacePoint {
        let object = point.primitive.object.get();
        let front = point.primitive.triangle.get();
        let mesh = self.mesh(object);
        let Some(&back) = mesh.back_faces.get(&front) else { return point };

        let is_behind = self.true_normal(point.primitive).dot(direction()) > 0.0;
        if is_behind { SurfacePoint::new(object, back, [point.v, point.u]) } else { point }
    }

    /// A triangle's unit normal in world space, on the side from which its corners run anticlockwise in its file.
    #[inline]
    pub fn true_normal(&self, primitive: Primitive) -> Vec3 {
        let mesh = self.mesh(primitive.object.get());
        let normal =
            area_vector(mesh.corners(&mesh.triangles[primitive.triangle.get() as usize])).normalize().as_vec3();
        let normal = self.placements[primitive.object.get() as usize].get().normal_to_world(normal.into());
        Vec3::from(normal).normalize_or(Vec3::Z)
    }

    /// An object's bounds in world space, after displacement.
    pub fn bounds(&self, object: u32) -> Bounds {
        let transform = self.pose(object).transform;
        Bounds::of(self.mesh(object).positions.iter().map(|&point| transform.transform_point3(point)))
    }

    /// An object's triangles in world space.
    pub fn triangles(&self, object: u32) -> impl Iterator<Item = [Vec3; 3]> {
        let mesh = self.mesh(object);
        let transform = self.pose(object).transform;
        mesh.triangles.iter().map(move |triangle| mesh.corners(triangle).map(|point| transform.transform_point3(point)))
    }
}
