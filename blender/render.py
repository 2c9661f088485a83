"""Renders an ivyray scene in Cycles, with the shaders in osl/ for the patterns."""

import argparse
from pathlib import Path

from cycles_bridge.run import FORMATS, add_scene_options, load, overrides, render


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
