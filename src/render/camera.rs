//! Starts paths at the camera.

use super::film::{PixelSample, Purpose};
use super::filter::PixelFilter;
use super::queue::PathPacket;
use super::sampler::{Dimension, Sampler};
use super::state::PathState;
use super::wave::Wave;
use crate::geometry::{Ray, SurfacePoint};
use crate::scene::Scene;
use crate::shading::{History, PathSegment};
use crate::simd::{LANES, Mask, Packed, Simd, Triple, Uint, dispatch};
use crate::stats::{Counter, Stage};

pub fn start_paths(scene: &Scene, wanted: &[PixelSample], wave: &mut Wave) {
    let is_centred = matches!(wave.samples.purpose, Purpose::CentreFeatures { .. });
    dispatch!(simd => for (first, wanted) in (0..).step_by(LANES).zip(wanted.chunks(LANES)) {
        wave.paths.push(camera_packet(simd, scene, wanted, first, is_centred));
    });
    Counter::Paths.add(wanted.len());
    Stage::Camera.lap();
}

/// The paths for up to sixteen of the wave's samples, from its `first` on.
#[inline(always)]
fn camera_packet<S: Simd>(_: S, scene: &Scene, wanted: &[PixelSample], first: u32, is_centred: bool) -> PathPacket<S> {
    let Scene { camera, settings, .. } = scene;
    let field =
        |get: fn(&PixelSample) -> u32| -> [u32; LANES] { std::array::from_fn(|lane| wanted.get(lane).map_or(0, get)) };
    let x = Uint::<S>::load(&field(|sample| sample.x));
    let y = Uint::<S>::load(&field(|sample| sample.y));
    let sampler = Sampler::new(x, y, Uint::load(&field(|sample| sample.index)), settings.seed);

    // Choose a point on the film around the pixel's centre, and one on the lens.
    let filter = PixelFilter::new(settings.filter, if is_centred { 0.0 } else { settings.filter_width });
    let [u, v] = sampler.pair(Dimension::Filter);
    let on_film = [x.to_float() + 0.5 + filter.offset(u), y.to_float() + 0.5 + filter.offset(v)];
    let on_lens = if camera.aperture > 0.0 && !is_centred { Some(sampler.pair(Dimension::Lens)) } else { None };
    let (origin, direction) = camera.ray(on_film, on_lens);

    let [near, far] = camera.clip_range(direction);

    PathPacket {
        segment: PathSegment {
            ray: Ray { origin, direction, near, far },
            surface: Packed::new(SurfacePoint::NONE).splat(),
            history: History::from_camera(),
            depth: 0.0.into(),
            transparent_depth: 0.0.into(),
            footprint: camera.pixel_cone().width.into(),
        },
        state: PathState {
            throughput: Triple::splat(1.0),
            pdf: f32::INFINITY.into(),
            receiver_normal: Triple::splat(0.0),
            sample: (Uint::indices() + first).into(),
            sampler,
            least_pdf: f32::MAX.into(),
            clamp_scale: 1.0.into(),
        },
        active: Mask::first(wanted.len()),
    }
}
