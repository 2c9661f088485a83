"""Makes an operator's properties of a plant's keys, as the program's schema describes them."""

import json
from typing import Any

import bpy

from .binary import run_binary
from .folder import Table

LARGEST_INT = 2**31 - 1
# The keys that come first in the panel, and those of them that are distances.
FIRST = ("kind", "length", "leaf_size", "seed")
DISTANCES = {"length", "leaf_size"}
# The most roots that a drag of the slider reaches.
USUAL_ROOTS = 50


def key_property(name: str, key: Table) -> Any:
    """The property for one key, or None if the key names things of a scene file, such as materials."""
    common = {"name": name.replace("_", " ").title(), "description": key["description"], "options": {"SKIP_SAVE"}}
    if "enum" in key:
        return bpy.props.EnumProperty(items=[(word, word.title(), "") for word in key["enum"]], **common)
    if "default" in key:
        common["default"] = key["default"]
    least = max(key.get("minimum", -LARGEST_INT), -LARGEST_INT)
    most = min(key.get("maximum", LARGEST_INT), LARGEST_INT)
    match key["type"]:
        case "boolean":
            return bpy.props.BoolProperty(**common)
        case "integer":
            usual = USUAL_ROOTS if name == "root_count" else most
            return bpy.props.IntProperty(min=int(least), max=int(most), soft_max=int(usual), **common)
        case "number":
            subtype: Any = "DISTANCE" if name in DISTANCES else "NONE"
            return bpy.props.FloatProperty(min=least, max=most, subtype=subtype, **common)
        case _ if key.get("maxItems") == 3:
            return bpy.props.FloatVectorProperty(subtype="XYZ", **common)
    return None


def key_properties() -> dict[str, Any]:
    """The properties by their keys' names, in the panel's order. There are none if the program cannot be run."""
    try:
        schema = json.loads(run_binary("schema").stdout)
    except (OSError, ValueError):
        return {}
    keys = schema["properties"]["objects"]["items"]["properties"]["ivy"]["items"]["properties"]
    names = sorted(keys, key=lambda name: FIRST.index(name) if name in FIRST else len(FIRST))
    properties = {name: key_property(name, keys[name]) for name in names}
    return {name: made for name, made in properties.items() if made}
