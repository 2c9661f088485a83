"""Writes an evaluated mesh as a binary glTF file, with the attributes that its materials read."""

from typing import NamedTuple

import numpy as np
from bpy.types import Mesh

from .attributes import Array, attribute, column, corner_vertices, material_indices, positions
from .folder import Piece
from .glb import Glb


class Recipe(NamedTuple):
    """All that a mesh's file depends on, besides the mesh."""

    # Each material index with its material's name. There are none if the object's table names the only material.
    materials: tuple[tuple[int, str], ...]
    attributes: frozenset[str]
    # The names of the object's vertex groups.
    groups: tuple[str, ...]
    is_torn: bool


class Split(NamedTuple):
    """The vertices of a glTF mesh, at which all corners have the same values.

    They are Blender's vertices, and then a copy for each corner that differs from the others of its vertex.
    """

    # For each glTF vertex, a corner that has its values, and Blender's vertex.
    corners: Array
    welds: Array
    # For each corner, its glTF vertex.
    of_corner: Array


def split_vertices(vertices: Array, count: int, corner_values: list[Array]) -> Split:
    """Splits `count` vertices by their corners' values. `vertices` has the vertex of each corner."""
    chosen = np.zeros(count, np.int32)
    chosen[vertices] = np.arange(len(vertices), dtype=np.int32)
    stand_ins = chosen.take(vertices)
    differs = np.zeros(len(vertices), bool)
    for values in corner_values:
        for channel in (values != values.take(stand_ins, axis=0)).T:
            differs |= channel

    others = np.flatnonzero(differs)
    of_corner = vertices.copy()
    of_corner[others] = np.arange(count, count + len(others))
    welds = np.concatenate([np.arange(count, dtype=np.int32), vertices[others]])
    return Split(np.concatenate([chosen, others]), welds, of_corner)


def finite(values: Array) -> Array:
    """The values as 32-bit floats, with zero for any that is NaN or infinite."""
    values = values.astype(np.float32, copy=False)
    return values if np.isfinite(values).all() else np.nan_to_num(values, posinf=0, neginf=0)


def glb_file(mesh: Mesh, recipe: Recipe) -> list[Piece]:
    """The mesh in Blender's own triangles, so that nothing depends on how polygons are cut. Z stays up."""
    points = positions(mesh)
    vertices = corner_vertices(mesh)

    # Gather the values that may differ between the corners of a vertex, by glTF's names.
    at_corners = {}
    if layer := next((layer for layer in mesh.uv_layers if layer.active_render), None):
        at_corners["TEXCOORD_0"] = column(layer.uv, "vector", 2)
    is_smooth = mesh.normals_domain == "POINT" and not mesh.has_custom_normals
    if mesh.normals_domain != "FACE" and not is_smooth:
        at_corners["NORMAL"] = column(mesh.corner_normals, "vector", 3)
    labels = {}
    for index, name in enumerate(sorted(recipe.attributes)):
        if (values := attribute(mesh, name, points, recipe.groups)) is not None:
            at_corners[f"_ATTRIBUTE_{index}"] = values
            labels[f"_ATTRIBUTE_{index}"] = {"name": name}

    # Give them to the vertices. V runs down in glTF.
    split = split_vertices(vertices, len(points), list(at_corners.values()))
    at_vertices = {key: values.take(split.corners, axis=0) for key, values in at_corners.items()}
    if layer:
        at_vertices["TEXCOORD_0"][:, 1] = 1 - at_vertices["TEXCOORD_0"][:, 1]
    if is_smooth:
        at_vertices["NORMAL"] = column(mesh.vertex_normals, "vector", 3).take(split.welds, axis=0)

    # Write the vertices. Those that were split say which they came from, so that the surface stays in one piece.
    glb = Glb()
    shape = finite(points.take(split.welds, axis=0))
    low = [float(axis.min()) for axis in shape.T]
    high = [float(axis.max()) for axis in shape.T]
    accessors = {"POSITION": glb.add(shape, min=low, max=high)}
    accessors |= {key: glb.add(finite(values), **labels.get(key, {})) for key, values in at_vertices.items()}
    if len(shape) > len(points):
        accessors["_IVYRAY_WELD"] = glb.add(split.welds)

    # Write the triangles, material by material.
    triangles = split.of_corner.take(column(mesh.loop_triangles, "loops", 3, np.uint32))
    if not recipe.materials:
        return glb.chunks([{"attributes": accessors, "indices": glb.add(triangles.ravel())}], [])
    slots = material_indices(mesh).take(column(mesh.loop_triangle_polygons, "value", 1, np.int32).ravel())
    names = list(dict.fromkeys(name for _, name in recipe.materials))
    primitives = [
        {"attributes": accessors, "indices": glb.add(triangles[slots == index].ravel()), "material": names.index(name)}
        for index, name in recipe.materials
    ]
    return glb.chunks(primitives, names)
