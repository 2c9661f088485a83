"""The nodes of one material, world or light, as ivyray has them."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from bpy.types import Light, Material, Node, NodeSocket, ShaderNodeTexEnvironment, ShaderNodeTexImage, World

from .folder import Folder, Table, section, slug
from .images import Images
from .losses import Weight
from .object_attributes import ObjectAttribute

# A link to one of the nodes, as `node` or `node.output`.
Link = str
# What feeds an input: a link, a constant, or None for the input's default.
Input = Link | float | Sequence[float] | None


class Tables:
    """A table for each node. Stand-ins for Blender's nodes are written against this."""

    def __init__(self, owner: Light | Material | World, where: str, folder: Folder, images: Images) -> None:
        self.owner = owner
        self.is_surface = isinstance(owner, Material)
        self.where = where
        self.folder = folder
        self.images = images
        self.nodes: dict[str, Table] = {}
        # The attributes that the nodes need of a mesh and of an object.
        self.attributes: set[str] = set()
        self.object_attributes: set[ObjectAttribute] = set()

        # The image node for each tile of each of Blender's, and whether a Sky Texture shows its sun.
        self.tiles: dict[tuple[str, int], Link] = {}
        self.has_sun_disc = False
        # Whether the nodes depend on the frame in a way that Blender's dependency graph does not show.
        self.reads_frame = False

    def input(self, socket: NodeSocket) -> Input:
        """Translates all that feeds one of Blender's inputs."""
        raise NotImplementedError

    def add(self, kind: str, **inputs: Any) -> Link:
        """Adds a node, and returns its name."""
        given = {key: value for key, value in inputs.items() if value is not None}
        return self.reserve(kind, {"type": kind, **given})

    def reserve(self, name: str, table: Table) -> Link:
        """Adds a node's table under a free name that is like `name`, and returns that."""
        if slug(name) in self.nodes:
            # The count keeps the search for a free name short.
            name = f"{name[:30]}_{len(self.nodes)}"
        name = slug(name, self.nodes)
        self.nodes[name] = table
        return name

    def image_files(self, node: ShaderNodeTexImage | ShaderNodeTexEnvironment) -> dict[int, Table]:
        """The keys of an image node for each tile that is there."""
        self.reads_frame |= bool(node.image and node.image.source == "SEQUENCE")
        return self.images.add(node.image, node.image_user, partial(self.lose, node))

    def has(self, *kinds: str) -> bool:
        """Whether any node is of one of these types."""
        return any(node["type"] in kinds for node in self.nodes.values())

    def constant_emission(self) -> list[float] | None:
        """The colour of the nodes, if they are one emission and nothing else."""
        if [node["type"] for node in self.nodes.values()] != ["emission"]:
            return None
        (node,) = self.nodes.values()
        return [channel * node["strength"] for channel in node["color"]]

    def as_number(self, value: Input) -> Link:
        return self.add("value", value=value)

    def as_vector(self, value: Input) -> Link:
        return self.add("vector_math", a=value, b=0)

    def as_color(self, value: Input) -> Link:
        return self.add("mix_color", fac=0, a=value)

    def lose(self, node: Node, what: str, weight: Weight = Weight.CLEAR) -> None:
        """Reports something about one of Blender's nodes that is not carried."""
        subject = self.where if self.is_surface else None
        self.folder.losses.add(f"{self.where}, node {label(node)!r}", what, weight, subject)

    def text(self, header: str, table: Table) -> str:
        """The section of a material or the world with the keys of `table`, and then that of its nodes."""
        return f"{section(f'[{header}]', table)}\n{self.nodes_text(header)}"

    def nodes_text(self, header: str) -> str:
        return section(f"[{header}.nodes]", dict(reversed(self.nodes.items())))

    def outputs_of(self, kind: str) -> set[str]:
        """The outputs that are read of all nodes of one type."""
        values = (value for node in self.nodes.values() for value in node.values() if isinstance(value, str))
        links = (value.partition(".") for value in values)
        return {output for name, _, output in links if output and self.nodes.get(name, {}).get("type") == kind}


def label(node: Node) -> str:
    """A node's name without the number that flattening the tree has put before it."""
    return re.sub("^[0-9]+_", "", node.name)
