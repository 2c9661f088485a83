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
CONSTRUCTORS = {"int", "float", "color", "point", "vector", "normal"}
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
    """The same whatever the comments, the layout and the files' names."""
    bare = (INCLUDE.sub("", code(text)) for text in texts.values())
    return hashlib.sha256("".join("".join(text.split()) for text in bare).encode()).hexdigest()[:16]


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

        whole = self.code = code("\n".join(self.texts.values()))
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
        # As in Cycles, only a link overrides a default that is an expression.
        return self.graph.input(socket) if socket.is_linked or not self.has_expression(socket.identifier) else None

    def has_expression(self, parameter: str) -> bool:
        """Whether its default reads a variable, or calls more than a constructor."""
        head = re.split(r"\b(?:shader|surface|displacement)\s+\w+\s*[(\[]", self.code, maxsplit=1)[-1]
        default = re.search(rf"\b{parameter}\s*=((?:[^,()\[]|\((?:[^()]|\([^()]*\))*\)|\[[^\[])*)", head)
        words = set(re.findall(r"\b[A-Za-z_]\w*", default[1])) if default else set()
        macros = set(re.findall(r"#\s*define\s+(\w+)", self.code))
        return any(not word.startswith("M_") for word in words - macros - CONSTRUCTORS)
