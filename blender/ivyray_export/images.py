"""Copies images into the export."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.types import Image

from .folder import Folder
from .losses import Weight

# The formats that are copied as they are, with their suffixes.
READABLE = {"PNG": ".png", "JPEG": ".jpg", "TARGA": ".tga", "BMP": ".bmp", "OPEN_EXR": ".exr", "HDR": ".hdr"}
DEPTHS_WITH_ALPHA = {32, 64, 128}
COLORSPACES = {"sRGB": "srgb", "Non-Color": "linear", "Linear Rec.709": "linear"}


@dataclass(frozen=True)
class ImageFile:
    path: str
    colorspace: str


def pixels_of(image: Image) -> Any:
    """An image's array of pixels, which Blender's stubs take for one number."""
    return image.pixels


def converted(image: Image) -> bytes:
    """The image as it is in memory: floats as linear EXR, and bytes as PNG."""
    pixels = np.empty(len(pixels_of(image)), np.float32)
    pixels_of(image).foreach_get(pixels)
    copy = bpy.data.images.new("ivyray", image.size[0], image.size[1], alpha=True, float_buffer=image.is_float)
    try:
        pixels_of(copy).foreach_set(pixels)
        copy.file_format = "OPEN_EXR" if image.is_float else "PNG"
        with tempfile.TemporaryDirectory() as scratch:
            copy.save(filepath=str(Path(scratch) / "image"))
            return (Path(scratch) / "image").read_bytes()
    finally:
        bpy.data.images.remove(copy)


class Images:
    """The images of one export. Each is written once."""

    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self.known: dict[Image, ImageFile] = {}

    def add(self, image: Image | None, lose: Callable[[str, Weight], None]) -> ImageFile | None:
        """The exported file of an image, unless that is missing. `lose` is told what cannot be carried."""
        image = image.original if image else None
        if image is None or not image.size[0]:
            lose("its image is missing", Weight.GLARING)
            return None

        space = str(image.colorspace_settings.name)
        if space not in COLORSPACES:
            lose(f"the colour space {space!r}", Weight.CLEAR)
        if image.source not in {"FILE", "GENERATED"}:
            lose("all but one tile or frame of its image", Weight.GLARING)
        if image.alpha_mode not in {"STRAIGHT", "PREMUL"} and image.depth in DEPTHS_WITH_ALPHA and space != "Non-Color":
            lose(f"the alpha mode {image.alpha_mode!r}", Weight.FAINT)

        if image not in self.known:
            self.known[image] = self.write(image)
        return self.known[image]

    def write(self, image: Image) -> ImageFile:
        """Copies the image's own file if ivyray reads it, and otherwise converts it."""
        space = COLORSPACES.get(image.colorspace_settings.name, "auto")
        suffix = READABLE.get(image.file_format)
        path = Path(bpy.path.abspath(image.filepath, library=image.library))
        if suffix and image.source == "FILE" and not image.is_dirty and (image.packed_file or path.is_file()):
            contents = image.packed_file.data if image.packed_file else path.read_bytes()
            return ImageFile(self.folder.add(image.name, suffix, contents), space)
        if image.is_float:
            return ImageFile(self.folder.add(image.name, ".exr", converted(image)), "linear")
        return ImageFile(self.folder.add(image.name, ".png", converted(image)), space)
