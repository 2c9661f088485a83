"""Reads a mesh's attributes as arrays, and works out those that Cycles computes for itself."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from bpy.types import Mesh
from numpy.typing import DTypeLike, NDArray

Array: TypeAlias = NDArray[Any]

# The attributes that are worked out here.
GENERATED = "generated"
POINTINESS = "pointiness"
DEFAULT_COLOR = "default_color"


class Field(NamedTuple):
    """The property that holds the values of one type of attribute, and how many numbers each has."""

    name: str
    width: int


FIELDS = {
    "FLOAT_COLOR": Field("color", 4),
    "BYTE_COLOR": Field("color", 4),
    "FLOAT_VECTOR": Field("vector", 3),
    "FLOAT2": Field("vector", 2),
    "FLOAT": Field("value", 1),
    "INT": Field("value", 1),
    "INT8": Field("value", 1),
    "BOOLEAN": Field("value", 1),
}


def column(items: Any, name: str, width: int, kind: DTypeLike = np.float32) -> Array:
    """One property of all `items` of a Blender collection, with a row of `width` numbers for each.

    Blender copies them in one piece only if `kind` is exactly its own, and is otherwise a hundred times slower.
    """
    values = np.empty(len(items) * width, kind)
    items.foreach_get(name, values)
    return values.reshape(-1, width)


def indices(items: Any, name: str) -> Array:
    """One integer of each of `items`."""
    return column(items, name, 1, np.int32).ravel()


def positions(mesh: Mesh) -> Array:
    """Each vertex's position. Blender copies an attribute in one piece, and a vertex's `co` one by one."""
    found: Any = mesh.attributes["position"]
    return column(found.data, "vector", 3)


def corner_vertices(mesh: Mesh) -> Array:
    """The vertex of each corner."""
    found: Any = mesh.attributes[".corner_vert"]
    return indices(found.data, "value")


def used_material_indices(mesh: Mesh) -> list[int]:
    """The material indices that the faces have."""
    if "material_index" in mesh.attributes:
        return list(np.unique(material_indices(mesh)).tolist())
    return [0] if mesh.polygons else []


def material_indices(mesh: Mesh) -> Array:
    """The material index of each face."""
    found: Any = mesh.attributes.get("material_index")
    return indices(found.data, "value") if found else np.zeros(len(mesh.polygons), np.int32)


def generated(mesh: Mesh, points: Array) -> Array | None:
    """Each vertex's generated coordinates, unless they just span the mesh as it is, as ivyray's own do."""
    # Blender takes them from before the modifiers, in the mesh's texture space.
    half_size = np.array(mesh.texspace_size)
    from_middle = column(mesh.vertices, "undeformed_co", 3) - np.array(mesh.texspace_location)
    own: Array = from_middle / (2 * np.where(half_size, half_size, 1)) + 0.5

    # ivyray spans only the vertices that faces use.
    used = points[corner_vertices(mesh)]
    size = np.ptp(used, axis=0)
    spanning = np.where(size > 0, (points - used.min(axis=0)) / np.where(size > 0, size, 1), 0.5)
    return None if np.allclose(own, spanning, atol=1e-5) else own


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True).clip(1e-30))


def sums(groups: Array, values: Array, count: int) -> Array:
    """For each of `count` groups, the sum of the rows of `values` that are in it."""
    return np.stack([np.bincount(groups, part, count) for part in values.T], axis=1)


def pointiness(mesh: Mesh, points: Array) -> Array:
    """As in Cycles: the angle between a vertex's normal and the mean of its edges, blurred over its neighbours."""
    # Vertices in one position count as one.
    points, merged = np.unique(points, axis=0, return_inverse=True)
    merged = merged.ravel()
    count = len(points)

    # List each edge once in each direction.
    edges = np.unique(np.sort(merged[column(mesh.edges, "vertices", 2, np.int32)]), axis=0)
    starts, ends = np.r_[edges, edges[:, ::-1]].T
    valences = np.bincount(starts, minlength=count)[:, None]

    normals = unit(sums(merged, column(mesh.vertex_normals, "vector", 3), count))
    mean_edges = sums(starts, unit(points[ends] - points[starts]), count) / valences.clip(1)
    angles = np.arccos((normals * mean_edges).sum(axis=1, keepdims=True).clip(-1, 1)) / np.pi
    blurred = (angles + sums(starts, angles[ends], count)) / (valences + 1)
    return np.asarray(blurred[merged])


def stored(mesh: Mesh, name: str) -> Array | None:
    """The values at each corner of an attribute that the mesh stores."""
    found: Any = mesh.attributes.get(name)
    if not found or found.data_type not in FIELDS:
        return None
    values = column(found.data, *FIELDS[found.data_type])
    if found.domain == "EDGE":
        # A vertex has the mean of its edges.
        ends = column(mesh.edges, "vertices", 2, np.int32).ravel()
        counts = np.bincount(ends, minlength=len(mesh.vertices))[:, None]
        values = sums(ends, np.repeat(values, 2, axis=0), len(mesh.vertices)) / counts.clip(1)
    if found.domain in {"POINT", "EDGE"}:
        return values.take(corner_vertices(mesh), axis=0)
    if found.domain == "FACE":
        return np.repeat(values, indices(mesh.polygons, "loop_total"), axis=0)
    return values if found.domain == "CORNER" else None


def group_weights(mesh: Mesh, index: int) -> Array:
    """Each vertex's weight in the vertex group with this `index`."""
    weights = (sum(each.weight for each in vertex.groups if each.group == index) for vertex in mesh.vertices)
    return np.fromiter(weights, np.float32)[:, None]


def computed(mesh: Mesh, name: str, points: Array, groups: tuple[str, ...]) -> Array | None:
    """The values at each vertex of an attribute that the mesh does not store: a vertex group, or one of Cycles' own."""
    if name in groups:
        return group_weights(mesh, groups.index(name))
    if name == GENERATED:
        return generated(mesh, points)
    if name == POINTINESS:
        return pointiness(mesh, points)
    return column(mesh.vertex_normals, "vector", 3) if name == "N" else None


def attribute(mesh: Mesh, name: str, points: Array, groups: tuple[str, ...]) -> Array | None:
    """An attribute's values at each corner, if the mesh has it. A single number is repeated to make three."""
    values = stored(mesh, mesh.color_attributes.default_color_name if name in {DEFAULT_COLOR, "vertex_color"} else name)
    if values is None and (at_vertices := computed(mesh, name, points, groups)) is not None:
        values = at_vertices[corner_vertices(mesh)]
    if values is not None and values.shape[1] == 1:
        return np.repeat(values, 3, axis=1)
    return values
