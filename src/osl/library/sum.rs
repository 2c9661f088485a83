//! A shader's closure: a sum of terms, whose weights are known only once it reaches an output.
//!
//! As in Cycles, each term is set up by itself. A negative weight counts as none, and takes nothing from the others.

use std::rc::Rc;

use crate::limits;
use crate::osl::source::{Diagnostic, Outcome};
use crate::shading::{Closure, ShadingPoint, Vector, as_weight};
use crate::simd::Real;
use crate::vm::{Condition, Value};

/// The most terms in a closure.
const MOST_TERMS: usize = 256;

/// A closure as one of the library's functions makes it, at unit weight.
pub enum Leaf {
    Fixed {
        closure: Closure,
        /// The share of the light that the closure takes from what is layered below it.
        albedo: Vector,
    },
    /// OSL's `oren_nayar`, whose weight is also the colour that light takes on between its facets.
    OrenNayar { normal: Vector, roughness: Value },
}

#[derive(Clone)]
struct Term {
    leaf: Rc<Leaf>,
    weight: Vector,
}

#[derive(Clone, Default)]
pub struct ScriptClosure {
    terms: Vec<Term>,
    /// The error to report if the closure is used, about a part of it that ivyray has no lobe for.
    lack: Option<Box<Diagnostic>>,
}

impl From<Leaf> for ScriptClosure {
    fn from(leaf: Leaf) -> Self {
        Self { terms: vec![Term { leaf: leaf.into(), weight: Vector::splat(1.0) }], lack: None }
    }
}

impl From<Closure> for ScriptClosure {
    fn from(closure: Closure) -> Self {
        Leaf::Fixed { closure, albedo: Vector::splat(1.0) }.into()
    }
}

impl ScriptClosure {
    pub fn lacking(lack: Box<Diagnostic>) -> Self {
        Self { terms: Vec::new(), lack: Some(lack) }
    }

    pub fn weighted(mut self, weight: Vector) -> Self {
        if weight == Vector::splat(0.0) {
            return Self::default();
        }
        self.terms.iter_mut().for_each(|term| term.weight = term.weight * weight);
        self
    }

    pub fn plus(mut self, other: &Self) -> Self {
        // One more than the limit is enough for the closure to be refused.
        self.terms.extend_from_slice(&other.terms);
        self.terms.truncate(MOST_TERMS + 1);
        Self { lack: self.lack.or(other.lack.clone()), ..self }
    }

    /// `yes` where `condition` holds, and else `no`. The terms that both start with stay single.
    pub fn select(condition: Condition, yes: &Self, no: &Self) -> Self {
        let pairs = yes.terms.iter().zip(&no.terms).take_while(|(yes, no)| Rc::ptr_eq(&yes.leaf, &no.leaf));
        let terms: Vec<_> =
            pairs.map(|(yes, no)| Term { weight: yes.weight.if_else(condition, no.weight), ..yes.clone() }).collect();
        let rest = |side: &Self, holds: Condition| {
            let own = side.terms[terms.len()..]
                .iter()
                .map(|term| Term { weight: term.weight.only_if(holds), ..term.clone() });
            Self { terms: own.collect(), lack: side.lack.clone() }
        };
        let rests = rest(no, !condition).plus(&rest(yes, condition));
        Self { terms, lack: None }.plus(&rests)
    }

    /// This closure over a `base`, which gets the light that it does not take.
    pub fn layered(self, base: Self) -> Self {
        let taken = |term: &Term| match &*term.leaf {
            Leaf::Fixed { albedo, .. } => *albedo * as_weight(term.weight),
            Leaf::OrenNayar { .. } => as_weight(term.weight),
        };
        let albedo = self.terms.iter().fold(Vector::splat(0.0), |sum, term| sum + taken(term));
        self.plus(&base.weighted(Vector::splat(albedo.largest().one_minus().saturate())))
    }

    /// The closure as a link carries it.
    pub fn finish(self, point: &ShadingPoint) -> Outcome<Closure> {
        if let Some(lack) = self.lack {
            return Err(lack);
        }
        if self.terms.len() > MOST_TERMS {
            let start = crate::osl::source::Span { file: 1, at: 0 };
            return start.fail(format!("a closure sums more than the limit of {MOST_TERMS} terms"));
        }
        let mut sum = Closure::NONE;
        for Term { leaf, weight } in self.terms {
            let color = as_weight(weight);
            sum = sum.plus(match &*leaf {
                // Light may be negative.
                Leaf::Fixed { closure, .. } => Closure {
                    emission: closure.emission * weight,
                    solid: closure.tinted(weight).solid,
                    ..closure.tinted(color)
                },
                &Leaf::OrenNayar { normal, roughness } => {
                    Closure::diffuse(point, Vector::splat(1.0), color, normal, roughness).tinted(color)
                }
            });

            // One more than the limit is enough for the material to be refused.
            sum.lobes.truncate(limits::LOBES + 1);
        }
        Ok(sum)
    }
}
