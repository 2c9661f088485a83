"""The commands that need Blender as a Python module. The files in blender/ and the wheel's scripts start them."""

import argparse
import sys
import tempfile
from pathlib import Path

import bpy
from ivyray_export import export

from .compare import compare, prepare
from .race import HEADER, race
from .run import FORMATS, add_scene_options, load, overrides, render


def open_blend(path: Path) -> None:
    bpy.ops.wm.open_mainfile(filepath=str(path.resolve()), load_ui=False, use_scripts=False)


def export_command() -> None:
    """Exports a .blend file as an ivyray scene, without a window."""
    parser = argparse.ArgumentParser(description=export_command.__doc__)
    parser.add_argument("blend", type=Path)
    parser.add_argument("scene", type=Path)
    args = parser.parse_args(sys.argv[sys.argv.index("--") + 1 :] if "--" in sys.argv else None)
    if args.scene.suffix != ".toml":
        parser.error("the scene's name must end in .toml")
    try:
        open_blend(args.blend)
        for loss in export(bpy.context.scene, args.scene.resolve()):
            print(f"warning: not carried over: {loss}", file=sys.stderr)
    except (OSError, RuntimeError) as failure:
        sys.exit(f"error: {failure}")


def compare_command() -> None:
    """Renders a .blend file in Cycles and in ivyray, and writes a page that compares the two."""
    parser = argparse.ArgumentParser(description=compare_command.__doc__)
    parser.add_argument("blend", type=Path)
    parser.add_argument("-o", "--output", type=Path, help="the page [default: NAME.html]")
    parser.add_argument("--percent", type=int, metavar="P", help="of the file's resolution")
    parser.add_argument("--samples", type=int, metavar="N")
    args = parser.parse_args()
    page = (args.output or Path(f"{args.blend.stem}.html")).resolve()
    if not page.parent.is_dir() or page == args.blend.resolve():
        parser.error(f"cannot write {page}")

    try:
        open_blend(args.blend)
        prepare(args.percent, args.samples)
        lines = compare(page)
    except (OSError, RuntimeError) as failure:
        sys.exit(f"error: {failure}")
    print(*lines, page, sep="\n")


def race_command() -> None:
    """Races ivyray against Cycles, and prints how much sooner it reaches the same noise.

    Each renders each scene with two seeds. Their difference gives the variance, and time × variance the cost of a given
    noise. ivyray is timed as a whole process, and Cycles without starting Blender and building the scene.
    """
    parser = argparse.ArgumentParser(description=race_command.__doc__)
    parser.add_argument("scenes", type=Path, nargs="+")
    add_scene_options(parser)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        rows = [race(scene, overrides(args), Path(scratch) / "image.exr") for scene in args.scenes]
    print(HEADER, *rows, sep="\n")


def render_command() -> None:
    """Renders an ivyray scene in Cycles, with OSL shaders for the patterns."""
    parser = argparse.ArgumentParser(description=render_command.__doc__)
    parser.add_argument("scene", type=Path)
    parser.add_argument("-o", "--output", type=Path, help="EXR, PNG or JPEG [default: NAME.cycles.exr]")
    add_scene_options(parser)
    args = parser.parse_args()
    output = args.output or Path(f"{args.scene.stem}.cycles.exr")
    if output.suffix.lower() not in FORMATS or not output.parent.is_dir():
        parser.error(f"cannot write {output}: it must be an EXR, PNG or JPEG file in a folder that exists")
    load(args.scene, overrides(args))
    print(f"{output}: {render(output):.2f} s in Cycles")
