//! Where on a cut-out's triangles the material need not be asked: opacity micromaps (Gruen, Benthin and Woop 2020).
//!
//! Each triangle is cut into cells by the weights of its corners. A cell is marked only if interval arithmetic proves
//! it wholly clear or wholly solid, so the picture is the same with the maps as without.

use std::hash::{DefaultHasher, Hash, Hasher};

use glam::{Vec2, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::compile::Material;
use crate::geometry::bvh::{Trim, WHOLE};
use crate::geometry::{Geometry, Primitive, SurfacePoint};
use crate::shading::Region;
use crate::vm::{Interval, IntervalEvaluator, Program};

/// The cells along a triangle's side.
const SIDE: usize = 16;

/// The most work that goes into a scene's maps, in triangles times the instructions of their programs.
const BUDGET: usize = 1 << 21;

/// How many of a mesh's triangles are tried first. The mesh gets micromaps if these settle half of their cells.
const TRIALS: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Cover {
    Unknown,
    Clear,
    Solid,
}

/// One triangle's micromap: two bits for each cell, and a row of cells to a word.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Micromap([u32; SIDE]);

#[derive(Default)]
pub struct Micromaps {
    maps: Vec<Micromap>,
    /// For each map, the part that is not clear.
    trims: Vec<Option<Trim>>,
    /// The index of each triangle's map, object after object. Triangles that look alike to their program share one.
    of_triangles: Vec<u32>,
    /// For each object that has micromaps, where its triangles start in that list.
    firsts: Vec<Option<u32>>,
    /// The work that has gone into the maps.
    spent: usize,
}

impl Micromaps {
    /// Adds the maps of the objects that have been placed since the last call.
    pub fn extend(&mut self, geometry: &Geometry, materials: &[Material]) {
        // Objects with the same mesh and materials share their maps, which then hold for any placement.
        let opacity = |material: u32| materials[material as usize].opacity.as_ref();
        let mut groups = Vec::<Vec<u32>>::new();
        let mut known = FxHashMap::default();
        for (index, object) in (0..).zip(&geometry.objects).skip(self.firsts.len()) {
            if geometry.materials(index).iter().any(|&material| opacity(material).is_some()) {
                let group = *known.entry((object.mesh, geometry.materials(index))).or_insert(groups.len());
                groups.resize_with(groups.len().max(group + 1), Vec::new);
                groups[group].push(index);
            }
        }

        self.firsts.resize(geometry.objects.len(), None);
        for objects in groups {
            let group = Group { geometry, materials, object: objects[0], is_placed: objects.len() == 1 };
            let first = self.add(&group);
            objects.iter().for_each(|&object| self.firsts[object as usize] = first);
        }
    }

    /// Adds the maps of a group's triangles, if they are worth their work. Gives where they start in `of_triangles`.
    fn add(&mut self, group: &Group) -> Option<u32> {
        // Find the triangles that differ in what their programs read.
        let affordable = BUDGET.saturating_sub(self.spent) / group.longest_program();
        let mut distinct = Vec::new();
        let mut known = FxHashMap::default();
        let mut of_triangles = Vec::new();
        for triangle in 0..group.geometry.mesh(group.object).triangles.len() as u32 {
            let index = *known.entry(group.fingerprint(triangle)).or_insert(distinct.len());
            distinct.extend((index == distinct.len()).then_some(triangle));
            of_triangles.push((self.maps.len() + index) as u32);
            if distinct.len() + TRIALS > affordable {
                return None;
            }
        }

        // Of many, try a few first.
        if distinct.len() > TRIALS * TRIALS {
            self.spent += TRIALS * group.longest_program();
            let mut evaluator = IntervalEvaluator::default();
            let tried = (0..TRIALS).map(|k| group.map(&mut evaluator, distinct[k * distinct.len() / TRIALS]));
            if tried.map(|map| map.settled() as usize).sum::<usize>() <= TRIALS * SIDE * SIDE / 4 {
                return None;
            }
        }

        self.spent += distinct.len() * group.longest_program();
        let map = |evaluator: &mut IntervalEvaluator, triangle| group.map(evaluator, triangle);
        self.maps.par_extend(distinct.into_par_iter().map_init(IntervalEvaluator::default, map));
        self.trims.extend(self.maps[self.trims.len()..].iter().map(Micromap::trim));
        let first = self.of_triangles.len() as u32;
        self.of_triangles.extend(of_triangles);
        Some(first)
    }

    /// The index of a triangle's map, if it has one.
    #[inline(always)]
    fn index(&self, primitive: Primitive) -> Option<usize> {
        let first = (*self.firsts.get(primitive.object.get() as usize)?)?;
        Some(self.of_triangles[(first + primitive.triangle.get()) as usize] as usize)
    }

    /// The part of a triangle that is not proven clear, if it has any.
    pub fn trim(&self, primitive: Primitive) -> Option<Trim> {
        self.index(primitive).map_or(Some(WHOLE), |index| self.trims[index])
    }

    #[inline(always)]
    pub fn cover(&self, SurfacePoint { primitive, u, v }: SurfacePoint) -> Cover {
        let Some(index) = self.index(primitive) else { return Cover::Unknown };
        let [column, row] = [u, v].map(|weight| ((weight * SIDE as f32) as usize).min(SIDE - 1));
        let bits = self.maps[index].0[row] >> (2 * column);
        [Cover::Unknown, Cover::Clear, Cover::Solid, Cover::Unknown][bits as usize % 4]
    }
}

/// Objects that have the same mesh and materials, and so the same maps.
struct Group<'a> {
    geometry: &'a Geometry,
    materials: &'a [Material],
    /// The first of the objects, and whether it is the only one.
    object: u32,
    is_placed: bool,
}

