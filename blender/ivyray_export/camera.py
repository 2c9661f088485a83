"""Exports the camera."""

import math
from typing import cast

from bpy.types import Camera, Object, Scene
from mathutils import Matrix, Vector

from . import limits
from .folder import Table
from .losses import Losses, Weight
from .view import View

# The field of view that Blender gives an object which is no camera: 50 mm on a sensor of 36.
DEFAULT_FOV = math.degrees(2 * math.atan(18 / 50))
# The least f-stop and distance of focus, as in Cycles.
TINY = 1e-5


def aim(matrix: Matrix) -> Table:
    """The keys that place a camera or a light, which in Blender faces its own -Z."""
    position = matrix.translation
    axes = matrix.to_3x3().col
    ahead = -axes[2].normalized() if axes[2].length else Vector((0, 0, -1))
    # A far target keeps the direction exact in single precision.
    target = position + ahead * max(position.length, 1)
    return {"position": position[:], "look_at": target[:], "up": axes[1].normalized()[:]}


def camera_table(view: View, losses: Losses) -> Table:
    thing = view.camera
    table = aim(view.matrix)
    where = f"camera {thing.name!r}"
    camera = thing.data
    if not isinstance(camera, Camera):
        losses.add(where, "it is no camera, so a lens of 50 mm stands in", Weight.GLARING)
        return {**table, "fov": DEFAULT_FOV}

    table.update(window_table(camera, view))
    table.update(clip_start=camera.clip_start, clip_end=camera.clip_end)
    if camera.dof.use_dof:
        table.update(lens_table(thing, where, losses))

    losses.audit(where, camera, camera.dof)
    if camera.type not in {"PERSP", "ORTHO"}:
        losses.add(where, f"its type {camera.type!r}", Weight.GLARING)
    if thing.matrix_world.is_negative:
        losses.add(where, "that it is mirrored", Weight.GLARING)
    return table


def window_table(camera: Camera, view: View) -> Table:
    """The keys of the window that the camera looks through, which in perspective is at unit distance."""
    is_orthographic = camera.type == "ORTHO"

    # The sensor fits the frame's width or its height, and shifts are in units of that side.
    is_vertical = camera.sensor_fit == "VERTICAL"
    sensor = camera.sensor_height if is_vertical else camera.sensor_width
    side = camera.ortho_scale if is_orthographic else sensor / camera.lens
    fits_height = is_vertical or (camera.sensor_fit == "AUTO" and view.aspect < 1)
    size = Vector((view.aspect, 1) if fits_height else (1, 1 / view.aspect)) * side
    low = Vector((view.shift_x, camera.shift_y)) * side - size / 2

    # Cut the region out of the frame.
    region = view.region
    width = size.x * (region.right - region.left)
    middle = low + size * Vector((region.left + region.right, region.bottom + region.top)) / 2

    table: Table
    if is_orthographic:
        table = {"type": "orthographic", "ortho_width": width}
    else:
        table = {"fov": limits.FIELD_OF_VIEW.clamp(math.degrees(2 * math.atan(width / 2)))}
    table["shift"] = [round(offset / width, 6) for offset in middle[:]]
    table["pixel_aspect"] = view.pixel_aspect
    return table


def lens_table(thing: Object, where: str, losses: Losses) -> Table:
    """The keys of depth of field."""
    camera = cast(Camera, thing.data)
    lens = camera.dof
    if lens.aperture_blades > 2 or lens.aperture_ratio != 1:
        losses.add(where, "the blades and the ratio of its aperture", Weight.FAINT)

    # An object or a bone in focus sets the distance, along the camera's axis.
    distance = lens.focus_distance
    if lens.focus_object:
        focus = lens.focus_object.matrix_world
        pose = lens.focus_object.pose
        if pose and lens.focus_subtarget in pose.bones:
            focus = focus @ pose.bones[lens.focus_subtarget].matrix
        to_focus = focus.translation - thing.matrix_world.translation
        distance = abs(to_focus.dot(thing.matrix_world.col[2].xyz.normalized()))

    focal_length = 1 if camera.type == "ORTHO" else camera.lens * 1e-3
    diameter = focal_length / max(lens.aperture_fstop, TINY)
    return {"aperture": diameter / 2, "focus_distance": max(distance, TINY)}


def coverage(scene: Scene, thing: Object, matrix: Matrix) -> float:
    """About what share of the picture an object covers, by a ball around it."""
    camera = scene.camera.data if scene.camera else None
    if not isinstance(camera, Camera):
        return 1
    corners = cast(list[list[float]], thing.bound_box)
    low = matrix @ Vector(corners[0])
    high = matrix @ Vector(corners[6])
    distance = ((low + high) / 2 - scene.camera.matrix_world.translation).length
    width = camera.ortho_scale if camera.type == "ORTHO" else distance * camera.angle
    return float(min((high - low).length / max(width, 1e-9), 1) ** 2)
