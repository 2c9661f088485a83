"""Fits the views `agx` and `blender_filmic` to Blender's, and prints the constants for src/image/fitted_view.rs."""

import tempfile
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from scipy.optimize import least_squares

# The knots of the curve, in stops.
STOPS = np.arange(-12, 6)


def colors(count: int, seed: int) -> Any:
    """From deep shadow to five stops above white, and from grey to fully saturated."""
    rng = np.random.default_rng(seed)
    tints = rng.random((count, 3)) ** (3 * rng.random((count, 1)))
    return tints / tints.max(axis=1, keepdims=True) * 2 ** rng.uniform(-12, 5, (count, 1))


def in_blender(linear: Any, view: str) -> Any:
    scene: Any = bpy.context.scene
    image: Any = bpy.data.images.new("colors", len(linear), 1, float_buffer=True)
    image.pixels = np.insert(linear, 3, 1, axis=1).ravel()
    scene.view_settings.view_transform = view
    scene.render.dither_intensity = 0
    with tempfile.TemporaryDirectory() as scratch:
        image.save_render(path := str(Path(scratch) / "shown.png"))
        return np.reshape(bpy.data.images.load(path).pixels, (-1, 4))[:, :3]


def crosstalk(rgb: Any, shares: Any) -> Any:
    """Each channel moves towards the next and the one after that."""
    return rgb + (np.roll(rgb, -1, axis=1) - rgb) * shares[:3] + (np.roll(rgb, -2, axis=1) - rgb) * shares[3:]


def model(constants: Any, linear: Any) -> Any:
    inset, outset, (power,), curve = np.split(constants, [6, 12, 13])
    rgb = crosstalk(linear, inset)
    shown = np.interp(np.log2(np.maximum(rgb, 1e-9)), STOPS, curve)
    return np.clip(crosstalk(abs(shown) ** power, outset), 1e-9, 1) ** (1 / power)


def fit(view: str) -> None:
    linear = colors(6000, 1)
    shown = in_blender(linear, view)
    grey = in_blender(np.repeat(2.0 ** STOPS[:, None], 3, axis=1), view)[:, 1]
    start = np.r_[[0.05] * 6, [0] * 6, 1.5, grey.clip(1e-3, 0.999)]
    low = np.r_[[-1] * 12, 1, [0] * len(STOPS)]
    high = np.r_[[1] * 12, 3, [1.2] * len(STOPS)]
    constants = least_squares(lambda c: (model(c, linear) - shown).ravel(), start, bounds=(low, high)).x.round(4)

    # The error is that for other colours.
    linear = colors(6000, 2)
    errors = abs(model(constants, linear) - in_blender(linear, view)).max(axis=1) * 255
    print(view, constants.tolist())
    print(
        f"of 255 levels: mean {errors.mean():.1f}, 99% within {np.quantile(errors, 0.99):.1f}, worst {errors.max():.1f}"
    )


if __name__ == "__main__":
    fit("AgX")
    fit("Filmic")
