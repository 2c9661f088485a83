from pathlib import Path

import bpy
import numpy as np
from cycles_bridge.run import ivyray, read, render

ROOT = Path(__file__).parents[2]
SWATCH = str(ROOT / "tests/data/cycles/assets/swatch.png")


def ours(scene, *flags):
    ivyray("render", scene, "-o", "ours.exr", *flags)
    return read(Path("ours.exr").resolve())


def theirs():
    """Blender's current scene."""
    bpy.context.scene.render.engine = "CYCLES"
    render(Path("theirs.exr"))
    return read(Path("theirs.exr").resolve())


def assert_same_light(image, reference):
    """In the mean, in blocks of 8 × 8, and pixel by pixel."""

    def blocks(picture):
        rows, columns = picture.shape[0] // 8, picture.shape[1] // 8
        return picture[: rows * 8, : columns * 8].reshape(rows, 8, columns, 8, 3).mean(axis=(1, 3))

    errors = abs(blocks(image) - blocks(reference)) / (blocks(reference) + 0.02)
    figures = [
        abs(image.mean(axis=(0, 1)) / reference.mean(axis=(0, 1)) - 1).max(),
        errors.mean(),
        errors.max(),
        np.sqrt(np.mean((image / (1 + image) - reference / (1 + reference)) ** 2)),
    ]
    print(*(f"{figure:.2%}" for figure in figures))
    assert np.all(np.less_equal(figures, [0.02, 0.02, 0.16, 0.024]))
