"""Renders a .blend file in Cycles and in ivyray, and writes a page that compares the two."""

import argparse
import contextlib
import sys
import tempfile
import time
from pathlib import Path

import bpy
from ivyray_export import export

from render import ivyray, render


def prepare(percent: int | None, samples: int | None) -> None:
    """Both renderers are to give the whole frame as they render it, with nothing done to it after."""
    scene = bpy.context.scene
    settings, cycles = scene.render, scene.cycles
    settings.engine, cycles.device, cycles.use_denoising = "CYCLES", "CPU", False
    settings.use_compositing = settings.use_sequencer = settings.use_border = settings.use_stamp = False
    settings.use_single_layer, settings.image_settings.media_type = True, "IMAGE"
    settings.resolution_percentage = percent or settings.resolution_percentage
    cycles.samples = samples or cycles.samples


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("blend", type=Path)
    parser.add_argument("-o", "--output", type=Path, help="the page [default: NAME.html]")
    parser.add_argument("--percent", type=int, metavar="P", help="of the file's resolution")
    parser.add_argument("--samples", type=int, metavar="N")
    args = parser.parse_args()
    page = (args.output or Path(f"{args.blend.stem}.html")).resolve()
    if not page.parent.is_dir() or page == args.blend.resolve():
        parser.error(f"cannot write {page}")

    try:
        bpy.ops.wm.open_mainfile(filepath=str(args.blend.resolve()), load_ui=False, use_scripts=False)
        prepare(args.percent, args.samples)
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            start = time.perf_counter()
            losses = export(bpy.context.scene, Path("scene.toml").resolve())
            exported = time.perf_counter()
            ivyray("render", "scene.toml", "-o", "ivyray.png")
            ours = time.perf_counter() - exported
            theirs = render(Path("Cycles.png"))

            notes = [f"Cycles took {theirs:.2f} s. ivyray took {ours:.2f} s, after {exported - start:.2f} s to export."]
            notes += [f"Not carried over: {loss}" for loss in losses] or ["Everything was carried over."]
            figures = ivyray("compare", "ivyray.png", "Cycles.png", "--report", page, *(f"--note={n}" for n in notes))
    except (OSError, RuntimeError) as failure:
        sys.exit(f"error: {failure}")
    print(figures.rstrip(), *notes, page, sep="\n")


if __name__ == "__main__":
    main()
