"""Turns the node tree of a material, a world or a light into ivyray's tables.

Blender flattens the tree as it does for Cycles, so groups, reroutes and muted nodes are gone before this sees it.
"""

import math

from bpy.types import (
    ColorRamp,
    Light,
    Material,
    Node,
    NodeSocket,
    ShaderNodeScript,
    ShaderNodeTexEnvironment,
    ShaderNodeTexImage,
    ShaderNodeValToRGB,
    World,
)

from .attributes import GENERATED
from .folder import Folder, Table
from .images import Images
from .links import constant, flattened, source
from .losses import Weight, changed
from .names import NODES, Kind, our_name, sockets
from .scripts import Script
from .stand_ins import MAGENTA, RAMP_STEPS, mapped, passed_through, stand_in
from .tables import Input, Link, Tables, label

KINDS = {f"ShaderNode{kind.theirs}": kind for kind in NODES}
# The image that Cycles loads for a file that is not there.
MAGENTA_TEXEL = b"P6 1 1 255 \xff\x00\xff"
# The types that read generated coordinates if nothing is linked to their vector.
PROCEDURAL = {"noise", "voronoi", "wave", "checker", "brick", "magic", "gradient"}


class Graph(Tables):
    def __init__(self, owner: Light | Material | World, where: str, folder: Folder, images: Images) -> None:
        super().__init__(owner, where, folder, images)
        # Our link for each of Blender's outputs, and our name for each of its nodes.
        self.links: dict[NodeSocket, Link | None] = {}
        self.names: dict[Node, str] = {}
        self.scripts: dict[Node, Script] = {}
        # The nodes that have a name, and whose inputs are still to be translated.
        self.pending: list[tuple[Node, Kind]] = []
        # The links into the tree's output node, by the names of its sockets.
        self.roots: dict[str, Link] = {}
        self.has_volume = False

        flat = flattened(owner)
        if output := flat.node_tree.get_output_node("CYCLES"):
            self.translate(output)
        self.moves_vertices = "Displacement" in self.roots and getattr(owner, "displacement_method", "BUMP") != "BUMP"

        # These point into the flat tree, which Blender frees now.
        del self.links, self.names, self.scripts

    def translate(self, output: Node) -> None:
        """Translates all that feeds the output node. A list of pending nodes spares deep trees the recursion."""
        for name in ("Surface", "Displacement"):
            if name in output.inputs and (link := self.link(output.inputs[name])):
                self.roots[name] = link
        self.has_volume = "Volume" in output.inputs and bool(source(output.inputs["Volume"]))
        if self.has_volume:
            self.lose(output, "its volume", Weight.GLARING)
        while self.pending:
            self.fill(*self.pending.pop())

    def input(self, socket: NodeSocket) -> Input:
        has_value = socket.type != "SHADER" and not (socket.hide_value and socket.type == "VECTOR")
        return self.link(socket) or (constant(socket) if has_value else None)

    def link(self, socket: NodeSocket) -> Link | None:
        """The link that feeds an input, if it has one and ivyray has anything for it."""
        output = source(socket)
        if output is None:
            return None
        if output not in self.links:
            self.links[output] = stand_in(self, output) or self.counterpart(output)
        return self.links[output]

    def kind_of(self, node: Node) -> Kind | None:
        if not isinstance(node, ShaderNodeScript):
            return KINDS.get(node.bl_idname)
        if node not in self.scripts:
            self.scripts[node] = Script(node, self)
        return self.scripts[node].kind

    def counterpart(self, output: NodeSocket) -> Link | None:
        """The same output of the same node in ivyray. Without one, something plainer stands in."""
        node = output.node
        kind = self.kind_of(node)
        name = our_name(kind.outputs, output.identifier) if kind else None
        if not kind or not name:
            # A script has already said why it is lost.
            if node.type != "SCRIPT":
                self.lose(node, f"its output {output.name!r}" if kind else f"the type {node.bl_label!r}")
            return passed_through(self, output)

        if name == "random_per_island":
            self.lose(node, "Cycles' values of 'Random Per Island'; ivyray draws its own", Weight.FAINT)
        if name in {"generated", "tangent"}:
            self.attributes.add(GENERATED)
        if node not in self.names:
            self.names[node] = self.reserve(label(node), {"type": kind.ours})
            self.pending.append((node, kind))
        return f"{self.names[node]}.{name}"

    def fill(self, node: Node, kind: Kind) -> None:
        """Fills a node's table with its options and inputs."""
        table = self.nodes[self.names[node]]
        if kind.ours == "script":
            table.update(self.scripts[node].table())
            return
        for option in kind.options:
            value = getattr(node, option.theirs)
            table[option.ours] = value.lower() if isinstance(value, str) else value
        for name, socket in sockets(kind.inputs, node.inputs).items():
            # A pattern's default for a vector is an expression, which only a link overrides.
            value = self.link(socket) if node.type == "SCRIPT" and socket.type == "VECTOR" else self.input(socket)
            if value is not None:
                table[name] = value
        self.audit(node, kind)
        self.adapt(node, table)

    def adapt(self, node: Node, table: Table) -> None:
        """Translates what takes more than a change of name."""
        kind = table["type"]

        # Note what the node needs of a mesh.
        is_anisotropic = table.get("anisotropy") or table.get("anisotropic")
        if is_anisotropic or (kind in PROCEDURAL and "vector" not in table):
            self.attributes.add(GENERATED)
        uv_map = getattr(node, "uv_map", "")
        if (
            uv_map
            and getattr(node, "space", "TANGENT") == "TANGENT"
            and getattr(node, "direction_type", "UV_MAP") == "UV_MAP"
        ):
            self.attributes.add(uv_map)
            table["uv_map"] = uv_map

        if kind in PROCEDURAL | {"image", "environment"} and (vector := mapped(self, node, table.get("vector"))):
            table["vector"] = vector
        if kind == "sheen" and getattr(node, "distribution", "") == "ASHIKHMIN":
            self.lose(node, "the distribution 'Ashikhmin'; Microfiber stands in")
        if table.get("distribution") == "ashikhmin_shirley":
            self.lose(node, "the distribution 'Ashikhmin-Shirley'; Beckmann stands in", Weight.FAINT)
            table["distribution"] = "beckmann"
        if kind in {"mapping", "vector_rotate"}:
            to_degrees(table)
        if isinstance(node, ShaderNodeValToRGB):
            table.update(ramp_table(node.color_ramp))
        if isinstance(node, ShaderNodeTexImage | ShaderNodeTexEnvironment):
            self.add_image(node, table)

    def add_image(self, node: ShaderNodeTexImage | ShaderNodeTexEnvironment, table: Table) -> None:
        """Gives an image node its file. A missing one is magenta, as in Cycles."""
        files = self.image_files(node)
        if files:
            table.update(next(iter(files.values())))
        elif node.image and table.get("extension") == "clip":
            table["file"] = self.folder.add("missing", ".ppm", MAGENTA_TEXEL)
        else:
            table.clear()
            table.update(MAGENTA)

    def audit(self, node: Node, kind: Kind) -> None:
        """Reports the inputs and options of a node that ivyray lacks, where they have any effect."""
        for socket in node.inputs:
            if socket.enabled and not our_name(kind.inputs, socket.identifier) and not is_neutral(socket, kind):
                self.lose(node, f"its input {socket.name!r}")
        carried = tuple(option.theirs for option in kind.options)
        for name in changed(node, carried + kind.harmless):
            self.lose(node, f"its option {name!r}")


def is_neutral(socket: NodeSocket, kind: Kind) -> bool:
    """Whether an input that ivyray lacks has no effect as it is set."""
    if socket.identifier not in kind.neutral:
        return False
    neutral = kind.neutral[socket.identifier]
    return neutral is None or (not socket.is_linked and constant(socket) == neutral)


def to_degrees(table: Table) -> None:
    """Converts a table's constant angles from radians, since ivyray's are in degrees."""
    if isinstance(table.get("rotation"), tuple):
        table["rotation"] = [math.degrees(angle) for angle in table["rotation"]]
    if isinstance(table.get("angle"), float):
        table["angle"] = math.degrees(table["angle"])


def ramp_table(ramp: ColorRamp) -> Table:
    if ramp.color_mode == "RGB":
        stops = [(stop.position, stop.color[:]) for stop in ramp.elements]
        return {"stops": stops, "interpolation": ramp.interpolation.lower()}
    # A ramp that goes round the hues is sampled, as in Cycles.
    return {"stops": [(step / RAMP_STEPS, ramp.evaluate(step / RAMP_STEPS)) for step in range(RAMP_STEPS + 1)]}
