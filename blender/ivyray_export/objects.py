"""Exports the objects that have meshes: a table for each, whatever the number of its instances."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple, cast

from bpy.types import Depsgraph, DepsgraphObjectInstance, Mesh, Object

from .attributes import used_material_indices
from .camera import coverage
from .folder import Folder, Table, section
from .frames import Changes
from .graph import Graph
from .losses import Weight
from .materials import Materials
from .meshes import Recipe, glb_file
from .object_attributes import value_on
from .object_losses import audit_mesh_object
from .overlaps import Overlaps, refracts
from .placements import Placements, random_id
from .visibility import hidden_from


class Identity(NamedTuple):
    """What an evaluated mesh is known by in every frame."""

    # The session ids of its object, and of the instancer or else 0.
    thing: int
    instancer: int
    # Geometry nodes can make many meshes for one object. This counts them.
    ordinal: int

    def is_among(self, ids: set[int]) -> bool:
        return self.thing in ids or self.instancer in ids


@dataclass
class Shape:
    """An evaluated mesh: the material indices of its faces, and its file for each way in which it was written."""

    slots: list[int]
    files: dict[Recipe, str] = field(default_factory=dict)


@dataclass
class Exported:
    """All that the instances of an object share, and the section that they were last written as."""

    name: str
    table: Table
    pass_index: int
    materials: dict[str, Graph]
    # The share of the picture that one instance covers, which ranks the losses.
    coverage: float
    placements: Placements | None = None
    section: str = ""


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
    depsgraph: Depsgraph

    def __init__(self, folder: Folder, materials: Materials) -> None:
        self.folder = folder
        self.materials = materials
        self.shapes: dict[Identity, Shape] = {}
        self.exported: dict[Identity, Exported] = {}

    def begin_frame(self, depsgraph: Depsgraph, changes: Changes) -> None:
        """Forgets what depends on the frame. The materials have done so already."""
        self.depsgraph = depsgraph
        self.overlaps = Overlaps()
        self.shapes = {key: shape for key, shape in self.shapes.items() if not key.is_among(changes.geometry)}
        self.exported = {
            key: exported
            for key, exported in self.exported.items()
            if not key.is_among(changes.any) and exported.materials.keys() <= self.materials.graphs.keys()
        }

        # Within a frame, Blender's own data tells objects apart, and the meshes that they share.
        self.placements_of: dict[tuple[object, ...], Placements] = {}
        self.shape_of: dict[tuple[object, tuple[str, ...]], Shape] = {}
        self.placements: dict[Identity, Placements] = {}
        self.ordinals: Counter[tuple[int, int]] = Counter()

    def add(self, instance: DepsgraphObjectInstance, thing: Object) -> None:
        """Notes an instance of `thing`. There may be millions, so all but the first of each take few steps."""
        key = (thing.data, thing.original, instance.parent, instance.particle_system)
        placements = self.placements_of.get(key)
        if placements is None:
            placements = self.placements_of[key] = self.add_first(instance)
        placements.matrices += bytes(instance.matrix_world)  # type: ignore[call-overload]
        placements.random_ids.append(instance.random_id if instance.is_instance else random_id(thing.name))

    def add_first(self, instance: DepsgraphObjectInstance) -> Placements:
        owners = (instance.object.original.session_uid, instance.parent.original.session_uid if instance.parent else 0)
        identity = Identity(*owners, self.ordinals[owners])
        self.ordinals[owners] += 1
        if identity not in self.exported and (exported := self.export(instance, identity)):
            self.exported[identity] = exported
        self.placements[identity] = Placements()
        return self.placements[identity]

    def finish_frame(self) -> list[Exported]:
        """The objects of this frame, each with its section."""
        shown = {}
        for identity, placements in self.placements.items():
            if not (exported := self.exported.get(identity)):
                continue
            if exported.placements != placements:
                keys = placements.keys(exported.name, self.folder)
                exported.section = section("[[objects]]", exported.table | keys) if keys else ""
                exported.placements = placements
            for subject in [f"object {exported.name!r}", *(graph.where for graph in exported.materials.values())]:
                self.folder.losses.coverage[subject] += exported.coverage * len(placements.random_ids)
            if exported.section:
                shown[identity] = exported

        # The folder is going to remove the files of all others.
        self.exported = shown
        self.shapes = {identity: shape for identity, shape in self.shapes.items() if identity in shown}
        self.overlaps.report(self.folder.losses)
        return list(shown.values())

    def export(self, instance: DepsgraphObjectInstance, identity: Identity) -> Exported | None:
        """Exports an object with its mesh and materials, unless it has no faces."""
        thing = instance.object
        groups = tuple(group.name for group in thing.vertex_groups)
        shape = self.shapes.get(identity) or self.shape_of.get((thing.data, groups))
        shape = shape or Shape(used_material_indices(mesh_of(thing)))
        self.shapes[identity] = self.shape_of[thing.data, groups] = shape
        if not shape.slots:
            return None
        names = self.material_names(thing, shape.slots)
        materials = {name: self.materials.graphs[name] for name in names if name in self.materials.graphs}
        graphs = list(materials.values())

        # An only material is named by the table, so that objects of different materials share the file.
        has_one = len(set(names)) == 1
        recipe = Recipe(
            materials=() if has_one else tuple(zip(shape.slots, names, strict=True)),
            attributes=frozenset(name for graph in graphs for name in graph.attributes),
            groups=groups,
            is_torn=any(graph.moves_vertices for graph in graphs),
        )
        if recipe not in shape.files or not self.folder.has(shape.files[recipe]):
            mesh = torn(thing) if recipe.is_torn else mesh_of(thing)
            shape.files[recipe] = self.folder.add(thing.name, ".glb", *glb_file(mesh, recipe))

        table: Table = {"mesh": shape.files[recipe], "up": "z"}
        if has_one:
            table["material"] = names[0]
        table.update({f"visible_{ray}": False for ray in sorted(hidden_from(instance, self.depsgraph.view_layer))})
        if attributes := self.attributes(instance, graphs):
            table["attributes"] = attributes

        audit_mesh_object(instance, self.depsgraph, self.folder.losses)
        if any(map(refracts, graphs)):
            self.overlaps.add(f"object {thing.name!r}", mesh_of(thing), instance.matrix_world)
        share = coverage(self.depsgraph.scene_eval, thing, instance.matrix_world)
        return Exported(thing.name, table, thing.pass_index, materials, share)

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

    def material_names(self, thing: Object, indices: list[int]) -> list[str]:
        """The exported material for each of the material `indices` that the object's faces have."""
        override = self.depsgraph.view_layer_eval.material_override
        slots = [slot.material for slot in thing.material_slots] or [None]
        return [self.materials.name(override or slots[min(max(index, 0), len(slots) - 1)]) for index in indices]
