//! Starts paths at the camera.

use super::filter::PixelFilter;
use super::path::{Block, Load, Paths};
use super::sampler::{Decision, Sampler};
use crate::bsdf::ray_flag;
const NOTHING: u32 = u32::MAX;
use crate::scene::Scene;
use crate::shading::Point;
use crate::simd::{Float, LANES, Mask, Row, Simd, Triple, Uint};

/// A sample that the film wants.
#[derive(Clone, Copy)]
pub struct Order {
    pub x: u32,
    pub y: u32,
    pub index: u32,
}

#[inline(always)]
pub fn launch<S: Simd>(_: S, scene: &Scene, orders: &[Order], paths: &mut Paths) {
    let camera = &scene.camera;
    let seed = scene.settings.seed;
    let filter = PixelFilter::new(scene.settings.filter_width);
    let nothing = Uint::<S>::from(NOTHING).as_float();
    for (first, orders) in (0_u32..).step_by(LANES).zip(orders.chunks(LANES)) {
        let mut columns = [Row::ZERO; 3];
        for (lane, order) in orders.iter().enumerate() {
            [columns[0].0[lane], columns[1].0[lane], columns[2].0[lane]] =
                [order.x, order.y, order.index].map(f32::from_bits);
        }
        let x = Float::<S>::from(&columns[0]).bits();
        let y = Float::<S>::from(&columns[1]).bits();
        let sampler = Sampler::new((y << 16) | x, Float::from(&columns[2]).bits(), seed);
        let [u, v] = sampler.pair(Decision::Pixel, 0);
        let place = [x.to_float() + 0.5 + filter.offset(u), y.to_float() + 0.5 + filter.offset(v)];
        let lens = if camera.aperture > 0.0 { Some(sampler.pair(Decision::Lens, 0)) } else { None };
        let (origin, direction) = camera.ray(place, lens);
        let ray = Point {
            origin,
            direction,
            far: f32::MAX.into(),
            object: nothing,
            history: Uint::from(ray_flag::CAMERA).as_float(),
            footprint: camera.pixel_cone().width.into(),
            ..Row::ZERO.splat()
        };
        let load = Load {
            throughput: Triple::splat(1.0),
            density: f32::INFINITY.into(),
            slot: (Uint::indices() + first).as_float(),
            seed: sampler.seed.as_float(),
            index: sampler.index.as_float(),
            ..Row::ZERO.splat()
        };
        paths.push(Block { ray, load, live: Mask::first(orders.len()) });
    }
}
