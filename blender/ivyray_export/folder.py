"""The files of one export."""

import hashlib
import json
import math
import os
import re
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from . import limits
from .losses import Losses

# The keys of a TOML table.
Table = dict[str, Any]
# Some of the bytes of a file.
Piece = bytes | memoryview


def slug(name: str, taken: Iterable[str] = ()) -> str:
    """A name that is safe in TOML and in any file system, and is none of `taken`."""
    plain = re.sub("[^a-z0-9]+", "_", name.lower()).strip("_")[:40] or "unnamed"
    result = plain
    count = 1
    while result in taken:
        count += 1
        result = f"{plain}_{count}"
    return result


def toml_key(key: str) -> str:
    return key if re.fullmatch("[A-Za-z0-9_]+", key) else toml(key)


def toml(value: Any) -> str:
    """A value as TOML, on one line."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{toml_key(key)} = {toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, bool | str | int):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, float):
        # Blender lets any value be infinite, and ivyray has a limit.
        return "0" if math.isnan(value) else f"{limits.NUMBER.clamp(value):.8g}"
    return f"[{', '.join(map(toml, value))}]"


def section(header: str, table: Table) -> str:
    return "\n".join([header, *(f"{key} = {toml(value)}" for key, value in table.items()), ""])


def replace(path: Path, *pieces: Piece) -> None:
    """Writes a file in one step, or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with unfinished.open("wb") as file:
            file.writelines(pieces)
        unfinished.replace(path)
    except BaseException:
        unfinished.unlink(missing_ok=True)
        raise


class Folder:
    """A scene file, the assets beside it, and the losses that its first lines list."""

    def __init__(self, scene_file: Path) -> None:
        self.scene_file = scene_file
        self.losses = Losses()
        self.count = 0
        # The path of each asset that `add` wrote, by a digest of its contents.
        self.assets: dict[bytes, str] = {}

    def add(self, name: str, suffix: str, *pieces: Piece) -> str:
        """Writes an asset, unless there is one with the same contents. Returns its path from the scene file."""
        hasher = hashlib.sha1(suffix.encode(), usedforsecurity=False)
        for piece in pieces:
            hasher.update(piece)
        digest = hasher.digest()
        if digest not in self.assets:
            self.assets[digest] = self.reserve(name, suffix)
            self.write(self.assets[digest], *pieces)
        return self.assets[digest]

    def reserve(self, name: str, suffix: str) -> str:
        """A new path for an asset, from the scene file."""
        self.count += 1
        stem = self.scene_file.stem
        # Two scenes in one folder must not share assets, however alike their names.
        folder = stem if stem == slug(stem) else f"{slug(stem)}_{zlib.crc32(os.fsencode(stem)):x}"
        return f"{folder}_files/{self.count}_{slug(name)}{suffix}"

    def write(self, relative: str, *pieces: Piece) -> None:
        replace(self.scene_file.parent / relative, *pieces)

    def has(self, relative: str) -> bool:
        """Whether an asset of an earlier frame is still there."""
        return (self.scene_file.parent / relative).exists()

    def finish(self, sections: Iterable[str]) -> None:
        """Writes the scene file, and removes the assets that only earlier frames named."""
        notes = "".join(f"# Not carried over: {loss}\n" for loss in self.losses.lines())
        text = "\n".join([f"{notes}version = 1\n", *sections])
        replace(self.scene_file, text.encode(errors="replace"))

        named = set(re.findall(r'"(\w+_files/[\w.]+)"', text))
        for digest, relative in list(self.assets.items()):
            if relative not in named:
                del self.assets[digest]
                (self.scene_file.parent / relative).unlink()
