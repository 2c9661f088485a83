"""Exports Script nodes: as their sources, or as one of ivyray's patterns where the source is known to be that."""

import re
import subprocess
import tempfile
from pathlib import Path

import bpy
from bpy.types import NodeSocket, ShaderNodeScript

from .binary import find_binary
from .folder import Folder, Table, section
from .links import constant
from .losses import Weight
from .names import PATTERNS, Kind, names
from .object_attributes import ObjectAttribute
from .osl_source import Source, decode
from .tables import Input, Tables

# No file system has longer names.
LONGEST_NAME = 255

# The calls and the noise that ivyray lacks, for an export without the program at hand. A test holds them against it.
LACKING_CALLS = (
    *("trace", "pointcloud_search", "pointcloud_get", "pointcloud_write", "dict_find", "dict_next", "dict_value"),
    *("regex_search", "regex_match", "fprintf", "displace", "bump", "transformu", "texture3d", "environment"),
)
LACKING = re.compile(rf'(?<!\w )\b({"|".join(LACKING_CALLS)})\s*\(|"(gabor)"')

# The property of an object behind each of these attributes of Cycles'.
OBJECT_ATTRIBUTES = {"object:color": "color", "object:alpha": "color", "object:index": "pass_index"}


def source_of(node: ShaderNodeScript) -> Source | None:
    """The source of a node, from a text block or from a file, unless that is missing."""
    if node.mode == "INTERNAL" and node.script:
        path = bpy.path.abspath(node.script.filepath) or bpy.path.abspath("//script.osl")
        return Source(Path(path), node.script.as_string())
    file = external_path(node)
    return Source(file, decode(file.read_bytes())) if node.mode == "EXTERNAL" and file.is_file() else None


def external_path(node: ShaderNodeScript) -> Path:
    """The source beside the file that a node names, which may be a compiled one."""
    return Path(bpy.path.abspath(node.filepath) or "script").with_suffix(".osl")


def refusal(node: ShaderNodeScript, source: Source) -> str | None:
    """The reason why ivyray would refuse a shader, and with it the whole scene. The program is asked if found."""
    try:
        binary = find_binary()
    except FileNotFoundError:
        lacking = LACKING.search(source.code)
        return f"ivyray does not have `{lacking[1] or lacking[2]}`" if lacking else None
    with tempfile.TemporaryDirectory() as scratch:
        # Make a scene with a material for each output that is used. Strings choose what a shader does.
        folder = Folder(Path(scratch) / "probe.toml")
        strings = [each for each in node.inputs if each.type == "STRING" and each.identifier in source.words]
        table = {"type": "script", "file": source.copy_into(folder)}
        script = {**table, "inputs": {socket.identifier: constant(socket) for socket in strings}}
        used = [socket.identifier for socket in node.outputs if socket.is_linked and socket.identifier in source.words]
        folder.finish(
            section(f"[materials.m{index}]", {"surface": f"s.{output}", "nodes.s": script})
            for index, output in enumerate(used)
        )
        done = subprocess.run(
            [binary, "check", folder.scene_file], capture_output=True, encoding="utf-8", errors="replace"
        )
    found = re.search("^error: (?:material `\\w+`: )?(?:node `s`: )?(.*)", done.stderr, re.MULTILINE)
    return found[1] if found else None


class Script:
    """One Script node. Its `kind` is None if it cannot be carried."""

    def __init__(self, node: ShaderNodeScript, graph: Tables) -> None:
        self.node = node
        self.graph = graph
        self.kind: Kind | None = None

        source = source_of(node)
        if source is None or source.absent:
            name = source.absent[0] if source else external_path(node).name
            graph.lose(node, f"its source {name!r}, which was not found", Weight.GLARING)
            return
        self.source = source

        digest = source.digest()
        if pattern := next((kind for kind in PATTERNS if digest in kind.digests), None):
            self.kind = pattern
        elif reason := refusal(node, source):
            graph.lose(node, f"its shader: {reason}", Weight.GLARING)
        else:
            # Sockets that the source has lost since the node was last updated are left out.
            outputs = [socket.identifier for socket in node.outputs if socket.identifier in source.words]
            self.kind = Kind("script", "Script", outputs=names(*outputs))

    def table(self) -> Table:
        """Copies the shader's files, and returns the keys of its node."""
        file = self.source.copy_into(self.graph.folder)
        for name in self.source.attributes():
            if name in OBJECT_ATTRIBUTES:
                self.graph.object_attributes.add(ObjectAttribute("info", OBJECT_ATTRIBUTES[name]))
            elif ":" not in name or name == "geom:generated":
                self.graph.attributes.add(name.removeprefix("geom:"))
        sockets = [socket for socket in self.node.inputs if socket.identifier in self.source.words]
        values = {socket.identifier: self.value(socket) for socket in sockets}
        return {"file": file, "inputs": {name: value for name, value in values.items() if value is not None}}

    def value(self, socket: NodeSocket) -> Input:
        if socket.type == "STRING":
            return self.string(constant(socket))
        # As in Cycles, only a link overrides a default that is computed.
        if not socket.is_linked and self.source.has_computed_default(socket.identifier):
            return None
        return self.graph.input(socket)

    def string(self, text: str) -> str:
        """A string for the shader. If it names a file, such as a texture, that is copied beside the shader."""
        path = Path(bpy.path.abspath(text))
        if len(path.name) <= LONGEST_NAME and path.suffix and path.is_file():
            copy = self.graph.folder.reserve(path.stem, path.suffix)
            self.graph.folder.write(copy, path.read_bytes())
            return Path(copy).name
        return text
