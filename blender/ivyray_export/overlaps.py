"""Finds glass whose faces lie in those of other glass, as a drink's do if it was copied from its cup.

Rounding decides whether a ray of Cycles meets one of two such faces or both. Ours meet one.
"""

import numpy as np
from bpy.types import Mesh
from mathutils import Matrix

from .attributes import Array, column
from .graph import Graph
from .losses import Losses, Weight

# The share of an object's faces from which it is reported.
LEAST_SHARE = 0.1


def refracts(graph: Graph) -> bool:
    transmits = any(node.get("transmission_weight", 0) != 0 for node in graph.nodes.values())
    return transmits or graph.has("glass", "refraction")


class Overlaps:
    def __init__(self) -> None:
        # For each object, a hash of the middle of each face.
        self.faces: dict[str, Array] = {}

    def add(self, where: str, mesh: Mesh, matrix: Matrix) -> None:
        turn = np.array(matrix.to_3x3())
        shift = np.array(matrix.translation)
        middles = (column(mesh.polygons, "center", 3) @ turn.T + shift).astype(np.float32)

        # Leave out the last bits, which depend on the order of a face's corners.
        bits = middles.view(np.uint32).astype(np.uint64) >> np.uint64(4)
        self.faces[where] = np.unique(bits @ np.array([1, 0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F], np.uint64))

    def report(self, losses: Losses) -> None:
        if len(self.faces) < 2:
            return
        hashes, counts = np.unique(np.concatenate(list(self.faces.values())), return_counts=True)
        for where, own in self.faces.items():
            if np.mean(counts[np.searchsorted(hashes, own)] > 1) >= LEAST_SHARE:
                what = "faces that lie in those of other glass; move one a little into the other"
                losses.add(where, what, Weight.CLEAR, where)
