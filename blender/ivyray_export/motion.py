"""Finds out whether motion blur would show, by looking at the scene a moment later."""

import zlib

from bpy.types import Camera, Depsgraph, Mesh, RenderEngine

from .attributes import column
from .losses import Losses, Weight

# The time, in frames, over which a move is looked for on each side.
MOMENT = 0.25


def fingerprints(depsgraph: Depsgraph) -> dict[str, int]:
    """For each object, a checksum of its shape and of where all its instances stand."""
    sums: dict[str, int] = {}
    for instance in depsgraph.object_instances:
        thing = instance.object
        state = repr([row[:] for row in instance.matrix_world.row]).encode()
        if thing.name not in sums and isinstance(thing.data, Mesh):
            state += column(thing.data.vertices, "co", 3).tobytes()

            # A simulation may give velocities for a mesh that stands still.
            state += str(depsgraph.scene.frame_current_final if "velocity" in thing.data.attributes else 0).encode()
        if isinstance(thing.data, Camera):
            state += str(thing.data.lens).encode()
        sums[thing.name] = zlib.crc32(state, sums.get(thing.name, 0))
    return sums


def audit_motion(engine: RenderEngine, depsgraph: Depsgraph, losses: Losses) -> None:
    """Reports each object that moves while the shutter is open, whatever moves it."""
    scene = depsgraph.scene
    if not (scene.render.use_motion_blur and depsgraph.view_layer.use_motion_blur):
        return
    frame = scene.frame_current
    subframe = scene.frame_subframe
    now = fingerprints(depsgraph)
    for offset in (-MOMENT, MOMENT):
        whole, part = divmod(subframe + offset, 1)
        engine.frame_set(frame + int(whole), part)
        for name, _ in fingerprints(depsgraph).items() ^ now.items():
            losses.add(f"object {name!r}", "its motion blur", Weight.CLEAR)
    engine.frame_set(frame, subframe)
