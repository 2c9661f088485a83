"""Copies images into the export, so that ivyray reads the colours that Cycles would."""

import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.types import Depsgraph, Image, ImageUser

from .folder import Folder, Table
from .losses import Weight

# The formats that are copied as they are, with their suffixes.
READABLE = {
    "PNG": ".png",
    "JPEG": ".jpg",
    "TARGA": ".tga",
    "BMP": ".bmp",
    "OPEN_EXR": ".exr",
    "HDR": ".hdr",
    "TIFF": ".tif",
    "WEBP": ".webp",
}
COLORSPACES = {"sRGB": "srgb", "Non-Color": "linear", "Linear Rec.709": "rec709"}
DEPTHS_WITH_ALPHA = {32, 64, 128}
ALPHA_MODES = {"CHANNEL_PACKED": "channel_packed", "NONE": "none"}

# The offset of the byte in which a PNG file has the bits of a channel.
PNG_DEPTH = 24

# The number of the first UDIM tile, which an image without tiles goes by too.
FIRST_TILE = 1001


def pixels_of(image: Image) -> Any:
    """An image's array of pixels, which Blender's stubs take for one number."""
    return image.pixels


@contextmanager
def removed_after(collection: Any, data: Any) -> Iterator[Any]:
    try:
        yield data
    finally:
        collection.remove(data)


def as_stored(image: Image) -> bytes:
    """The numbers of an image as they are in memory: floats as EXR, and bytes as PNG."""
    pixels = np.empty(len(pixels_of(image)), np.float32)
    pixels_of(image).foreach_get(pixels)
    made = bpy.data.images.new("ivyray", *image.size[:], alpha=True, float_buffer=image.is_float, is_data=True)
    with removed_after(bpy.data.images, made) as copy, tempfile.TemporaryDirectory() as scratch:
        pixels_of(copy).foreach_set(pixels)
        copy.file_format = "OPEN_EXR" if image.is_float else "PNG"
        copy.use_half_precision = False
        copy.save(filepath=str(Path(scratch) / "image"))
        return (Path(scratch) / "image").read_bytes()


def as_linear(image: Image) -> bytes:
    """An image in the working colour space, as an EXR file that is tagged with it."""
    with removed_after(bpy.data.scenes, bpy.data.scenes.new("ivyray")) as writer:
        settings = writer.render.image_settings
        settings.file_format = "OPEN_EXR"
        settings.color_mode = "RGBA"
        settings.color_depth = "32"
        settings.exr_codec = "NONE"
        with tempfile.TemporaryDirectory() as scratch:
            image.save_render(str(Path(scratch) / "image.exr"), scene=writer)
            return (Path(scratch) / "image.exr").read_bytes()


def frame_number(user: ImageUser, frame: int) -> int:
    """The number of the picture of a sequence that is shown at a `frame` of the scene."""
    length = user.frame_duration
    if not length:
        return 0
    index = frame - user.frame_start + 1
    return user.frame_offset + ((index - 1) % length + 1 if user.use_cyclic else min(max(index, 0), length))


def own_path(image: Image) -> Path:
    return Path(bpy.path.abspath(image.filepath, library=image.library))


def frame_path(image: Image, number: int) -> Path:
    """The file of one picture of a sequence. The last digits of the name are its number."""
    path = own_path(image)
    stem = re.sub(r"\d+(?=\D*$)", lambda digits: str(number).zfill(len(digits[0])), path.stem)
    return path.with_name(stem + path.suffix)


def tile_path(image: Image, number: int) -> Path:
    row, column = divmod(number - FIRST_TILE, 10)
    return Path(str(own_path(image)).replace("<UDIM>", str(number)).replace("<UVTILE>", f"u{column + 1}_v{row + 1}"))


def own_file(image: Image) -> bytes | None:
    """The contents of the file that an image is, unless it has been painted on or has none."""
    if image.source != "FILE" or image.is_dirty:
        return None
    if image.packed_file:
        return bytes(image.packed_file.data)
    return own_path(image).read_bytes() if own_path(image).is_file() else None


def plain_suffix(contents: bytes, space: str) -> str | None:
    """The suffix of a file that its first bytes show to need no converting. That spares Blender decoding it."""
    if contents.startswith(b"\xff\xd8\xff"):
        return ".jpg"
    if contents.startswith(b"\x89PNG") and contents[PNG_DEPTH : PNG_DEPTH + 1] != b"\x10":
        return ".png"
    if contents.startswith(b"#?RADIANCE"):
        return ".hdr"
    return ".exr" if contents.startswith(b"v/1\x01") and space != "srgb" else None


