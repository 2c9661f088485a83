"""The camera."""

import math
from typing import Any

from mathutils import Vector

from .folder import Table
from .losses import Losses, Weight

KNOWN = """
    type lens* angle* ortho_scale sensor_* shift_* clip_* show_* display_size passepartout_alpha composition_guide_color
    panorama_type fisheye_* *itude_m* central_cylindrical_* custom_*
"""

# A part of the frame: left, right, bottom and top, each in 0..1.
Region = tuple[float, float, float, float]
WHOLE: Region = (0, 1, 0, 1)


def aim(matrix: Any) -> Table:
    """Cameras and lights face their -Z."""
    position, turn = matrix.translation, matrix.to_3x3()
    ahead = -turn.col[2].normalized() if turn.col[2].length else Vector((0, 0, -1))
    # A far target keeps the direction exact in single precision.
    target = position + ahead * max(position.length, 1)
    return {"position": tuple(position), "look_at": tuple(target), "up": tuple(turn.col[1].normalized())}


def camera_table(scene: Any, thing: Any, region: Region, losses: Losses) -> Table:
    camera, table, where = thing.data, aim(thing.matrix_world), f"camera {thing.name!r}"
    if thing.type != "CAMERA":
        losses.add(where, "it is no camera, so a lens of 50 mm stands in", Weight.GLARING)
        return {**table, "fov": math.degrees(2 * math.atan(18 / 50))}

    # Find the window that it looks through: at unit distance, unless it is orthographic.
    is_orthographic = camera.type == "ORTHO"
    corners = [corner.xy / (1 if is_orthographic else -corner.z) for corner in camera.view_frame(scene=scene)]
    low, high = corners[2], corners[0]
    left, right, bottom, top = region
    width = (high.x - low.x) * (right - left)
    middle = low + (high - low) * Vector((left + right, bottom + top)) / 2
    if is_orthographic:
        table.update(type="orthographic", ortho_width=width)
    else:
        table["fov"] = min(max(math.degrees(2 * math.atan(width / 2)), 0.001), 179.9)
    table["shift"] = [round(side / width, 6) for side in middle]
    table["pixel_aspect"] = scene.render.pixel_aspect_x / scene.render.pixel_aspect_y
    table.update(clip_start=camera.clip_start, clip_end=camera.clip_end)
    if camera.dof.use_dof:
        table.update(lens_table(thing, where, losses))

    losses.audit(where, camera, KNOWN)
    if camera.type not in {"PERSP", "ORTHO"}:
        losses.add(where, f"its type {camera.type!r}", Weight.GLARING)
    if thing.matrix_world.is_negative:
        losses.add(where, "that it is mirrored", Weight.GLARING)
    return table


def lens_table(thing: Any, where: str, losses: Losses) -> Table:
    camera, lens = thing.data, thing.data.dof
    distance = lens.focus_distance
    if lens.focus_object:
        focus = lens.focus_object.matrix_world
        if lens.focus_object.pose and lens.focus_subtarget in lens.focus_object.pose.bones:
            focus = focus @ lens.focus_object.pose.bones[lens.focus_subtarget].matrix
        way = focus.translation - thing.matrix_world.translation
        distance = abs(way.dot(thing.matrix_world.col[2].xyz.normalized()))
    if lens.aperture_blades > 2 or lens.aperture_ratio != 1:
        losses.add(where, "the shape of its aperture", Weight.FAINT)
    diameter = (1 if camera.type == "ORTHO" else camera.lens * 1e-3) / max(lens.aperture_fstop, 1e-5)
    return {"aperture": diameter / 2, "focus_distance": max(distance, 1e-5)}


def coverage(scene: Any, thing: Any, matrix: Any) -> float:
    """About how much of the picture an object covers, by a ball around it."""
    camera = scene.camera
    if not camera or camera.type != "CAMERA":
        return 1
    low, high = matrix @ Vector(thing.bound_box[0]), matrix @ Vector(thing.bound_box[6])
    distance = ((low + high) / 2 - camera.matrix_world.translation).length
    width = camera.data.ortho_scale if camera.data.type == "ORTHO" else distance * camera.data.angle
    return float(min((high - low).length / max(width, 1e-9), 1) ** 2)
