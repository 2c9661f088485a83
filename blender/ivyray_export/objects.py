"""Exports the objects: each evaluated mesh once, and a table for each place where it stands."""

import math
from typing import cast

import numpy as np
from bpy.types import Depsgraph, DepsgraphObjectInstance, Mesh, Object
from mathutils import Matrix

from .attributes import material_indices
from .camera import coverage
from .folder import Folder, Table
from .graph import Graph
from .losses import Weight
from .materials import Materials
from .meshes import obj_file
from .object_attributes import value_on
from .overlaps import Overlaps, refracts
from .visibility import hidden_from

WORD = 2**32 - 1
# The entries of a triangular matrix that ivyray's `shear` holds, by row and column.
SHEARS = ((0, 1), (0, 2), (1, 2))


def cycles_random(instance: DepsgraphObjectInstance) -> float:
    """Object Info's Random: for a plain object, Bob Jenkins' lookup3 of a hash of its name."""
    if instance.is_instance:
        return (instance.random_id & WORD) / WORD
    key = 0
    for byte in instance.object.name.encode(errors="surrogateescape"):
        key = (key * 37 + byte) & WORD

    # Each round of lookup3's final mix leaves the state rotated for the next.
    start = 0xDEADBEEF + 2 * 4 + 13
    state = [(start + key) & WORD, start, start]
    for turn in (14, 11, 25, 16, 4, 14, 24):
        first, second, third = state
        rotated = second << turn | second >> (32 - turn)
        state = [second, ((third ^ second) - rotated) & WORD, first]
    return state[1] / WORD


def pose(matrix: Matrix) -> Table:
    """The keys of a transform. A QR decomposition splits it into a rotation, and a triangle of scales and shears."""
    rotation, triangle = np.linalg.qr(np.array(matrix.to_3x3()))

    # Make the scales positive, but for the last one of a mirrored object.
    signs = np.where(triangle.diagonal() < 0, -1, 1)
    signs[2] *= round(np.linalg.det(rotation * signs))
    rotation = rotation * signs
    triangle = triangle * signs[:, None]

    scale = triangle.diagonal()
    angles = [math.degrees(angle) for angle in Matrix(rotation.tolist()).to_euler()[:]]
    table = {"position": matrix.translation[:], "rotation": angles, "scale": scale.tolist()}
    shear = [float(triangle[row, column] / scale[column]) if scale[column] else 0 for row, column in SHEARS]
    if max(map(abs, shear)) > 1e-5:
        table["shear"] = shear
    return table


def mesh_of(thing: Object) -> Mesh:
    """An object's mesh. In Edit Mode its own is only an empty shell."""
    mesh = cast(Mesh, thing.data)
    return thing.to_mesh() if mesh.is_editmode else mesh


def torn(thing: Object) -> Mesh:
    """An object's mesh as Cycles displaces it: torn apart along its sharp edges, unless all its faces are flat."""
    if mesh_of(thing).normals_domain != "CORNER":
        return mesh_of(thing)
    mesh = thing.to_mesh()
    mesh.split_faces()
    return mesh


