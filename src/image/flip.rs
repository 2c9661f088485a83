//! FLIP, the perceived difference of two displayed images (Andersson et al. 2020).

use std::f32::consts::{PI, SQRT_2};

use glam::{Mat3, Vec3, Vec3A, vec3};
use rayon::prelude::*;

use crate::color::decode_srgb;

/// The pixels in a degree of a 0.7 m wide 4K monitor, seen from 0.7 m.
const PIXELS_PER_DEGREE: f32 = 3840.0 * PI / 180.0;

/// The matrix from linear Rec. 709 to XYZ relative to white.
fn to_xyz() -> Mat3 {
    let matrix = Mat3::from_cols_array(&[
        0.412_386_6,
        0.212_636_8,
        0.019_330_6,
        0.357_591_5,
        0.715_183,
        0.119_197_2,
        0.180_450_5,
        0.072_180_2,
        0.950_372_6,
    ]);
    Mat3::from_diagonal((matrix * Vec3::ONE).recip()) * matrix
}

/// The error of each pixel, from 0 to 1, for two images of sRGB values.
pub fn flip(first: &[Vec3], second: &[Vec3], width: usize) -> Vec<f32> {
    let [colors_a, features_a] = perceive(first, width);
    let [colors_b, features_b] = perceive(second, width);
    let distance = |a: Vec3A, b: Vec3A| ((a.x - b.x).abs() + (a - b).with_x(0.0).length()).powf(0.7);
    let most = distance(hunt_lab(Vec3::Y), hunt_lab(Vec3::Z));
    let error = |index: usize| {
        // The smaller two fifths of the differences get most of the range.
        let share = distance(colors_a[index], colors_b[index]) / most;
        let color = if share < 0.4 { share * 0.95 / 0.4 } else { 0.95 + (share - 0.4) / 0.6 * 0.05 };
        color.powf(1.0 - ((features_a[index] - features_b[index]).abs().max_element() / SQRT_2).sqrt())
    };
    (0..first.len()).into_par_iter().map(error).collect()
}

/// The colours as the eye blurs them, and the strengths of edges and of points.
fn perceive(image: &[Vec3], width: usize) -> [Vec<Vec3A>; 2] {
    let to_xyz = to_xyz();
    let to_rgb = to_xyz.inverse();
    let xyz = image.par_iter().map(|color| to_xyz * color.map(decode_srgb));
    let opponent: Vec<_> = xyz.map(|xyz| Vec3A::new(xyz.y, xyz.x - xyz.y, xyz.y - xyz.z)).collect();

    // Contrast sensitivity is a Gaussian for each channel, and a sum of two for blue-yellow.
    let radius = (3.0 * (0.04 / (2.0 * PI * PI)).sqrt() * PIXELS_PER_DEGREE).ceil() as i32;
    let blur = |height: Vec3A, spread: Vec3A| {
        let tap = |x: i32| {
            (-(PI * x as f32 / PIXELS_PER_DEGREE).powi(2) / spread).exp() * (height * (PI / spread).powf(0.5)).powf(0.5)
        };
        let kernel: Vec<_> = (-radius..=radius).map(tap).collect();
        (convolve(&opponent, width, &kernel, &kernel), kernel.iter().sum::<Vec3A>().powf(2.0))
    };
    let (wide, wide_sum) = blur(Vec3A::new(1.0, 1.0, 34.1), Vec3A::new(0.0047, 0.0053, 0.04));
    let (narrow, narrow_sum) = blur(Vec3A::new(0.0, 0.0, 13.5), Vec3A::splat(0.025));
    let colors = wide.par_iter().zip(narrow).map(|(wide, narrow)| {
        let [y, red, yellow] = ((wide + narrow) / (wide_sum + narrow_sum)).to_array();
        hunt_lab((to_rgb * vec3(y + red, y, y - yellow)).clamp(Vec3::ZERO, Vec3::ONE))
    });

    // A Gaussian's first and second derivatives, with each sign's weights summing to one.
    let deviation = 0.5 * 0.082 * PIXELS_PER_DEGREE;
    let radius = (3.0 * deviation).ceil() as i32;
    let taps = (-radius..=radius)
        .map(|x| x as f32 / deviation)
        .map(|x| Vec3A::new(-x, x * x - 1.0, 1.0) * (-x * x / 2.0).exp());
    let [positive, negative] =
        [1.0, -1.0].map(|sign: f32| taps.clone().map(|tap| (tap * sign).max(Vec3A::ZERO)).sum::<Vec3A>());
    let taps = taps.map(|tap| tap / Vec3A::select(tap.cmpgt(Vec3A::ZERO), positive, negative));
    let (slopes, smooth): (Vec<_>, Vec<_>) = taps.map(|tap| (tap.with_z(0.0), Vec3A::splat(tap.z))).unzip();
    let luminance: Vec<_> = opponent.iter().map(|color| Vec3A::splat(color.x)).collect();
    let across = convolve(&luminance, width, &slopes, &smooth);
    let down = convolve(&luminance, width, &smooth, &slopes);
    [colors.collect(), across.iter().zip(down).map(|(x, y)| (x * x + y * y).powf(0.5)).collect()]
}

/// Converts a colour to CIELAB, with less chroma in the dark (the Hunt effect).
fn hunt_lab(color: Vec3) -> Vec3A {
    const KNEE: f32 = 6.0 / 29.0;
    let curve =
        (to_xyz() * color).map(|x| if x > KNEE.powi(3) { x.cbrt() } else { x / (3.0 * KNEE * KNEE) + 4.0 / 29.0 });
    let lightness = 116.0 * curve.y - 16.0;
    Vec3A::new(1.0, 5.0 * (curve.x - curve.y), 2.0 * (curve.y - curve.z)) * lightness
}

/// A separable filter that repeats the image's borders.
fn convolve(image: &[Vec3A], width: usize, across: &[Vec3A], down: &[Vec3A]) -> Vec<Vec3A> {
    let pass = |image: &[Vec3A], kernel: &[Vec3A], stride: usize, size: usize| -> Vec<Vec3A> {
        let pixel = |index: usize| {
            let at = index / stride % size;
            let tap = |k: usize| {
                image[index - at * stride + (at + k).saturating_sub(kernel.len() / 2).min(size - 1) * stride]
            };
            kernel.iter().enumerate().map(|(k, weight)| tap(k) * weight).sum()
        };
        (0..image.len()).into_par_iter().map(pixel).collect()
    };
    pass(&pass(image, across, 1, width), down, width, image.len() / width)
}
