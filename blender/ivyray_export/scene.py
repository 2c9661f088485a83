"""Exports a scene as Cycles would see it."""

from pathlib import Path
from typing import Any

import bpy

from .folder import Folder, section
from .images import Images
from .objects import NO_MATERIAL, Objects
from .stage import camera_table, light_table, render_table, world_table

# These are not rendered, or come again as instances of their meshes.
IGNORED = {"EMPTY", "CAMERA", "ARMATURE", "LATTICE", "SPEAKER", "LIGHT_PROBE", "CURVE", "FONT", "SURFACE", "META"}


def write(depsgraph: Any, folder: Folder) -> None:
    scene, images = depsgraph.scene_eval, Images(folder)
    sections = [section("[render]", render_table(scene, folder))]
    if scene.camera:
        sections.append(section("[camera]", camera_table(scene, scene.camera.evaluated_get(depsgraph), folder)))
    sections.append(section("[world]", world_table(scene.world, folder, images)))
    objects = Objects(folder, images)
    for instance in depsgraph.object_instances:
        thing = instance.object
        if any(system.settings.render_type == "PATH" for system in thing.particle_systems):
            folder.lose(f"object {thing.name!r}", "its hair")
        if not instance.show_self or thing.type in IGNORED:
            continue
        if thing.type == "MESH":
            objects.add(instance)
        elif thing.type == "LIGHT":
            sections.append(section("[[lights]]", light_table(instance, folder)))
        else:
            folder.lose(f"object {thing.name!r}", f"its type {thing.type!r}")
    sections += [section("[[objects]]", table) for table in objects.tables]
    folder.finish(sections + [graph.text(name) for name, graph in objects.graphs.items()] + [NO_MATERIAL])


def export(scene: Any, path: Path) -> list[str]:
    """Writes the scene file at `path` with its assets beside it, and returns what could not be carried over."""
    folder, failures = Folder(path), []
    if not scene.camera:
        folder.lose("scene", "it has no camera, so it is exported as the viewport shows it")
        write(bpy.context.evaluated_depsgraph_get(), folder)
        return list(folder.losses)

    # Only a render engine gets the scene with its render levels of subdivision, and without what is hidden in renders.
    class Engine(bpy.types.RenderEngine):  # type: ignore[misc]
        bl_idname, bl_label = "IVYRAY_EXPORT", "ivyray export"

        def render(self, depsgraph: Any) -> None:
            try:
                write(depsgraph, folder)
            except Exception as failure:
                failures.append(failure)

    render = scene.render
    before = render.engine, render.use_compositing, render.use_sequencer, render.use_single_layer
    bpy.utils.register_class(Engine)
    try:
        render.engine, render.use_compositing, render.use_sequencer = Engine.bl_idname, False, False
        render.use_single_layer = True
        bpy.ops.render.render(scene=scene.name)
    finally:
        render.engine, render.use_compositing, render.use_sequencer, render.use_single_layer = before
        bpy.utils.unregister_class(Engine)
    if failures:
        raise failures[0]
    return list(folder.losses)
