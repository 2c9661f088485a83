"""Writes an evaluated mesh as an OBJ file, with the attributes that its materials read."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from bpy.types import Mesh

from .attributes import Array, attribute, column, indices, material_indices

ROWS_AT_ONCE = 1 << 16


class Sharing(NamedTuple):
    """The way in which corners share their values."""

    # The corners whose values are written.
    written: Array
    # For each corner, the index of its own value among those.
    of_corner: Array


def lines(pattern: str, rows: Array) -> Iterator[bytes]:
    """Formats each of `rows` as a line, by a `pattern` for the % operator."""
    for first in range(0, len(rows), ROWS_AT_ONCE):
        some = np.nan_to_num(rows[first : first + ROWS_AT_ONCE], posinf=0, neginf=0)
        yield (f"{pattern}\n".encode() * len(some)) % tuple(some.ravel().tolist())


def share(values: Array, vertices: Array) -> Sharing:
    """Most corners of a vertex have the same values. One stands for them, and only those that differ come again."""
    chosen = np.zeros(vertices.max() + 1, np.int32)
    chosen[vertices] = np.arange(len(vertices))
    others = np.flatnonzero((values != values[chosen[vertices]]).any(axis=1))
    of_corner = vertices.copy()
    of_corner[others] = len(chosen) + np.arange(len(others))
    return Sharing(np.r_[chosen, others], of_corner)


def obj_file(mesh: Mesh, materials: dict[int, str], attributes: set[str], groups: list[str]) -> Iterator[bytes]:
    """The mesh in Blender's own triangles, so that nothing depends on how polygons are cut.

    `materials` is by index, and `groups` has the names of the vertex groups.
    """
    points = column(mesh.vertices, "co", 3)
    yield from lines("v %.8g %.8g %.8g", points)
    vertices = indices(mesh.loops, "vertex_index")
    corner_indices = [vertices]
    corner_pattern = "%d"

    # Write the UVs. Named attributes share their indices.
    layer = next((layer for layer in mesh.uv_layers if layer.active_render), None)
    found = {name: attribute(mesh, name, points, groups) for name in sorted(attributes)}
    named = {name: values for name, values in found.items() if values is not None}
    if layer or named:
        uvs = column(layer.uv, "vector", 2) if layer else np.zeros((len(vertices), 2), np.float32)
        sharing = share(np.hstack([uvs, *named.values()]), vertices)
        yield from lines("vt %.8g %.8g", uvs[sharing.written])
        for name, values in named.items():
            yield f"#ivyray_attribute {name}\n".encode()
            yield from lines("#va" + " %.7g" * values.shape[1], values[sharing.written])
        corner_indices.append(sharing.of_corner)
        corner_pattern += "/%d"

    # Write the normals, unless every face is flat.
    if mesh.normals_domain != "FACE":
        normals = column(mesh.corner_normals, "vector", 3)
        sharing = share(normals, vertices)
        yield from lines("vn %.6f %.6f %.6f", normals[sharing.written])
        corner_indices.append(sharing.of_corner)
        corner_pattern += "/%d" if layer or named else "//%d"

    # Write the triangles, material by material.
    triangles = (np.stack(corner_indices, axis=1) + 1)[column(mesh.loop_triangles, "loops", 3, np.int32)]
    slots = material_indices(mesh)[indices(mesh.loop_triangle_polygons, "value")]
    for index, material in materials.items():
        yield f"usemtl {material}\n".encode()
        yield from lines(f"f {corner_pattern} {corner_pattern} {corner_pattern}", triangles[slots == index])
