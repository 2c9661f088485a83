//! The geometry of the point being shaded, as values on the tape. What a material does not use is never computed.

use glam::{Affine3A, Vec2, Vec3};

use super::attribute::{Attribute, Island, Named, Span};
use super::segment::PathSegment;
use super::terminator::TerminatorOffset;
use crate::geometry::{AttributeId, Placement, SurfacePoint};
use crate::image::WorkingSpace;
use crate::simd::{Columns, Real, Triple};
use crate::vm::{Condition, ONE, Value, ZERO, derivative};

type Vector = Triple<Value>;

/// What nodes need to know of the scene: its camera, the origins that the renderer measures from, and its switches.
#[derive(Clone, Copy, Default)]
pub struct Viewpoint {
    /// From world space to the camera's, which has X right, Y up and Z ahead.
    pub to_camera: Affine3A,
    /// The size of the picture: at unit distance in perspective, else in metres.
    pub window: Vec2,
    /// The offset of the picture's middle from the camera's axis, in the window's units.
    pub shift: Vec2,
    pub perspective: bool,
    /// The least and the greatest depth that the camera sees.
    pub clip: Vec2,
    /// The size of the picture in pixels.
    pub pixels: Vec2,
    pub working_space: WorkingSpace,
    /// The point that all positions are measured from, in the scene file's coordinates.
    pub origin: Vec3,
    /// Whether any mesh has an origin of its own.
    pub has_far_meshes: bool,
    /// Whether any mesh has generated coordinates of its own.
    pub has_generated: bool,
    pub has_mesh_without_uvs: bool,
    /// Whether the graph is the world's, and so has only a direction to go by.
    pub is_world: bool,
    /// Whether glossy reflection, and refraction, are left out after a diffuse bounce.
    pub lacks_reflective_caustics: bool,
    pub lacks_refractive_caustics: bool,
}

impl Viewpoint {
    /// The camera's axes in the world: right, up and ahead.
    pub fn camera_axes(&self) -> [Vector; 3] {
        [0, 1, 2].map(|axis| Vec3::from(self.to_camera.matrix3.row(axis)).into())
    }

    /// A colour of linear Rec. 709 in the working space.
    pub fn working_color(&self, color: Vector) -> Vector {
        if self.working_space == WorkingSpace::Rec709 {
            return color;
        }
        color.along(self.working_space.to_rec709().inverse().to_cols_array_2d().map(|column| Vec3::from(column).into()))
    }
}

#[derive(Clone, Copy)]
pub struct ShadingPoint {
    pub segment: PathSegment<Value>,
    pub placement: Placement<Value>,
    /// The triangle, in object space.
    triangle: Span<Value>,
    /// The barycentric coordinates at which attributes are interpolated. See [`ShadingPoint::moved`].
    attribute_weights: [Value; 2],
    /// The position in the world, measured from the [`Viewpoint::origin`].
    pub position: Vector,
    /// The shading normal and the triangle's own, both on the viewer's side.
    pub normal: Vector,
    pub true_normal: Vector,
    pub backfacing: Condition,
    /// Whether the material has moved the vertices.
    pub is_displaced: bool,
    /// Whether this is one of the points beside the hit, which bump looks at.
    is_moved: bool,
    is_world: bool,
    has_generated: bool,
}

/// The directions in which U and V grow, and the triangle's normal: in object space, and not of unit length.
pub struct UvFrame {
    pub dp_du: Vector,
    pub dp_dv: Vector,
    pub normal: Vector,
}

impl ShadingPoint {
    /// The point that the path has hit.
    pub fn load(viewpoint: &Viewpoint) -> Self {
        if viewpoint.is_world { Self::in_world() } else { Self::on(Attribute::Positions.load(), viewpoint) }
    }

    /// The point that the path has hit, as it was before displacement.
    pub fn load_undisplaced(viewpoint: &Viewpoint) -> Self {
        Self::on(Attribute::RestPositions.load(), viewpoint)
    }

    /// The shading point of the world. As in Cycles, every kind of position is the ray's direction.
    fn in_world() -> Self {
        let segment: PathSegment<Value> = Attribute::Segment.load();
        let position = segment.ray.direction;
        let axes = Vec3::AXES.map(Vector::from);
        Self {
            segment,
            placement: Placement { axes, origin: Triple::splat(0.0), normal_scale: ONE, random: ZERO },
            triangle: Span::between([position; 3]),
            attribute_weights: [ZERO; 2],
            position,
            normal: -position,
            true_normal: -position,
            backfacing: Condition(ZERO),
            is_displaced: false,
            is_moved: false,
            is_world: true,
            has_generated: false,
        }
    }

