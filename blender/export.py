"""Exports a .blend file as an ivyray scene, without a window.

python blender/export.py IN.blend OUT.toml
blender --background --python blender/export.py -- IN.blend OUT.toml
"""

import sys
from pathlib import Path

if __name__ == "__main__":
    # Blender does not look for modules beside a script.
    sys.path.insert(0, str(Path(__file__).parent))
    from cycles_bridge.commands import export_command

    export_command()
