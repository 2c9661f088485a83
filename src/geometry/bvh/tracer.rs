//! Walks many rays through the trees in turns.
//!
//! One ray's steps depend on each other, and whether the next is a node or a leaf is a coin toss, so a processor that
//! follows one ray mostly waits. Here each ray in flight takes one step in each round, and steps of a kind run
//! together. Those loops have no branch to guess, and their cache misses overlap.

use glam::Affine3A;

use super::flight::{Contact, Flight};
use super::{Bvh, Child, Hit, INSTANCE, KIND_SHIFT, NODE, NOTHING, PACKET, Ray};
use crate::simd::{LANES, Row, Simd};

const FLIGHTS: usize = 64;
const INDEX: u32 = (1 << KIND_SHIFT) - 1;

/// Flights, each with the index of what it is to visit.
struct Queue {
    steps: [(u8, u32); FLIGHTS],
    length: usize,
}

impl Queue {
    const EMPTY: Self = Self { steps: [(0, 0); FLIGHTS], length: 0 };

    #[inline(always)]
    fn push(&mut self, flight: usize, index: u32) {
        self.steps[self.length % FLIGHTS] = (flight as u8, index);
        self.length += 1;
    }

    #[inline(always)]
    fn drain(&mut self) -> impl Iterator<Item = (usize, usize)> {
        let steps = &self.steps[..std::mem::take(&mut self.length)];
        steps.iter().map(|&(flight, index)| (usize::from(flight) % FLIGHTS, index as usize))
    }
}

/// One thread's means to trace rays.
pub struct Tracer<'a> {
    bvh: &'a Bvh,
    flights: Box<[Flight; FLIGHTS]>,
    contacts: Box<[Contact; FLIGHTS]>,
}

impl<'a> Tracer<'a> {
    pub fn new(bvh: &'a Bvh) -> Self {
        let contacts = Box::new([Contact { distance: Row::ZERO, u: Row::ZERO, v: Row::ZERO }; FLIGHTS]);
        Self { bvh, flights: Box::new(std::array::from_fn(|_| Flight::new())), contacts }
    }

    /// Shows `found` each ray's hits, with the ray's index. It answers with the ray's new length, or with a negative
    /// one to stop. `ORDERED` visits what is nearest first, which pays if the rays get shorter.
    #[inline(always)]
    pub fn trace<S: Simd, const ORDERED: bool>(
        &mut self,
        simd: S,
        rays: impl Iterator<Item = Ray>,
        mut found: impl FnMut(usize, Hit) -> f32,
    ) {
        let bvh = self.bvh;
        let flights = &mut *self.flights;
        let mut rays = rays.enumerate();
        let Some((&root, other_roots)) = bvh.roots.split_first() else { return };
        // By kind of child; the last holds the flights that have run out of children.
        let mut queues = [Queue::EMPTY; 4];
        let mut idle = Queue::EMPTY;
        let mut stepped = Queue::EMPTY;
        let send = |queues: &mut [Queue; 4], flight, child: Child| {
            queues[(child >> KIND_SHIFT) as usize].push(flight, child & INDEX)
        };
        (0..FLIGHTS).for_each(|flight| idle.push(flight, 0));
        loop {
            for ((flight, _), (index, ray)) in idle.drain().zip(&mut rays) {
                flights[flight].start(index, ray);
                other_roots.iter().for_each(|&root| flights[flight].push(root));
                send(&mut queues, flight, root);
            }
            for (flight, index) in queues[INSTANCE as usize].drain() {
                let instance = &bvh.instances[index];
                flights[flight].enter(instance.object, Affine3A::from_cols_array(&instance.to_local));
                flights[flight].push(instance.root);
                stepped.push(flight, 0);
            }
            for (flight, index) in queues[NODE as usize].drain() {
                flights[flight].open(simd, &bvh.nodes[index]);
                stepped.push(flight, 0);
            }

            let mut touched = [(0, 0, 0); FLIGHTS];
            let mut count = 0;
            for (flight, index) in queues[PACKET as usize].drain() {
                let lanes = flights[flight].test(simd, &bvh.packets[index], &mut self.contacts[count % FLIGHTS]).bits();
                touched[count % FLIGHTS] = (flight as u8, lanes as u16, index as u32);
                count += usize::from(lanes != 0);
                stepped.push(flight, 0);
            }
            for (&(flight, mut lanes, packet), contact) in touched[..count].iter().zip(&*self.contacts) {
                let flight = &mut flights[usize::from(flight) % FLIGHTS];
                let packet = &bvh.packets[packet as usize];
                while lanes != 0 {
                    let lane = lanes.trailing_zeros() as usize % LANES;
                    lanes &= lanes - 1;
                    let distance = contact.distance.0[lane];
                    let u = contact.u.0[lane];
                    let v = contact.v.0[lane];
                    if distance < flight.ray.far {
                        let object = packet.objects[lane] & flight.instance;
                        let triangle = packet.triangles[lane];
                        flight.ray.far = found(flight.index, Hit { distance, object, triangle, u, v });
                    }
                }
            }

            if stepped.length == 0 {
                return;
            }
            for (flight, _) in stepped.drain() {
                send(&mut queues, flight, flights[flight].pop::<S, ORDERED>(simd));
            }
            for (flight, _) in queues[(NOTHING >> KIND_SHIFT) as usize].drain() {
                if flights[flight].recover() { &mut stepped } else { &mut idle }.push(flight, 0);
            }
        }
    }
}
