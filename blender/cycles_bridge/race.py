"""Measures how much sooner than Cycles ivyray reaches the same noise."""

import time
from dataclasses import dataclass, field
from pathlib import Path

import bpy
import numpy as np

from .run import Picture, ivyray, load, read, render

HEADER = (
    "| Scene | Cycles | ivyray | Variance, ours / theirs | Brightness, ours / theirs | To equal noise |\n"
    "|---|---|---|---|---|---|"
)
# A variance that is added to both sides, so that without any noise the times alone decide.
LEAST_VARIANCE = 1e-14


@dataclass
class Runs:
    """One renderer's pictures of a scene, with two seeds."""

    pictures: list[Picture] = field(default_factory=list)
    times: list[float] = field(default_factory=list)

    def seconds(self) -> float:
        return float(np.mean(self.times))

    def variance(self) -> float:
        """The variance of a pixel after x / (1 + x), so that a few highlights cannot decide it."""
        first, second = (picture / (1 + abs(picture)) for picture in self.pictures)
        return float(np.mean((first - second) ** 2) / 2) + LEAST_VARIANCE


def race(scene: Path, flags: list[str], output: Path) -> str:
    """Races one scene, and returns its row of the table. `output` is a file to render into."""
    load(scene, flags)
    cycles = bpy.context.scene.cycles
    ours = Runs()
    theirs = Runs()
    for seed in (cycles.seed, cycles.seed + 1):
        start = time.perf_counter()
        ivyray("render", scene, *flags, f"--seed={seed}", "-o", output)
        ours.times.append(time.perf_counter() - start)
        ours.pictures.append(read(output))

        cycles.seed = seed
        theirs.times.append(render(output))
        theirs.pictures.append(read(output))

    noise = ours.variance() / theirs.variance()
    brightness = np.mean(ours.pictures) / max(float(np.mean(theirs.pictures)), 1e-30)
    figures = f"{theirs.seconds():.2f} s | {ours.seconds():.2f} s | {noise:.2f} | {brightness:.4f}"
    return f"| {scene.stem} | {figures} | {theirs.seconds() / ours.seconds() / noise:.1f}× |"