    /// Loads an attribute of the mesh. In the world, every attribute is zero.
    fn attribute<T: Columns<Value>>(&self, attribute: Attribute) -> T {
        if self.is_world { T::read(&vec![ZERO; T::COUNT]) } else { attribute.load() }
    }

    fn on(triangle: Span<Value>, viewpoint: &Viewpoint) -> Self {
        let segment: PathSegment<Value> = Attribute::Segment.load();
        let placement: Placement<Value> = Attribute::Placement.load();
        let SurfacePoint { u, v, .. } = segment.surface;
        let position = placement.direction_to_world(triangle.at(u, v)) + placement.origin;

        // Find the outward normals. A flat face has no smooth one.
        let flat = placement.normal_to_world(triangle.along_u.cross(triangle.along_v).rescaled()).normalize();
        let smooth = placement.normal_to_world(Attribute::Normals.load::<Span<_>>().at(u, v)).normalize_or(flat);

        // Turn the normals to the viewer.
        let backfacing = flat.dot(segment.ray.direction).above(0.0);
        let normal = smooth.negate_if(backfacing);
        let true_normal = flat.negate_if(backfacing);
        Self {
            segment,
            placement,
            triangle,
            attribute_weights: [u, v],
            position,
            normal,
            true_normal,
            backfacing,
            is_displaced: false,
            is_moved: false,
            is_world: false,
            has_generated: viewpoint.has_generated,
        }
    }

    /// The weights of the triangle's three corners.
    pub fn barycentrics(&self) -> [Value; 3] {
        let [u, v] = self.attribute_weights;
        [(u + v).one_minus(), u, v]
    }

    fn interpolate(&self, span: Span<Value>) -> Vector {
        let [_, u, v] = self.barycentrics();
        span.at(u, v)
    }

    /// The position in the scene file's coordinates.
    pub fn world_position(&self, viewpoint: &Viewpoint) -> Vector {
        self.position + Vector::from(viewpoint.origin)
    }

    pub fn object_position(&self, viewpoint: &Viewpoint) -> Vector {
        let SurfacePoint { u, v, .. } = self.segment.surface;
        self.triangle.at(u, v) + mesh_origin(viewpoint)
    }

    pub fn object_location(&self, viewpoint: &Viewpoint) -> Vector {
        self.placement.origin + Vector::from(viewpoint.origin)
            - self.placement.direction_to_world(mesh_origin(viewpoint))
    }

    /// The vertex colour, and its alpha.
    pub fn vertex_color(&self) -> (Vector, Value) {
        (self.interpolate(self.attribute(Attribute::Colors)), self.interpolate(self.attribute(Attribute::Alphas)).x)
    }

    pub fn mesh_attribute(&self, name: &str) -> Named<Value> {
        let id = AttributeId::of(name);
        let [values, alphas] = [Attribute::Named(id), Attribute::NamedAlphas(id)].map(|each| self.attribute(each));
        Named { values: self.interpolate(values), alpha: self.interpolate(alphas).x, is_given: alphas.first.y }
    }

    pub fn object_attribute(&self, name: &str) -> Named<Value> {
        self.attribute(Attribute::OfObject(AttributeId::of(name)))
    }

    /// The mesh's own normal in object space, not of unit length. It is zero on a flat face.
    pub fn object_normal(&self) -> Vector {
        self.interpolate(self.attribute(Attribute::Normals))
    }

    /// Like [`ShadingPoint::object_normal`], before displacement.
    pub fn rest_normal(&self) -> Vector {
        if self.is_displaced { self.interpolate(self.attribute(Attribute::RestNormals)) } else { self.object_normal() }
    }

    /// The unit normal in object space, on the viewer's side. Unlike all other normals, it follows the steps of a bump.
    pub fn normal_coordinates(&self) -> Vector {
        let at_hit = self.placement.normal_to_object(self.normal).normalize();
        if self.is_moved { self.object_normal().negate_if(self.backfacing).normalize_or(at_hit) } else { at_hit }
    }

    pub fn uv(&self) -> Vector {
        Triple { z: 0.0.into(), ..self.interpolate(self.attribute(Attribute::Uvs)) }
    }

