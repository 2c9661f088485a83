"""Has Cycles bake a Sky Texture into a picture.

That takes a Blender of its own, since an export already runs inside a render. This file is also its script.
"""

import json
import math
import subprocess
import sys
import tempfile
from functools import lru_cache
from pathlib import Path
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import Camera, ShaderNodeTexSky
from numpy.typing import NDArray

# The picture's width with a sun, whose disc is then three texels wide, and without one.
WIDTH_WITH_SUN = 2048
WIDTH = 512
SUN_SAMPLES = 256


def baked_sky(node: ShaderNodeTexSky) -> bytes:
    """The node's sky as an equirectangular EXR file, in the working colour space."""
    common = bpy.types.ShaderNode.bl_rna.properties
    own = [name for name, found in node.bl_rna.properties.items() if not found.is_readonly and name not in common]
    space = str(bpy.data.colorspace.working_space)
    return bake_apart(json.dumps({name: getattr(node, name) for name in own}, default=list), space)


@lru_cache(maxsize=4)
def bake_apart(settings: str, space: str) -> bytes:
    """Runs this file in another Blender, for a node with these `settings` as JSON."""
    blender = [bpy.app.binary_path, "--background", "--factory-startup", "--python"] if bpy.app.binary_path else []
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch) / "sky.exr"
        # Python runs isolated, since this folder's modules have names that Python's own do too.
        command = [*(blender or [sys.executable, "-P"]), __file__, "--", settings, space, str(output)]
        subprocess.run(command, capture_output=True, check=False)
        return output.read_bytes()


def render(output: str) -> NDArray[np.float32]:
    """Renders the scene into a file, and returns its pixels."""
    bpy.ops.render.render()
    bpy.data.images["Render Result"].save_render(output)
    image: Any = bpy.data.images.load(output)
    pixels = np.empty(len(image.pixels), np.float32)
    image.pixels.foreach_get(pixels)
    return pixels.reshape(image.size[1], image.size[0], 4)


def bake(settings: dict[str, Any], space: Any, output: str) -> None:
    # Set up a panoramic camera under that sky.
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.wm.set_working_color_space(working_space=space)
    scene = bpy.context.scene
    scene.world = bpy.data.worlds.new("sky")
    scene.world.cycles.sampling_method = "NONE"
    tree = scene.world.node_tree
    sky = cast(ShaderNodeTexSky, tree.nodes.new("ShaderNodeTexSky"))
    for name, value in settings.items():
        setattr(sky, name, value)
    tree.links.new(sky.outputs[0], tree.nodes["Background"].inputs[0])
    bpy.ops.object.camera_add(rotation=(math.pi / 2, 0, -math.pi / 2))
    scene.camera = bpy.context.object
    camera = cast(Camera, scene.camera.data)
    camera.type = "PANO"
    camera.panorama_type = "EQUIRECTANGULAR"

    # One ray through the middle of each texel is enough for the sky.
    has_sun = sky.sun_disc and "SCATTERING" in sky.sky_type
    width = WIDTH_WITH_SUN if has_sun else WIDTH
    film: Any = scene.render
    cycles = scene.cycles
    film.engine = "CYCLES"
    film.resolution_x = width
    film.resolution_y = width // 2
    film.image_settings.file_format = "OPEN_EXR"
    film.image_settings.color_depth = "32"
    cycles.samples = 1
    cycles.filter_width = 0.01
    cycles.use_denoising = False
    cycles.use_adaptive_sampling = False
    pixels = render(output)
    if not has_sun:
        return

    # The rows with the sun need many, to get its power right.
    height = len(pixels)
    middle = height * (0.5 + math.asin(math.sin(sky.sun_elevation)) / math.pi)
    reach = height * sky.sun_size / math.tau + 2
    low = max(int(middle - reach), 0)
    high = min(int(middle + reach) + 1, height)
    film.use_border = True
    film.border_min_y = (low + 0.25) / height
    film.border_max_y = (high + 0.25) / height
    cycles.samples = max(SUN_SAMPLES * 8 // (high - low), 1)
    cycles.pixel_filter_type = "BOX"
    pixels[low:high] = render(output)[low:high]

    image: Any = bpy.data.images.new("sky", width, height, float_buffer=True)
    image.pixels.foreach_set(pixels.ravel())
    image.save_render(output)


if __name__ == "__main__":
    bake(json.loads(sys.argv[-3]), sys.argv[-2], sys.argv[-1])
