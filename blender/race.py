"""Races ivyray against Cycles, and prints how much sooner it reaches the same noise.

Each renders each scene with two seeds. Their difference gives the variance, and time × variance the cost of a given
noise. ivyray is timed as a whole process, and Cycles without starting Blender and building the scene.
"""

import argparse
import tempfile
from pathlib import Path

from cycles_bridge.race import HEADER, race
from cycles_bridge.run import add_scene_options, overrides


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", type=Path, nargs="+")
    add_scene_options(parser)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        rows = [race(scene, overrides(args), Path(scratch) / "image.exr") for scene in args.scenes]
    print(HEADER, *rows, sep="\n")


if __name__ == "__main__":
    main()
