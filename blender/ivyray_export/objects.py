"""Writes each evaluated mesh once, and a table for each place where it stands."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from mathutils import Matrix

from .folder import Folder, Table, slug
from .images import Images
from .materials import Graph

# What Cycles gives faces without a material. No slug starts with an underscore.
NO_MATERIAL = '[materials._none]\nsurface = "paint"\nnodes.paint = { type = "principled" }\n'
RAY_KINDS = ("camera", "diffuse", "glossy", "transmission", "shadow")


def cycles_random(instance: Any) -> float:
    """Object Info's Random: for a plain object, Bob Jenkins' lookup3 of a hash of its name."""
    mask = 2**32 - 1
    if instance.is_instance:
        return int(instance.random_id & mask) / mask
    key = 0
    for byte in instance.object.name.encode(errors="surrogateescape"):
        key = (key * 37 + byte) & mask
    start = 0xDEADBEEF + 2 * 4 + 13
    a, b, c = (start + key) & mask, start, start
    for turn in (14, 11, 25, 16, 4, 14, 24):
        a, b, c = b, ((c ^ b) - (b << turn | b >> (32 - turn))) & mask, a
    return b / mask


def column(items: Any, name: str, width: int, kind: Any = np.float32) -> Any:
    values = np.empty(len(items) * width, kind)
    items.foreach_get(name, values)
    return values.reshape(-1, width)


def obj_lines(mesh: Any, materials: list[str], shear: Any) -> Iterator[str]:
    """Blender's own triangles, so that nothing depends on how polygons are cut."""
    matrix = np.array(shear)
    uvs = next((layer for layer in mesh.uv_layers if layer.active_render), None)
    normals = column(mesh.corner_normals, "vector", 3) @ np.linalg.pinv(matrix)
    smooth = mesh.normals_domain != "FACE"
    vectors = [
        ("v", np.nan_to_num(column(mesh.vertices, "co", 3) @ matrix.T)),
        ("vt", column(uvs.uv, "vector", 2) if uvs else np.zeros((0, 2))),
        ("vn", normals if smooth else np.zeros((0, 3))),
    ]
    for keyword, rows in vectors:
        yield from (f"{keyword} " + " ".join(f"{x:.8g}" for x in row) for row in rows.tolist())
    triangles, current = mesh.loop_triangles, None
    corner = "{0}/{1}/{1}" if uvs and smooth else "{0}/{1}" if uvs else "{0}//{1}" if smooth else "{0}"
    columns = [column(triangles, name, 3, np.int32) + 1 for name in ("vertices", "loops")]
    for vertices, loops, (slot,) in zip(*columns, column(triangles, "material_index", 1, np.int32), strict=True):
        if (material := materials[min(slot, len(materials) - 1)]) != current:
            current = material
            yield f"usemtl {material}"
        yield "f " + " ".join(map(corner.format, vertices, loops))


class Objects:
    def __init__(self, folder: Folder, images: Images) -> None:
        self.folder, self.images = folder, images
        self.tables: list[Table] = []
        self.graphs: dict[str, Graph] = {}
        self.material_names: dict[Any, str] = {}
        self.files: dict[Any, str] = {}

    def material(self, material: Any) -> str:
        if material is None:
            return "_none"
        if material not in self.material_names:
            name = self.material_names[material] = slug(material.name, self.graphs)
            self.graphs[name] = Graph(material, self.folder, self.images)
        return self.material_names[material]

    def add(self, instance: Any) -> None:
        thing, matrix = instance.object, instance.matrix_world
        mesh, where = thing.data, f"object {thing.name!r}"
        if not mesh.polygons:
            return
        materials = [self.material(slot.material) for slot in thing.material_slots] or [self.material(None)]
        position, rotation, scale = matrix.decompose()
        # A shear cannot be written as a transform, so it goes into a mesh of its own.
        shear = Matrix.LocRotScale(None, rotation, scale).to_3x3().inverted_safe() @ matrix.to_3x3()
        if all(scale) and not np.allclose(shear, np.eye(3), atol=1e-4):
            self.folder.lose(where, "its object coordinates, because it is sheared")
        else:
            shear = Matrix.Identity(3)
        key = mesh.as_pointer(), tuple(materials), shear.freeze()
        if key not in self.files:
            self.files[key] = self.folder.add(thing.name, ".obj", "\n".join(obj_lines(mesh, materials, shear)).encode())
            if any(self.graphs[name].uses_generated for name in materials if name in self.graphs):
                self.check_generated(thing, where)
        if thing.is_holdout or thing.is_shadow_catcher or not all(getattr(thing, f"visible_{r}") for r in RAY_KINDS):
            self.folder.lose(where, "its ray visibility, holdout or shadow catcher")
        if thing.shadow_terminator_shading_offset or abs(thing.shadow_terminator_geometry_offset - 0.1) > 1e-6:
            self.folder.lose(where, "its shadow terminator offsets; the defaults apply")
        angles = [math.degrees(angle) for angle in rotation.to_euler()]
        pose = {"position": tuple(position), "rotation": angles, "scale": tuple(scale)}
        self.tables.append({"mesh": self.files[key], "up": "z", **pose, "random": cycles_random(instance)})

    def check_generated(self, thing: Any, where: str) -> None:
        """Ours span the mesh as it is rendered, and Blender's the mesh before its modifiers."""
        points, original = column(thing.data.vertices, "co", 3), thing.original.data
        size = np.ptp(points, axis=0) / 2
        theirs = [*getattr(original, "texspace_location", (0, 0, 0)), *getattr(original, "texspace_size", (1, 1, 1))]
        if not np.allclose([*(points.min(axis=0) + size), *np.where(size > 0, size, 1)], theirs, atol=1e-3):
            self.folder.lose(where, "its texture space; generated coordinates span the evaluated mesh")
