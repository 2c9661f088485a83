"""Puts the five patterns into the shader editor's Add menu, as Script nodes whose sources are stored in the file."""

import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import bpy
from bpy.types import Context, Event, Menu, NodeTree, Operator, ShaderNodeScript

if TYPE_CHECKING:
    from bpy.stub_internal.rna_enums import OperatorReturnItems

SHADERS = Path(__file__).with_name("osl")
DESCRIPTIONS = {
    "leaf": "A leaf's outline, with lobes and teeth",
    "veins": "The arched veins of a leaf",
    "wiggles": "Scattered fibres or noodles",
    "cobble": "Stones of four sizes, with their heights",
    "knot": "Bends a wood's grain around knots",
}


def whole_source(pattern: str) -> str:
    """A pattern's shader with its header written into it, so that it needs no other file."""

    def read(name: str) -> str:
        return (SHADERS / name).read_text(encoding="utf-8")

    return re.sub(r'#include "(.+)"', lambda found: read(found[1]), read(f"{pattern}.osl"))


def add_script_node(tree: NodeTree, **settings: Any) -> ShaderNodeScript:
    """Adds a Script node with `settings` that name its shader. Cycles compiles that, and gives the node its sockets."""
    # Blender as a Python module has the reader of a shader's parameters, but not on its path.
    for folder in map(str, Path(bpy.utils.resource_path("LOCAL")).glob("python/lib/*/site-packages")):
        if folder not in sys.path:
            sys.path.append(folder)
    from cycles.osl import update_script_node

    node = cast(ShaderNodeScript, tree.nodes.new("ShaderNodeScript"))
    for name, value in settings.items():
        setattr(node, name, value)
    update_script_node(node, lambda *_: None)
    return node


def add_pattern(tree: NodeTree, pattern: str) -> ShaderNodeScript:
    """Adds a pattern's node to `tree`. All nodes of one pattern share a text, unless the user has changed that."""
    source = whole_source(pattern)
    text = next((text for text in bpy.data.texts if text.as_string() == source), None)
    if not text:
        text = bpy.data.texts.new(f"{pattern}.osl")
        text.from_string(source)
    return add_script_node(tree, label=pattern.title(), script=text)


def edited_tree(context: Context) -> Any:
    """The shader tree in the editor, or without an editor that of the active material. It may be None."""
    if tree := getattr(context.space_data, "edit_tree", None):
        return tree if tree.type == "SHADER" else None
    material = context.active_object and context.active_object.active_material
    return material.node_tree if material else None


class AddPattern(Operator):
    """Add a pattern that ivyray runs natively, and Cycles as OSL"""

    bl_idname = "node.add_ivyray_pattern"
    bl_label = "Add Pattern"
    bl_options = {"REGISTER", "UNDO"}
    pattern: bpy.props.EnumProperty(  # type: ignore[valid-type]
        name="Pattern", items=[(name, name.title(), description) for name, description in DESCRIPTIONS.items()]
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        return edited_tree(context) is not None

    def execute(self, context: Context) -> "set[OperatorReturnItems]":
        tree = edited_tree(context)
        for other in tree.nodes:
            other.select = False
        node = add_pattern(tree, self.pattern)
        node.location = getattr(context.space_data, "cursor_location", (0, 0))
        tree.nodes.active = node

        # Cycles runs a Script node only with this setting.
        if not context.scene.cycles.shading_system:
            context.scene.cycles.shading_system = True
            self.report({"INFO"}, "Switched on Open Shading Language for Cycles")
        return {"FINISHED"}

    def invoke(self, context: Context, _event: Event) -> "set[OperatorReturnItems]":
        """Lets the new node follow the pointer, as Blender's own do."""
        result = self.execute(context)
        if context.space_data:
            bpy.ops.node.translate_attach_remove_on_cancel("INVOKE_DEFAULT")
        return result


def add_to_menu(menu: Menu, context: Context) -> None:
    if edited_tree(context):
        menu.layout.operator_context = "INVOKE_REGION_WIN"
        menu.layout.operator_menu_enum(AddPattern.bl_idname, "pattern", text="ivyray Patterns")