impl Group<'_> {
    fn longest_program(&self) -> usize {
        let materials = self.geometry.materials(self.object).iter();
        let programs = materials.filter_map(|&material| self.materials[material as usize].opacity.as_ref());
        programs.map(Program::len).fold(1, usize::max)
    }

    /// A hash of a triangle's material, and of all that its opacity reads of the triangle.
    fn fingerprint(&self, triangle: u32) -> u64 {
        let primitive = Primitive::new(self.object, triangle);
        let material = self.geometry.material(primitive);
        let region = Region::new(self.geometry, primitive, self.is_placed);
        let inputs = self.materials[material as usize].opacity.iter().flat_map(Program::inputs);
        let mut hasher = DefaultHasher::new();
        material.hash(&mut hasher);
        inputs.filter_map(|input| region.row(input)).for_each(|row| row.0.map(f32::to_bits).hash(&mut hasher));
        hasher.finish()
    }

    fn map(&self, evaluator: &mut IntervalEvaluator, triangle: u32) -> Micromap {
        let primitive = Primitive::new(self.object, triangle);
        let region = Region::new(self.geometry, primitive, self.is_placed);
        let mut map = Micromap::default();
        if let Some(program) = &self.materials[self.geometry.material(primitive) as usize].opacity {
            map.fill([0, 0], SIDE, &mut |weights| cover(evaluator, program, &region, weights));
        }
        map
    }
}

impl Micromap {
    /// Marks the square of cells from `corner` on, or if nothing can be said of the whole, its quarters.
    fn fill(&mut self, corner: [usize; 2], size: usize, cover: &mut impl FnMut([Interval; 2]) -> Cover) {
        // A hundredth of a cell on each side leaves room for all rounding.
        const MARGIN: f32 = 0.01;

        let [left, top] = corner;
        if left + top >= SIDE {
            return;
        }
        let weights = |first: usize| Interval {
            low: (first as f32 - MARGIN) / SIDE as f32,
            high: ((first + size) as f32 + MARGIN) / SIDE as f32,
        };
        match cover(corner.map(weights)) {
            Cover::Unknown if size > 1 => {
                let half = size / 2;
                for [x, y] in [[0, 0], [half, 0], [0, half], [half, half]] {
                    self.fill([left + x, top + y], half, cover);
                }
            }
            found => {
                let bits = (left..left + size).map(|column| (found as u32) << (2 * column)).sum::<u32>();
                self.0[top..top + size].iter_mut().for_each(|row| *row |= bits);
            }
        }
    }

    /// The part of the triangle that is not clear, if it has any.
    fn trim(&self) -> Option<Trim> {
        let Self(rows) = self;
        let cells = (0..SIDE).flat_map(|row| (0..SIDE - row).map(move |column| Vec2::new(column as f32, row as f32)));
        let open = cells.filter(|cell| (rows[cell.y as usize] >> (2 * cell.x as usize)) % 4 != Cover::Clear as u32);

        // The second and third corners' weights rise by one step across a cell, and the first one's falls by two.
        let weights = open.map(|cell| Vec3::new(SIDE as f32 - 2.0 - cell.x - cell.y, cell.x, cell.y));
        let least = weights.clone().reduce(Vec3::min)? / SIDE as f32;
        let most = (weights.reduce(Vec3::max)? + Vec3::new(2.0, 1.0, 1.0)) / SIDE as f32;
        Some([0, 1, 2].map(|corner| [least[corner].max(0.0), most[corner].min(1.0)]))
    }

    fn settled(&self) -> u32 {
        self.0.iter().map(|row| row.count_ones()).sum()
    }
}

/// Classifies a part of a triangle by what an opacity `program` gives all over it.
fn cover(evaluator: &mut IntervalEvaluator, program: &Program, region: &Region, weights: [Interval; 2]) -> Cover {
    let outputs = evaluator.run(program, |input, numbers| region.load(weights, input, numbers));
    let is = |values: [f32; 4]| outputs == values.map(Interval::from);
    if is([1.0, 1.0, 1.0, 0.0]) {
        Cover::Clear
    } else if is([0.0, 0.0, 0.0, 1.0]) {
        Cover::Solid
    } else {
        Cover::Unknown
    }
}
