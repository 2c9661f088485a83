"""Builds Blender materials from those that `ivyray export` prints."""

import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from ivyray_export.names import NODES, PATTERNS, Kind, pairs, sockets

KINDS = {kind.ours: kind for kind in reversed(NODES + PATTERNS)}
KINDS["color_attribute"] = Kind("color_attribute", "VertexColor", "", "color alpha")
KINDS["attribute"] = Kind("attribute", "Attribute", "", "color vector fac alpha", "name:attribute_name")
KINDS["curves"] = Kind("curves", "RGBCurve", "fac color", "color")
KINDS["value"] = Kind("value", "Math", "value", "value")
SCRIPTS = {"script"} | {kind.ours for kind in PATTERNS}
# The scene format defines these values itself, so they reach Cycles as attributes.
ATTRIBUTES = {("object_info", "random"): "OBJECT", ("geometry", "random_per_island"): "GEOMETRY"}
MOST_STOPS = 32
SCRATCH = tempfile.TemporaryDirectory()


class Refusal(Exception):
    """Something that Cycles cannot express."""


@cache
def compiled(source: Path) -> str:
    import _cycles

    # A file that includes it stands beside the result, where the exporter looks for a source.
    target = Path(tempfile.mkdtemp(dir=SCRATCH.name)) / "shader.oso"
    target.with_suffix(".osl").write_text(f'#include "{source.resolve().as_posix()}"\n', encoding="utf-8")
    if not _cycles.osl_compile(str(target.with_suffix(".osl")), str(target)):
        raise Refusal(f"{source} does not compile")
    return str(target)


def add_script(tree: Any, source: Path) -> Any:
    """A script node with its sockets."""
    # The wheel has the module that reads a shader's parameters, but not on its path.
    for folder in map(str, Path(bpy.utils.resource_path("LOCAL")).glob("python/lib/*/site-packages")):
        sys.path += [] if folder in sys.path else [folder]
    from cycles.osl import update_script_node

    node = tree.nodes.new("ShaderNodeScript")
    node.mode, node.filepath = "EXTERNAL", compiled(source)
    update_script_node(node, lambda *_: None)
    return node


def load_image(path: str, colorspace: str = "auto") -> Any:
    image = bpy.data.images.load(path)
    if colorspace != "auto":
        image.colorspace_settings.name = "sRGB" if colorspace == "srgb" else "Non-Color"
    return image


def set_stops(ramp: Any, inputs: dict[str, Any]) -> None:
    if len(inputs["stops"]) > MOST_STOPS:
        raise Refusal(f"Blender's ramps have at most {MOST_STOPS} stops")
    ramp.interpolation = inputs["interpolation"].upper()
    ramp.elements.remove(ramp.elements[1])
    for index, (place, color) in enumerate(inputs["stops"]):
        stop = ramp.elements.new(place) if index else ramp.elements[0]
        stop.position, stop.color = place, color


def set_curves(curves: Any, inputs: dict[str, Any]) -> None:
    low, high = inputs["range"][:2]
    curves.use_clip, curves.extend = False, "EXTRAPOLATED" if inputs["extrapolate"] else "HORIZONTAL"
    stops = [(0, inputs["stops"][0][1]), *inputs["stops"], (1, inputs["stops"][-1][1])]
    for channel, curve in enumerate(curves.curves):
        # The fourth is for all channels, and changes nothing.
        points = {low + (high - low) * place: color[channel] for place, color in stops}
        for index, point in enumerate(points.items() if channel < 3 else [(low, low), (high, high)]):
            added = curve.points[index] if index < 2 else curve.points.new(high, 0)
            added.location, added.handle_type = point, "VECTOR"
    curves.update()


