"""Turns the node tree of a material or a world into ivyray's tables.

Blender flattens the tree as it does for Cycles, so groups, reroutes and muted nodes are gone before this sees it.
"""

import math
from typing import Any

from .folder import Folder, Table
from .images import Images
from .links import constant, source
from .losses import Weight, changed
from .meshes import GENERATED
from .names import NODES, Kind, our_name, pairs, sockets
from .scripts import Script
from .stand_ins import MAGENTA, mapped, passed_through, stand_in
from .tables import Tables, label

KINDS = {f"ShaderNode{kind.theirs}": kind for kind in NODES}
# Settings of nodes that `adapt` looks at.
ADAPTED = "image data_type factor_mode use_alpha uv_map bytecode* filepath mode script use_auto_update"
# What Cycles loads for a file that is not there.
MAGENTA_TEXEL = b"P6 1 1 255 \xff\x00\xff"
# The types that read generated coordinates if nothing is linked to their vector.
PROCEDURAL = {"noise", "voronoi", "wave", "checker", "brick", "magic", "gradient"}


class Graph(Tables):
    def __init__(self, owner: Any, where: str, folder: Folder, images: Images, thing: Any = None) -> None:
        super().__init__(where, folder, images, thing)
        self.links: dict[Any, str | None] = {}
        self.names: dict[Any, str] = {}
        self.pending: list[tuple[Any, Kind]] = []
        self.scripts: dict[Any, Script] = {}

        # The links into its output, by the sockets' names.
        flat = owner.inline_shader_nodes()
        output = flat.node_tree.get_output_node("CYCLES")
        wanted = {name: output.inputs.get(name) for name in ("Surface", "Displacement")} if output else {}
        self.roots = {name: link for name, socket in wanted.items() if socket and (link := self.link(socket))}
        self.has_volume = bool(output and source(output.inputs["Volume"]))
        if self.has_volume:
            self.lose(output, "its volume", Weight.GLARING)
        while self.pending:
            self.fill(*self.pending.pop())
        # These point into the flat tree, which goes now.
        del self.links, self.names, self.scripts

    def input(self, socket: Any) -> Any:
        has_value = socket.type != "SHADER" and not (socket.hide_value and socket.type == "VECTOR")
        return self.link(socket) or (constant(socket) if has_value else None)

    def link(self, socket: Any) -> str | None:
        """What feeds an input, if ivyray has it."""
        found = source(socket)
        if found and found not in self.links:
            self.links[found] = stand_in(self, found) or self.twin(found)
        return self.links.get(found)

    def twin(self, output: Any) -> str | None:
        """The same output of the same node in ivyray."""
        node = output.node
        if node.type == "SCRIPT" and node not in self.scripts:
            self.scripts[node] = Script(node, self)
        kind = self.scripts[node].kind if node.type == "SCRIPT" else KINDS.get(node.bl_idname)
        name = kind and our_name(kind.outputs, output.identifier)
        if not kind or not name:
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

    def fill(self, node: Any, kind: Kind) -> None:
        table = self.nodes[self.names[node]]
        if kind.ours == "script":
            table.update(self.scripts[node].table())
            return
        for ours, theirs in pairs(kind.options):
            value = getattr(node, theirs)
            table[ours] = value.lower() if isinstance(value, str) else value
        for name, socket in sockets(kind.inputs, node.inputs).items():
            # A shader's default for a vector is an expression.
            value = self.link(socket) if node.type == "SCRIPT" and socket.type == "VECTOR" else self.input(socket)
            if value is not None:
                table[name] = value
        self.list_losses(node, kind)
        self.adapt(node, table)

    def adapt(self, node: Any, table: Table) -> None:
        """What takes more than a change of name."""
        kind = table["type"]
        if kind in PROCEDURAL and "vector" not in table or table.get("anisotropy") or table.get("anisotropic"):
            self.attributes.add(GENERATED)
        if kind in PROCEDURAL | {"image", "environment"} and (vector := mapped(self, node, table.get("vector"))):
            table["vector"] = vector
        if getattr(node, "uv_map", "") and "UV_MAP" == getattr(node, "direction_type", "UV_MAP"):
            self.tangent_maps.add(node.uv_map)

        if table.get("distribution") == "ashikhmin_shirley":
            self.lose(node, "the distribution 'Ashikhmin-Shirley'; Beckmann stands in", Weight.FAINT)
            table["distribution"] = "beckmann"
        elif kind in {"mapping", "vector_rotate"}:
            # Our constants are in degrees.
            if isinstance(table.get("rotation"), tuple):
                table["rotation"] = [math.degrees(angle) for angle in table["rotation"]]
            if isinstance(table.get("angle"), float):
                table["angle"] = math.degrees(table["angle"])
        elif kind == "color_ramp":
            table.update(ramp_table(node.color_ramp))
        elif kind in {"image", "environment"}:
            if found := self.images.add(node.image, lambda what, weight: self.lose(node, what, weight)):
                table["file"], table["colorspace"] = found
            elif node.image and table.get("extension") == "clip":
                table["file"] = self.folder.add("missing", ".ppm", MAGENTA_TEXEL)
            else:
                table.clear()
                table.update(MAGENTA)

    def list_losses(self, node: Any, kind: Kind) -> None:
        for socket in node.inputs:
            if socket.enabled and not our_name(kind.inputs, socket.identifier):
                neutral = kind.neutral.get(socket.identifier, ...)
                if neutral is not None and (source(socket) or socket.type == "SHADER" or constant(socket) != neutral):
                    self.lose(node, f"its input {socket.name!r}")
        options = " ".join(theirs for _, theirs in pairs(kind.options))
        for name in changed(node, f"{options} {kind.harmless} {ADAPTED}"):
            self.lose(node, f"its option {name!r}")


def ramp_table(ramp: Any) -> Table:
    if ramp.color_mode == "RGB":
        stops = [(stop.position, tuple(stop.color)) for stop in ramp.elements]
        return {"stops": stops, "interpolation": ramp.interpolation.lower()}
    # One that goes round the hues is sampled, as in Cycles.
    return {"stops": [(step / 256, ramp.evaluate(step / 256)) for step in range(257)]}
