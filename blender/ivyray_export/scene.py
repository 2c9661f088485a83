"""Exports a scene as Cycles would see it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import bpy
from bpy.types import Depsgraph, DepsgraphObjectInstance, RenderEngine, Scene

from .camera import camera_table
from .folder import Folder, section
from .frames import NO_CHANGES, Changes
from .images import Images
from .lights import light_section
from .losses import Weight
from .materials import ExportedWorld, Materials
from .motion import audit_motion
from .object_losses import audit_hair, audit_linking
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


class Export:
    """The export of one view layer. In an animation it goes on from frame to frame, and keeps what stays the same."""

    def __init__(self, scene_file: Path) -> None:
        self.folder = Folder(scene_file)
        self.images = Images(self.folder)
        self.materials = Materials(self.folder, self.images)
        self.objects = Objects(self.folder, self.materials)
        self.world: ExportedWorld | None = None

    def write(self, depsgraph: Depsgraph, view: View | None, changes: Changes = NO_CHANGES) -> Indices:
        """Writes the evaluated scene, and returns the pass indices of what is in it."""
        scene = depsgraph.scene_eval
        layer = depsgraph.view_layer_eval
        losses = self.folder.losses
        losses.coverage.clear()
        self.images.begin_frame(depsgraph)
        self.materials.begin_frame(changes)
        self.objects.begin_frame(depsgraph, changes)

        # Export the settings and the world.
        sections = [section("[render]", render_table(scene, layer))]
        if view:
            sections.append(section("[camera]", camera_table(view, losses)))
        world = layer.world_override or scene.world
        if not (self.world and self.world.still_is(world, changes)):
            self.world = ExportedWorld(world, self.folder, self.images)
        sections.append(self.world.section)

        # Export the objects, which export their materials.
        for instance in depsgraph.object_instances:
            thing = instance.object
            if thing.type == "MESH" and instance.show_self:
                self.objects.add(instance, thing)
            elif text := self.other_section(instance, depsgraph):
                sections.append(text)
        objects = self.objects.finish_frame()

        if not scene.cycles.shading_system and any(graph.has("script") for graph in self.materials.graphs.values()):
            losses.add("render settings", "that Open Shading Language is off; Script nodes run", Weight.CLEAR)
        self.folder.finish([*sections, *(each.section for each in objects), *self.materials.sections.values()])
        return Indices([each.pass_index for each in objects], self.materials.pass_indices)

    def other_section(self, instance: DepsgraphObjectInstance, depsgraph: Depsgraph) -> str | None:
        """The section of an object that shows no mesh, which only a light has."""
        thing = instance.object
        losses = self.folder.losses
        audit_hair(instance, losses)
        if not instance.show_self or thing.type in IGNORED:
            return None
        audit_linking(instance, losses)
        if thing.type == "LIGHT":
            return light_section(instance, depsgraph, self.folder, self.images)
        losses.add(f"object {thing.name!r}", f"its type {thing.type!r}", Weight.CLEAR)
        return None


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
    exported = Export(path)
    folder = exported.folder
    layer = bpy.context.view_layer if scene == bpy.context.scene else scene.view_layers[0]
    audit_render(scene, layer, folder.losses)
    audit_output(scene, folder.losses)
    if not scene.camera:
        folder.losses.add("scene", "it has no camera, so it is exported as the viewport shows it", Weight.GLARING)
        exported.write(bpy.context.evaluated_depsgraph_get(), None)
        return folder.losses.lines()

    # Only a render engine gets the scene with its render levels of subdivision, and without what is hidden in renders.
    failures = []

    class Exporter(RenderEngine):
        bl_idname = "IVYRAY_EXPORT"
        bl_label = "ivyray export"

        def render(self, depsgraph: Depsgraph) -> None:  # type: ignore[override]
            try:
                exported.write(depsgraph, view_of(self, depsgraph))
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
