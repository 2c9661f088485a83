//! A kind of node: its sockets, and the function that records it.

use std::sync::Arc;

use super::node::Node;
use super::signal::Signal;
use crate::error::Result;
use crate::schema::{Key, ReadTable};

pub struct NodeType {
    pub name: &'static str,
    pub help: &'static str,
    pub inputs: Arc<[Key]>,
    pub outputs: Vec<Key>,
    pub slope: Option<SlopeInputs>,
    record: Box<RecordNode>,
}

type RecordNode = dyn Fn(&Node) -> Result<Vec<Signal>> + Send + Sync;

/// Asks for an input to be recorded beside the shading point too.
#[derive(Clone, Copy)]
pub struct SlopeInputs {
    /// The input that is a [`Slope`](super::Slope).
    pub height: &'static str,
    /// The input that says how many pixels away the two other points lie.
    pub width: &'static str,
}

/// The result of a node's function: a signal for each of its `N` outputs, or perhaps an error.
pub trait Signals<const N: usize>: 'static {
    fn into_result(self) -> Result<[Signal; N]>;
}

impl<const N: usize> Signals<N> for [Signal; N] {
    fn into_result(self) -> Result<[Signal; N]> {
        Ok(self)
    }
}

impl<const N: usize> Signals<N> for Result<[Signal; N]> {
    fn into_result(self) -> Self {
        self
    }
}

impl NodeType {
    /// Makes a node type. The type of `record`'s second parameter declares the node's inputs.
    pub fn new<Inputs, Recorded, const N: usize>(
        name: &'static str,
        help: &'static str,
        outputs: [Key; N],
        record: fn(&Node, Inputs) -> Recorded,
    ) -> Self
    where
        Inputs: for<'a> ReadTable<Node<'a>> + 'static,
        Recorded: Signals<N>,
    {
        let record = move |node: &Node| record(node, Inputs::read(node)).into_result().map(Vec::from);
        Self::with_sockets(name, help, Inputs::keys(), outputs.into(), record)
    }

    /// Makes a node type whose sockets are not known until a scene is read.
    pub fn with_sockets(
        name: &'static str,
        help: &'static str,
        inputs: Vec<Key>,
        outputs: Vec<Key>,
        record: impl Fn(&Node) -> Result<Vec<Signal>> + Send + Sync + 'static,
    ) -> Self {
        Self { name, help, inputs: inputs.into(), outputs, slope: None, record: Box::new(record) }
    }

    pub fn with_slope(self, slope: SlopeInputs) -> Self {
        Self { slope: Some(slope), ..self }
    }

    /// Leaves the node's arithmetic on the tape, and gives a signal for each output.
    pub fn record(&self, node: &Node) -> Result<Vec<Signal>> {
        (self.record)(node)
    }
}
