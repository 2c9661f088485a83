"""What a render engine is asked to show: through which camera, at what size, and which part of the frame."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Camera, Depsgraph, Object, RenderEngine
from mathutils import Matrix


class Region(NamedTuple):
    """A part of the frame, with each edge in 0..1."""

    left: float
    right: float
    bottom: float
    top: float


@dataclass(frozen=True)
class View:
    camera: Object
    # In stereo, the camera's place and shift are those of one eye.
    matrix: Matrix
    shift_x: float
    # The whole frame's width over its height, and a pixel's.
    aspect: float
    pixel_aspect: float
    region: Region
    # The size of the region in pixels.
    width: int
    height: int


def view_of(engine: RenderEngine, depsgraph: Depsgraph) -> View:
    """The engine's active view. For a strip, or a scene in another's compositor, it is not that scene's own."""
    # The engine's method `render` hides its property of that name.
    render: Any = engine.path_resolve("render")
    camera = (engine.camera_override or depsgraph.scene.camera).evaluated_get(depsgraph)

    # Blender rounds the render region down to whole pixels, in single precision.
    sides = np.repeat([engine.resolution_x, engine.resolution_y], 2)
    border = [render.border_min_x, render.border_max_x, render.border_min_y, render.border_max_y]
    shares = np.array(border if render.use_border else [0, 1, 0, 1], np.float32)
    edges = (shares * sides.astype(np.float32)).astype(int)
    left, right, bottom, top = edges.tolist()

    is_camera = isinstance(camera.data, Camera)
    pixel_aspect = render.pixel_aspect_x / render.pixel_aspect_y
    return View(
        camera=camera,
        matrix=engine.camera_model_matrix(camera) if is_camera else camera.matrix_world,
        shift_x=engine.camera_shift_x(camera) if is_camera else 0,
        aspect=pixel_aspect * engine.resolution_x / engine.resolution_y,
        pixel_aspect=pixel_aspect,
        region=Region(*(edges / sides).tolist()),
        width=right - left,
        height=top - bottom,
    )
