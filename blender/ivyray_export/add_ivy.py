"""Add → Ivy: the operator that grows a plant over the selected objects, or grows the active plant again."""

import json
from typing import TYPE_CHECKING, Any

import bpy
from bpy.types import Context, Material, Menu, Mesh, Object, Operator

from .binary import find_binary, other_version
from .folder import Table
from .growing import grow, surfaces
from .growth_nodes import growth_tree
from .ivy_keys import key_properties

if TYPE_CHECKING:
    from bpy.stub_internal.rna_enums import OperatorReturnItems

# Blender's stubs say that its makers of properties return nothing.
props: Any = bpy.props

# The custom properties in which a plant keeps the objects that it grew on, and the settings that the user chose.
HOSTS = "ivy_hosts"
SETTINGS = "ivy_settings"
STARTS = [
    ("FOOT", "Foot", "Start all around the objects' foot"),
    ("CURSOR", "3D Cursor", "Start at the point of the objects that is nearest to the 3D cursor"),
]
# The properties that are no keys of the program's.
OWN = {
    "start": props.EnumProperty(name="From", items=STARTS, options={"SKIP_SAVE"}),
    "vertex_group": props.StringProperty(
        name="Vertex Group",
        description="The ivy grows where this group's weight is 1, and not where it is 0",
        search=lambda _, context, __: sorted(
            {group.name for host in hosts_in(context) for group in host.vertex_groups}
        ),
        options={"SKIP_SAVE"},
    ),
    "triangles": props.IntProperty(
        name="Triangles", description="The most that the plant may have, or 0 for any", min=0, options={"SKIP_SAVE"}
    ),
    "texture_size": props.IntProperty(
        name="Texture Size", description="The leaves' atlas", default=1024, min=16, max=4096, options={"SKIP_SAVE"}
    ),
}


def active_plant(context: Context) -> Object | None:
    """The active object, if it is a plant that can be grown again."""
    active = context.active_object
    return active if active and active.select_get() and active.get(SETTINGS) else None


def hosts_in(context: Context) -> list[Object]:
    """The objects to grow on: those of the active plant, or else the selected ones."""
    if plant := active_plant(context):
        return [host for host in plant[HOSTS].values() if host]
    return [each for each in context.selected_objects if not each.get(SETTINGS)]


def discard(mesh: Mesh) -> None:
    """Removes a plant's former mesh, with the materials and images that only it has used."""
    materials: list[Material] = [material for material in mesh.materials if material]
    nodes: list[Any] = [node for material in materials for node in material.node_tree.nodes]
    images = {node.image for node in nodes if node.type == "TEX_IMAGE" and node.image}
    for blocks in ([mesh], materials, images):
        bpy.data.batch_remove([block for block in blocks if not block.users])


