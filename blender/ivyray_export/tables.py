"""The nodes of one material or world, as ivyray has them."""

import re
from typing import Any

from .folder import Folder, Table, section, slug
from .images import Images
from .losses import Weight


class Tables:
    """Stand-ins for Blender's nodes are written against this."""

    def __init__(self, where: str, folder: Folder, images: Images, thing: Any) -> None:
        self.where, self.folder, self.images = where, folder, images
        self.nodes: dict[str, Table] = {}
        # The object that they are made for, and those of its properties that they hold as constants.
        self.thing = thing
        self.properties: set[str] = set()
        # What they need of a mesh: its attributes, and the UV maps that their tangents should follow.
        self.attributes: set[str] = set()
        self.tangent_maps: set[str] = set()

    def input(self, socket: Any) -> Any:
        """A link or a constant for an input, or None for its default."""
        raise NotImplementedError

    def add(self, kind: str, **inputs: Any) -> str:
        """Adds a node, and returns its name."""
        return self.reserve(kind, {"type": kind, **{key: value for key, value in inputs.items() if value is not None}})

    def reserve(self, name: str, table: Table) -> str:
        # The count keeps the search for a free name short.
        name = slug(name if slug(name) not in self.nodes else f"{name[:30]}_{len(self.nodes)}", self.nodes)
        self.nodes[name] = table
        return name

    def as_number(self, value: Any) -> str:
        return self.add("value", value=value)

    def as_vector(self, value: Any) -> str:
        return self.add("vector_math", a=value, b=0)

    def as_color(self, value: Any) -> str:
        return self.add("mix_color", fac=0, a=value)

    def place(self, node: Any) -> str:
        return f"{self.where}, node {label(node)!r}"

    def lose(self, node: Any, what: str, weight: Weight = Weight.CLEAR) -> None:
        self.folder.losses.add(self.place(node), what, weight, self.where if self.thing else None)

    def text(self, header: str, table: Table) -> str:
        nodes = dict(reversed(self.nodes.items()))
        return f"{section(f'[{header}]', table)}\n{section(f'[{header}.nodes]', nodes)}"


def label(node: Any) -> str:
    # Flattening numbers the nodes.
    return re.sub("^[0-9]+_", "", node.name)
