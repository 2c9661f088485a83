"""Builds Blender materials from those that `ivyray export` prints."""

import base64
import tempfile
from functools import cache
from pathlib import Path
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import ColorRamp, CurveMapping, Image, Material, Node, NodeSocket, NodeTree
from ivyray_export.images import COLORSPACES
from ivyray_export.names import NODES, PATTERNS, Kind, names, sockets
from ivyray_export.patterns import SHADERS, add_script_node

# A table of the JSON that `ivyray export` prints.
Spec = dict[str, Any]

# The exporter makes these four of stand-ins, so its own tables lack them.
ONE_WAY = [
    Kind("color_attribute", "VertexColor", outputs=names("color", "alpha")),
    Kind(
        "attribute",
        "Attribute",
        outputs=names("color", "vector", "fac", "alpha"),
        options=names("attribute_type", name="attribute_name"),
    ),
    Kind("curves", "RGBCurve", inputs=names("fac", "color"), outputs=names("color")),
    Kind("value", "Math", inputs=names("value"), outputs=names("value")),
]
# Where Blender has two nodes for one of ours, the first counts.
KINDS = {kind.ours: kind for kind in reversed(NODES + PATTERNS + ONE_WAY)}
SCRIPTS = {"script"} | {kind.ours for kind in PATTERNS}
# The scene format defines these values itself, so they reach Cycles as attributes.
ATTRIBUTES = {("object_info", "random"): "OBJECT", ("geometry", "random_per_island"): "GEOMETRY"}
MOST_STOPS = 32
SCRATCH = tempfile.TemporaryDirectory()


class Refusal(Exception):
    """Something that Cycles cannot express."""


@cache
def compiled(source: Path) -> str:
    """Has Cycles compile a shader, and returns the file of the result."""
    import _cycles

    # A file that includes it stands beside the result, where the exporter looks for a source.
    target = Path(tempfile.mkdtemp(dir=SCRATCH.name)) / "shader.oso"
    target.with_suffix(".osl").write_text(f'#include "{source.resolve().as_posix()}"\n', encoding="utf-8")
    if not _cycles.osl_compile(str(target.with_suffix(".osl")), str(target)):
        raise Refusal(f"{source} does not compile")
    return str(target)


def add_script(tree: NodeTree, source: Path) -> Node:
    """A script node with its sockets."""
    return add_script_node(tree, mode="EXTERNAL", filepath=compiled(source))


def load_image(path: str, colorspace: str = "auto") -> Image:
    if path.startswith("data:"):
        # The image is part of a model, and comes in place of a path.
        contents = base64.b64decode(path.partition(",")[2])
        image = bpy.data.images.new("embedded", 1, 1)
        image.pack(data=contents, data_len=len(contents))
        image.source = "FILE"
    else:
        image = bpy.data.images.load(path)
    if colorspace != "auto":
        settings: Any = image.colorspace_settings
        theirs = {ours: name for name, ours in COLORSPACES.items()}
        settings.name = theirs["linear" if colorspace == "non-color" else colorspace]
    return image


def set_stops(ramp: ColorRamp, inputs: Spec) -> None:
    if len(inputs["stops"]) > MOST_STOPS:
        raise Refusal(f"Blender's ramps have at most {MOST_STOPS} stops")
    ramp.interpolation = inputs["interpolation"].upper()
    ramp.elements.remove(ramp.elements[1])
    for index, (place, color) in enumerate(inputs["stops"]):
        stop = ramp.elements.new(place) if index else ramp.elements[0]
        stop.position = place
        stop.color = color


def set_curves(curves: CurveMapping, inputs: Spec) -> None:
    low, high = inputs["range"][:2]
    curves.use_clip = False
    curves.extend = "EXTRAPOLATED" if inputs["extrapolate"] else "HORIZONTAL"
    stops = [(0, inputs["stops"][0][1]), *inputs["stops"], (1, inputs["stops"][-1][1])]
    for channel, curve in enumerate(curves.curves):
        # The fourth is for all channels, and changes nothing.
        points = {low + (high - low) * place: color[channel] for place, color in stops}
        for index, point in enumerate(points.items() if channel < 3 else [(low, low), (high, high)]):
            added = curve.points[index] if index < 2 else curve.points.new(high, 0)
            added.location = point
            added.handle_type = "VECTOR"
    curves.update()


def add_node(tree: NodeTree, spec: Spec) -> Node:
    """A node with its options set, which decide the sockets that it has."""
    kind = spec["type"]
    inputs = spec["inputs"]
    if kind == "script":
        return add_script(tree, Path(spec["file"]))
    if kind in SCRIPTS:
        node = add_script(tree, SHADERS / f"{kind}.osl")
        if "vector" not in inputs:
            # A shader's own P does not move with a bump's offsets, as this does.
            tree.links.new(tree.nodes.new("ShaderNodeNewGeometry").outputs["Position"], node.inputs["Pos"])
        return node
    if kind not in KINDS:
        raise Refusal(f"`{kind}` has no counterpart in OSL")
    return add_builtin(tree, kind, inputs)


