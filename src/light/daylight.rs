//! A clear sky and its sun, by the model of Preetham, Shirley and Smits (1999).
//!
//! Its units are scaled so that white paper in full sun comes out near 1.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use glam::{Mat3, Vec2, Vec3, vec3};

use super::sun::SunLight;

pub const WIDTH: usize = 256;

/// The sun's irradiance above the atmosphere.
const SUN_IRRADIANCE: f32 = 3.4;
/// The factor from the model's kilocandelas a square metre to our units.
const SKY_SCALE: f32 = 0.032;
const GROUND_ALBEDO: Vec3 = vec3(0.24, 0.22, 0.19);

pub struct Daylight {
    /// The sun's angles in radians: above the horizon, and anticlockwise from +X.
    pub elevation: f32,
    pub azimuth: f32,
    /// Turbidity: 2 is very clear, 10 hazy.
    pub haze: f32,
}

/// The Perez coefficients for luminance and the two chromaticities, each as slope and intercept over turbidity.
const PEREZ: [[[f32; 2]; 5]; 3] = [
    [[0.1787, -1.463], [-0.3554, 0.4275], [-0.0227, 5.3251], [0.1206, -2.5771], [-0.067, 0.3703]],
    [[-0.0193, -0.2592], [-0.0665, 0.0008], [-0.0004, 0.2125], [-0.0641, -0.8989], [-0.0033, 0.0452]],
    [[-0.0167, -0.2608], [-0.095, 0.0092], [-0.0079, 0.2102], [-0.0441, -1.6537], [-0.0109, 0.0529]],
];

/// The zenith's chromaticities: quadratics in turbidity of cubics in the sun's zenith angle.
const ZENITH: [[[f32; 4]; 3]; 2] = [
    [[0.00166, -0.00375, 0.00209, 0.0], [-0.02903, 0.06377, -0.03202, 0.00394], [0.11693, -0.21196, 0.06052, 0.25886]],
    [[0.00275, -0.0061, 0.00317, 0.0], [-0.04214, 0.0897, -0.04153, 0.00516], [0.15346, -0.26756, 0.0667, 0.26688]],
];

const XYZ_TO_RGB: Mat3 =
    Mat3::from_cols_array(&[3.2406, -0.9689, 0.0557, -1.5372, 1.8758, -0.204, -0.4986, 0.0415, 1.057]);

fn direction(elevation: f32, azimuth: f32) -> Vec3 {
    (Vec2::from_angle(azimuth) * elevation.cos()).extend(elevation.sin())
}

fn horner(x: f32, coefficients: impl IntoIterator<Item = f32>) -> f32 {
    coefficients.into_iter().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

impl Daylight {
    /// The sun, reddened by the air in its way (Kasten and Young 1989).
    pub fn sun(&self) -> SunLight {
        let air_mass = 1.0 / (self.elevation.sin() + 0.50572 * (self.elevation.to_degrees() + 6.08).powf(-1.6364));
        // The optical depth of the air itself, and of its haze.
        let depth = vec3(0.04, 0.075, 0.15) + vec3(0.012, 0.016, 0.021) * (self.haze - 1.0);
        SunLight {
            towards: direction(self.elevation, self.azimuth),
            // Haze softens its shadows.
            half_angle: (0.2 * self.haze).to_radians(),
            irradiance: (-depth * air_mass).exp() * SUN_IRRADIANCE,
        }
    }

    /// An equirectangular image, [`WIDTH`] wide, of the sky over plain ground.
    pub fn texels(&self) -> Vec<Vec3> {
        let ground =
            (self.sun().irradiance * self.elevation.sin() / PI + self.sky(FRAC_PI_2, 0.0) * 1.5) * GROUND_ALBEDO;
        let texel = |index: usize| {
            // Look-ups wrap from the bottom to the top, so the last row repeats the first.
            let place = (Vec2::new((index % WIDTH) as f32, (index / WIDTH % (WIDTH / 2 - 1)) as f32) + 0.5)
                / WIDTH as f32
                * TAU;
            let elevation = FRAC_PI_2 - place.y;
            self.sky(elevation.max(0.02), PI - place.x).lerp(ground, (-elevation * 12.0).clamp(0.0, 1.0))
        };
        (0..WIDTH * WIDTH / 2).map(texel).collect()
    }

    fn sky(&self, elevation: f32, azimuth: f32) -> Vec3 {
        let haze = self.haze;
        let zenith_angle = FRAC_PI_2 - self.elevation;
        let from_sun = direction(elevation, azimuth).angle_between(direction(self.elevation, self.azimuth));

        // Find the luminance and the chromaticity, each relative to the zenith's.
        let [luminance, x, y] = PEREZ.map(|coefficients| {
            let [a, b, c, d, e] = coefficients.map(|line| horner(haze, line));
            let perez = |cos: f32, angle: f32| {
                (1.0 + a * (b / cos).exp()) * (1.0 + c * (d * angle).exp() + e * angle.cos().powi(2))
            };
            perez(elevation.sin(), from_sun) / perez(1.0, zenith_angle)
        });

        // Find the zenith's own luminance and chromaticity.
        let [zenith_x, zenith_y] = ZENITH.map(|cubics| horner(haze, cubics.map(|cubic| horner(zenith_angle, cubic))));
        let chi = (4.0 / 9.0 - haze / 120.0) * (PI - 2.0 * zenith_angle);
        let zenith = (4.0453 * haze - 4.971) * chi.tan() - 0.2155 * haze + 2.4192;
        let x = x * zenith_x;
        let y = y * zenith_y;
        (XYZ_TO_RGB * vec3(x / y, 1.0, (1.0 - x - y) / y) * (luminance * zenith * SKY_SCALE)).max(Vec3::ZERO)
    }
}
