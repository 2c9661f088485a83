"""Renders Blender's current scene in both renderers, and writes a page that compares the pictures."""

import contextlib
import tempfile
import time
from pathlib import Path
from typing import Any

import bpy
from ivyray_export import export

from .run import ivyray, render


def prepare(percent: int | None, samples: int | None) -> None:
    """Has both renderers give the whole frame as they render it, with nothing done to it after."""
    scene = bpy.context.scene
    settings: Any = scene.render
    for switch in ("use_compositing", "use_sequencer", "use_border", "use_stamp"):
        setattr(settings, switch, False)
    settings.engine = "CYCLES"
    settings.use_single_layer = True
    settings.image_settings.media_type = "IMAGE"
    settings.resolution_percentage = percent or settings.resolution_percentage
    scene.cycles.device = "CPU"
    scene.cycles.use_denoising = False
    scene.cycles.samples = samples or scene.cycles.samples


def compare(page: Path) -> list[str]:
    """Writes the `page`, and returns the lines of its figures and notes."""
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        start = time.perf_counter()
        losses = export(bpy.context.scene, Path("scene.toml").resolve())
        exported = time.perf_counter()
        ivyray("render", "scene.toml", "-o", "ivyray.png")
        ours = time.perf_counter() - exported
        theirs = render(Path("Cycles.png"))

        notes = [f"Cycles took {theirs:.2f} s. ivyray took {ours:.2f} s, after {exported - start:.2f} s to export."]
        notes += [f"Not carried over: {loss}" for loss in losses] or ["Everything was carried over."]
        figures = ivyray("compare", "ivyray.png", "Cycles.png", "--report", page, *(f"--note={note}" for note in notes))
    return [figures.rstrip(), *notes]
