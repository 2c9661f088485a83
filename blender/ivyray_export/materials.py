"""Exports the materials that the objects use, and the world."""

from dataclasses import dataclass, field

from bpy.types import Material, Object, World

from . import known_settings
from .folder import Folder, Table, section, slug
from .graph import Graph
from .images import Images
from .losses import Weight
from .visibility import RAY_KINDS

# The material that Cycles gives faces without one. No slug starts with an underscore.
NONE = "_none"
NO_MATERIAL = f'[materials.{NONE}]\nsurface = "paint"\nnodes.paint = {{ type = "principled" }}\n'


@dataclass
class Variants:
    """The exported forms of one material. It has several if it holds properties of its object as constants."""

    properties: list[str] = field(default_factory=list)
    # The name of each form, by the values of those properties.
    names: dict[str, str] = field(default_factory=dict)

    def key(self, thing: Object) -> str:
        values = [getattr(thing, name) for name in self.properties]
        return repr([value if isinstance(value, int) else tuple(value) for value in values])


class Materials:
    def __init__(self, folder: Folder, images: Images) -> None:
        self.folder = folder
        self.images = images
        self.graphs: dict[str, Graph] = {}
        self.sections = [NO_MATERIAL]
        self.variants: dict[Material, Variants] = {}

    def name(self, material: Material | None, thing: Object) -> str:
        """The exported name of a material as it is on an object. The first use exports it."""
        if material is None:
            return NONE
        variants = self.variants.setdefault(material.original, Variants())
        if variants.key(thing) not in variants.names:
            name = self.add(material, thing)
            variants.properties = sorted(self.graphs[name].properties)
            variants.names[variants.key(thing)] = name
        return variants.names[variants.key(thing)]

    def add(self, material: Material, thing: Object) -> str:
        name = slug(material.name, self.graphs)
        graph = Graph(material, f"material {material.name!r}", self.folder, self.images, thing)
        self.graphs[name] = graph

        # A material without a surface is black, or clear around a volume.
        surface = graph.roots.get("Surface") or graph.add("transparent" if graph.has_volume else "add_shader")
        table: Table = {"surface": surface}
        if "Displacement" in graph.roots:
            table["displacement"] = graph.roots["Displacement"]
            table["displacement_method"] = material.displacement_method.lower()
        self.sections.append(graph.text(f"materials.{name}", table))
        self.audit(material, graph)
        return name

    def audit(self, material: Material, graph: Graph) -> None:
        losses = self.folder.losses
        where = graph.where
        losses.audit(where, material, known_settings.MATERIAL, where)
        losses.audit(where, material.cycles, known_settings.CYCLES_MATERIAL, where)

        is_clear = graph.has("transparent") or any(node.get("alpha", 1) != 1 for node in graph.nodes.values())
        if is_clear and not material.use_transparent_shadow:
            losses.add(where, "that its shadows are solid", Weight.CLEAR, where)
        if graph.has("bump", "normal_map") and not material.cycles.use_bump_map_correction:
            losses.add(where, "that its bumps go uncorrected", Weight.FAINT, where)


@dataclass(frozen=True)
class ExportedWorld:
    section: str
    # Whether its light may differ from direction to direction.
    varies: bool = False


def export_world(world: World | None, folder: Folder, images: Images) -> ExportedWorld:
    if world is None:
        return ExportedWorld(section("[world]", {}))
    where = f"world {world.name!r}"
    folder.losses.audit(where, world, known_settings.WORLD)
    folder.losses.audit(where, world.cycles, known_settings.CYCLES_WORLD)
    rays = [ray for ray in RAY_KINDS if ray != "shadow"]
    table: Table = {f"visible_{ray}": False for ray in rays if not getattr(world.cycles_visibility, ray)}

    graph = Graph(world, where, folder, images)
    if "Surface" not in graph.roots:
        return ExportedWorld(section("[world]", table))

    # One colour needs no graph.
    first, *others = graph.nodes.values()
    if first["type"] == "emission" and not others:
        color = [max(channel * first["strength"], 0) for channel in first["color"]]
        return ExportedWorld(section("[world]", {"color": color, **table}))
    return ExportedWorld(graph.text("world", {"surface": graph.roots["Surface"], **table}), varies=True)
