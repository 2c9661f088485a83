"""Races ivyray against Cycles, and prints how much sooner it reaches the same noise.

Each renders each scene with two seeds. Their difference gives the variance, and time × variance the cost of a given
noise. ivyray is timed as a whole process, and Cycles without starting Blender and building the scene.
"""

import argparse
import tempfile
import time
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from render import add_scene_options, ivyray, load, overrides, render


def read(path: Path) -> Any:
    image = bpy.data.images.load(str(path))
    return np.array(image.pixels).reshape(image.size[1], image.size[0], 4)[..., :3]


def variance(first: Any, second: Any) -> float:
    """After x / (1 + x), so that a few highlights cannot decide it."""
    return float(np.mean((first / (1 + abs(first)) - second / (1 + abs(second))) ** 2) / 2)


def race(scene: Path, flags: list[str], output: Path) -> str:
    load(scene, flags)
    first_seed, ours, theirs, our_time, their_time = bpy.context.scene.cycles.seed, [], [], 0.0, 0.0
    for seed in (first_seed, first_seed + 1):
        start = time.perf_counter()
        ivyray("render", scene, *flags, f"--seed={seed}", "-o", output)
        our_time += (time.perf_counter() - start) / 2
        ours.append(read(output))
        bpy.context.scene.cycles.seed = seed
        their_time += render(output) / 2
        theirs.append(read(output))
    # Without any noise, the times alone decide.
    noise = (variance(*ours) + 1e-14) / (variance(*theirs) + 1e-14)
    brightness = np.mean(ours) / max(float(np.mean(theirs)), 1e-30)
    figures = f"{their_time:.2f} s | {our_time:.2f} s | {noise:.2f} | {brightness:.4f}"
    return f"| {scene.stem} | {figures} | {their_time / our_time / noise:.1f}× |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", type=Path, nargs="+")
    add_scene_options(parser)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        rows = [race(scene, overrides(args), Path(scratch) / "image.exr") for scene in args.scenes]
    print("| Scene | Cycles | ivyray | Variance, ours / theirs | Brightness, ours / theirs | To equal noise |")
    print("|---|---|---|---|---|---|", *rows, sep="\n")


if __name__ == "__main__":
    main()
