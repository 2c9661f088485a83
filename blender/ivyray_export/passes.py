"""The render passes of F12. They have Cycles' names, so that a compositor works with either engine."""

import json
from pathlib import Path
from typing import NamedTuple

import numpy as np
from bpy.types import Scene, ViewLayer

from .attributes import Array

# The passes that ivyray has, besides the picture itself.
GIVEN = {
    "Depth",
    "Mist",
    "Position",
    "Normal",
    "Object Index",
    "Material Index",
    "Noisy Image",
    "Denoising Normal",
    "Denoising Albedo",
    "Denoising Depth",
}
MIST_FALLOFFS = {"QUADRATIC": 2, "LINEAR": 1, "INVERSE_QUADRATIC": 0.5}


class Pass(NamedTuple):
    name: str
    channels: str
    kind: str


class Indices(NamedTuple):
    """Blender's pass index of each exported object, and of each material by its exported name."""

    objects: list[int]
    materials: dict[str, int]


def ticked(scene: Scene, layer: ViewLayer) -> list[Pass]:
    """The passes that Cycles would render, but for the picture itself."""
    from cycles.engine import list_render_passes

    return [Pass(*each) for each in list_render_passes(scene, layer) if each[0] != "Combined"]


def flags(file: Path, scene: Scene, layer: ViewLayer) -> list[str]:
    """The flags that have the program write its passes into `file`, if they are needed."""
    names = {each.name for each in ticked(scene, layer)} & GIVEN
    if not names:
        return []
    result = [f"--live-passes={file}", f"--alpha-threshold={layer.pass_alpha_threshold}"]

    # Denoising alone ticks the noisy image, which needs no more work.
    if names != {"Noisy Image"}:
        result.append("--passes")
    if scene.world:
        mist = scene.world.mist_settings
        result += [f"--mist-start={mist.start}", f"--mist-depth={mist.depth}"]
        result.append(f"--mist-falloff={MIST_FALLOFFS[mist.falloff]}")
    return result


def read(file: Path, pixels: int, indices: Indices) -> dict[str, Array]:
    """The passes in a file of the program's, each with a row for each of its `pixels`."""
    with file.open("rb") as stream:
        header = json.loads(stream.readline())
        passes = {name: np.fromfile(stream, "<f4", pixels * width) for name, width in header["passes"]}

    # The program numbers objects and materials. The background's -1 picks the 0 at each table's end.
    materials = [indices.materials.get(name, 0) for name in header["materials"]]
    for name, table in (("Object Index", indices.objects), ("Material Index", materials)):
        if name in passes:
            passes[name] = np.array([*table, 0], np.float32)[passes[name].astype(int)]
    return passes
