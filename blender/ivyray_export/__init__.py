"""A Blender add-on: ivyray as a render engine, File → Export → ivyray, Add → Ivy, and the patterns as nodes.

`scene` exports a scene, with a module for each kind of thing in it. `graph` translates node trees. `losses` collects
what cannot be carried over. `engine` runs the binary on an export, for F12. `add_ivy` has it grow a plant.
"""

from pathlib import Path
from typing import TYPE_CHECKING

import bpy
from bpy.types import Context, Menu, Operator
from bpy_extras.io_utils import ExportHelper

from . import add_ivy, panels, patterns
from .binary import Preferences
from .engine import Engine, end_render
from .scene import export as export

if TYPE_CHECKING:
    from bpy.stub_internal.rna_enums import OperatorReturnItems

bl_info = {
    "name": "ivyray",
    "description": "Grow ivy, render with ivyray, and export scenes for it",
    "blender": (5, 0, 0),
    "location": "File > Export",
    "category": "Import-Export",
}


class ExportScene(Operator, ExportHelper):  # type: ignore[misc]
    """Write an ivyray scene with its meshes and images"""

    bl_idname = "export_scene.ivyray"
    bl_label = "Export for ivyray"
    filename_ext = ".toml"

    def execute(self, context: Context) -> "set[OperatorReturnItems]":
        try:
            losses = export(context.scene, Path(self.properties.filepath))
        except OSError as failure:
            self.report({"ERROR"}, str(failure))
            return {"CANCELLED"}
        for loss in losses:
            self.report({"WARNING"}, f"Not carried over: {loss}")
        self.report({"WARNING" if losses else "INFO"}, f"Exported. The file's first lines list {len(losses)} losses")
        return {"FINISHED"}


CLASSES = (ExportScene, Preferences, Engine, patterns.AddPattern)
RENDER_HANDLERS = (bpy.app.handlers.render_init, bpy.app.handlers.render_complete, bpy.app.handlers.render_cancel)


def add_to_export_menu(menu: Menu, _context: Context) -> None:
    menu.layout.operator(ExportScene.bl_idname, text="ivyray (.toml)")


def register() -> None:
    for kind in CLASSES:
        bpy.utils.register_class(kind)
    for handlers in RENDER_HANDLERS:
        handlers.append(end_render)
    panels.register()
    add_ivy.register()
    bpy.types.NODE_MT_add.append(patterns.add_to_menu)
    bpy.types.TOPBAR_MT_file_export.append(add_to_export_menu)


def unregister() -> None:
    bpy.types.TOPBAR_MT_file_export.remove(add_to_export_menu)
    bpy.types.NODE_MT_add.remove(patterns.add_to_menu)
    add_ivy.unregister()
    panels.unregister()
    for handlers in RENDER_HANDLERS:
        handlers.remove(end_render)
    for kind in reversed(CLASSES):
        bpy.utils.unregister_class(kind)
