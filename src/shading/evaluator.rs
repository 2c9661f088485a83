//! Runs programs for points on the scene's surfaces.

use glam::Vec3;

use super::attribute::{Attribute, Island, Named, Span};
use super::segment::PathSegment;
use crate::geometry::{AttributeId, Corner, Geometry, Mesh, Placement, Triangle};
use crate::simd::{Float, LANES, Packed, Real, Row, Simd, Triple, dispatch, fusing};
use crate::stats::Counter;
use crate::vm::{BATCH, BLOCKS, Batch, Evaluator, Input, Invocation, Outputs, Program};

/// One thread's registers and scratch space for evaluating materials.
pub struct ShaderEvaluator<'a> {
    geometry: &'a Geometry,
    spread: f32,
    machine: Evaluator,
    /// The triangle of each point in the batch.
    triangles: Vec<MeshTriangle<'a>>,
}

type MeshTriangle<'a> = (&'a Mesh, &'a Triangle);

impl<'a> ShaderEvaluator<'a> {
    /// `spread` is the angle between neighbouring pixels' rays.
    pub fn new(geometry: &'a Geometry, spread: f32) -> Self {
        Self { geometry, spread, machine: Evaluator::default(), triangles: Vec::new() }
    }

    /// Runs `program` at the ends of between one and [`BATCH`] of `segments`.
    pub fn run<'b>(
        &'b mut self,
        program: &'b Program,
        segments: &[Packed<PathSegment>],
        chosen: &[u32],
    ) -> Outputs<'b> {
        Counter::MaterialEvaluations.add(chosen.len());
        // Spare lanes repeat the last point.
        let mut padded = [[chosen[chosen.len() - 1]; LANES]; BLOCKS];
        padded.as_flattened_mut()[..chosen.len()].copy_from_slice(chosen);
        let chosen = &padded[..chosen.len().div_ceil(LANES)];
        // The world's program loads no triangles, so it needs none.
        let geometry = self.geometry;
        self.triangles.clear();
        self.triangles.extend(chosen.as_flattened().iter().filter_map(|&index| {
            let primitive = segments[index as usize].get().surface.primitive;
            let mesh = &geometry.meshes[geometry.objects.get(primitive.object.get() as usize)?.mesh as usize];
            Some((mesh, &mesh.triangles[primitive.triangle.get() as usize]))
        }));
        let triangles = self.triangles.as_chunks().0;
        self.machine.run(program, &SurfaceBatch { geometry, spread: self.spread, segments, chosen, triangles })
    }
}

/// The three outputs of `program` at the end of each of `segments`, for points that no path of a render led to.
/// They are the same on every instruction set.
pub fn evaluate_at(
    geometry: &Geometry,
    program: &Program,
    segments: impl IntoIterator<Item = PathSegment>,
) -> Vec<Vec3> {
    let segments: Vec<_> = segments.into_iter().map(Packed::new).collect();
    let indices: [u32; BATCH] = std::array::from_fn(|index| index as u32);
    let mut evaluator = ShaderEvaluator::new(geometry, 0.0);
    let mut results = Vec::with_capacity(segments.len());
    for batch in segments.chunks(BATCH) {
        let outputs = fusing(|| evaluator.run(program, batch, &indices[..batch.len()]));
        results.extend((0..batch.len()).map(|index| outputs.triple(index)));
    }
    results
}

struct SurfaceBatch<'a> {
    geometry: &'a Geometry,
    spread: f32,
    segments: &'a [Packed<PathSegment>],
    /// For each block, the indices of its segments.
    chosen: &'a [[u32; LANES]],
    triangles: &'a [[MeshTriangle<'a>; LANES]],
}

