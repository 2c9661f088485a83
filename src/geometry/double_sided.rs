//! Faces that stand back to back, as exporters write a surface with a material on each side.
//!
//! Only the front of each pair is traced. A hit from behind is then handed to the back face, whose corners are the same
//! with the last two swapped.

use std::hash::BuildHasher;

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::mesh::{Corner, Mesh, Side, Triangle};

/// For each face that a later one stands back to back with, that later one. `face` gives the indices of a face's
/// corners.
pub fn find_back_faces<'a>(
    positions: &[Vec3],
    faces: usize,
    face: impl Fn(usize) -> &'a [u32] + Sync,
) -> FxHashMap<usize, usize> {
    // Sort the faces by a hash of their points that ignores the order, so that the two of a pair come together.
    let hash = |&index: &u32| FxBuildHasher.hash_one(bits(positions[index as usize]));
    let mixed = |hash: u64| hash.wrapping_mul(hash | 1) >> 32;
    let key = |index: usize| face(index).iter().map(hash).map(mixed).sum::<u64>() << 32 | index as u64;
    let mut keys: Vec<u64> = (0..faces).into_par_iter().map(key).collect();
    keys.par_sort_unstable();

    // Among equal hashes, a face pairs with a waiting one whose points run the other way.
    let mut back_faces = FxHashMap::default();
    for alike in keys.chunk_by(|a, b| a >> 32 == b >> 32).filter(|alike| alike.len() > 1) {
        let mut waiting = FxHashMap::default();
        for index in alike.iter().map(|&key| key as u32 as usize) {
            let points = face(index).iter().map(|&position| bits(positions[position as usize]));
            match waiting.remove(&from_least(points.clone().rev().collect())) {
                Some(front) => drop(back_faces.insert(front, index)),
                None => drop(waiting.entry(from_least(points.collect())).or_insert(index)),
            }
        }
    }
    back_faces
}

/// A point's bits, which are equal for equal points: negative zero becomes zero.
fn bits(point: Vec3) -> [u32; 3] {
    (point + 0.0).to_array().map(f32::to_bits)
}

/// Rotates a ring of points to start at its least, so that rings can be compared.
fn from_least(mut ring: Vec<[u32; 3]>) -> Vec<[u32; 3]> {
    let least = (0..ring.len()).min_by_key(|&index| ring[index]).unwrap_or_default();
    ring.rotate_left(least);
    ring
}

impl Mesh {
    /// Makes the triangles from `first` on the fronts of a face with these `corners`, and gives their backs.
    pub fn make_backs(&mut self, first: usize, corners: &[Corner], slot: u16) -> Vec<Triangle> {
        let point = |corner: Corner| bits(self.positions[corner.position as usize]);
        let by_point: FxHashMap<_, _> = corners.iter().map(|&corner| (point(corner), corner)).collect();
        let behind = |front: Corner| Corner { position: front.position, ..by_point[&point(front)] };

        let back_of = |front: &mut Triangle| {
            front.side = Side::Front;
            Triangle { corners: front.corners.map(behind), slot, side: Side::Back, ..*front }.mirrored_if_back()
        };
        self.triangles[first..].iter_mut().map(back_of).collect()
    }

    /// Pairs each front triangle with its back. The backs have to be in the order of their fronts.
    pub fn link_backs(&mut self) {
        let of_side = |side| (0..).zip(&self.triangles).filter(move |(_, triangle)| triangle.side == side);
        let pairs = of_side(Side::Front).zip(of_side(Side::Back));
        self.back_faces = pairs.map(|((front, _), (back, _))| (front, back)).collect();
    }
}

impl Triangle {
    /// Reverses a back triangle's winding: to that of its front, or back again.
    pub fn mirrored_if_back(mut self) -> Self {
        if self.side == Side::Back {
            self.corners.swap(1, 2);
        }
        self
    }
}