def add_node(tree: Any, spec: dict[str, Any]) -> Any:
    """A node with its options set, which decide the sockets that it has."""
    kind, inputs = spec["type"], spec["inputs"]
    if kind == "script":
        return add_script(tree, Path(spec["file"]))
    if kind in SCRIPTS:
        node = add_script(tree, Path(__file__).parent / "osl" / f"{kind}.osl")
        if "vector" not in inputs:
            # A shader's own P does not move with a bump's offsets, as this does.
            tree.links.new(tree.nodes.new("ShaderNodeNewGeometry").outputs["Position"], node.inputs["Pos"])
        return node
    if kind not in KINDS:
        raise Refusal(f"`{kind}` has no twin in OSL")
    node = tree.nodes.new(f"ShaderNode{KINDS[kind].theirs}")
    for ours, theirs in pairs(KINDS[kind].options):
        value = f"{inputs[ours]}D" if ours == "dimensions" else inputs[ours]
        if node.bl_rna.properties[theirs].type == "ENUM":
            value = next(
                word for word in node.bl_rna.properties[theirs].enum_items.keys() if word.lower() == value.lower()
            )
        setattr(node, theirs, value)
    if kind == "color_attribute":
        node.layer_name = "Color"
    elif kind == "mix_color":
        node.data_type = "RGBA"
    elif kind == "color_ramp":
        set_stops(node.color_ramp, inputs)
    elif kind == "curves":
        set_curves(node.mapping, inputs)
    elif kind == "value":
        node.inputs[1].default_value = 0
    elif kind in {"image", "environment"}:
        node.image = load_image(inputs["file"], inputs["colorspace"])
    elif kind in {"mapping", "vector_rotate"}:
        # Our constants are in degrees.
        for key in {"rotation", "angle"} & inputs.keys():
            inputs[key] = inputs[key] if isinstance(inputs[key], dict) else np.radians(inputs[key]).tolist()
    return node


def add_attribute(tree: Any, domain: str, name: str) -> Any:
    """An output with a number's exact value. `Fac` averages three copies, whose rounding can change a seed."""
    attribute, parts = tree.nodes.new("ShaderNodeAttribute"), tree.nodes.new("ShaderNodeSeparateXYZ")
    attribute.attribute_type, attribute.attribute_name = domain, name
    tree.links.new(attribute.outputs["Vector"], parts.inputs[0])
    return parts.outputs["X"]


def set_constant(tree: Any, socket: Any, value: Any) -> None:
    if socket.type == "STRING":
        socket.default_value = value
        return
    triple = value if isinstance(value, list) else [value] * 3
    if socket.type in {"VALUE", "INT"}:
        number = sum(triple) / 3 if isinstance(value, list) else value
        socket.default_value = int(number) if socket.type == "INT" else number
    elif socket.hide_value or min(triple) < 0:
        # Blender ignores a constant on a hidden socket, and clamps a colour.
        vector = tree.nodes.new("ShaderNodeCombineXYZ")
        for component, number in zip(vector.inputs, triple, strict=True):
            component.default_value = number
        tree.links.new(vector.outputs[0], socket)
    else:
        socket.default_value = [*triple, 1] if socket.type == "RGBA" else triple


def build_material(spec: dict[str, Any]) -> Any:
    material = bpy.data.materials.new(spec["name"])
    material.displacement_method = spec["displacement_method"].upper()
    build_tree(material.node_tree, "ShaderNodeOutputMaterial", spec)
    return material


def build_tree(tree: Any, output_type: str, spec: dict[str, Any]) -> None:
    built = {}
    tree.nodes.clear()
    inputs = tree.nodes.new(output_type).inputs
    pending = [(inputs[name.title()], spec[name]) for name in ("surface", "displacement") if spec[name]]
    while pending:
        socket, value = pending.pop()
        if not isinstance(value, dict):
            set_constant(tree, socket, value)
            continue
        index, output = value["node"], value["output"]
        name, kind, given = (spec["nodes"][index][key] for key in ("name", "type", "inputs"))
        if (kind, output) in ATTRIBUTES:
            tree.links.new(add_attribute(tree, ATTRIBUTES[kind, output], f"ivyray_{output}"), socket)
            continue
        if index not in built:
            try:
                built[index] = add_node(tree, spec["nodes"][index])
            except Refusal as refusal:
                raise Refusal(f"material `{spec['name']}`: node `{name}`: {refusal}") from None
            is_script = kind == "script"
            found = (
                {s.identifier: s for s in built[index].inputs}
                if is_script
                else sockets(KINDS[kind].inputs, built[index].inputs)
            )
            pending += [(found[key], given[key]) for key in found if key in given]
        if kind == "script":
            tree.links.new(next(each for each in built[index].outputs if each.identifier == output), socket)
            continue
        # If the node's options switch its first output off, the next stands in. Any other is then zero.
        outputs = sockets(KINDS[kind].outputs, built[index].outputs)
        if output in outputs or output == pairs(KINDS[kind].outputs)[0][0]:
            tree.links.new(outputs.get(output, next(iter(outputs.values()))), socket)
        else:
            set_constant(tree, socket, 0)