class Growing:
    """What the operator does. `register` gives it its properties, since those come from the program."""

    bl_idname = "object.add_ivy"
    bl_label = "Ivy"
    bl_description = "Grow ivy over the selected objects, or grow the active ivy again"
    bl_options = {"REGISTER", "UNDO"}

    # The names of the properties that are keys of the program's.
    key_names: list[str] = []

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.mode == "OBJECT" and bool(context.selected_objects)

    def values(self: Any) -> Table:
        """The properties that have been set, by the user or by `show`."""
        names = filter(self.properties.is_property_set, [*self.key_names, *OWN])
        values = {name: getattr(self, name) for name in names}
        return {name: value if isinstance(value, int | float | str) else list(value) for name, value in values.items()}

    def chosen(self: Any) -> Table:
        """The properties that the user has set. All others follow the kind and the objects' size."""
        shown = json.loads(self.shown)
        return {name: value for name, value in self.values().items() if value != shown.get(name)}

    def show(self: Any, values: Table, chosen: Table) -> None:
        """Puts `values` into the panel, and remembers those that are not the user's."""
        for name in [*self.key_names, *OWN]:
            if name in values:
                setattr(self, name, values[name])
        self.shown = json.dumps({name: value for name, value in self.values().items() if name not in chosen})

    def execute(self: Any, context: Context) -> "set[OperatorReturnItems]":
        try:
            self.grow_plant(context)
        except OSError as failure:
            self.report({"ERROR"}, str(failure))
            # Once the panel is open, it has to stay, so that the value at fault can be changed.
            return {"FINISHED"} if self.options.is_repeat else {"CANCELLED"}
        return {"FINISHED"}

    def grow_plant(self: Any, context: Context) -> None:
        if problem := other_version(find_binary()):
            self.report({"WARNING"}, problem)

        # Gather the settings. A plant that is grown again starts from its own, and keeps its roots.
        former = active_plant(context)
        chosen = (json.loads(former[SETTINGS]) if former else {"kind": "common"}) | self.chosen()
        self.show(chosen, chosen)
        if self.start == "CURSOR":
            chosen.setdefault("roots", [list(context.scene.cursor.location.to_tuple())])
        else:
            chosen.pop("roots", None)
        keys = {name: value for name, value in chosen.items() if name not in OWN}
        if self.vertex_group:
            # The group alone says what stays bare.
            keys.setdefault("clearing", 0)
        flags = [f"--texture-size={self.texture_size}"]
        if self.triangles:
            flags.append(f"--triangles={max(self.triangles, 100)}")

        # Grow the plant.
        hosts = hosts_in(context)
        group = self.vertex_group
        parts = surfaces(hosts, group, context.evaluated_depsgraph_get())
        if not parts:
            raise OSError("Ivy needs faces to grow on. Select a visible object that has some")
        if group and not any(group in host.vertex_groups for host in hosts):
            raise OSError(f"None of the objects has the vertex group {group!r}")
        grown = grow(parts, keys, bool(group), flags)
        self.show(grown.keys | chosen, chosen)

        # Keep it, with all that is needed to grow it again.
        plant = replace_mesh(former, grown.plant) if former else make_growable(grown.plant)
        plant[SETTINGS] = json.dumps(chosen)
        plant[HOSTS] = {str(index): host for index, host in enumerate(hosts)}
        plant.select_set(True)
        context.view_layer.objects.active = plant
        for warning in grown.warnings:
            self.report({"WARNING"}, warning)
        self.report({"INFO"}, f"Grew {grown.leaves} leaves")


def make_growable(plant: Object) -> Object:
    """Names a new plant, and gives it the modifier that animates its growth."""
    plant.name = "Ivy"
    modifier: Any = plant.modifiers.new("Growth", "NODES")
    modifier.node_group = growth_tree()
    return plant


def replace_mesh(former: Object, grown: Object) -> Object:
    """Gives the `former` plant the shape of a newly `grown` one, so that it keeps its modifiers and their keys."""
    old_mesh: Any = former.data
    former.data = grown.data
    former.matrix_world = grown.matrix_basis
    bpy.data.objects.remove(grown)
    discard(old_mesh)
    return former


def add_to_menu(menu: Menu, context: Context) -> None:
    text = "Ivy (Grow Again)" if active_plant(context) else "Ivy"
    menu.layout.operator(Growing.bl_idname, text=text, icon="OUTLINER_OB_CURVES")


def register() -> None:
    keys = key_properties()
    shown = props.StringProperty(default="{}", options={"HIDDEN", "SKIP_SAVE"})
    members = {"__annotations__": OWN | keys | {"shown": shown}, "key_names": list(keys)}
    bpy.utils.register_class(type("OBJECT_OT_add_ivy", (Growing, Operator), members))
    bpy.types.VIEW3D_MT_add.append(add_to_menu)


def unregister() -> None:
    bpy.types.VIEW3D_MT_add.remove(add_to_menu)
    bpy.utils.unregister_class(Operator.bl_rna_get_subclass_py("OBJECT_OT_add_ivy"))