    /// The frame of the mesh's own UVs, or of the attribute `uv_map`, before displacement.
    pub fn uv_frame(&self, uv_map: Option<&str>, viewpoint: &Viewpoint) -> UvFrame {
        let triangle = if self.is_displaced { Attribute::RestPositions.load() } else { self.triangle };
        let uvs: Span<Value> =
            self.attribute(uv_map.map_or(Attribute::Uvs, |name| Attribute::Named(AttributeId::of(name))));
        let Span { along_u: edge1, along_v: edge2, .. } = triangle;
        let Span { along_u: uv1, along_v: uv2, .. } = uvs;

        // Invert the UVs' matrix, keeping only the sign of its determinant.
        let mirrored = (uv1.x * uv2.y).below(uv1.y * uv2.x);
        let dp_du = (edge1 * uv2.y - edge2 * uv1.y).negate_if(mirrored);
        let dp_dv = (edge2 * uv1.x - edge1 * uv2.x).negate_if(mirrored);
        let normal = self.triangle.along_u.cross(self.triangle.along_v).rescaled();
        if uv_map.is_some() || !viewpoint.has_mesh_without_uvs {
            return UvFrame { dp_du, dp_dv, normal };
        }

        // As in Cycles, a mesh without UVs goes by longitude and latitude about its origin.
        let position = (self.interpolate(triangle) + mesh_origin(viewpoint)).normalize();
        let east = Vector::from(Vec3::Z).cross(position);
        let north = position.cross(east);
        let along_parallel = north.cross(normal);
        let has_uvs = (uvs.first.abs() + uv1.abs() + uv2.abs()).largest().above(0.0);
        UvFrame {
            dp_du: dp_du.if_else(has_uvs, along_parallel.negate_if(along_parallel.dot(east).below(0.0))),
            dp_dv: dp_dv.if_else(has_uvs, north),
            normal,
        }
    }

    /// The position within the mesh's bounds, from 0 to 1, before displacement, unless the mesh has its own.
    pub fn generated(&self) -> Vector {
        if self.is_world {
            return self.position;
        }
        let Island { low, size, .. } = Attribute::Island.load();
        let within = self.interpolate(Attribute::RestPositions.load()) - low;
        let bounded = within.zip(size, |within, size| (within / size).if_else(size.above(0.0), 0.5));
        if !self.has_generated {
            return bounded;
        }
        let own = self.mesh_attribute(AttributeId::GENERATED);
        own.values.if_else(own.alpha.above(0.0), bounded)
    }

    /// The tangent that runs around an axis through the mesh's middle.
    pub fn radial_tangent(&self, axis: usize) -> Vector {
        let around = Vector::from(Vec3::AXES[axis]).cross(self.generated() - Value::from(0.5));
        // Cycles goes the other way round Y.
        self.laid_flat(if axis == 1 { -around } else { around })
    }

    /// A direction in object space, as a unit vector along the surface in the world.
    pub fn laid_flat(&self, direction: Vector) -> Vector {
        self.normal.cross(self.placement.normal_to_world(direction).cross(self.normal).normalize())
    }

    pub fn island_random(&self) -> Value {
        self.attribute::<Island<_>>(Attribute::Island).random
    }

    /// The distance from the last bounce. A camera ray is measured from where clipping starts it.
    pub fn ray_length(&self, viewpoint: &Viewpoint) -> Value {
        let PathSegment { ray, history, .. } = self.segment;
        if viewpoint.clip.x == 0.0 {
            return ray.far;
        }
        let ([is_from_camera, ..], _) = history.unpack();
        let clipped = Value::from(viewpoint.clip.x) / ray.direction.dot(viewpoint.camera_axes()[2]);
        ray.far - clipped.if_else(is_from_camera.above(0.0), ZERO)
    }

    /// The unit direction towards the viewer.
    pub fn view(&self) -> Vector {
        -self.segment.ray.direction
    }

    /// The index of refraction beyond the surface over that on the viewer's side, for a body with this `ior`.
    pub fn relative_ior(&self, ior: Value) -> Value {
        ior.recip().if_else(self.backfacing, ior)
    }

