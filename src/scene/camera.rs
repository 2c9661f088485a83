//! Perspective and orthographic cameras, with a thin lens.

use glam::{Affine3A, DVec3, Mat3, UVec2, Vec2, Vec3};

use super::settings::{CameraSettings, Projection};
use crate::error::{Error, Result};
use crate::geometry::Bounds;
use crate::sampling::disc;
use crate::shading::Viewpoint;
use crate::simd::{Float, Float3, Real, Simd, Triple};

pub struct Camera {
    pub size: UVec2,
    pub position: Vec3,
    /// The point that the camera looks at.
    pub target: Vec3,
    /// The camera's unit axes: right, up and ahead.
    pub axes: [Vec3; 3],
    pub perspective: bool,
    /// The size of the picture: at unit distance in perspective, else in metres.
    pub window: Vec2,
    /// The offset of the picture's middle from the axis, in the window's units.
    pub shift: Vec2,
    /// The least and the greatest depth that the camera sees.
    pub clip: Vec2,
    pub aperture: f32,
    pub focus_distance: f32,
}

/// The unit axes right, up and ahead. Looking along `up`, right is +X as nearly as it can be.
pub fn frame(ahead: Vec3, up: Vec3) -> Result<[Vec3; 3]> {
    let ahead =
        ahead.try_normalize().ok_or_else(|| Error::new("`look_at` is the same as `position`, so it faces nowhere"))?;
    let sides = [ahead.cross(up.normalize_or_zero()), Vec3::X.reject_from_normalized(ahead)];
    let right = sides
        .into_iter()
        .find(|side| side.length() > 1e-6)
        .unwrap_or(Vec3::Y)
        .reject_from_normalized(ahead)
        .normalize();
    Ok([right, right.cross(ahead), ahead])
}

impl Camera {
    /// Makes a camera. What the settings leave open is chosen to show all of `bounds`, which are measured from
    /// `origin`.
    pub fn new(settings: &CameraSettings, size: UVec2, bounds: Bounds, origin: DVec3) -> Result<Self> {
        let perspective = settings.r#type == Projection::Perspective;
        let width = if perspective { 2.0 * (settings.fov.to_radians() / 2.0).tan() } else { settings.ortho_width };
        let window = size.as_vec2() * (width / size.x as f32) / Vec2::new(1.0, settings.pixel_aspect);

        // Position the camera. An empty scene is framed as if it held a cube.
        let bounds = if bounds.size() == Vec3::ZERO { Bounds::of([-Vec3::ONE, Vec3::ONE]) } else { bounds };
        let local = |point: DVec3| (point - origin).as_vec3();
        let target = settings.look_at.map_or(bounds.centre(), local);
        let position = match settings.position {
            Some(position) => local(position),
            None => framing_position(bounds, target, window, perspective)?,
        };
        Ok(Self {
            size,
            position,
            target,
            axes: frame(target - position, settings.up).map_err(|error| error.within("`[camera]`"))?,
            perspective,
            window,
            shift: settings.shift * width,
            clip: Vec2::new(settings.clip_start, settings.clip_end.unwrap_or(f32::MAX)),
            aperture: settings.aperture,
            focus_distance: settings.focus_distance.unwrap_or(position.distance(target)),
        })
    }

    pub fn viewpoint(&self) -> Viewpoint {
        let to_camera = Affine3A::from_mat3(Mat3::from_cols(self.axes[0], self.axes[1], self.axes[2]).transpose());
        Viewpoint {
            to_camera: to_camera * Affine3A::from_translation(-self.position),
            window: self.window,
            shift: self.shift,
            perspective: self.perspective,
            clip: self.clip,
            pixels: self.size.as_vec2(),
            ..Viewpoint::default()
        }
    }

    /// The cone of rays through one pixel.
    pub fn pixel_cone(&self) -> PixelCone {
        let pixel = self.window.x / self.size.x as f32;
        if self.perspective { PixelCone { width: 0.0, spread: pixel } } else { PixelCone { width: pixel, spread: 0.0 } }
    }

    /// The point at this `depth` behind a point of the picture, which is given in pixels from the top left.
    pub fn point_at(&self, on_film: Vec2, depth: f32) -> Vec3 {
        let on_window = (on_film / self.size.as_vec2() - 0.5) * self.window * Vec2::new(1.0, -1.0) + self.shift;
        let across = on_window * if self.perspective { depth } else { 1.0 };
        self.position + self.axes[0] * across.x + self.axes[1] * across.y + self.axes[2] * depth
    }

    /// The distances along a camera ray at which clipping starts and ends it.
    #[inline(always)]
    pub fn clip_range<S: Simd>(&self, direction: Float3<S>) -> [Float<S>; 2] {
        let per_depth = direction.dot(self.axes[2].into()).min(1.0).recip();
        [per_depth * self.clip.x, (per_depth * self.clip.y).min(f32::MAX)]
    }

    /// The origin and direction of the ray through a point that is given in pixels from the top left.
    #[inline(always)]
    pub fn ray<S: Simd>(&self, [x, y]: [Float<S>; 2], lens: Option<[Float<S>; 2]>) -> (Float3<S>, Float3<S>) {
        // Find the ray of a pinhole, in the camera's own space.
        let pixel = self.window / self.size.as_vec2();
        let axis = self.size.as_vec2() * 0.5 + self.shift / pixel * Vec2::new(-1.0, 1.0);
        let on_window = Triple::new((x - axis.x) * pixel.x, (y - axis.y) * -pixel.y, 0.0);
        let ahead = Float3::from(Vec3::Z);
        let mut origin = if self.perspective { Triple::splat(0.0) } else { on_window };
        let mut direction = if self.perspective { on_window + ahead } else { ahead };

        // Start the ray elsewhere on the lens, and aim at where it met the plane of focus.
        if let Some(lens) = lens {
            let offset = disc(lens) * Float::from(self.aperture);
            origin = origin + offset;
            direction = direction.mul_add(self.focus_distance.into(), -offset);
        }

        let axes = [self.axes[0].into(), self.axes[1].into(), self.axes[2].into()];
        (origin.along(axes) + Float3::from(self.position), direction.normalize().along(axes))
    }
}

pub struct PixelCone {
    /// The cone's width at the camera.
    pub width: f32,
    /// How much the cone widens with each metre.
    pub spread: f32,
}

/// A position in front of, above and a little right of `target`, from which `bounds` just fit the `window`.
fn framing_position(bounds: Bounds, target: Vec3, window: Vec2, perspective: bool) -> Result<Vec3> {
    const VIEW: Vec3 = Vec3::new(-0.45, 0.8, -0.4);
    // The share of the window that the bounds fill, on each side of its middle.
    const FILLED: f32 = 0.45;
    let [right, up, ahead] = frame(VIEW, Vec3::Z)?;
    let needed = |corner: Vec3| {
        let across = Vec2::new(corner.dot(right), corner.dot(up)).abs() / (window * FILLED);
        (if perspective { across.max_element() } else { corner.length() }) - corner.dot(ahead)
    };
    Ok(target - ahead * bounds.corners().map(|corner| needed(corner - target)).fold(0.0, f32::max))
}
