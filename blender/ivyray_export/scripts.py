"""Script nodes: their sources with all includes, or one of ivyray's patterns where the source is known to be that."""

import hashlib
import re
from pathlib import Path
from typing import Any

import bpy

from .folder import Table
from .links import constant
from .losses import Weight
from .names import PATTERNS, Kind
from .tables import Tables

INCLUDE = re.compile(r'^([ \t]*#[ \t]*include[ \t]*)["<]([^">\n]+)[">]', re.MULTILINE)
BUILT_IN = {"stdosl.h", "stdcycles.h"}
# What ivyray's compiler would refuse, and so keep the whole scene from rendering.
LACKING = re.compile(
    r'"gabor"|\b(?:trace|pointcloud_\w+|[sg]etmessage|dict_\w+|regex_\w+|phong\w*|ward|\w+_ramp|\w+_toon|'
    r"ashikhmin_velvet|bssrdf|subsurface\w*|hair_\w+|henyey_greenstein|absorption|ambient_occlusion)(?=\s*\()"
)


def decode(contents: bytes) -> str:
    for encoding in ["utf-16"] * (contents[:2] in {b"\xff\xfe", b"\xfe\xff"}) + ["utf-8-sig"]:
        try:
            return contents.decode(encoding)
        except UnicodeError:
            continue
    return contents.decode("latin-1")


def code(text: str) -> str:
    return re.sub(r'(?s)("(?:\\.|[^"\\\n])*")|/\*.*?\*/|//[^\n]*', lambda found: found[1] or " ", text)


def gather(path: Path, text: str, texts: dict[Path, str], absent: list[str]) -> None:
    """Adds a file and all that it includes to `texts`."""
    texts[path] = text
    for _, name in INCLUDE.findall(code(text)):
        included = (path.parent / name).resolve()
        if included.is_file() and included not in texts and name not in BUILT_IN:
            gather(included, decode(included.read_bytes()), texts, absent)
        elif not included.is_file() and name not in BUILT_IN:
            absent.append(name)


def digest(texts: dict[Path, str]) -> str:
    """The same whatever the comments and the layout."""
    return hashlib.sha256("".join("".join(code(text).split()) for text in texts.values()).encode()).hexdigest()[:16]


class Script:
    """Its `kind` is None if it cannot be carried."""

    def __init__(self, node: Any, graph: Tables) -> None:
        self.node, self.graph = node, graph
        self.kind: Kind | None = None
        self.texts: dict[Path, str] = {}

        absent: list[str] = []
        path = Path(bpy.path.abspath(node.filepath) or "script").with_suffix(".osl")
        if node.mode == "INTERNAL" and node.script:
            path = Path(bpy.path.abspath(node.script.filepath) or bpy.path.abspath("//script.osl"))
            gather(path.resolve(), node.script.as_string(), self.texts, absent)
        elif node.mode == "EXTERNAL" and path.is_file():
            gather(path.resolve(), decode(path.read_bytes()), self.texts, absent)
        else:
            absent.append(path.name)

        whole = code("\n".join(self.texts.values()))
        defined = set(re.findall(r"\b(?:void|int|float|color|point|vector|normal|shader|surface)\s+(\w+)\s*\(", whole))
        self.words = set(re.findall(r"\w+", whole))
        if absent:
            graph.lose(node, f"its source {absent[0]!r}, which was not found", Weight.GLARING)
        elif lacking := [word for word in LACKING.findall(whole) if word not in defined]:
            graph.lose(node, f"its shader, which uses {lacking[0]}", Weight.GLARING)
        else:
            # Sockets that the source has lost since the node was last updated are left out.
            outputs = " ".join(socket.identifier for socket in node.outputs if socket.identifier in self.words)
            known = (kind for kind in PATTERNS if digest(self.texts) in kind.digests.split())
            self.kind = next(known, Kind("script", "Script", outputs=outputs))

    def table(self) -> Table:
        """Copies its files, which then include each other by their new names."""
        folder = self.graph.folder
        files = {path: folder.reserve(path.stem, ".h" if index else ".osl") for index, path in enumerate(self.texts)}
        for path, text in self.texts.items():

            def rename(found: re.Match[str], beside: Path = path.parent) -> str:
                file = files.get((beside / found[2]).resolve())
                return f'{found[1]}"{Path(file).name}"' if file else found[0]

            folder.write(files[path], INCLUDE.sub(rename, text).encode())

        values = {
            socket.identifier: self.value(socket) for socket in self.node.inputs if socket.identifier in self.words
        }
        inputs = {name: value for name, value in values.items() if value is not None}
        return {"file": next(iter(files.values())), "inputs": inputs}

    def value(self, socket: Any) -> Any:
        if socket.type == "STRING":
            # It may name a texture.
            path = Path(bpy.path.abspath(socket.default_value))
            is_file = len(path.name) < 256 and path.suffix and path.is_file()
            return (
                Path(self.graph.folder.add(path.stem, path.suffix, path.read_bytes())).name
                if is_file
                else constant(socket)
            )
        # A hidden value stands for a default that is an expression.
        return None if socket.hide_value and not socket.is_linked else self.graph.input(socket)
