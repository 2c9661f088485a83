//! A material before it is compiled.

use super::graph::Graph;
use crate::schema::{Link, choice};

choice! {
    #[derive(Default)]
    pub enum DisplacementMethod {
        #[default]
        Bump = "bump",
        Displacement = "displacement",
        Both = "both",
    }
}

#[derive(Clone, Default)]
pub struct MaterialDescription {
    pub name: String,
    pub graph: Graph,
    /// The link to the surface's shader. Without one, the material is black.
    pub surface: Option<Link>,
    pub displacement: Option<Link>,
    pub displacement_method: DisplacementMethod,
}

impl MaterialDescription {
    /// The links into the material's own inputs.
    pub fn roots(&self) -> impl Iterator<Item = Link> {
        self.surface.into_iter().chain(self.displacement)
    }

    /// The words by which messages name the material.
    pub fn subject(&self) -> String {
        format!("material `{}`", self.name)
    }
}
