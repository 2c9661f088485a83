//! A material, compiled once for each question that the renderer asks of it.

use std::sync::{Arc, Mutex};

use super::appearance::Appearance;
use super::description::{DisplacementMethod, MaterialDescription};
use super::recorder::Recorder;
use crate::bsdf::{Lobe, LobeKind};
use crate::error::{Error, Result};
use crate::limits;
use crate::schema::Link;
use crate::shading::{
    BLACK, Closure, History, RenderWarning, ShadingPoint, Signal, TerminatorOffset, Vector, Viewpoint, bump_normal,
};
use crate::simd::{Columns, Real, Triple, record};
use crate::vm::{Program, Tape, Value, columns};

/// The step of the bump that stands for displacement, in pixels, as in Cycles.
const BUMP_FILTER_WIDTH: f32 = 0.1;

pub struct Material {
    pub description: MaterialDescription,
    /// The program that gives a [`Surface`], and then a [`Lobe`] for each of `lobes`.
    pub surface: Program,
    pub lobes: Vec<LobeKind>,
    /// The program that gives an [`Opacity`], unless no light ever passes.
    pub opacity: Option<Program>,
    /// The program that gives the emitted radiance, unless there is never any.
    pub emission: Option<Program>,
    /// The program that gives a vertex's offset in world space, if the mesh is really displaced.
    pub displacement: Option<Program>,
    pub has_script: bool,
    pub has_loop: bool,
    viewpoint: Viewpoint,
    /// The warnings of the material's programs, and of any outputs that have been compiled by themselves.
    warnings: Mutex<Vec<Arc<RenderWarning>>>,
}

record! {
    /// What the integrator needs at a hit, besides the lobes.
    pub struct Surface {
        position: Triple<F>,
        normal: Triple<F>,
        true_normal: Triple<F>,
        emission: Triple<F>,
        /// How far from the surface a ray must start.
        ray_offset: F,
        /// The width of the pixel's cone.
        footprint: F,
        terminator: TerminatorOffset<F>,
    }
}

record! {
    pub struct Opacity {
        transparency: Triple<F>,
        /// The weight of all that is not transparent.
        solid: F,
    }
}

/// The values that recording a material leaves on the tape.
struct Recording {
    surface: Surface<Value>,
    closure: Closure,
    displacement: Option<Vector>,
    warnings: Vec<Arc<RenderWarning>>,
}

impl Material {
    pub fn compile(description: MaterialDescription, viewpoint: Viewpoint) -> Result<Self> {
        let (tape, recording) = Tape::record(|| record(&description, viewpoint));
        let recording = recording.map_err(|error| error.within(&description.subject()))?;
        let Closure { lobes, emission, transparency, solid } = recording.closure;

        let mut surface = columns(recording.surface);
        surface.extend(lobes.iter().flat_map(|&(_, lobe)| columns(lobe)));
        let compile = |outputs: Vec<Value>| Program::compile(&tape, &outputs);
        let opacity = (transparency != BLACK).then(|| compile(columns(Opacity { transparency, solid })));
        let surface = compile(surface);
        Ok(Self {
            has_loop: surface.has_loop() || opacity.as_ref().is_some_and(Program::has_loop),
            has_script: description.graph.nodes.iter().any(|node| node.script.is_some()),
            description,
            surface,
            lobes: lobes.iter().map(|&(kind, _)| kind).collect(),
            opacity,
            emission: (emission != BLACK).then(|| compile(columns(emission))),

            displacement: recording.displacement.map(|offset| compile(columns(offset))),
            viewpoint,
            warnings: recording.warnings.into(),
        })
    }

    /// Compiles the material again, for the camera of another viewpoint.
    pub fn follow_camera(&mut self, Viewpoint { to_camera, window, shift, .. }: Viewpoint) -> Result<()> {
        let viewpoint = Viewpoint { to_camera, window, shift, ..self.viewpoint };
        *self = Self::compile(self.description.clone(), viewpoint)?;
        Ok(())
    }

    /// A program that gives one node's output as three numbers.
    pub fn compile_output(&self, link: Link) -> Result<Program> {
        let (tape, signal) = Tape::record(|| {
            let mut recorder =
                Recorder::new(&self.description.graph, self.viewpoint, self.description.roots().chain([link]));
            let point = recorder.add_point(ShadingPoint::load(&self.viewpoint));
            let signal = recorder.signal(link, point);
            self.warnings.lock().iter_mut().for_each(|warnings| warnings.extend(recorder.warnings()));
            signal.map(|signal| signal.vector())
        });
        let output = signal.map_err(|error| error.within(&self.description.subject()))?;
        Ok(Program::compile(&tape, &columns(output)))
    }

    /// The programs that say what the material looks like to a renderer with one plain shading model.
    pub fn compile_appearance(&self) -> Result<Appearance<Program>> {
        let (tape, recorded) = Tape::record(|| {
            record(&self.description, self.viewpoint).map(|recording| Appearance::of(&recording.closure))
        });
        let Appearance { color, normal, finish } =
            recorded.map_err(|error| error.within(&self.description.subject()))?;
        let [color, normal, finish] = [color, normal, finish].map(|triple| Program::compile(&tape, &columns(triple)));
        Ok(Appearance { color, normal, finish })
    }

