"""A Blender add-on: ivyray as a render engine, and File → Export → ivyray."""

from pathlib import Path
from typing import Any

import bpy
from bpy_extras.io_utils import ExportHelper

from . import panels
from .engine import Engine, Preferences
from .scene import export as export

bl_info = {
    "name": "ivyray",
    "description": "Render with ivyray, and export scenes for it",
    "blender": (5, 0, 0),
    "location": "File > Export",
    "category": "Import-Export",
}


class ExportScene(bpy.types.Operator, ExportHelper):  # type: ignore[misc]
    """Write an ivyray scene with its meshes and images"""

    bl_idname, bl_label, filename_ext = "export_scene.ivyray", "Export for ivyray", ".toml"

    def execute(self, context: Any) -> set[str]:
        try:
            losses = export(context.scene, Path(self.filepath))
        except OSError as failure:
            self.report({"ERROR"}, str(failure))
            return {"CANCELLED"}
        for loss in losses:
            self.report({"WARNING"}, f"Not carried over: {loss}")
        self.report({"WARNING" if losses else "INFO"}, f"Exported. The file's first lines list {len(losses)} losses")
        return {"FINISHED"}


def menu(self: Any, _context: Any) -> None:
    self.layout.operator(ExportScene.bl_idname, text="ivyray (.toml)")


def register() -> None:
    for kind in (ExportScene, Preferences, Engine):
        bpy.utils.register_class(kind)
    panels.register()
    bpy.types.TOPBAR_MT_file_export.append(menu)


def unregister() -> None:
    bpy.types.TOPBAR_MT_file_export.remove(menu)
    panels.unregister()
    for kind in (Engine, Preferences, ExportScene):
        bpy.utils.unregister_class(kind)
