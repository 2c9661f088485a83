//! What the benchmarks, tests and fuzzers need besides the public API. Nothing here is promised to stay.

use std::ops::ControlFlow;
use std::path::Path;

use glam::Vec3;

use crate::error::Error;
use crate::files;
use crate::geometry::bvh::{Bvh, RayQuery, Tracer};
use crate::geometry::{Corner, Geometry, Mesh, ModelFile, Pose, Primitive, Ray, SurfacePoint, join};
use crate::material::{Cover, Graph, GraphNode, Material, MaterialDescription};
use crate::nodes::script;
use crate::osl::Shader;
use crate::patterns::*;
use crate::render;
pub use crate::render::{RayLog, log_rays};
use crate::sampling::fibonacci_lattice;
use crate::scene::{Loader, Scene, SceneDescription};
use crate::schema::{Link, Settings};
use crate::simd::dispatch;
use crate::vm::Program;

/// A pattern by its article's method, which prepares nothing.
pub trait Direct {
    /// What `sample` gives.
    type Sample;
    /// Like `sample`, and slower.
    fn sample_directly(&self, points: &[Vec3]) -> Vec<Self::Sample>;
}

macro_rules! direct {
    ($($pattern:ty => $sample:ty),*) => {$(
        impl Direct for $pattern {
            type Sample = $sample;

            fn sample_directly(&self, points: &[Vec3]) -> Vec<$sample> {
                self.sample_by(Method::Direct, points)
            }
        }
    )*};
}
direct!(Veins => VeinSample, Wiggles => FibreSample, Knot => KnotSample, Cobble => CobbleSample);

/// An OSL shader, for its output `Fac` or else its first.
pub struct Script(Program);

impl Script {
    /// `inputs` are lines of TOML, as in a `script` node.
    pub fn new(path: &Path, inputs: &str) -> Result<Self, Error> {
        let text =
            format!("materials.m.surface = 's'\n[materials.m.nodes.s]\ntype = 'script'\nfile = {path:?}\n{inputs}");
        let scene = parse_scene(text.as_bytes(), Path::new("script.toml"), &[])?;
        let material = &scene.materials[0];
        let graph = &material.description.graph;
        material.compile_output(graph.find("s.Fac").or_else(|_| graph.find("s"))?).map(Self)
    }

    /// With `P` at each of `points`, which lie in the XY plane.
    pub fn sample(&self, points: &[Vec3]) -> Vec<Vec3> {
        render::sample(&self.0, points.iter().map(|point| point.truncate()))
    }
}

/// Compiles any bytes as a shader, and runs its first output at a few points. Tells whether it was accepted.
pub fn run_shader(bytes: &[u8]) -> bool {
    let Ok(shader) = Shader::compile(Path::new("/nowhere/shader.osl"), files::to_text(bytes), |_| {}) else {
        return false;
    };
    let kind = script::of_shader(shader.into());
    if kind.outputs.is_empty() {
        return false;
    }
    let settings = Settings::new(kind.inputs.clone());
    let node = GraphNode { name: "s".into(), kind: kind.into(), script: None, settings, place: String::new() };
    let graph = Graph { nodes: vec![node] };
    let link = Link { node: 0, output: 0 };
    let material =
        Material::compile(MaterialDescription { graph, surface: Some(link), ..Default::default() }, Default::default());
    let program = material.and_then(|material| material.compile_output(link));
    program.map(|program| render::sample(&program, [glam::Vec2::ZERO, glam::Vec2::new(0.3, 0.6)].into_iter())).is_ok()
}

/// Bare triangles to trace rays against.
pub struct Soup(Bvh);

impl Soup {
    /// Builds their tree.
    pub fn new(triangles: &[[Vec3; 3]]) -> Self {
        let mut mesh = Mesh::new(triangles.as_flattened().into(), std::iter::empty(), std::iter::empty());
        for first in (0..triangles.len() as u32 * 3).step_by(3) {
            mesh.add_face(&[0, 1, 2].map(|k| Corner { position: first + k, ..Corner::default() }), 0);
        }
        Self(Bvh::new(&Geometry::of_one(mesh, Pose::default())))
    }

    /// For each origin and direction, the distance to the `CLOSEST` hit or else to any; infinite without one.
    pub fn trace<const CLOSEST: bool>(&self, rays: &[[Vec3; 2]]) -> Vec<f32> {
        let mut tracer = Tracer::new(&self.0);
        let mut hits = vec![None; rays.len()];
        let queries = rays.iter().map(|&[origin, direction]| RayQuery {
            ray: Ray { origin: origin.into(), direction: direction.into(), near: 0.0, far: f32::MAX },
            start: Primitive::NONE,
        });
        if CLOSEST {
            dispatch!(simd => tracer.closest_hits(simd, queries, |index, hit| {
                hits[index] = Some(hit);
                true
            }));
        } else {
            dispatch!(simd => tracer.all_hits(simd, queries, |index, hit| {
                hits[index] = Some(hit);
                ControlFlow::Break(())
            }));
        }
        hits.into_iter().map(|hit| hit.map_or(f32::INFINITY, |hit| hit.distance)).collect()
    }
}

/// All of a scene's triangles, in world space.
pub fn triangles(scene: &Scene) -> Vec<[Vec3; 3]> {
    (0..scene.geometry.objects.len() as u32).flat_map(|object| scene.geometry.triangles(object)).collect()
}

/// The share of a scene's first triangle that its micromap proves clear, and the share that it proves solid.
pub fn proven_cover(scene: &Scene) -> [f32; 2] {
    const POINTS: u32 = 1024;
    let weights = (0..POINTS).map(|index| fibonacci_lattice(index, POINTS));
    let in_triangle = weights.map(|uv| if uv.element_sum() > 1.0 { 1.0 - uv } else { uv });
    let covers: Vec<_> = in_triangle.map(|uv| scene.micromaps.cover(SurfacePoint::new(0, 0, uv.into()))).collect();
    [Cover::Clear, Cover::Solid]
        .map(|kind| covers.iter().filter(|&&cover| cover == kind).count() as f32 / POINTS as f32)
}

/// Reads a scene from memory, as if it were the file at `path`.
pub fn parse_scene(bytes: &[u8], path: &Path, overrides: &[&str]) -> Result<Scene, Error> {
    let mut loader = Loader::default();
    let description = SceneDescription::parse(files::to_text(bytes), path, overrides, &mut loader)?;
    Scene::build(description, &mut loader)
}

/// Reads an OBJ file from memory, subdivides it and builds its tree.
pub fn parse_obj(bytes: &[u8]) -> Result<(), Error> {
    parse_model(bytes, Path::new("mesh.obj"))
}

/// Like [`parse_obj`] for a model of any format, as if it were the file at `path`.
pub fn parse_model(bytes: &[u8], path: &Path) -> Result<(), Error> {
    let mut mesh = join(ModelFile::parse(bytes.into(), path)?.parts)?;
    mesh.subdivide(1);
    Soup::new(&mesh.triangles.iter().map(|triangle| mesh.corners(triangle)).collect::<Vec<_>>());
    Ok(())
}