def add_builtin(tree: NodeTree, kind: str, inputs: Spec) -> Node:
    """One of Blender's own nodes, for a node of ours of this `kind`."""
    node: Any = tree.nodes.new(f"ShaderNode{KINDS[kind].theirs}")
    for ours, theirs in KINDS[kind].options:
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
        if inputs["alpha_mode"] in {"channel_packed", "none"}:
            node.image.alpha_mode = inputs["alpha_mode"].upper()
    elif "uv_map" in inputs:
        node.uv_map = inputs["uv_map"]
    elif kind in {"mapping", "vector_rotate"}:
        # Our constants are in degrees.
        for key in {"rotation", "angle"} & inputs.keys():
            inputs[key] = inputs[key] if isinstance(inputs[key], dict) else np.radians(inputs[key]).tolist()
    return cast(Node, node)


def add_attribute(tree: NodeTree, domain: str, name: str) -> NodeSocket:
    """An output with a number's exact value. `Fac` averages three copies, whose rounding can change a seed."""
    attribute: Any = tree.nodes.new("ShaderNodeAttribute")
    parts = tree.nodes.new("ShaderNodeSeparateXYZ")
    attribute.attribute_type = domain
    attribute.attribute_name = name
    tree.links.new(attribute.outputs["Vector"], parts.inputs[0])
    return parts.outputs["X"]


def set_constant(tree: NodeTree, socket: Any, value: Any) -> None:
    """Gives an input a constant. Which type of value it holds is known only at run time."""
    if socket.type == "STRING":
        socket.default_value = value
        return
    triple = value if isinstance(value, list) else [value] * 3
    if socket.type in {"VALUE", "INT"}:
        number = sum(triple) / 3 if isinstance(value, list) else value
        socket.default_value = int(number) if socket.type == "INT" else number
    elif socket.hide_value or min(triple) < 0:
        # Blender ignores a constant on a hidden socket, and clamps a colour.
        vector: Any = tree.nodes.new("ShaderNodeCombineXYZ")
        for component, number in zip(vector.inputs, triple, strict=True):
            component.default_value = number
        tree.links.new(vector.outputs[0], socket)
    else:
        socket.default_value = [*triple, 1] if socket.type == "RGBA" else triple


def build_material(spec: Spec) -> Material:
    material = bpy.data.materials.new(spec["name"])
    material.displacement_method = spec["displacement_method"].upper()
    build_tree(material.node_tree, "ShaderNodeOutputMaterial", spec)
    return material


class TreeBuilder:
    """Builds those nodes of one graph that its outputs need."""

    def __init__(self, tree: NodeTree, spec: Spec) -> None:
        self.tree = tree
        self.spec = spec
        self.built: dict[int, Node] = {}
        # The inputs that are still to be fed, each with its constant or its link.
        self.pending: list[tuple[NodeSocket, Any]] = []

    def feed(self, socket: NodeSocket, value: Any) -> None:
        output = self.output(value["node"], value["output"]) if isinstance(value, dict) else None
        if output:
            self.tree.links.new(output, socket)
        else:
            set_constant(self.tree, socket, 0 if isinstance(value, dict) else value)

    def output(self, index: int, name: str) -> NodeSocket | None:
        """One output of the node with this `index`, unless the node's options switch it off."""
        kind = self.spec["nodes"][index]["type"]
        if (kind, name) in ATTRIBUTES:
            return add_attribute(self.tree, ATTRIBUTES[kind, name], f"ivyray_{name}")
        node = self.node(index)
        if kind == "script":
            return next(socket for socket in node.outputs if socket.identifier == name)

        # If the first output is switched off, the next stands in.
        outputs = sockets(KINDS[kind].outputs, node.outputs)
        if name not in outputs and name == KINDS[kind].outputs[0].ours:
            return next(iter(outputs.values()))
        return outputs.get(name)

    def node(self, index: int) -> Node:
        """The node with this `index`. Building it queues its inputs."""
        if index in self.built:
            return self.built[index]
        spec = self.spec["nodes"][index]
        try:
            node = add_node(self.tree, spec)
        except Refusal as refusal:
            raise Refusal(f"material `{self.spec['name']}`: node `{spec['name']}`: {refusal}") from None
        self.built[index] = node

        if spec["type"] == "script":
            inputs = {socket.identifier: socket for socket in node.inputs}
        else:
            inputs = sockets(KINDS[spec["type"]].inputs, node.inputs)
        self.pending += [(socket, spec["inputs"][name]) for name, socket in inputs.items() if name in spec["inputs"]]
        return node


def build_tree(tree: NodeTree, output_type: str, spec: Spec) -> None:
    """Replaces the nodes of `tree` by the graph of a material or the world."""
    tree.nodes.clear()
    builder = TreeBuilder(tree, spec)
    inputs = tree.nodes.new(output_type).inputs
    builder.pending += [(inputs[name.title()], spec[name]) for name in ("surface", "displacement") if spec[name]]
    while builder.pending:
        builder.feed(*builder.pending.pop())
