"""Keeps the panels that apply to ivyray in sight while it is the render engine. Its settings are Cycles'."""

from fnmatch import fnmatchcase
from typing import Any

import bpy

from .engine import Engine

# Patterns for the panels of Cycles whose settings are carried. Blender's own for any engine stay too.
OF_CYCLES = (
    "CYCLES_RENDER_PT_sampling",
    "CYCLES_RENDER_PT_sampling_render",
    "CYCLES_RENDER_PT_sampling_render_denoise",
    "CYCLES_RENDER_PT_light_paths",
    "CYCLES_RENDER_PT_light_paths_max_bounces",
    "CYCLES_RENDER_PT_light_paths_clamping",
    "CYCLES_RENDER_PT_light_paths_caustics",
    "CYCLES_RENDER_PT_film*",
    "CYCLES_RENDER_PT_override",
    "CYCLES_RENDER_PT_passes",
    "CYCLES_RENDER_PT_passes_data",
    "CYCLES_WORLD_PT_mist",
    "CYCLES_LIGHT_PT_settings",
    "CYCLES_PT_context_material",
    "CYCLES_PT_post_processing",
    "CYCLES_CAMERA_PT_dof*",
    "CYCLES_OBJECT_PT_visibility",
    "CYCLES_OBJECT_PT_visibility_ray_*",
    "CYCLES_LIGHT_PT_light",
    "CYCLES_LIGHT_PT_beam_shape",
    "CYCLES_LIGHT_PT_nodes",
    "CYCLES_WORLD_PT_surface",
    "CYCLES_WORLD_PT_ray_visibility",
    "CYCLES_MATERIAL_PT_surface",
    "CYCLES_MATERIAL_PT_displacement",
    "CYCLES_MATERIAL_PT_settings",
    "CYCLES_MATERIAL_PT_settings_surface",
)
# Blender's own panels of which Cycles has a replacement.
REPLACED = {"DATA_PT_light", "DATA_PT_spot", "DATA_PT_preview", "DATA_PT_camera_dof", "DATA_PT_camera_dof_aperture"}
# Patterns for Blender's own panels whose settings ivyray ignores.
IGNORED = (
    "*_PT_freestyle*",
    "RENDER_PT_gpencil",
    "RENDER_PT_grease_pencil*",
    "*_greasepencil",
    "*_PT_volume_*",
    "*_PT_lightprobe*",
)


def is_among(panel: Any, patterns: tuple[str, ...]) -> bool:
    return any(fnmatchcase(panel.__name__, pattern) for pattern in patterns)


def panels() -> list[Any]:
    def applies(panel: Any) -> bool:
        is_general = "BLENDER_RENDER" in panel.COMPAT_ENGINES and not is_among(panel, (*REPLACED, *IGNORED))
        return is_general or is_among(panel, OF_CYCLES)

    return [panel for panel in bpy.types.Panel.__subclasses__() if hasattr(panel, "COMPAT_ENGINES") and applies(panel)]


def register() -> None:
    # Cycles' panels share one set, so each needs its own first.
    for panel in panels():
        if panel.__name__.startswith("CYCLES"):
            panel.COMPAT_ENGINES = set(panel.COMPAT_ENGINES)
        panel.COMPAT_ENGINES.add(Engine.bl_idname)


def unregister() -> None:
    for panel in panels():
        panel.COMPAT_ENGINES.discard(Engine.bl_idname)
