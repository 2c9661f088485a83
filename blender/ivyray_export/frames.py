"""Finds out what changes from one frame of an animation to the next, so that the rest is exported only once."""

from typing import NamedTuple

import bpy
from bpy.types import Depsgraph, RenderEngine


class Changes(NamedTuple):
    """The session ids of the data that depends on the frame in any way, and of that whose geometry does."""

    any: set[int]
    geometry: set[int]


NO_CHANGES = Changes(set(), set())


def can_keep(engine: RenderEngine) -> bool:
    """Whether a later frame can use this one's export. A script that runs at each frame could change anything."""
    handlers = bpy.app.handlers
    scripts = [*handlers.frame_change_pre, *handlers.frame_change_post, *handlers.render_pre, *handlers.render_post]
    return bool(engine.is_animation) and not scripts


def changes(engine: RenderEngine, depsgraph: Depsgraph) -> Changes:
    """Asks Blender. Set to the frame that it is at, it evaluates again all that depends on time, and lists it."""
    depsgraph.update()
    engine.frame_set(depsgraph.scene.frame_current, depsgraph.scene.frame_subframe)
    found = Changes(set(), set())
    for update in depsgraph.updates:
        found.any.add(update.id.original.session_uid)
        if update.is_updated_geometry:
            found.geometry.add(update.id.original.session_uid)
    return found
