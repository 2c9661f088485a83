"""Packs arrays into a binary glTF file of one mesh."""

import json
import struct
from typing import Any

import numpy as np

from .attributes import Array
from .folder import Piece

# glTF's codes for the types of number, and its names for the widths of a row.
COMPONENT_TYPES = {"f": 5126, "i": 5125, "u": 5125}
ROW_TYPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4"}


class Glb:
    def __init__(self) -> None:
        self.arrays: list[Array] = []
        self.accessors: list[dict[str, Any]] = []
        self.views: list[dict[str, int]] = []
        self.length = 0

    def add(self, rows: Array, **keys: Any) -> int:
        """Adds rows of 32-bit numbers, and returns the index of their accessor, which also gets `keys`."""
        accessor = {
            "bufferView": len(self.views),
            "componentType": COMPONENT_TYPES[rows.dtype.kind],
            "count": len(rows),
            "type": ROW_TYPES[rows.size // len(rows)],
        }
        self.accessors.append(accessor | keys)
        self.views.append({"buffer": 0, "byteOffset": self.length, "byteLength": rows.nbytes})
        self.arrays.append(np.ascontiguousarray(rows))
        self.length += rows.nbytes
        return len(self.accessors) - 1

    def chunks(self, primitives: list[dict[str, Any]], materials: list[str]) -> list[Piece]:
        """The file's bytes, piece by piece. Its `materials` have only names, which are those of the scene's."""
        document = {
            "asset": {"version": "2.0"},
            "scenes": [{"nodes": [0]}],
            "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": primitives}],
            "accessors": self.accessors,
            "bufferViews": self.views,
            "buffers": [{"byteLength": self.length}],
        }
        if materials:
            document["materials"] = [{"name": name} for name in materials]
        text = json.dumps(document).encode()
        text += b" " * (-len(text) % 4)

        # The file's header comes first, and each of its two chunks has one of its own.
        header = struct.pack("<4sII", b"glTF", 2, 28 + len(text) + self.length)
        header += struct.pack("<I4s", len(text), b"JSON") + text
        header += struct.pack("<I4s", self.length, b"BIN")
        return [header, *(array.data for array in self.arrays)]
