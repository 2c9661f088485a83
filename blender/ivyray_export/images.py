"""Copies images into the export."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from .folder import Folder
from .losses import Weight

READABLE = {"PNG": ".png", "JPEG": ".jpg", "TARGA": ".tga", "BMP": ".bmp", "OPEN_EXR": ".exr", "HDR": ".hdr"}
DEPTHS_WITH_ALPHA = {32, 64, 128}
COLORSPACES = {"sRGB": "srgb", "Non-Color": "linear", "Linear Rec.709": "linear"}


def converted(image: Any) -> bytes:
    """The image as it is in memory: floats as linear EXR, and bytes as PNG."""
    pixels = np.empty(len(image.pixels), np.float32)
    image.pixels.foreach_get(pixels)
    copy = bpy.data.images.new("ivyray", *image.size, alpha=True, float_buffer=image.is_float)
    try:
        copy.pixels.foreach_set(pixels)
        copy.file_format = "OPEN_EXR" if image.is_float else "PNG"
        with tempfile.TemporaryDirectory() as scratch:
            copy.save(filepath=str(Path(scratch) / "image"))
            return (Path(scratch) / "image").read_bytes()
    finally:
        bpy.data.images.remove(copy)


class Images:
    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self.known: dict[Any, tuple[str, str]] = {}

    def add(self, image: Any, lose: Callable[[str, Weight], None]) -> tuple[str, str] | None:
        """The file and its colour space, unless the image is missing."""
        if image is None or not image.original.size[0]:
            lose("its image is missing", Weight.GLARING)
            return None
        image = image.original
        space = image.colorspace_settings.name
        if space not in COLORSPACES:
            lose(f"the colour space {space!r}", Weight.CLEAR)
        if image.source not in {"FILE", "GENERATED"}:
            lose("all but one tile or frame of its image", Weight.GLARING)
        if image.alpha_mode not in {"STRAIGHT", "PREMUL"} and image.depth in DEPTHS_WITH_ALPHA and space != "Non-Color":
            lose(f"the alpha mode {image.alpha_mode!r}", Weight.FAINT)
        if image not in self.known:
            space, suffix = COLORSPACES.get(space, "auto"), READABLE.get(image.file_format)
            path = Path(bpy.path.abspath(image.filepath, library=image.library))
            if suffix and image.source == "FILE" and not image.is_dirty and (image.packed_file or path.is_file()):
                contents = image.packed_file.data if image.packed_file else path.read_bytes()
            else:
                contents = converted(image)
                suffix, space = (".exr", "linear") if image.is_float else (".png", space)
            self.known[image] = self.folder.add(image.name, suffix, contents), space
        return self.known[image]