def is_copied(image: Image, is_coverage: bool) -> bool:
    """Whether an image's own file gives ivyray what Cycles gets. `is_coverage` tells that its alpha is no mere data."""
    if image.depth not in DEPTHS_WITH_ALPHA:
        return True

    # Cycles has packed floats from Blender, which premultiplies them in linear light. A TIFF may be premultiplied.
    is_decoded_first = image.packed_file and image.is_float and str(image.colorspace_settings.name) == "sRGB"
    return not is_decoded_first and (is_coverage or image.file_format != "TIFF")


class Images:
    """The images of one export. Each is written once."""

    depsgraph: Depsgraph

    def __init__(self, folder: Folder) -> None:
        self.folder = folder

        # The keys for each picture of each image, by the number of its tile or frame, or None if it is missing.
        self.known: dict[tuple[Image, int], Table | None] = {}

    def begin_frame(self, depsgraph: Depsgraph) -> None:
        """Forgets the pictures whose files the last frame did not need."""
        self.depsgraph = depsgraph
        self.known = {key: keys for key, keys in self.known.items() if keys and self.folder.has(keys["file"])}

    def add(self, image: Image | None, user: ImageUser, lose: Callable[[str, Weight], None]) -> dict[int, Table]:
        """The keys of an image node for each tile that is there. `lose` is told what cannot be carried."""
        image = image.original if image else None
        numbers = [FIRST_TILE] if image else []
        if image and image.source == "TILED":
            numbers = [tile.number for tile in image.tiles]
        elif image and image.source == "SEQUENCE":
            numbers = [frame_number(user, self.depsgraph.scene.frame_current)]
        elif image and image.source not in {"FILE", "GENERATED"}:
            lose("all but one frame of its movie", Weight.GLARING)

        for number in numbers:
            if image and (image, number) not in self.known:
                self.known[image, number] = self.write_picture(image, number)
        files = {number: keys for number in numbers if image and (keys := self.known[image, number])}
        if not files or len(files) < len(numbers):
            lose("its image is missing", Weight.GLARING)
        is_foreign = image and image.colorspace_settings.name not in COLORSPACES
        if image and is_foreign and image.file_format == "WEBP" and image.depth in DEPTHS_WITH_ALPHA:
            lose("the alpha of a WebP file in this colour space", Weight.FAINT)
        if image and image.source == "TILED" and image.is_dirty:
            lose("the changes to its tiles that are not saved", Weight.GLARING)
        return files

    def write_picture(self, image: Image, number: int) -> Table | None:
        """Writes an image, or that of its tiles or frames which has this `number`."""
        if image.source not in {"TILED", "SEQUENCE"}:
            return self.write(image)

        # Blender gives only the first picture of such an image, so each is loaded as an image of its own.
        path = tile_path(image, number) if image.source == "TILED" else frame_path(image, number)
        packed = next((each.packed_file for each in image.packed_files if each.tile_number == number), None)
        with tempfile.TemporaryDirectory() as scratch:
            if packed:
                path = Path(scratch) / f"tile{path.suffix}"
                path.write_bytes(packed.data)
            if not path.is_file():
                return None
            with removed_after(bpy.data.images, bpy.data.images.load(str(path))) as picture:
                picture.source = "FILE"
                picture.colorspace_settings.name = image.colorspace_settings.name
                picture.alpha_mode = image.alpha_mode
                return self.write(picture)

    def write(self, image: Image) -> Table | None:
        """Copies the image's own file if ivyray reads it as Cycles does, and otherwise converts it."""
        space = COLORSPACES.get(image.colorspace_settings.name)
        is_coverage = image.alpha_mode not in ALPHA_MODES and not image.colorspace_settings.is_data
        alpha_mode = ALPHA_MODES.get(image.alpha_mode)
        own = own_file(image)
        if own and space and (suffix := plain_suffix(own, space)):
            contents = own
        elif not image.size[0]:
            return None
        elif own and space and (suffix := READABLE.get(image.file_format)) and is_copied(image, is_coverage):
            # Cycles takes the colours of a WebP file to be premultiplied.
            if suffix == ".webp" and is_coverage and not image.packed_file:
                alpha_mode = "premultiplied"
            contents = own
        elif image.colorspace_settings.is_data or (space and not image.is_float):
            contents = as_stored(image)
            suffix = ".exr" if image.is_float else ".png"
            space = space or "linear"
        else:
            contents = as_linear(image)
            suffix = ".exr"
            space = "auto"
        keys = {"file": self.folder.add(image.name, suffix, contents), "colorspace": space}
        if alpha_mode:
            keys["alpha_mode"] = alpha_mode
        return keys
