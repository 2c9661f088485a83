"""Writes an evaluated mesh as an OBJ file, with the attributes that its materials read."""

from collections.abc import Iterator
from typing import Any

import numpy as np

# Attributes that are worked out here.
GENERATED = "generated"
POINTINESS = "pointiness"
DEFAULT_COLOR = "default_color"

# By an attribute's type: the field of its values, and how many numbers that has.
FIELDS = {
    "FLOAT_COLOR": ("color", 4),
    "BYTE_COLOR": ("color", 4),
    "FLOAT_VECTOR": ("vector", 3),
    "FLOAT2": ("vector", 2),
}
FIELDS |= dict.fromkeys(["FLOAT", "INT", "INT8", "BOOLEAN"], ("value", 1))
ROWS_AT_ONCE = 1 << 16


def column(items: Any, name: str, width: int, kind: Any = np.float32) -> Any:
    values = np.empty(len(items) * width, kind)
    items.foreach_get(name, values)
    return values.reshape(-1, width)


def lines(pattern: str, rows: Any) -> Iterator[bytes]:
    for first in range(0, len(rows), ROWS_AT_ONCE):
        some = np.nan_to_num(rows[first : first + ROWS_AT_ONCE], posinf=0, neginf=0)
        yield (f"{pattern}\n".encode() * len(some)) % tuple(some.ravel().tolist())


def generated(mesh: Any, points: Any) -> Any:
    """For each vertex, from before the modifiers. None if they span the mesh as it is, as ivyray's do."""
    own = column(mesh.vertices, "undeformed_co", 3) - np.array(mesh.texspace_location)
    own = own / (2 * np.where(np.array(mesh.texspace_size), mesh.texspace_size, 1)) + 0.5
    size = np.ptp(points, axis=0)
    spanning = np.where(size > 0, (points - points.min(axis=0)) / np.where(size > 0, size, 1), 0.5)
    return None if np.allclose(own, spanning, atol=1e-5) else own


def pointiness(mesh: Any, points: Any) -> Any:
    """As in Cycles: the angle between a vertex's normal and the mean of its edges, blurred over its neighbours."""
    # Vertices in one place count as one.
    points, merged = np.unique(points, axis=0, return_inverse=True)
    merged = merged.ravel()
    edges = np.unique(np.sort(merged[column(mesh.edges, "vertices", 2, np.int32)]), axis=0)
    starts, ends = np.r_[edges, edges[:, ::-1]].T

    def unit(vectors: Any) -> Any:
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True).clip(1e-30)

    def sums(indices: Any, values: Any) -> Any:
        return np.stack([np.bincount(indices, part, len(points)) for part in values.T], axis=1)

    counts = np.bincount(starts, minlength=len(points))[:, None]
    normals = unit(sums(merged, column(mesh.vertex_normals, "vector", 3)))
    mean_edges = sums(starts, unit(points[ends] - points[starts])) / counts.clip(1)
    angles = np.arccos((normals * mean_edges).sum(axis=1, keepdims=True).clip(-1, 1)) / np.pi
    return ((angles + sums(starts, angles[ends])) / (counts + 1))[merged]


def attribute(mesh: Any, name: str, points: Any) -> Any:
    """Its values at each corner, if the mesh has it."""
    vertices = column(mesh.loops, "vertex_index", 1, np.int32).ravel()
    found = mesh.attributes.get(mesh.color_attributes.default_color_name if name == DEFAULT_COLOR else name)
    if name in {GENERATED, POINTINESS}:
        values = (generated if name == GENERATED else pointiness)(mesh, points)
        values = None if values is None else values[vertices]
    elif found and found.data_type in FIELDS and found.domain != "EDGE":
        faces = np.repeat(np.arange(len(mesh.polygons)), column(mesh.polygons, "loop_total", 1, np.int32).ravel())
        places = {"POINT": vertices, "FACE": faces, "CORNER": slice(None)}
        values = column(found.data, *FIELDS[found.data_type])[places[found.domain]]
    else:
        values = None
    return np.repeat(values, 3, axis=1) if values is not None and values.shape[1] == 1 else values


def shared(values: Any, vertices: Any) -> tuple[Any, Any]:
    """Of corners' values: the corners whose values need writing, and for each corner the place of its own among those.

    Most corners of a vertex agree. One stands for them, and only those that differ from it come again.
    """
    chosen = np.zeros(vertices.max() + 1, np.int32)
    chosen[vertices] = np.arange(len(vertices))
    others = np.flatnonzero((values != values[chosen[vertices]]).any(axis=1))
    places = vertices.copy()
    places[others] = len(chosen) + np.arange(len(others))
    return np.r_[chosen, others], places


def obj_file(mesh: Any, materials: dict[int, str], attributes: set[str]) -> Iterator[bytes]:
    """With Blender's own triangles, so that nothing depends on how polygons are cut. `materials` is by index."""
    points = column(mesh.vertices, "co", 3)
    yield from lines("v %.8g %.8g %.8g", points)
    vertices = column(mesh.loops, "vertex_index", 1, np.int32).ravel()
    indices, corner = [vertices], "%d"

    # Attributes go with the UVs.
    layer = next((layer for layer in mesh.uv_layers if layer.active_render), None)
    named = {name: values for name in sorted(attributes) if (values := attribute(mesh, name, points)) is not None}
    if layer or named:
        uvs = column(layer.uv, "vector", 2) if layer else np.zeros((len(vertices), 2), np.float32)
        written, places = shared(np.hstack([uvs, *named.values()]), vertices)
        yield from lines("vt %.8g %.8g", uvs[written])
        for name, values in named.items():
            yield f"#ivyray_attribute {name}\n".encode()
            yield from lines("#va" + " %.7g" * values.shape[1], values[written])
        indices.append(places)
        corner += "/%d"

    if mesh.normals_domain != "FACE":
        normals = column(mesh.corner_normals, "vector", 3)
        written, places = shared(normals, vertices)
        yield from lines("vn %.6f %.6f %.6f", normals[written])
        indices.append(places)
        corner += "/%d" if layer or named else "//%d"

    faces = (np.stack(indices, axis=1) + 1)[column(mesh.loop_triangles, "loops", 3, np.int32)]
    slots = material_indices(mesh)[column(mesh.loop_triangle_polygons, "value", 1, np.int32).ravel()]
    for index, material in materials.items():
        yield f"usemtl {material}\n".encode()
        yield from lines(f"f {corner} {corner} {corner}", faces[slots == index])


def material_indices(mesh: Any) -> Any:
    """For each face."""
    found = mesh.attributes.get("material_index")
    return column(found.data, "value", 1, np.int32).ravel() if found else np.zeros(len(mesh.polygons), np.int32)
