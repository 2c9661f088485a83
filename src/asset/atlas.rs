//! Bakes a plant's leaves into an atlas.
//!
//! Leaves of one outline and a like colour share a tile, which is baked on one of them as it stands in the scene. Each
//! leaf's tint makes up for the rest of the difference.

use glam::{Mat2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::part::{Map, Paint};
use super::texel::Texel;
use crate::color::LUMINANCE;
use crate::error::Result;
use crate::geometry::{Geometry, Mesh, SurfacePoint, Triangle};
use crate::ivy::GrownLeaf;
use crate::material::Appearance;
use crate::sampling::fibonacci_lattice;
use crate::scene::{GrownIvy, Scene};
use crate::vm::Program;

/// The tiles of each outline, if there are several outlines. A plant of one outline has one tile, and keeps its UVs.
const SHADES: usize = 5;
/// The points that are averaged for a leaf's colour, and for a texel.
const LEAF_SAMPLES: u32 = 21;
const TEXEL_SAMPLES: u32 = 3;

pub struct Atlas {
    pub paint: Paint,
    /// The tiles along each side.
    columns: usize,
    /// For each leaf, its tile and its tint.
    tiles: Vec<usize>,
    pub tints: Vec<Vec4>,
    /// For each outline, the UVs of its texels that are not clear.
    pub masks: Vec<Vec<Vec2>>,
}

impl Atlas {
    /// Bakes an atlas of about `side` texels a side. With `has_tints`, its tiles are as bright as their brightest leaves.
    pub fn bake(scene: &Scene, ivy: &GrownIvy, leaves: &[GrownLeaf], side: usize, has_tints: bool) -> Result<Self> {
        let materials = scene.geometry.materials(ivy.objects[1]).iter();
        let programs =
            materials.map(|&index| scene.materials[index as usize].compile_appearance()).collect::<Result<Vec<_>>>()?;
        let card = |leaf: usize| Card::new(&scene.geometry, ivy, leaf, &programs[leaves[leaf].outline]);
        let means: Vec<_> = (0..leaves.len()).into_par_iter().map(|leaf| card(leaf).mean()).collect();
        let groups = group_alike(leaves, &means, programs.len());

        let columns = (groups.len() as f32).sqrt().ceil().max(1.0) as usize;
        let tile_side = (side / columns).max(1);
        let mut sheet = vec![Finished::default(); (columns * tile_side).pow(2)];
        let mut tiles = vec![0; leaves.len()];
        let mut tints = vec![Vec4::ONE; leaves.len()];
        let mut masks = vec![Vec::new(); programs.len()];
        for (tile, group) in groups.iter().enumerate() {
            // Bake the group's middle leaf, and scale its colour to what the whole group needs.
            let model = group[group.len() / 2];
            let texels = card(model).bake(tile_side);
            let own = means[model].color() + 1e-4;
            let members = || group.iter().map(|&leaf| means[leaf]);
            let wanted = if has_tints {
                members().map(Texel::color).fold(own, Vec3::max)
            } else {
                members().sum::<Texel>().color()
            };
            let brightest = texels.iter().map(|texel| texel.color()).fold(Vec3::splat(1e-4), Vec3::max);
            let gain = (wanted / own).min(brightest.recip());
            for &leaf in group {
                tiles[leaf] = tile;
                tints[leaf] = means[leaf].tint_of(own * gain);
            }

            // What is clear gets the leaf's mean, so that a filtered edge has no dark fringe.
            let whole: Texel = texels.iter().copied().sum();
            for (index, &texel) in texels.iter().enumerate() {
                let [x, y] = [index % tile_side, index / tile_side];
                let at = (tile / columns * tile_side + y) * columns * tile_side + tile % columns * tile_side + x;
                sheet[at] = Finished::new(if texel.is_clear() { whole } else { texel }, texel.alpha(), gain);
                let uv = Vec2::new(x as f32 + 0.5, (tile_side - y) as f32 - 0.5) / tile_side as f32;
                masks[leaves[model].outline].extend((!texel.is_clear()).then_some(uv));
            }
        }

        let map = |is_color, of: fn(&Finished) -> Vec4| {
            Some(Map { side: columns * tile_side, texels: sheet.iter().map(of).collect(), is_color })
        };
        let all: Texel = means.into_iter().sum();
        let paint = Paint {
            color: map(true, |texel| texel.color),
            normal: map(false, |texel| (texel.normal.normalize_or(Vec3::Z) * 0.5 + 0.5).extend(1.0)),
            roughness_map: map(false, |texel| Vec3::splat(texel.roughness).extend(1.0)),
            roughness: all.roughness(),
            specular: all.specular(),
            is_cut_out: true,
        };
        Ok(Self { paint, columns, tiles, tints, masks })
    }

    /// The place in the atlas of a point on a leaf's card.
    pub fn uv(&self, leaf: usize, on_card: Vec2) -> Vec2 {
        let tile = self.tiles[leaf];
        let corner = Vec2::new((tile % self.columns) as f32, (self.columns - 1 - tile / self.columns) as f32);
        (corner + on_card) / self.columns as f32
    }
}

/// A texel of the atlas.
#[derive(Clone, Copy, Default)]
struct Finished {
    color: Vec4,
    normal: Vec3,
    roughness: f32,
}

impl Finished {
    fn new(texel: Texel, alpha: f32, gain: Vec3) -> Self {
        Self {
            color: (texel.color() * gain).min(Vec3::ONE).extend(alpha),
            normal: texel.normal,
            roughness: texel.roughness(),
        }
    }
}

/// Sorts the leaves into groups, each of one outline and in the order of their brightness.
fn group_alike(leaves: &[GrownLeaf], means: &[Texel], outlines: usize) -> Vec<Vec<usize>> {
    let shades = if outlines > 1 { SHADES } else { 1 };
    let mut groups = Vec::new();
    for outline in 0..outlines {
        let mut own: Vec<_> = (0..leaves.len()).filter(|&leaf| leaves[leaf].outline == outline).collect();
        let brightness = |leaf: usize| means[leaf].color().dot(LUMINANCE);
        own.sort_by(|&a, &b| brightness(a).total_cmp(&brightness(b)));
        groups.extend(own.chunks(own.len().div_ceil(shades).max(1)).map(Vec::from));
    }
    groups
}

/// One leaf's card in the scene.
struct Card<'a> {
    geometry: &'a Geometry,
    programs: &'a Appearance<Program>,
    object: u32,
    mesh: &'a Mesh,
    /// The index of its first triangle, and for each triangle its first UV and the map from UVs to its weights.
    first: usize,
    charts: Vec<(Vec2, Mat2)>,
    leaf_size: f32,
}

