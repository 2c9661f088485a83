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
from typing import Any

import bpy
import numpy as np

# A sun's disc is then three texels wide.
WIDTH_WITH_SUN = 2048
WIDTH = 512
SUN_SAMPLES = 256


def baked_sky(node: Any) -> bytes:
    """An equirectangular EXR file."""
    common = bpy.types.ShaderNode.bl_rna.properties
    own = (name for name, found in node.bl_rna.properties.items() if not found.is_readonly and name not in common)
    return bake_apart(json.dumps({name: getattr(node, name) for name in own}, default=list))


@lru_cache(maxsize=4)
def bake_apart(settings: str) -> bytes:
    blender = [bpy.app.binary_path, "--background", "--factory-startup", "--python"] if bpy.app.binary_path else []
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch) / "sky.exr"
        # Isolated, since this folder's modules have names that Python's own do too.
        command = [*(blender or [sys.executable, "-P"]), __file__, "--", settings, str(output)]
        subprocess.run(command, capture_output=True, check=False)
        return output.read_bytes()


def render(output: str) -> Any:
    bpy.ops.render.render()
    bpy.data.images["Render Result"].save_render(output)
    image = bpy.data.images.load(output)
    pixels = np.empty(len(image.pixels), np.float32)
    image.pixels.foreach_get(pixels)
    return pixels.reshape(image.size[1], image.size[0], 4)


def bake(settings: dict[str, Any], output: str) -> None:
    # Set up a panoramic camera under that sky.
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    scene.world = bpy.data.worlds.new("sky")
    scene.world.cycles.sampling_method = "NONE"
    tree = scene.world.node_tree
    sky = tree.nodes.new("ShaderNodeTexSky")
    for name, value in settings.items():
        setattr(sky, name, value)
    tree.links.new(sky.outputs[0], tree.nodes["Background"].inputs[0])
    bpy.ops.object.camera_add(rotation=(math.pi / 2, 0, -math.pi / 2))
    scene.camera = bpy.context.object
    scene.camera.data.type, scene.camera.data.panorama_type = "PANO", "EQUIRECTANGULAR"

    # One ray through the middle of each texel is enough for the sky.
    has_sun = sky.sun_disc and "SCATTERING" in sky.sky_type
    width = WIDTH_WITH_SUN if has_sun else WIDTH
    film, cycles = scene.render, scene.cycles
    film.engine, film.resolution_x, film.resolution_y = "CYCLES", width, width // 2
    film.image_settings.file_format, film.image_settings.color_depth = "OPEN_EXR", "32"
    cycles.samples, cycles.filter_width, cycles.use_denoising, cycles.use_adaptive_sampling = 1, 0.01, False, False
    pixels = render(output)
    if not has_sun:
        return

    # The rows with the sun need many, to get its power right.
    height = len(pixels)
    middle = height * (0.5 + math.asin(math.sin(sky.sun_elevation)) / math.pi)
    reach = height * sky.sun_size / math.tau + 2
    low, high = max(int(middle - reach), 0), min(int(middle + reach) + 1, height)
    film.use_border, film.border_min_y, film.border_max_y = True, (low + 0.25) / height, (high + 0.25) / height
    cycles.samples, cycles.pixel_filter_type = max(SUN_SAMPLES * 8 // (high - low), 1), "BOX"
    pixels[low:high] = render(output)[low:high]

    image = bpy.data.images.new("sky", width, height, float_buffer=True)
    image.pixels.foreach_set(pixels.ravel())
    image.save_render(output)


if __name__ == "__main__":
    bake(json.loads(sys.argv[-2]), sys.argv[-1])
