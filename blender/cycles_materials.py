"""Builds Blender materials from those that `ivyray export` prints."""

import math
import shutil
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import bpy
from ivyray_export.names import NODES, PATTERNS, Kind, pairs, sockets

KINDS = {kind.ours: kind for kind in reversed(NODES + PATTERNS)}
KINDS["color_attribute"] = Kind("color_attribute", "VertexColor", "", "color alpha")
SCRIPTS = {kind.ours for kind in PATTERNS}
# The scene format defines these values itself, so they reach Cycles as attributes.
ATTRIBUTES = {("object_info", "random"): "OBJECT", ("geometry", "random_per_island"): "GEOMETRY"}
MOST_STOPS = 32
SCRATCH = tempfile.TemporaryDirectory()


class Refusal(Exception):
    """Something that Cycles cannot express."""


@cache
def compiled(source: Path) -> str:
    import _cycles

    target = Path(tempfile.mkdtemp(dir=SCRATCH.name)) / f"{source.stem}.oso"
    # The compiler looks for includes beside its input.
    shutil.copytree(source.parent, target.parent, dirs_exist_ok=True)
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


def add_node(tree: Any, kind: str, inputs: dict[str, Any]) -> Any:
    """A node with its options set, which decide the sockets that it has."""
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
        if isinstance(value, str):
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
    elif kind == "image":
        node.image = load_image(inputs["file"], inputs["colorspace"])
    elif kind == "mapping" and isinstance(inputs["rotation"], list):
        inputs["rotation"] = [math.radians(angle) for angle in inputs["rotation"]]
    return node


def add_attribute(tree: Any, domain: str, name: str) -> Any:
    """An output with a number's exact value. `Fac` averages three copies, whose rounding can change a seed."""
    attribute, parts = tree.nodes.new("ShaderNodeAttribute"), tree.nodes.new("ShaderNodeSeparateXYZ")
    attribute.attribute_type, attribute.attribute_name = domain, name
    tree.links.new(attribute.outputs["Vector"], parts.inputs[0])
    return parts.outputs["X"]


def set_constant(tree: Any, socket: Any, value: Any) -> None:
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
    tree, built = material.node_tree, {}
    tree.nodes.clear()
    inputs = tree.nodes.new("ShaderNodeOutputMaterial").inputs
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
                built[index] = add_node(tree, kind, given)
            except Refusal as refusal:
                raise Refusal(f"material `{spec['name']}`: node `{name}`: {refusal}") from None
            found = sockets(KINDS[kind].inputs, built[index].inputs)
            pending += [(found[key], given[key]) for key in found if key in given]
        # If the node's options switch its first output off, the next stands in. Any other is then zero.
        outputs = sockets(KINDS[kind].outputs, built[index].outputs)
        if output in outputs or output == pairs(KINDS[kind].outputs)[0][0]:
            tree.links.new(outputs.get(output, next(iter(outputs.values()))), socket)
        else:
            set_constant(tree, socket, 0)
    return material