impl Batch for SurfaceBatch<'_> {
    fn blocks(&self) -> usize {
        self.chosen.len()
    }

    fn load(&self, input: Input, invocation: Invocation) {
        macro_rules! each_block {
            ($method:ident($($argument:expr),*)) => {
                dispatch!(simd => invocation.run(simd, #[inline(always)] |block, ()| {
                    self.$method(simd, block, $($argument),*)
                }))
            };
        }
        match Attribute::of(input) {
            Attribute::Segment => each_block!(segments()),
            Attribute::Placement => each_block!(placements()),
            Attribute::Island => each_block!(islands()),
            Attribute::OfObject(id) => each_block!(object_attributes(id)),
            Attribute::RestNormals => each_block!(spans(|mesh, corner| mesh.rest_normal(corner))),
            Attribute::Positions => each_block!(spans(|mesh, corner| mesh.positions[corner.position as usize])),
            Attribute::RestPositions => each_block!(spans(|mesh, corner| mesh.rest_position(corner))),
            Attribute::Normals => each_block!(spans(|mesh, corner| mesh.normals[corner.normal as usize])),
            Attribute::Uvs => each_block!(spans(|mesh, corner| mesh.uvs[corner.uv as usize].extend(0.0))),
            Attribute::Colors => each_block!(spans(|mesh, corner| mesh.color(corner).truncate())),
            Attribute::Alphas => each_block!(spans(|mesh, corner| Vec3::splat(mesh.color(corner).w))),
            Attribute::Named(id) => {
                each_block!(spans(|mesh, corner| mesh.attribute(id, corner).unwrap_or_default().truncate()))
            }
            Attribute::NamedAlphas(id) => each_block!(spans(|mesh, corner| mesh
                .attribute(id, corner)
                .map_or(Vec3::ZERO, |value| Vec3::new(value.w, 1.0, 0.0)))),
        }
    }
}

impl SurfaceBatch<'_> {
    #[inline(always)]
    fn segments<S: Simd>(&self, _: S, block: usize) -> PathSegment<Float<S>> {
        let chosen = &self.chosen[block];
        let segment = Packed::gather::<S>(|lane| &self.segments[chosen[lane] as usize]);
        PathSegment { footprint: segment.ray.far.mul_add(self.spread, segment.footprint), ..segment }
    }

    #[inline(always)]
    fn placements<S: Simd>(&self, _: S, block: usize) -> Placement<Float<S>> {
        let objects =
            self.chosen[block].map(|index| self.segments[index as usize].get().surface.primitive.object.get());
        let placement = |lane: usize| &self.geometry.placements[objects[lane] as usize];
        if objects == [objects[0]; LANES] { placement(0).splat() } else { Packed::gather(placement) }
    }

    #[inline(always)]
    fn object_attributes<S: Simd>(&self, _: S, block: usize, id: AttributeId) -> Named<Float<S>> {
        let values = self.chosen[block].map(|index| self.object_attribute(index, id));
        Packed::gather(|lane| &values[lane])
    }

    #[inline(never)]
    fn object_attribute(&self, segment: u32, id: AttributeId) -> Packed<Named> {
        let object = self.segments[segment as usize].get().surface.primitive.object.get();
        let found = self.geometry.attributes(object).iter().find(|attribute| attribute.id == id);
        let value = found.map(|attribute| attribute.values[0]).unwrap_or_default();
        Packed::new(Named { values: value.truncate().into(), alpha: value.w, is_given: found.is_some().into() })
    }

    #[inline(always)]
    fn islands<S: Simd>(&self, _: S, block: usize) -> Island<Float<S>> {
        let triangles = &self.triangles[block];
        let (first_mesh, first) = triangles[0];
        if !triangles.iter().all(|&(mesh, _)| std::ptr::eq(mesh, first_mesh)) {
            let islands = triangles.map(|(mesh, triangle)| Packed::new(Island::of(mesh, triangle)));
            return Packed::gather(|lane| &islands[lane]);
        }
        let island = Packed::new(Island::of(first_mesh, first)).splat();
        Island { random: Float::from_fn(|lane| triangles[lane].1.island), ..island }
    }

    #[inline(always)]
    fn spans<S: Simd>(&self, _: S, block: usize, at: impl Fn(&Mesh, Corner) -> Vec3) -> Span<Float<S>> {
        let mut rows = [[Row::ZERO; 3]; 3];
        for (lane, (mesh, triangle)) in self.triangles[block].iter().enumerate() {
            for (rows, corner) in rows.iter_mut().zip(triangle.corners) {
                let value = at(mesh, corner);
                (0..3).for_each(|axis| rows[axis].0[lane] = value[axis]);
            }
        }
        let [a, b, c] = &rows;
        Span::between([Triple::from_rows(a), Triple::from_rows(b), Triple::from_rows(c)])
    }
}
