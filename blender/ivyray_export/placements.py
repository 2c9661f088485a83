"""Writes where an object stands: as the keys of one transform, or as an array of instances."""

import io
import math

import numpy as np
from mathutils import Matrix

from .attributes import Array
from .folder import Folder, Table

WORD = 2**32 - 1
# The entries of a triangular matrix that ivyray's `shear` holds, by row and column.
SHEARS = ((0, 1), (0, 2), (1, 2))


class Placements:
    """The places of all instances of one object in one frame."""

    def __init__(self) -> None:
        # The sixteen floats of each instance's matrix, row by row, and the word of its random number.
        self.matrices = bytearray()
        self.random_ids: list[int] = []

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Placements) and vars(self) == vars(other)

    def keys(self, name: str, folder: Folder) -> Table | None:
        """The keys that put the object there, unless it stands nowhere."""
        matrices = np.frombuffer(self.matrices, np.float32).reshape(-1, 4, 4)
        is_finite = np.isfinite(matrices).all(axis=(1, 2))
        matrices = matrices[is_finite]
        randoms = (np.array(self.random_ids)[is_finite] & WORD) / WORD
        if len(matrices) < 2:
            return {**pose(matrices[0]), "random": float(randoms[0])} if len(matrices) else None

        # A row has the matrix's four columns, and then the random number.
        rows = np.empty((len(matrices), 13), "<f4")
        rows[:, :12] = matrices[:, :3].transpose(0, 2, 1).reshape(-1, 12)
        rows[:, 12] = randoms
        file = io.BytesIO()
        np.save(file, rows)
        return {"instances": folder.add(name, ".npy", file.getbuffer())}


def random_id(name: str) -> int:
    """The word of Object Info's Random for an object that is no instance: Bob Jenkins' lookup3 of its name's hash."""
    key = 0
    for byte in name.encode(errors="surrogateescape"):
        key = (key * 37 + byte) & WORD

    # Each round of lookup3's final mix leaves the state rotated for the next.
    start = 0xDEADBEEF + 2 * 4 + 13
    state = [(start + key) & WORD, start, start]
    for turn in (14, 11, 25, 16, 4, 14, 24):
        first, second, third = state
        rotated = second << turn | second >> (32 - turn)
        state = [second, ((third ^ second) - rotated) & WORD, first]
    return state[1]


def pose(matrix: Array) -> Table:
    """The keys of a transform. A QR decomposition splits it into a rotation, and a triangle of scales and shears."""
    rotation, triangle = np.linalg.qr(matrix[:3, :3].astype(float))

    # Make the scales positive, but for the last one of a mirrored object.
    signs = np.where(triangle.diagonal() < 0, -1, 1)
    signs[2] *= round(np.linalg.det(rotation * signs))
    rotation = rotation * signs
    triangle = triangle * signs[:, None]

    scale = triangle.diagonal()
    angles = [math.degrees(angle) for angle in Matrix(rotation.tolist()).to_euler()[:]]
    table = {"position": matrix[:3, 3].tolist(), "rotation": angles, "scale": scale.tolist()}
    shear = [float(triangle[row, column] / scale[column]) if scale[column] else 0 for row, column in SHEARS]
    if max(map(abs, shear)) > 1e-5:
        table["shear"] = shear
    return table
