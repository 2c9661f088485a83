"""Exports a scene as Cycles would see it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import bpy
from bpy.types import Depsgraph, Modifier, ParticleSystemModifier, RenderEngine, Scene

from .camera import camera_table
from .folder import Folder, section
from .images import Images
from .lights import light_section
from .losses import Weight
from .materials import Materials, export_world
from .motion import audit_motion
from .objects import Objects
from .passes import Indices
from .settings import audit_output, audit_render, render_table
from .view import View, view_of

# The types of object that are not rendered, or that come again as instances of their meshes.
IGNORED = {"EMPTY", "CAMERA", "ARMATURE", "LATTICE", "SPEAKER", "LIGHT_PROBE", "CURVE", "FONT", "SURFACE", "META"}
# The name of the render slot that exports use.
SLOT = "ivyray export"

# The switches of all that works on a picture once it is rendered.
POST_PROCESSING = ("use_compositing", "use_sequencer", "use_freestyle", "use_multiview", "use_border", "use_stamp")


def write(depsgraph: Depsgraph, folder: Folder, view: View | None) -> Indices:
    """Writes the evaluated scene into `folder`, and returns the pass indices of what is in it."""
    scene = depsgraph.scene_eval
    layer = depsgraph.view_layer_eval
    losses = folder.losses
    images = Images(folder, depsgraph)

    sections = [section("[render]", render_table(scene, layer))]
    if view:
        sections.append(section("[camera]", camera_table(view, losses)))
    sections.append(export_world(layer.world_override or scene.world, folder, images))

    materials = Materials(folder, images)
    objects = Objects(depsgraph, folder, materials)
    for instance in depsgraph.object_instances:
        thing = instance.object
        where = f"object {thing.name!r}"
        if instance.show_particles and any(map(has_hair, thing.modifiers)):
            losses.add(where, "its hair", Weight.GLARING, where)
        if not instance.show_self or thing.type in IGNORED:
            continue
        linking = [each.light_linking for each in (thing, instance.parent) if each]
        if any(each.receiver_collection or each.blocker_collection for each in linking):
            losses.add(where, "its light linking", Weight.GLARING)
        if thing.type == "MESH":
            objects.add(instance)
        elif thing.type != "LIGHT":
            losses.add(where, f"its type {thing.type!r}", Weight.CLEAR)
        elif text := light_section(instance, depsgraph, folder, images):
            sections.append(text)

    objects.overlaps.report(losses)
    if not scene.cycles.shading_system and any(graph.has("script") for graph in materials.graphs.values()):
        losses.add("render settings", "that Open Shading Language is off; Script nodes run", Weight.CLEAR)
    folder.finish(sections + [section("[[objects]]", table) for table in objects.tables] + materials.sections)
    return Indices(objects.pass_indices, materials.pass_indices)


def has_hair(modifier: Modifier) -> bool:
    if not isinstance(modifier, ParticleSystemModifier) or not modifier.show_render:
        return False
    settings = modifier.particle_system.settings
    return settings.type == "HAIR" and settings.render_type == "PATH"


class Setting(NamedTuple):
    owner: object
    name: str
    value: object


@contextmanager
def changed_for_now(settings: list[Setting]) -> Iterator[None]:
    """Applies `settings`, and afterwards puts the user's values back."""
    before = [Setting(owner, name, getattr(owner, name)) for owner, name, _ in settings]
    try:
        for setting in settings:
            setattr(*setting)
        yield
    finally:
        for setting in before:
            setattr(*setting)


def spare_slot() -> list[Setting]:
    """The setting that sends a render to a slot of the exporter's own, so that the user's Render Result stays."""
    result = next((image for image in bpy.data.images if image.type == "RENDER_RESULT"), None)
    if result is None:
        return []
    slots = result.render_slots
    if all(slot.name != SLOT for slot in slots):
        slots.new(name=SLOT)
    return [Setting(slots, "active_index", [slot.name for slot in slots].index(SLOT))]


def export(scene: Scene, path: Path) -> list[str]:
    """Writes the scene file at `path` with its assets beside it, and returns what could not be carried over."""
    folder = Folder(path)
    layer = bpy.context.view_layer if scene == bpy.context.scene else scene.view_layers[0]
    audit_render(scene, layer, folder.losses)
    audit_output(scene, folder.losses)
    if not scene.camera:
        folder.losses.add("scene", "it has no camera, so it is exported as the viewport shows it", Weight.GLARING)
        write(bpy.context.evaluated_depsgraph_get(), folder, None)
        return folder.losses.lines()

    # Only a render engine gets the scene with its render levels of subdivision, and without what is hidden in renders.
    failures = []

    class Exporter(RenderEngine):
        bl_idname = "IVYRAY_EXPORT"
        bl_label = "ivyray export"

        def render(self, depsgraph: Depsgraph) -> None:  # type: ignore[override]
            try:
                write(depsgraph, folder, view_of(self, depsgraph))
                audit_motion(self, depsgraph, folder.losses)
            except Exception as failure:
                failures.append(failure)

    # That engine makes no picture, so nothing may go on to work on one.
    settings = [Setting(scene.render, name, False) for name in POST_PROCESSING]
    settings += [Setting(scene.render, "engine", Exporter.bl_idname), Setting(scene.render, "use_single_layer", True)]
    settings.append(Setting(layer, "use_grease_pencil", False))
    settings += spare_slot()
    bpy.utils.register_class(Exporter)
    try:
        with changed_for_now(settings):
            bpy.ops.render.render(scene=scene.name, layer=layer.name)
    finally:
        bpy.utils.unregister_class(Exporter)
    if failures:
        raise failures[0]
    return folder.losses.lines()
