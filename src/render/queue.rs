//! Queues of rays. Each ray is two cache lines: its segment, which materials read, and its state.

use super::state::{PathState, ShadowState};
use crate::light::Receiver;
use crate::shading::PathSegment;
use crate::simd::{Float, LANES, Mask, Packed, Record, Simd};

pub type PathQueue = Queue<PathState>;
pub type ShadowQueue = Queue<ShadowState>;

pub struct Queue<State> {
    pub segments: Vec<Packed<PathSegment>>,
    pub states: Vec<Packed<State>>,
}

/// Sixteen rays of a queue, side by side.
pub struct Packet<S: Simd, State: Record> {
    pub segment: PathSegment<Float<S>>,
    pub state: State::Over<Float<S>>,
    /// The lanes that hold a ray.
    pub active: Mask<S>,
}

pub type PathPacket<S> = Packet<S, PathState>;
pub type ShadowPacket<S> = Packet<S, ShadowState>;

impl<S: Simd> PathPacket<S> {
    /// The surface at the paths' last bounce.
    #[inline(always)]
    pub fn last_receiver(&self) -> Receiver<S> {
        Receiver { position: self.segment.ray.origin, normal: self.state.receiver_normal }
    }
}

/// A run of a shadow queue's rays.
#[derive(Clone, Copy)]
pub struct ShadowRays<'a> {
    pub segments: &'a [Packed<PathSegment>],
    pub states: &'a [Packed<ShadowState>],
}

impl<State: Record> Queue<State> {
    pub fn new() -> Self {
        Self { segments: Vec::new(), states: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.segments.len()
    }

    pub fn is_empty(&self) -> bool {
        self.segments.is_empty()
    }

    pub fn clear(&mut self) {
        self.segments.clear();
        self.states.clear();
    }

    /// Gathers the rays with these `indices`, of which there are between one and sixteen.
    #[inline(always)]
    pub fn packet<S: Simd>(&self, _: S, indices: &[u32]) -> Packet<S, State> {
        let padded: [_; LANES] =
            indices.try_into().unwrap_or_else(|_| std::array::from_fn(|lane| indices[lane % indices.len()]));
        Packet {
            segment: Packed::gather::<S>(|lane| &self.segments[padded[lane] as usize]),
            state: Packed::gather::<S>(|lane| &self.states[padded[lane] as usize]),
            active: Mask::first(indices.len()),
        }
    }

    /// Adds the active rays.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, Packet { segment, state, active }: Packet<S, State>) {
        Packed::for_each_lane(segment, active, |_, segment| self.segments.push(segment));
        Packed::for_each_lane(state, active, |_, state| self.states.push(state));
    }
}

impl ShadowQueue {
    pub fn chunks(&self, size: usize) -> impl Iterator<Item = ShadowRays<'_>> {
        let chunks = self.segments.chunks(size).zip(self.states.chunks(size));
        chunks.map(|(segments, states)| ShadowRays { segments, states })
    }
}