class Objects:
    def __init__(self, depsgraph: Depsgraph, folder: Folder, materials: Materials) -> None:
        self.depsgraph = depsgraph
        self.folder = folder
        self.materials = materials
        self.tables: list[Table] = []
        self.pass_indices: list[int] = []
        # The material indices that each mesh's faces have, by the mesh's address.
        self.used_slots: dict[int, list[int]] = {}
        # The file of each mesh, by its address and its materials' names.
        self.files: dict[tuple[int, tuple[str, ...]], str] = {}
        self.audited: set[tuple[str, str]] = set()
        self.overlaps = Overlaps()

    def add(self, instance: DepsgraphObjectInstance) -> None:
        thing = instance.object
        matrix = instance.matrix_world
        if not np.isfinite(np.array(matrix)).all():
            return
        names = self.material_names(thing)
        if not names:
            return
        graphs = [self.materials.graphs[name] for name in names.values() if name in self.materials.graphs]

        # Write the mesh, unless another object has it with the same materials.
        key = (thing.data.as_pointer(), tuple(names.values()))
        if key not in self.files:
            attributes = {name for graph in graphs for name in graph.attributes}
            groups = [group.name for group in thing.vertex_groups]
            mesh = torn(thing) if any(graph.is_displaced() for graph in graphs) else mesh_of(thing)
            self.files[key] = self.folder.add(thing.name, ".obj", obj_file(mesh, names, attributes, groups))

        table = {"mesh": self.files[key], "up": "z", **pose(matrix), "random": cycles_random(instance)}
        table.update({f"visible_{ray}": False for ray in sorted(hidden_from(instance, self.depsgraph.view_layer))})
        if attributes_found := self.attributes(instance, graphs):
            table["attributes"] = attributes_found
        self.tables.append(table)
        self.pass_indices.append(thing.pass_index)

        # Note how much of the picture it covers, which ranks its losses and those of its materials.
        share = coverage(self.depsgraph.scene_eval, thing, matrix)
        for subject in [f"object {thing.name!r}", *(graph.where for graph in graphs)]:
            self.folder.losses.coverage[subject] += share
        names_seen = (thing.name, instance.parent.name if instance.parent else "")
        if names_seen not in self.audited:
            self.audited.add(names_seen)
            self.audit(instance, graphs)

    def attributes(self, instance: DepsgraphObjectInstance, graphs: list[Graph]) -> Table:
        """The values that the materials read of an object."""
        table = {}
        for wanted in sorted({each for graph in graphs for each in graph.object_attributes}):
            if value := value_on(instance, wanted):
                table[wanted.key()] = value

            # Python cannot see the attributes that geometry nodes give their instances.
            parent = instance.parent
            if wanted.kind == "instancer" and parent and any(each.type == "NODES" for each in parent.modifiers):
                where = f"object {parent.name!r}"
                self.folder.losses.add(where, f"the attribute {wanted.name!r} of its instances", Weight.CLEAR)
        return table

    def material_names(self, thing: Object) -> dict[int, str]:
        """The exported material for each index that the object's faces have."""
        address = thing.data.as_pointer()
        if address not in self.used_slots:
            self.used_slots[address] = np.unique(material_indices(mesh_of(thing))).tolist()
        override = self.depsgraph.view_layer_eval.material_override
        slots = [slot.material for slot in thing.material_slots] or [None]
        names = {}
        for index in self.used_slots[address]:
            material = override or slots[min(max(index, 0), len(slots) - 1)]
            names[index] = self.materials.name(material)
        return names

    def audit(self, instance: DepsgraphObjectInstance, graphs: list[Graph]) -> None:
        thing = instance.object
        losses = self.folder.losses
        where = f"object {thing.name!r}"

        # An instance has the settings of its instancer too.
        things = [thing, instance.parent] if instance.parent else [thing]
        for each in things:
            losses.audit(f"object {each.name!r}", each, each.cycles, subject=where)

        def lose(what: str, weight: Weight) -> None:
            losses.add(where, what, weight, where)

        owner = (instance.parent or thing).original
        if any(each.is_holdout for each in things) or owner.holdout_get(view_layer=self.depsgraph.view_layer):
            lose("that it is a holdout", Weight.GLARING)
        if any(each.is_shadow_catcher for each in things):
            lose("that it is a shadow catcher", Weight.GLARING)
        if any(getattr(each, "use_adaptive_subdivision", False) and each.show_render for each in thing.modifiers):
            lose("its adaptive subdivision; the modifier's levels apply", Weight.CLEAR)
        scene = self.depsgraph.scene_eval
        for switch, label in (("use_camera_cull", "Camera Cull"), ("use_distance_cull", "Distance Cull")):
            is_on = scene.render.use_simplify and getattr(scene.cycles, switch)
            if is_on and any(getattr(each.cycles, switch) for each in things):
                lose(f"its culling by {label}; it always renders", Weight.CLEAR)
        if thing.shadow_terminator_shading_offset or round(thing.shadow_terminator_geometry_offset, 4) != 0.1:
            lose("its shadow terminator offsets; the defaults apply", Weight.FAINT)
        if any(map(refracts, graphs)):
            self.overlaps.add(where, mesh_of(thing), instance.matrix_world)