    /// How far from the surface a ray must start to clear the rounding in its position.
    pub fn ray_offset(&self) -> Value {
        // Bound each coordinate of all that was added up to make the position.
        let extent = self.triangle.along_u.abs() + self.triangle.along_v.abs();
        let in_object = self.triangle.first.abs() + extent;
        let size = in_object.along(self.placement.axes.map(Triple::abs)) + self.placement.origin.abs();

        // Allow four roundings across the surface, and a little for a normal that is itself rounded.
        size.dot(self.true_normal.abs()).mul_add(4.0, size.largest() * 0.25) * f32::EPSILON
    }

    pub fn terminator_offset(&self) -> TerminatorOffset<Value> {
        let normals: Span<Value> = self.attribute(Attribute::Normals);
        TerminatorOffset::new(
            self.placement.direction_to_world(self.object_normal()),
            [Triple::splat(0.0), self.triangle.along_u, self.triangle.along_v],
            [normals.first, normals.first + normals.along_u, normals.first + normals.along_v],
            self.barycentrics(),
        )
    }

    /// The two steps along the surface over which bump takes its differences, `width` pixels long.
    pub fn bump_steps(&self, width: Value) -> [Vector; 2] {
        // Cycles' tangent: the normal crossed with (1, 1, 1), or with (-1, 1, 1) if it is parallel to that.
        let Triple { x, y, z } = self.true_normal;
        let diagonal = x.equals(y) & x.equals(z);
        let tangent = Triple::new(z - y, x + z, -y - x).if_else(diagonal, Triple::new(z - y, x - z, y - x)).normalize();

        // A step is at least some thirty ulps of the position, so that it survives rounding.
        let shortest = self.position.abs().largest() * 4e-6;
        let length = (self.segment.footprint * width).max(shortest).max(1e-18);
        [tangent * length, self.true_normal.cross(tangent) * length]
    }

    /// The triangle's two edges from its first corner, in the world.
    pub fn edges(&self) -> [Vector; 2] {
        [self.triangle.along_u, self.triangle.along_v].map(|edge| self.placement.direction_to_world(edge))
    }

    /// How the barycentric weights of the second and third corners change over a `step` along the surface.
    fn weight_changes(&self, step: Vector) -> [Value; 2] {
        let [edge1, edge2] = self.edges();
        let area = edge1.cross(edge2).dot(self.true_normal);
        [step.dot(edge2.cross(self.true_normal)) / area, step.dot(self.true_normal.cross(edge1)) / area]
    }

    /// How much `value` changes over one of the two [`ShadingPoint::bump_steps`] of a pixel, if that can be told.
    pub fn derivative(&self, value: Value, axis: usize) -> Option<Value> {
        let SurfacePoint { u, v, .. } = Attribute::Segment.load::<PathSegment<Value>>().surface;
        let [du, dv] = self.weight_changes(self.bump_steps(1.0.into())[axis]);
        derivative(value, &[(u, du), (v, dv)])
    }

    /// The point a `step` along the surface. As in Cycles, the normals stay, and on a face that is seen from behind the
    /// UVs and other attributes step the opposite way. A relief that follows them is thus one relief, whose hills in
    /// front are hollows behind.
    pub fn moved(mut self, step: Vector) -> Self {
        let [du, dv] = self.weight_changes(step);
        let [u, v] = self.attribute_weights;

        self.attribute_weights = [u + du.negate_if(self.backfacing), v + dv.negate_if(self.backfacing)];
        self.segment.surface.u = self.segment.surface.u + du;
        self.segment.surface.v = self.segment.surface.v + dv;
        self.position = self.position + step;
        self.is_moved = true;
        self
    }
}

fn mesh_origin(viewpoint: &Viewpoint) -> Vector {
    if viewpoint.has_far_meshes { Attribute::Island.load::<Island<_>>().origin } else { Triple::splat(0.0) }
}

/// `normal`, tilted by the surface gradient of a height that rises by `rises` over `steps` (Mikkelsen 2010).
pub fn bump_normal(normal: Vector, steps: [Vector; 2], rises: [Value; 2]) -> Vector {
    // Steps of unit length keep the products in range.
    let scale = steps[0].length().recip();
    let [first, second] = steps.map(|step| step * scale);

    // The dual basis, times the area that the steps span.
    let first_dual = second.cross(normal);
    let second_dual = normal.cross(first);
    let area = first.dot(first_dual);

    let gradient = (first_dual * rises[0] + second_dual * rises[1]) * scale.negate_if(area.below(0.0));
    (normal * area.abs() - gradient).normalize_or(normal)
}
