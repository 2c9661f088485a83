//! Embree 3, loaded when the benchmark runs, so that no build needs it. It traces one ray at a time, in robust mode.
#![allow(unsafe_code)]

use std::ffi::{c_char, c_void};
use std::mem::ManuallyDrop;

use ivyray::glam::Vec3;
use libloading::Library;

type Handle = *mut c_void;

// From rtcore.h.
const ROBUST: u32 = 4;
const TRIANGLES: u32 = 0;
const INDEX_BUFFER: u32 = 0;
const VERTEX_BUFFER: u32 = 1;
const UINT3: u32 = 0x5003;
const FLOAT3: u32 = 0x9003;

#[repr(C)]
struct Context {
    flags: u32,
    filter: usize,
    instance: u32,
}

#[repr(C, align(16))]
struct RayHit {
    origin: Vec3,
    near: f32,
    direction: Vec3,
    time: f32,
    far: f32,
    mask: u32,
    /// The ray's id and flags, and the hit.
    rest: [u32; 10],
}

/// The library is never unloaded, since its threads run on until the program ends.
pub struct Embree(ManuallyDrop<Library>);

pub struct Scene<'a> {
    embree: &'a Embree,
    handle: Handle,
}

/// Calls a function of the library, whose parameters have these types.
macro_rules! call {
    ($embree:expr, $name:literal($($argument:expr => $type:ty),*) $(-> $result:ty)?) => {
        $embree.0.get::<unsafe extern "C" fn($($type),*) $(-> $result)?>($name).expect($name)($($argument),*)
    };
}

impl Embree {
    pub fn load() -> Option<Self> {
        // SAFETY: loading Embree only runs its own initialisers.
        ["libembree3.so.3", "libembree3.dylib", "embree3.dll"]
            .into_iter()
            .find_map(|name| unsafe { Library::new(name).ok() })
            .map(|library| Self(ManuallyDrop::new(library)))
    }

    pub fn scene(&self, triangles: &[[Vec3; 3]]) -> Scene<'_> {
        // With the same instruction set as ivyray.
        let is_narrowed = std::env::var("IVYRAY_SIMD").is_ok_and(|name| name == "avx2");
        let configuration = if is_narrowed { c"max_isa=avx2" } else { c"" };
        let points = triangles.as_flattened();

        // SAFETY: the signatures are those of rtcore.h, and each buffer is filled to just the size that was asked for.
        unsafe {
            let device = call!(self, "rtcNewDevice"(configuration.as_ptr() => *const c_char) -> Handle);
            let geometry = call!(self, "rtcNewGeometry"(device => Handle, TRIANGLES => u32) -> Handle);
            let buffer = |kind: u32, format: u32, count: usize| {
                call!(self, "rtcSetNewGeometryBuffer"(
                    geometry => Handle, kind => u32, 0 => u32, format => u32, 12 => usize, count => usize
                ) -> Handle)
            };
            buffer(VERTEX_BUFFER, FLOAT3, points.len()).cast::<Vec3>().copy_from(points.as_ptr(), points.len());
            let indices: Vec<_> = (0..points.len() as u32).collect();
            buffer(INDEX_BUFFER, UINT3, triangles.len()).cast::<u32>().copy_from(indices.as_ptr(), indices.len());
            call!(self, "rtcCommitGeometry"(geometry => Handle));

            let handle = call!(self, "rtcNewScene"(device => Handle) -> Handle);
            call!(self, "rtcSetSceneFlags"(handle => Handle, ROBUST => u32));
            call!(self, "rtcAttachGeometry"(handle => Handle, geometry => Handle) -> u32);
            call!(self, "rtcCommitScene"(handle => Handle));
            Scene { embree: self, handle }
        }
    }
}

impl Scene<'_> {
    pub fn count_hits(&self, rays: &[[Vec3; 2]], is_closest: bool) -> usize {
        type Trace = unsafe extern "C" fn(Handle, &mut Context, &mut RayHit);
        let name = if is_closest { "rtcIntersect1" } else { "rtcOccluded1" };

        // SAFETY: both functions have this signature, and the two structs are laid out as in rtcore.h.
        let trace = unsafe { self.embree.0.get::<Trace>(name).expect(name) };
        let hits = |&&[origin, direction]: &&[Vec3; 2]| {
            let mut context = Context { flags: 0, filter: 0, instance: u32::MAX };
            let mut ray =
                RayHit { origin, near: 0.0, direction, time: 0.0, far: f32::MAX, mask: u32::MAX, rest: [0; 10] };
            // SAFETY: the scene has been committed, and is never released.
            unsafe { trace(self.handle, &mut context, &mut ray) };
            ray.far < f32::MAX
        };
        rays.iter().filter(hits).count()
    }
}
