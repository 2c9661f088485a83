"""Renders an ivyray scene in Cycles, with the shaders in osl/ for the patterns."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import bpy
from cycles_materials import Refusal
from cycles_scene import build

FORMATS = {".exr": "OPEN_EXR", ".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG"}
SHORTCUTS = ("samples", "seed", "width", "height")


def ivyray(*arguments: str | Path) -> str:
    """Runs $IVYRAY, else this checkout's release build, else the one on the path."""
    built = Path(__file__).parents[1] / "target" / "release" / "ivyray"
    binary = os.environ.get("IVYRAY") or shutil.which(built) or shutil.which("ivyray")
    if not binary:
        sys.exit("error: ivyray reads the scene, and was not found. Run `cargo build --release`, or set IVYRAY")
    done = subprocess.run([binary, *arguments], stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(done.returncode)
    return done.stdout


def add_scene_options(parser: argparse.ArgumentParser) -> None:
    for name in SHORTCUTS:
        parser.add_argument(f"--{name}", type=int, metavar="N")
    parser.add_argument("--set", action="append", default=[], metavar="PATH=VALUE", help="as for `ivyray render`")


def overrides(args: argparse.Namespace) -> list[str]:
    shortcuts = [f"render.{name}={getattr(args, name)}" for name in SHORTCUTS if getattr(args, name) is not None]
    return [f"--set={assignment}" for assignment in args.set + shortcuts]


def load(scene: Path, flags: list[str]) -> None:
    try:
        build(json.loads(ivyray("export", scene, *flags)))
    except Refusal as refusal:
        sys.exit(f"error: {scene}: {refusal}")


def render(output: Path) -> float:
    """Renders Blender's current scene, and returns the seconds that it took."""
    settings = bpy.context.scene.render
    settings.image_settings.file_format = FORMATS[output.suffix.lower()]
    clear = settings.film_transparent and settings.image_settings.file_format != "JPEG"
    settings.image_settings.color_mode = "RGBA" if clear else "RGB"
    settings.image_settings.color_depth = "32" if output.suffix.lower() == ".exr" else "8"
    with tempfile.TemporaryDirectory(dir=output.parent) as scratch:
        temporary, start = Path(scratch).resolve() / output.name, time.perf_counter()
        bpy.ops.render.render()
        bpy.data.images["Render Result"].save_render(str(temporary))
        temporary.replace(output)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", type=Path)
    parser.add_argument("-o", "--output", type=Path, help="EXR, PNG or JPEG [default: NAME.cycles.exr]")
    add_scene_options(parser)
    args = parser.parse_args()
    output = args.output or Path(f"{args.scene.stem}.cycles.exr")
    if output.suffix.lower() not in FORMATS or not output.parent.is_dir():
        parser.error(f"cannot write {output}: it must be an EXR, PNG or JPEG file in a folder that exists")
    load(args.scene, overrides(args))
    print(f"{output}: {render(output):.2f} s in Cycles")


if __name__ == "__main__":
    main()
