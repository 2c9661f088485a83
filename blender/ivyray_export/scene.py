"""Exports a scene as Cycles would see it."""

from pathlib import Path
from typing import Any

import bpy

from .camera import WHOLE, Region, camera_table
from .folder import Folder, section
from .images import Images
from .lights import light_table
from .losses import Weight
from .materials import Materials, world_section
from .objects import Objects
from .settings import audit_output, audit_render, render_table

# These are not rendered, or come again as instances of their meshes.
IGNORED = {"EMPTY", "CAMERA", "ARMATURE", "LATTICE", "SPEAKER", "LIGHT_PROBE", "CURVE", "FONT", "SURFACE", "META"}


def write(depsgraph: Any, folder: Folder, region: Region = WHOLE) -> None:
    scene, layer, losses = depsgraph.scene_eval, depsgraph.view_layer_eval, folder.losses
    images = Images(folder)
    sections = [section("[render]", render_table(scene, layer))]
    if scene.camera:
        sections.append(section("[camera]", camera_table(scene, scene.camera.evaluated_get(depsgraph), region, losses)))
    sections.append(world_section(layer.world_override or scene.world, folder, images))
    has_sky = "\nsurface = " in sections[-1]

    materials = Materials(folder, images)
    objects = Objects(depsgraph, folder, materials)
    for instance in depsgraph.object_instances:
        thing = instance.object
        where = f"object {thing.name!r}"
        if instance.show_particles and any(has_hair(modifier) for modifier in thing.modifiers):
            losses.add(where, "its hair", Weight.GLARING, where)
        if not instance.show_self or thing.type in IGNORED:
            continue
        if thing.light_linking.receiver_collection or thing.light_linking.blocker_collection:
            losses.add(where, "its light linking", Weight.GLARING)
        if thing.type == "MESH":
            # Bounces still meet it, and they find more of a sky here than in Cycles.
            if has_sky and thing.visible_diffuse and not thing.visible_shadow:
                losses.add(where, "that it casts no shadow; it still holds back some of the sky", Weight.FAINT, where)
            objects.add(instance)
        elif thing.type != "LIGHT":
            losses.add(where, f"its type {thing.type!r}", Weight.CLEAR)
        elif table := light_table(instance, depsgraph, losses):
            sections.append(section("[[lights]]", table))

    objects.overlaps.report(losses)
    is_scripted = any(node["type"] == "script" for graph in materials.graphs.values() for node in graph.nodes.values())
    if is_scripted and not scene.cycles.shading_system:
        losses.add("render settings", "that Open Shading Language is off; Script nodes run", Weight.CLEAR)
    folder.finish(sections + [section("[[objects]]", table) for table in objects.tables] + materials.sections)


def has_hair(modifier: Any) -> bool:
    settings = modifier.particle_system.settings if modifier.type == "PARTICLE_SYSTEM" else None
    return bool(settings and modifier.show_render and settings.type == "HAIR" and settings.render_type == "PATH")


def export(scene: Any, path: Path) -> list[str]:
    """Writes the scene file at `path` with its assets beside it, and returns what could not be carried over."""
    folder, failures = Folder(path), []
    layer = bpy.context.view_layer if scene == bpy.context.scene else scene.view_layers[0]
    audit_render(scene, layer, folder.losses)
    audit_output(scene, folder.losses)
    if not scene.camera:
        folder.losses.add("scene", "it has no camera, so it is exported as the viewport shows it", Weight.GLARING)
        write(bpy.context.evaluated_depsgraph_get(), folder)
        return folder.losses.lines()

    # Only a render engine gets the scene with its render levels of subdivision, and without what is hidden in renders.
    class Engine(bpy.types.RenderEngine):  # type: ignore[misc]
        bl_idname, bl_label = "IVYRAY_EXPORT", "ivyray export"

        def render(self, depsgraph: Any) -> None:
            try:
                write(depsgraph, folder)
            except Exception as failure:
                failures.append(failure)

    # It makes no picture, so nothing may go on to work on one.
    wanted = {(scene.render, "engine"): Engine.bl_idname, (scene.render, "use_single_layer"): True}
    for name in ("compositing", "sequencer", "freestyle", "multiview", "border", "stamp"):
        wanted[scene.render, f"use_{name}"] = False
    wanted[layer, "use_grease_pencil"] = False
    before = {key: getattr(*key) for key in wanted}
    bpy.utils.register_class(Engine)
    try:
        for key, value in wanted.items():
            setattr(*key, value)
        bpy.ops.render.render(scene=scene.name, layer=layer.name)
    finally:
        for key, value in before.items():
            setattr(*key, value)
        bpy.utils.unregister_class(Engine)
    if failures:
        raise failures[0]
    return folder.losses.lines()
