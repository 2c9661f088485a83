"""Exports the materials that the objects use, and the world."""

from bpy.types import Material, World

from .folder import Folder, Table, section, slug
from .graph import Graph
from .images import Images
from .losses import Weight
from .visibility import RAY_KINDS

# The material that Cycles gives faces without one. No slug starts with an underscore.
NONE = "_none"
NO_MATERIAL = f'[materials.{NONE}]\nsurface = "paint"\nnodes.paint = {{ type = "principled" }}\n'


class Materials:
    def __init__(self, folder: Folder, images: Images) -> None:
        self.folder = folder
        self.images = images
        self.graphs: dict[str, Graph] = {}
        self.sections = [NO_MATERIAL]
        self.names: dict[Material, str] = {}
        self.pass_indices: dict[str, int] = {}

    def name(self, material: Material | None) -> str:
        """The exported name of a material. The first use exports it."""
        if material is None:
            return NONE
        if material.original not in self.names:
            self.names[material.original] = self.add(material)
        return self.names[material.original]

    def add(self, material: Material) -> str:
        name = slug(material.name, self.graphs)
        graph = Graph(material, f"material {material.name!r}", self.folder, self.images)
        self.graphs[name] = graph
        self.pass_indices[name] = material.pass_index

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
        losses.audit(where, material, material.cycles, subject=where)

        is_clear = graph.has("transparent") or any(node.get("alpha", 1) != 1 for node in graph.nodes.values())
        if is_clear and not material.use_transparent_shadow:
            losses.add(where, "that Transparent Shadows is off", Weight.CLEAR, where)
        if graph.has("bump", "normal_map") and not material.cycles.use_bump_map_correction:
            losses.add(where, "that Bump Map Correction is off", Weight.FAINT, where)


def export_world(world: World | None, folder: Folder, images: Images) -> str:
    if world is None:
        return section("[world]", {})
    where = f"world {world.name!r}"
    folder.losses.audit(where, world, world.cycles)
    rays = [ray for ray in RAY_KINDS if ray != "shadow"]
    table: Table = {f"visible_{ray}": False for ray in rays if not getattr(world.cycles_visibility, ray)}

    graph = Graph(world, where, folder, images)
    if world.cycles.sampling_method == "NONE":
        table["sampling"] = "none"
    elif graph.has_sun_disc:
        table["sampling"] = "map_and_sun"
    if "Surface" not in graph.roots:
        return section("[world]", table)

    # One colour needs no graph.
    if color := graph.constant_emission():
        return section("[world]", {"color": [max(channel, 0) for channel in color], **table})
    return graph.text("world", {"surface": graph.roots["Surface"], **table})
