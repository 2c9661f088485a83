"""Renders a .blend file in Cycles and in ivyray, and writes a page that compares the two."""

import argparse
import sys
from pathlib import Path

import bpy
from cycles_bridge.compare import compare, prepare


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
        lines = compare(page)
    except (OSError, RuntimeError) as failure:
        sys.exit(f"error: {failure}")
    print(*lines, page, sep="\n")


if __name__ == "__main__":
    main()
