"""Writes each evaluated mesh once, and a table for each place where it stands."""

import math
from typing import Any

import numpy as np
from mathutils import Matrix

from .camera import coverage
from .folder import Folder, Table
from .losses import Weight
from .materials import Materials
from .meshes import material_indices, obj_file
from .overlaps import Overlaps, refracts
from .visibility import hidden_from

# With all that Blender has already applied to what it hands over.
KNOWN = """
    visible_* hide_* show_* lock_* delta_* rotation_* location scale dimensions matrix_* parent* use_parent_* data
    *_axis active_* color pass_index display_* empty_* use_empty_* *instance* *shape_key* add_rest_position_attribute
    use_mesh_mirror_* use_camera_lock_parent use_grease_pencil_lights use_simulation_cache lightgroup is_holdout
    is_shadow_catcher shadow_terminator_*
"""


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


def pose(matrix: Any) -> Table:
    """By a QR decomposition, into a rotation and a triangle of scales and shears."""
    turn, triangle = np.linalg.qr(np.array(matrix.to_3x3()))
    signs = np.where(triangle.diagonal() < 0, -1, 1)
    signs[2] *= round(np.linalg.det(turn * signs))
    turn, triangle = turn * signs, triangle * signs[:, None]

    scale = triangle.diagonal()
    angles = [math.degrees(angle) for angle in Matrix(turn.tolist()).to_euler()]
    table = {"position": tuple(matrix.translation), "rotation": angles, "scale": scale.tolist()}
    shear = [float(triangle[row, at] / scale[at]) if scale[at] else 0 for row, at in ((0, 1), (0, 2), (1, 2))]
    return {**table, "shear": shear} if max(map(abs, shear)) > 1e-5 else table


class Objects:
    def __init__(self, depsgraph: Any, folder: Folder, materials: Materials) -> None:
        self.scene, self.override = depsgraph.scene_eval, depsgraph.view_layer_eval.material_override
        self.layer, self.folder, self.materials = depsgraph.view_layer, folder, materials
        self.tables: list[Table] = []
        # By mesh, the material indices that its faces have. By mesh and their materials, its file.
        self.used: dict[int, list[int]] = {}
        self.files: dict[Any, str] = {}
        self.audited: set[str] = set()
        self.overlaps = Overlaps()

    def add(self, instance: Any) -> None:
        thing, matrix = instance.object, instance.matrix_world
        pointer = thing.data.as_pointer()
        if pointer not in self.used:
            self.used[pointer] = np.unique(material_indices(mesh_of(thing))).tolist()
        if not self.used[pointer] or not np.isfinite(matrix).all():
            return

        slots = [slot.material for slot in thing.material_slots] or [None]
        chosen = {index: self.override or slots[min(max(index, 0), len(slots) - 1)] for index in self.used[pointer]}
        names = {index: self.materials.name(material, thing) for index, material in chosen.items()}
        graphs = [self.materials.graphs[name] for name in names.values() if name in self.materials.graphs]
        key = pointer, *names.values()
        if key not in self.files:
            attributes = {name for graph in graphs for name in graph.attributes}
            self.files[key] = self.folder.add(thing.name, ".obj", obj_file(mesh_of(thing), names, attributes))

        hidden = {f"visible_{ray}": False for ray in sorted(hidden_from(instance, self.layer))}
        self.tables.append(
            {"mesh": self.files[key], "up": "z", **pose(matrix), "random": cycles_random(instance), **hidden}
        )

        share = coverage(self.scene, thing, matrix)
        for subject in [f"object {thing.name!r}", *(graph.where for graph in graphs)]:
            self.folder.losses.coverage[subject] += share
        if thing.name not in self.audited:
            self.audited.add(thing.name)
            self.audit(instance, {name for graph in graphs for name in graph.tangent_maps})
            if any(map(refracts, graphs)):
                self.overlaps.add(f"object {thing.name!r}", mesh_of(thing), matrix)

    def audit(self, instance: Any, tangent_maps: set[str]) -> None:
        thing, losses = instance.object, self.folder.losses
        mesh, where = thing.data, f"object {thing.name!r}"
        losses.audit(where, thing, KNOWN, where)
        losses.audit(where, thing.cycles, "*motion* *_cull ao_distance", where)

        is_adaptive = any(
            getattr(each, "use_adaptive_subdivision", False) and each.show_render for each in thing.modifiers
        )
        is_holdout = thing.is_holdout or (instance.parent or thing).original.holdout_get(view_layer=self.layer)
        offsets = thing.shadow_terminator_shading_offset, round(thing.shadow_terminator_geometry_offset, 4)
        other_maps = tangent_maps & {layer.name for layer in mesh.uv_layers if not layer.active_render}
        for applies, what, weight in [
            (is_holdout, "that it is a holdout", Weight.GLARING),
            (thing.is_shadow_catcher, "that it is a shadow catcher", Weight.GLARING),
            (is_adaptive, "its adaptive subdivision; the modifier's levels apply", Weight.CLEAR),
            (other_maps, "tangents along a second UV map", Weight.CLEAR),
            (offsets != (0, 0.1), "its shadow terminator offsets; the defaults apply", Weight.FAINT),
        ]:
            if applies:
                losses.add(where, what, weight, where)


def mesh_of(thing: Any) -> Any:
    """In Edit Mode, an object's own mesh is only an empty shell."""
    return thing.to_mesh() if thing.data.is_editmode else thing.data
