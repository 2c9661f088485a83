use glam::{Affine3A, Vec3};

use super::plant::Plant;
use super::*;
use crate::geometry::bvh::Bvh;
use crate::geometry::{Geometry, Mesh, Pose, SurfacePoint, shapes};

const HABIT: Habit = Habit {
    leaf_size: 0.12,
    length: 4.0,
    branching: 1.0,
    gravity: 1.0,
    adhesion: 1.0,
    leaf_density: 1.0,
    climb: 1.0,
    trailing: 1.0,
    patchiness: 0.0,
    clearing: 0.0,
    shingle: 0.0,
    fold: 0.0,
    wood: Wood { thickness: 1.0, gnarl: 0.0, rootlets: 0.0 },
    is_smooth: false,
    light: Vec3::Z,
    seed: 1,
};

fn grown_where(mesh: Mesh, scale: f32, habit: Habit, mut density: impl FnMut(&Geometry, SurfacePoint) -> f32) -> Plant {
    let geometry = Geometry::of_one(mesh, Pose { transform: Affine3A::from_scale(Vec3::splat(scale)), random: 0.0 });
    let habit = Habit { leaf_size: habit.leaf_size * scale.abs(), length: habit.length * scale.abs(), ..habit };
    let bvh = Bvh::new(&geometry);
    let mut density = |point| density(&geometry, point);
    grow(&habit, &Roots::Count(4, Rooting::Foot), &mut Support::new(&geometry, &bvh, 0, 1, &mut density)).unwrap()
}

fn grown(mesh: Mesh, habit: Habit) -> Plant {
    grown_where(mesh, 1.0, habit, |_, _| 1.0)
}

#[test]
fn it_climbs_from_the_foot_and_stays_outside_at_any_size_and_winding() {
    for scale in [1.0, -1.0, 1e-6, 1e7] {
        for (mesh, is_round) in [(shapes::sphere(), true), (shapes::cube(), false)] {
            let distance = |point: Vec3| if is_round { point.length() } else { point.abs().max_element() };
            let plant = grown_where(mesh, scale, HABIT, |_, _| 1.0);
            let heights = || plant.nodes.iter().map(|node| node.position.z / scale.abs());
            assert!(plant.leaves.len() > 300 && heights().take(4).all(|z| z < -0.6) && heights().any(|z| z > 1.0));

            let meshes = plant.meshes(&Habit { leaf_size: HABIT.leaf_size * scale.abs(), ..HABIT }, 1);
            let nearest = meshes.iter().flat_map(|mesh| &mesh.positions).map(|point| distance(point / scale));
            assert!(nearest.fold(f32::MAX, f32::min) > 0.998, "at {scale}");
        }
    }
}

#[test]
fn no_stem_passes_through_an_open_sheet() {
    let mut wall = shapes::plane();
    wall.stand_up();
    let plant = grown(wall, HABIT);
    assert!(plant.leaves.len() > 100);
    for node in &plant.nodes {
        let from = plant.nodes[node.parent.unwrap_or_default() as usize].position;
        let crossing = from.lerp(node.position, from.y / (from.y - node.position.y));
        assert!(node.parent.is_none() || from.y * node.position.y > 0.0 || crossing.abs().max_element() > 1.0);
    }
}

#[test]
fn a_longer_growth_extends_a_shorter_one() {
    let short = grown(shapes::sphere(), Habit { length: 1.5, ..HABIT });
    let long = grown(shapes::sphere(), HABIT);
    assert!(long.nodes.len() > short.nodes.len() * 2 && long.nodes.starts_with(&short.nodes));
    assert!(long.leaves.starts_with(&short.leaves));
    assert_ne!(grown(shapes::sphere(), Habit { seed: 2, ..HABIT }).nodes[..9], long.nodes[..9]);
}

#[test]
fn leaves_keep_apart_and_turn_to_the_light() {
    let light = Vec3::X;
    let leaves = grown(shapes::sphere(), Habit { light, ..HABIT }).leaves;
    for (index, leaf) in leaves.iter().enumerate() {
        let gap = |other: &plant::Leaf| other.at(0.5, 0.5).distance(leaf.at(0.5, 0.5));
        assert!(leaves[..index].iter().all(|other| gap(other) > 0.45 * HABIT.leaf_size));
    }
    let facing: Vec3 = leaves.iter().map(|leaf| leaf.axes[2].normalize()).sum();
    assert!(facing.dot(light) > 0.25 * leaves.len() as f32);
}

#[test]
fn some_shoots_hang_and_all_keep_off_barren_ground() {
    let is_east = |geometry: &Geometry, point: SurfacePoint| {
        f32::from(geometry.triangles(0).nth(point.primitive.triangle.get() as usize).unwrap()[0].x > 0.0)
    };
    let plant = grown_where(shapes::sphere(), 1.0, HABIT, is_east);
    let is_clinging = |node: &&plant::Node| node.position.length() < 1.0 + 0.5 * HABIT.leaf_size;
    assert!(plant.nodes.iter().filter(is_clinging).all(|node| node.position.x > -HABIT.leaf_size));
    assert!(plant.nodes.iter().any(|node| node.position.length() > 1.0 + 2.0 * HABIT.leaf_size));
}
