"""Exports a .blend file as an ivyray scene, without a window.

python blender/export.py IN.blend OUT.toml
blender --background --python blender/export.py -- IN.blend OUT.toml
"""

import argparse
import sys
from pathlib import Path

import bpy


def main() -> None:
    # Blender does not look for modules beside a script.
    sys.path.insert(0, str(Path(__file__).parent))
    from ivyray_export import export

    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("blend", type=Path)
    parser.add_argument("scene", type=Path)
    args = parser.parse_args(sys.argv[sys.argv.index("--") + 1 :] if "--" in sys.argv else None)
    if args.scene.suffix != ".toml":
        parser.error("the scene's name must end in .toml")
    try:
        bpy.ops.wm.open_mainfile(filepath=str(args.blend.resolve()), load_ui=False, use_scripts=False)
        for loss in export(bpy.context.scene, args.scene.resolve()):
            print(f"warning: not carried over: {loss}", file=sys.stderr)
    except (OSError, RuntimeError) as failure:
        sys.exit(f"error: {failure}")


if __name__ == "__main__":
    main()
