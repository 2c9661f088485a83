//! A material, compiled once for each question that the renderer asks of it.

use std::sync::Arc;

use super::bulge::Bulge;
use super::closure::{BLACK, Closure};
use super::graph::{Graph, Recorder};
use super::kernel::Alarm;
use super::program::Program;
use super::site::{Site, Vector, Viewpoint};
use super::tape::{Tape, Value, columns};
use crate::bsdf::{Lobe, LobeKind};
use crate::error::Result;
use crate::schema::Link;
use crate::simd::{Columns, Real, Triple, record};

#[derive(Clone, Copy, PartialEq)]
pub enum DisplacementMethod {
    Bump,
    Displacement,
    Both,
}

pub const DISPLACEMENT_METHODS: [(&str, DisplacementMethod); 3] = [
    ("bump", DisplacementMethod::Bump),
    ("displacement", DisplacementMethod::Displacement),
    ("both", DisplacementMethod::Both),
];

/// A material as the scene file has it.
pub struct Recipe {
    pub name: String,
    pub graph: Graph,
    pub surface: Option<Link>,
    pub displacement: Option<Link>,
    pub method: DisplacementMethod,
}

pub struct Material {
    pub recipe: Recipe,
    /// Gives a [`Surface`], then a [`Lobe`] for each of `lobes`.
    pub surface: Program,
    pub lobes: Vec<LobeKind>,
    /// Gives an [`Opacity`]. Absent if no light ever passes.
    pub opacity: Option<Program>,
    /// Gives the emitted radiance. Absent if there is never any.
    pub emission: Option<Program>,
    /// A guess at that radiance, to share out light samples.
    pub glow: f32,
    /// Gives the world-space offset of a vertex. Absent unless the mesh is really displaced.
    pub displacement: Option<Program>,
    viewpoint: Viewpoint,
    alarms: Vec<Arc<Alarm>>,
}

record! {
    pub struct Surface {
        position: Triple<F>,
        normal: Triple<F>,
        true_normal: Triple<F>,
        emission: Triple<F>,
        /// How far from the surface a ray must start.
        margin: F,
        /// The width of the pixel's cone.
        footprint: F,
        bulge: Bulge<F>,
    }
}

record! {
    pub struct Opacity {
        transparency: Triple<F>,
        solid: F,
    }
}

/// What [`Recipe::record`] leaves on the tape.
struct Recording {
    surface: Surface<Value>,
    closure: Closure,
    offset: Option<Vector>,
    alarms: Vec<Arc<Alarm>>,
}

impl Recipe {
    pub fn compile(self, viewpoint: Viewpoint) -> Result<Material> {
        let (tape, recording) = Tape::record(|| self.record(viewpoint));
        let Recording { surface, closure, offset, alarms } =
            recording.map_err(|error| error.within(&self.context()))?;
        let Closure { lobes, emission, transparency, solid } = closure;
        let outputs: Vec<_> =
            columns(surface).into_iter().chain(lobes.iter().flat_map(|lobe| columns(lobe.1))).collect();
        let program = |needed: bool, outputs: Vec<Value>| needed.then(|| Program::new(&tape, &outputs));
        Ok(Material {
            surface: Program::new(&tape, &outputs),
            lobes: lobes.iter().map(|lobe| lobe.0).collect(),
            opacity: program(transparency != BLACK, columns(Opacity { transparency, solid })),
            emission: program(emission != BLACK, columns(emission)),
            glow: emission.to_array().iter().map(|channel| channel.constant().unwrap_or(1.0).abs().min(1e12)).sum(),
            displacement: offset.map(|offset| Program::new(&tape, &columns(offset))),
            recipe: self,
            viewpoint,
            alarms,
        })
    }

    pub fn context(&self) -> String {
        format!("material `{}`", self.name)
    }

    fn record(&self, viewpoint: Viewpoint) -> Result<Recording> {
        let mut recorder = Recorder::new(&self.graph, viewpoint, self.surface.into_iter().chain(self.displacement));
        let mut site = Site::new();
        let mut offset = None;
        if let Some(link) = self.displacement {
            let rest = if self.method == DisplacementMethod::Both { Site::at_rest() } else { site };
            let centre = recorder.add_site(rest);
            let lift = recorder.signal(link, centre)?.vector();
            offset = (self.method != DisplacementMethod::Bump).then_some(lift);
            if self.method != DisplacementMethod::Displacement {
                let width = Value::from(0.1);
                let [x, y] = recorder.sites_beside(centre, width).map(|site| recorder.signal(link, site));
                let rises = [x?, y?].map(|beside| (beside.vector() - lift).dot(rest.normal));
                let bumped = Site::tilt(rest.normal, rest.steps(width), rises);
                site.normal =
                    bumped.negate_if((rest.backfacing & !site.backfacing) | (site.backfacing & !rest.backfacing));
            }
        }
        let at = recorder.add_site(site);
        let signal = self.surface.map(|link| recorder.signal(link, at)).transpose()?;
        let mut closure = signal.map_or(Closure::NONE, |signal| signal.shader());
        for (_, lobe) in &mut closure.lobes {
            lobe.sample_weight = (lobe.weight.mean() * lobe.sample_weight).clamp(0.0, 1e12);
        }
        let Site { position, normal, true_normal, .. } = site;
        let margin = site.margin();
        let footprint = site.point.footprint;
        let bulge = site.bulge();
        let surface = Surface { position, normal, true_normal, emission: closure.emission, margin, footprint, bulge };
        Ok(Recording { surface, closure, offset, alarms: recorder.alarms.into_values().collect() })
    }
}

impl Material {
    /// A program that gives one node's output as three numbers.
    pub fn probe(&self, link: Link) -> Result<Program> {
        let (tape, signal) = Tape::record(|| {
            let mut recorder = Recorder::new(&self.recipe.graph, self.viewpoint, [link].into_iter());
            let site = recorder.add_site(Site::new());
            recorder.signal(link, site).map(|signal| signal.vector())
        });
        Ok(Program::new(&tape, &columns(signal.map_err(|error| error.within(&self.recipe.context()))?)))
    }

    /// Whether displacement leaves the normals to the bump, which shows finer detail than the mesh can.
    pub fn keeps_normals(&self) -> bool {
        self.recipe.method == DisplacementMethod::Both
    }

    /// The linked values that have had to be clamped so far.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.alarms.iter().filter_map(|alarm| Some(format!("{}: {}", self.recipe.context(), alarm.warning()?)))
    }

    /// The output of [`Material::surface`] at which a lobe starts.
    pub const fn lobe_start(index: usize) -> usize {
        <Surface as Columns<f32>>::COUNT + index * <Lobe as Columns<f32>>::COUNT
    }
}