impl<'a> Card<'a> {
    fn new(geometry: &'a Geometry, ivy: &GrownIvy, leaf: usize, programs: &'a Appearance<Program>) -> Self {
        let object = ivy.objects[1];
        let mesh = geometry.mesh(object);
        let count = mesh.triangles.len() / ivy.plant.leaves.len();
        let chart = |triangle: &Triangle| {
            let [a, b, c] = triangle.corners.map(|corner| mesh.uvs[corner.uv as usize]);
            (a, Mat2::from_cols(b - a, c - a).inverse())
        };
        let charts = mesh.triangles[leaf * count..][..count].iter().map(chart).collect();
        Self { geometry, programs, object, mesh, first: leaf * count, charts, leaf_size: ivy.habit.leaf_size }
    }

    fn point(&self, uv: Vec2) -> SurfacePoint {
        let all = self.charts.iter().map(|&(first, to_weights)| to_weights * (uv - first)).enumerate();
        let mut within = all.filter(|(_, weights)| weights.min_element() > -1e-4 && weights.element_sum() < 1.0001);
        let (index, weights) = within.next().unwrap_or_default();
        SurfacePoint::new(self.object, (self.first + index) as u32, weights.into())
    }

    fn mean(&self) -> Texel {
        let points: Vec<_> =
            (0..LEAF_SAMPLES).map(|index| self.point(fibonacci_lattice(index, LEAF_SAMPLES))).collect();
        Texel::evaluate(self.geometry, self.programs, &points, self.leaf_size / 64.0).into_iter().sum()
    }

    /// The card's texels, top row first, with their normals in tangent space.
    fn bake(&self, side: usize) -> Vec<Texel> {
        let row = |y: usize| {
            let uv = |at: u32| {
                let cell = Vec2::new((at / TEXEL_SAMPLES) as f32, (side - 1 - y) as f32);
                (cell + fibonacci_lattice(at % TEXEL_SAMPLES, TEXEL_SAMPLES)) / side as f32
            };
            let points: Vec<_> = (0..side as u32 * TEXEL_SAMPLES).map(|at| self.point(uv(at))).collect();
            let mut samples = Texel::evaluate(self.geometry, self.programs, &points, self.leaf_size / side as f32);
            samples
                .iter_mut()
                .zip(points)
                .for_each(|(sample, point)| sample.normal = self.in_tangent_space(sample.normal, point));
            samples.chunks(TEXEL_SAMPLES as usize).map(|samples| samples.iter().copied().sum()).collect::<Vec<_>>()
        };
        (0..side).into_par_iter().flat_map_iter(row).collect()
    }

    fn in_tangent_space(&self, direction: Vec3, point: SurfacePoint) -> Vec3 {
        let index = point.primitive.triangle.get() as usize;
        let triangle = &self.mesh.triangles[index];
        let [a, b, c] = triangle.corners.map(|corner| self.mesh.normals[corner.normal as usize]);
        let normal = (a + (b - a) * point.u + (c - a) * point.v).normalize_or(Vec3::Z);

        let [a, b, c] = self.mesh.corners(triangle);
        let weights = self.charts[index - self.first].1.x_axis;
        let tangent = ((b - a) * weights.x + (c - a) * weights.y).reject_from_normalized(normal).normalize_or_zero();
        Vec3::new(direction.dot(tangent), direction.dot(normal.cross(tangent)), direction.dot(normal))
    }
}
