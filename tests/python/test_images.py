"""Blender's images, of every kind and in every mode, give the colours that Cycles reads."""

from pathlib import Path

import bpy
import numpy as np
import pytest
from blends import add, change, export, finish
from ivyray_export.images import COLORSPACES
from pictures import ours, theirs

FORMATS = {
    "png": {"file_format": "PNG", "color_depth": "8"},
    "deep.png": {"file_format": "PNG", "color_depth": "16"},
    "tif": {"file_format": "TIFF", "color_depth": "8"},
    "deep.tif": {"file_format": "TIFF", "color_depth": "16"},
    "webp": {"file_format": "WEBP", "quality": 100},
    "exr": {"file_format": "OPEN_EXR"},
}


def gradient(blue=0.6):
    y, x = np.mgrid[0:16, 0:16] / 15
    image = bpy.data.images.new("gradient", 16, 16, alpha=True, float_buffer=True)
    image.pixels.foreach_set(
        (np.stack([x, y, blue + 0 * x, 1 + 0 * x], -1) * (0.3 + 0.7 * x[..., None])).ravel().tolist()
    )
    return image


def saved(name, settings, blue=0.6):
    writer = bpy.data.scenes.new("writer")
    writer.view_settings.view_transform = "Standard"
    change(writer.render.image_settings, **settings, color_mode="RGBA")
    gradient(blue).save_render(str(Path(name).resolve()), scene=writer)
    return bpy.data.images.load(str(Path(name).resolve()))


def assert_same_texture(scene, image, uses_alpha=False, scale=1, **user):
    """Shows the image on the cube, from the front."""
    change(scene.render, resolution_x=32, resolution_y=32)
    change(scene.cycles, samples=1, filter_width=0.01)
    change(scene.camera, location=(0, 0, 5), rotation_euler=(0, 0, 0))
    change(scene.camera.data, type="ORTHO", ortho_scale=1.9)
    tree = bpy.data.materials["Material"].node_tree
    vector = add(tree, "Mapping", {0: add(tree, "TexCoord")["Generated"], "Scale": (scale,) * 3})[0]
    color, alpha = add(tree, "TexImage", {0: vector}, image=image)
    change(color.node.image_user, **user)
    shown = add(tree, "VectorMath", {0: color, 1: alpha})[0] if uses_alpha else color
    finish(tree, add(tree, "Emission", {0: shown})[0])
    assert export(scene) == []
    assert abs(ours("out/scene.toml") - theirs()).mean() < 0.004


@pytest.mark.parametrize("uses_alpha", [False, True])
@pytest.mark.parametrize("mode", ["STRAIGHT", "PREMUL", "CHANNEL_PACKED", "NONE"])
@pytest.mark.parametrize("suffix", FORMATS)
def test_alpha(scene, suffix, mode, uses_alpha):
    image = saved(f"image.{suffix}", FORMATS[suffix])
    image.alpha_mode = mode
    assert_same_texture(scene, image, uses_alpha)


@pytest.mark.parametrize("space", ["Non-Color", "Linear Rec.709", "Display P3", "ACEScg"])
@pytest.mark.parametrize("suffix", ["png", "deep.tif", "webp", "exr"])
def test_colour_spaces(scene, suffix, space):
    image = saved(f"image.{suffix}", FORMATS[suffix])
    image.colorspace_settings.name = space
    if suffix == "webp" and space not in COLORSPACES:
        tree = bpy.data.materials["Material"].node_tree
        finish(tree, add(tree, "TexImage", image=image)[0])
        assert ["WebP" in loss for loss in export(scene)] == [True]
        return
    assert_same_texture(scene, image, uses_alpha=True)


@pytest.mark.parametrize("suffix", FORMATS)
def test_packed(scene, suffix):
    image = saved(f"image.{suffix}", FORMATS[suffix])
    image.pack()
    assert_same_texture(scene, image)


def test_generated_floats(scene):
    assert_same_texture(scene, gradient())


@pytest.mark.parametrize("user", [{}, {"frame_offset": 1}, {"use_cyclic": True, "frame_start": -1}])
def test_a_sequence_shows_its_frame(scene, user):
    first, *_ = [saved(f"take2_{number:03}.png", FORMATS["png"], number / 4) for number in (1, 2, 3)]
    first.source = "SEQUENCE"
    scene.frame_set(2)
    assert_same_texture(scene, first, frame_duration=3, **user)


@pytest.mark.parametrize("is_packed", [False, True])
def test_tiles(scene, is_packed):
    first, *_ = [saved(f"skin.{number}.png", FORMATS["png"], number % 7 / 7) for number in (1001, 1002, 1011)]
    first.source = "TILED"
    first.reload()
    assert len(first.tiles) == 3
    if is_packed:
        first.pack()
    assert_same_texture(scene, first, uses_alpha=True, scale=2)
