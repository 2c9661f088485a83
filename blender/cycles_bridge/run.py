"""Runs ivyray and Cycles."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Literal, TypeAlias

import bpy
import numpy as np
from ivyray_export.binary import find_binary
from numpy.typing import NDArray

from .materials import Refusal
from .scene import build

FORMATS: dict[str, Literal["OPEN_EXR", "PNG", "JPEG"]] = {
    ".exr": "OPEN_EXR",
    ".png": "PNG",
    ".jpg": "JPEG",
    ".jpeg": "JPEG",
}
# The keys of `[render]` that have flags of their own.
SHORTCUTS = ("samples", "seed", "width", "height")

Picture: TypeAlias = NDArray[np.float64]


def ivyray(*arguments: str | Path) -> str:
    """Runs the program and returns its output. If it fails, this process ends as it did."""
    try:
        binary = find_binary()
    except FileNotFoundError:
        sys.exit("error: ivyray reads the scene, and was not found. Run `cargo build --release`, or set IVYRAY")
    done = subprocess.run([binary, *arguments], stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(done.returncode)
    return done.stdout


def add_scene_options(parser: argparse.ArgumentParser) -> None:
    for name in SHORTCUTS:
        parser.add_argument(f"--{name}", type=int, metavar="N")
    parser.add_argument("--set", action="append", default=[], metavar="PATH=VALUE", help="as for `ivyray render`")


def overrides(args: argparse.Namespace) -> list[str]:
    """The flags that pass the scene's options on to ivyray."""
    shortcuts = [f"render.{name}={getattr(args, name)}" for name in SHORTCUTS if getattr(args, name) is not None]
    return [f"--set={assignment}" for assignment in args.set + shortcuts]


def load(scene: Path, flags: list[str]) -> None:
    """Makes an ivyray scene Blender's current one."""
    try:
        build(json.loads(ivyray("export", scene, *flags)))
    except Refusal as refusal:
        sys.exit(f"error: {scene}: {refusal}")


def render(output: Path) -> float:
    """Renders Blender's current scene, and returns the seconds that it took."""
    settings = bpy.context.scene.render
    file_format = FORMATS[output.suffix.lower()]
    has_alpha = settings.film_transparent and file_format != "JPEG"
    settings.image_settings.file_format = file_format
    settings.image_settings.color_mode = "RGBA" if has_alpha else "RGB"
    settings.image_settings.color_depth = "32" if file_format == "OPEN_EXR" else "8"

    # An existing file is replaced only once the new one is whole.
    with tempfile.TemporaryDirectory(dir=output.parent) as scratch:
        temporary = Path(scratch).resolve() / output.name
        start = time.perf_counter()
        bpy.ops.render.render()
        bpy.data.images["Render Result"].save_render(str(temporary))
        temporary.replace(output)
    return time.perf_counter() - start


def read(path: Path) -> Picture:
    """The colours of an image file, from the bottom row up."""
    image = bpy.data.images.load(str(path))
    return np.array(image.pixels).reshape(image.size[1], image.size[0], 4)[..., :3]
