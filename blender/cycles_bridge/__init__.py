"""The bridge to Cycles: renders ivyray's scenes there, and holds the two renderers against each other.

`scene` and `materials` build a Blender scene from what `ivyray export` prints, so that ivyray alone reads scene files.
`run` starts either renderer. `commands` reads the command lines, and `race` and `compare` do the work of two of them.
"""

import sys
from importlib.util import find_spec

if "bpy" not in sys.modules and not find_spec("bpy"):
    sys.exit(
        "error: this needs Blender as a module, and so Python 3.11. "
        "Install ivyray with its extra `cycles`, or in a checkout run `pip install -r blender/requirements.txt`"
    )
