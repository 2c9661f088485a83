"""Writes the list of Blender's nodes that the exporter does not carry into docs/cycles.md."""

import re
import sys
import textwrap
from pathlib import Path

import bpy

ROOT = Path(__file__).parents[1]
MANUAL = ROOT / "docs/cycles.md"
OPENING = "These nodes are missing:"

# Nodes that are gone once Blender has flattened a tree, or that are carried in a way of their own.
STRUCTURAL = {"Group", "CustomGroup", "Script", "OutputMaterial", "OutputWorld", "OutputLight"}


def missing_nodes() -> list[str]:
    sys.path.insert(0, str(ROOT / "blender"))
    from ivyray_export.names import NODES
    from ivyray_export.stand_ins import STAND_INS

    carried = {kind.theirs for kind in NODES} | STAND_INS.keys() | STRUCTURAL
    kinds = [
        name for name in dir(bpy.types) if re.fullmatch("ShaderNode.+", name) and not name.startswith("ShaderNodeTree")
    ]
    return sorted(
        getattr(bpy.types, kind).bl_rna.name for kind in kinds if kind.removeprefix("ShaderNode") not in carried
    )


def updated() -> str:
    """The manual's text, with the list as it is now."""
    paragraph = textwrap.fill(f"{OPENING} {', '.join(missing_nodes())}.", 120)
    return re.sub(f"(?s){OPENING}.*?(?=\n\n)", paragraph, MANUAL.read_text())


if __name__ == "__main__":
    MANUAL.write_text(updated())