    /// Compiles another `description` for the same scene.
    pub fn changed_to(&self, description: MaterialDescription) -> Result<Self> {
        Self::compile(description, self.viewpoint)
    }

    /// Whether any of the material's lobes transmits light.
    pub fn transmits(&self) -> bool {
        self.lobes.iter().any(|kind| kind.transmits())
    }

    /// Whether the material's opacity depends on the kind of ray.
    pub fn has_opacity_by_ray(&self) -> bool {
        self.opacity.as_ref().is_some_and(|program| program.calls(History::KERNEL))
    }

    pub fn is_opaque(&self) -> bool {
        self.opacity.is_none() && !self.transmits()
    }

    /// The programs that the material has, each with its name.
    pub fn programs(&self) -> impl Iterator<Item = (&'static str, &Program)> {
        let programs = [
            ("surface", Some(&self.surface)),
            ("opacity", self.opacity.as_ref()),
            ("emission", self.emission.as_ref()),
            ("displacement", self.displacement.as_ref()),
        ];
        programs.into_iter().filter_map(|(name, program)| Some((name, program?)))
    }

    /// The warnings that the material's nodes have raised so far.
    pub fn warnings(&self) -> Vec<String> {
        self.raised(false)
    }

    /// Fails once a node has run into an error while rendering.
    pub fn check(&self) -> Result<()> {
        self.raised(true).pop().map_or(Ok(()), |fault| Err(Error::new(fault)))
    }

    fn raised(&self, faults: bool) -> Vec<String> {
        let warnings = self.warnings.lock();
        let raised = warnings.iter().flat_map(|all| all.iter()).filter(|warning| warning.is_fault == faults);
        raised
            .flat_map(|warning| warning.lines())
            .map(|line| format!("{}: {line}", self.description.subject()))
            .collect()
    }

    /// The output of [`Material::surface`] at which a lobe starts.
    pub const fn lobe_start(index: usize) -> usize {
        <Surface as Columns<f32>>::COUNT + index * <Lobe as Columns<f32>>::COUNT
    }
}

fn record(description: &MaterialDescription, viewpoint: Viewpoint) -> Result<Recording> {
    let mut recorder = Recorder::new(&description.graph, viewpoint, description.roots());

    // Displacement comes first, since as a bump it changes the normal that all nodes see.
    let mut point = ShadingPoint::load(&viewpoint);
    let displacement = match description.displacement {
        Some(link) => record_displacement(&mut recorder, link, description.displacement_method, &mut point)?,
        None => None,
    };

    point.is_displaced = displacement.is_some();
    let point_id = recorder.add_point(point);
    let signal = description.surface.map(|link| recorder.signal(link, point_id)).transpose()?;
    let mut closure = signal.map_or(Closure::NONE, Signal::shader);
    for (_, lobe) in &mut closure.lobes {
        lobe.sample_weight = (lobe.weight.mean() * lobe.sample_weight).clamp(0.0, limits::MAGNITUDE);
    }

    let surface = Surface {
        position: point.position,
        normal: point.normal,
        true_normal: point.true_normal,
        emission: closure.emission,
        ray_offset: point.ray_offset(),
        footprint: point.segment.footprint,
        terminator: point.terminator_offset(),
    };
    Ok(Recording { surface, closure, displacement, warnings: recorder.warnings() })
}

/// Bumps the normal of `point`, gives the offset of a vertex, or both.
fn record_displacement(
    recorder: &mut Recorder,
    link: Link,
    method: DisplacementMethod,
    point: &mut ShadingPoint,
) -> Result<Option<Vector>> {
    // With the method `both`, the bump stands for all of the relief, so it starts from the undisplaced surface.
    let base =
        if method == DisplacementMethod::Both { ShadingPoint::load_undisplaced(&recorder.viewpoint) } else { *point };
    let centre = recorder.add_point(base);
    let offset = recorder.signal(link, centre)?.vector();

    if method != DisplacementMethod::Displacement {
        let width = Value::from(BUMP_FILTER_WIDTH);
        let [first, second] = recorder.points_beside(centre, width).map(|side| recorder.signal(link, side));
        let rises = [first?, second?].map(|beside| (beside.vector() - offset).dot(base.normal));
        let steps = base.bump_steps(width);
        let bumped = if method == DisplacementMethod::Both {
            // Cycles takes the steps in object space and the rises in the world, so scaling an object steepens its bump.
            let placement = base.placement;
            let normal = placement.normal_to_object(base.normal).normalize();
            let steps = steps.map(|step| placement.direction_to_object(step));
            placement.normal_to_world(bump_normal(normal, steps, rises)).normalize_or(base.normal)
        } else {
            bump_normal(base.normal, steps, rises)
        };

        // The viewer may see the displaced surface from its other side.
        let flipped = (base.backfacing & !point.backfacing) | (point.backfacing & !base.backfacing);
        point.normal = bumped.negate_if(flipped);
    }
    Ok((method != DisplacementMethod::Bump).then_some(offset))
}
