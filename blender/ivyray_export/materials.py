"""Turns a material's node tree into ivyray's tables.

Blender flattens the tree as it does for Cycles, so groups, reroutes and muted nodes are gone before this sees it.
"""

import math
import re
from pathlib import Path
from typing import Any

import bpy

from .folder import Folder, Table, section, slug
from .images import Images
from .names import NODES, PATTERNS, Kind, our_name, pairs, sockets


def constant(socket: Any) -> Any:
    value = socket.default_value
    return tuple(value)[:3] if socket.type in {"RGBA", "VECTOR"} else value


def source(socket: Any) -> Any:
    """The output that feeds an input, if any."""
    return socket.links[0].from_socket if socket.links else None


def shader_name(script: Any) -> str | None:
    """From a script node's compiled code, or else its source."""
    text = script.bytecode or (script.script.as_string() if script.mode == "INTERNAL" and script.script else "")
    path = Path(bpy.path.abspath(script.filepath))
    if not text and path.is_file():
        text = path.read_text(errors="replace")
    found = re.search(r"^\s*(?:shader|surface)\s+(\w+)", re.sub(r"(?s)/\*.*?\*/|//[^\n]*", "", text), re.MULTILINE)
    return found[1] if found else None


def kind_of(node: Any) -> Kind | None:
    if node.type != "SCRIPT":
        if (node.type, getattr(node, "data_type", "")) in {("MAP_RANGE", "FLOAT_VECTOR"), ("MIX", "ROTATION")}:
            return None
        return next((kind for kind in NODES if f"ShaderNode{kind.theirs}" == node.bl_idname), None)
    name = shader_name(node)
    for kind in PATTERNS:
        known = all(our_name(kind.inputs, s.identifier) or s.identifier in kind.neutral for s in node.inputs)
        if name in {kind.theirs, f"ivyray_{kind.ours}"} and known and sockets(kind.outputs, node.outputs):
            return kind
    return None


class Graph:
    def __init__(self, material: Any, folder: Folder, images: Images) -> None:
        self.where, self.folder, self.images = f"material {material.name!r}", folder, images
        self.nodes: dict[str, Table] = {}
        self.names: dict[Any, str] = {}
        self.pending: list[tuple[Any, Kind]] = []
        self.uses_generated = False

        flat = material.inline_shader_nodes()
        output = flat.node_tree.get_output_node("CYCLES")
        links = {socket.identifier: self.link(socket) for socket in output.inputs[:3]} if output else {}
        if output and source(output.inputs["Volume"]):
            folder.lose(self.where, "its volume")
        if not links.get("Surface"):
            # What Cycles shows for no surface, or grey in place of one that was lost.
            lost = output and source(output.inputs["Surface"])
            stand_in = {"type": "diffuse"} if lost else {"type": "add_shader"}
            links["Surface"] = self.reserve("surface", stand_in)
        self.table: Table = {"surface": links["Surface"]}
        if links.get("Displacement"):
            self.table.update(
                displacement=links["Displacement"], displacement_method=material.displacement_method.lower()
            )
        while self.pending:
            self.fill(*self.pending.pop())

    def text(self, name: str) -> str:
        nodes = dict(reversed(self.nodes.items()))
        return f"{section(f'[materials.{name}]', self.table)}\n{section(f'[materials.{name}.nodes]', nodes)}"

    def place(self, node: Any) -> str:
        # Flattening numbers the nodes.
        return f"{self.where}, node {re.sub('^[0-9]+_', '', node.name)!r}"

    def reserve(self, name: str, table: Table) -> str:
        name = slug(name, self.nodes)
        self.nodes[name] = table
        return name

    def link(self, socket: Any) -> str | None:
        """What feeds an input, if ivyray has it."""
        found = source(socket)
        if not found:
            return None
        node, kind = found.node, kind_of(found.node)
        if node.type in {"RGB", "VALUE"}:
            value = constant(found)
            return self.reserve("constant", {"type": "mix_color", "fac": 0, "a": value})
        output = kind and our_name(kind.outputs, found.identifier)
        if not kind or not output:
            what = f"the script {shader_name(node)!r}" if node.type == "SCRIPT" else f"the type {node.bl_label!r}"
            self.folder.lose(self.place(node), f"its output {found.name!r}" if kind else what)
            return None
        if output == "random_per_island":
            self.folder.lose(self.place(node), "Cycles' values of 'Random Per Island'; ivyray draws its own")
        self.uses_generated |= output == "generated"
        if node not in self.names:
            self.names[node] = self.reserve(re.sub("^[0-9]+_", "", node.name), {"type": kind.ours, **kind.extra})
            self.pending.append((node, kind))
        return f"{self.names[node]}.{output}"

    def fill(self, node: Any, kind: Kind) -> None:
        table = self.nodes[self.names[node]]
        for ours, theirs in pairs(kind.options):
            value = getattr(node, theirs)
            table[ours] = value.lower() if isinstance(value, str) else value
        for name, socket in sockets(kind.inputs, node.inputs).items():
            link = self.link(socket)
            if link:
                table[name] = link
            elif socket.type != "SHADER" and not (
                socket.type == "VECTOR" and (socket.hide_value or node.type == "SCRIPT")
            ):
                table[name] = constant(socket)
        self.adapt(node, table)
        self.list_losses(node, kind)

    def adapt(self, node: Any, table: Table) -> None:
        """What takes more than a change of name."""
        self.uses_generated |= table["type"] in {"noise", "voronoi", "wave", "checker"} and "vector" not in table
        if table.get("distribution", "ggx") not in {"ggx", "multi_ggx"}:
            self.folder.lose(self.place(node), f"the distribution {node.distribution!r}")
            table["distribution"] = "ggx"
        if node.type == "MAPPING" and isinstance(table["rotation"], tuple):
            table["rotation"] = [math.degrees(angle) for angle in table["rotation"]]
        elif node.type == "MIX" and node.data_type != "RGBA":
            table.update(blend="mix", clamp_result=False)
        elif node.type == "VALTORGB":
            ramp = node.color_ramp
            table["stops"] = [(stop.position, tuple(stop.color)) for stop in ramp.elements]
            table["interpolation"] = ramp.interpolation.lower()
            if ramp.color_mode != "RGB":
                self.folder.lose(self.place(node), f"the colour mode {ramp.color_mode!r}")
        elif node.type == "TEX_IMAGE":
            if found := self.images.add(node.image, self.place(node)):
                table["file"], table["colorspace"] = found
            else:
                # Magenta, as in Cycles.
                table.clear()
                table.update(type="color_ramp", stops=[(0, (1, 0, 1))])

    def list_losses(self, node: Any, kind: Kind) -> None:
        for socket in node.inputs:
            if socket.enabled and not our_name(kind.inputs, socket.identifier):
                neutral = kind.neutral.get(socket.identifier)
                if source(socket) or (neutral is not None and constant(socket) != neutral):
                    self.folder.lose(self.place(node), f"its input {socket.name!r}")
        for option, neutral in kind.neutral.items():
            if getattr(node, option, neutral) != neutral:
                self.folder.lose(self.place(node), f"its option {option!r}")
        mapping = getattr(node, "texture_mapping", None)
        if mapping and (*mapping.translation, *mapping.rotation, *mapping.scale) != (0, 0, 0, 0, 0, 0, 1, 1, 1):
            self.folder.lose(self.place(node), "its own texture mapping; use a Mapping node")
