//! The rounds of growth.

use super::crowd::Crowd;
use super::leaf::{SPACING, sprout};
use super::plant::{Habit, Node, Plant};
use super::roots::Roots;
use super::shoot::Shoot;
use super::support::Support;
use crate::error::{Error, Result};
use crate::geometry::area_vector;
use crate::limits;

/// The distance within which nodes crowd each other.
const ELBOW_ROOM: f32 = 1.0;

pub fn grow(habit: &Habit, roots: &Roots, support: &mut Support) -> Result<Plant> {
    check_size(habit, roots, support)?;
    let mut plant = Plant::default();
    let mut stems = Crowd::new(ELBOW_ROOM * habit.leaf_size);
    let mut blades = Crowd::new(SPACING * habit.leaf_size / habit.leaf_density.max(1.0).sqrt());

    let mut shoots = Vec::new();
    for (id, root) in (0..).zip(roots.find(habit, support)) {
        let shoot = Shoot::from_root(id, id, &root, habit, support.bounds);
        plant.nodes.push(Node {
            position: shoot.position,
            parent: None,
            shoot: id,
            room: root.room,
            normal: root.normal,
        });
        shoots.push(shoot);
    }

    let mut next_id = shoots.len() as u32;
    for _ in 0..habit.rounds() {
        // Each shoot that goes on gets a node, and there perhaps a leaf and a side shoot.
        let mut branches = Vec::new();
        shoots.retain_mut(|shoot| {
            if shoot.advance(habit, support, &stems).is_err() {
                return false;
            }
            let parent = std::mem::replace(&mut shoot.node, plant.nodes.len() as u32);
            plant.nodes.push(Node {
                position: shoot.position,
                parent: Some(parent),
                shoot: shoot.id,
                room: shoot.room,
                normal: shoot.normal,
            });
            stems.add(shoot.position);
            plant.leaves.extend(sprout(shoot, habit, support, &mut blades));
            branches.extend(shoot.branch(next_id + branches.len() as u32, habit));
            true
        });
        next_id += branches.len() as u32;
        shoots.extend(branches);
        if plant.nodes.len() > limits::IVY_NODES {
            return Err(too_large("it has grown past"));
        }
    }
    Ok(plant)
}

/// Refuses a plant that would be too large. Crowding bounds the nodes on an area, and the length bounds the area.
fn check_size(habit: &Habit, roots: &Roots, support: &Support) -> Result<()> {
    // About how many nodes cover a square whose side is one leaf.
    const NODES_EACH: f64 = 4.0;
    // The smallest leaf that is not lost in rounding, as a share of its distance from the origin.
    const FINEST: f32 = 1e-5;

    let root_count = match roots {
        Roots::Count(count, _) => *count as usize,
        Roots::At(places) => places.len(),
    };
    let host: f64 = support.geometry.triangles(support.host).map(|corners| area_vector(corners).length() / 2.0).sum();
    let covered = host.min(root_count as f64 * f64::from(habit.length).powi(2));
    if covered / f64::from(habit.leaf_size).powi(2) * NODES_EACH > limits::IVY_NODES as f64 {
        return Err(too_large("it would grow past"));
    }
    if habit.rounds() as usize > limits::IVY_NODES / 100 {
        return Err(too_large("with shoots so long, it would grow past"));
    }
    if habit.leaf_size < support.bounds.magnitude() * FINEST || habit.leaf_size > support.bounds.size().length() * 100.0
    {
        return Err(Error::new("its `leaf_size` is out of all proportion to the object"));
    }
    Ok(())
}

fn too_large(start: &str) -> Error {
    Error::new(format!("{start} the limit of {} nodes", limits::IVY_NODES)).help("raise `leaf_size`, or lower `length`")
}
