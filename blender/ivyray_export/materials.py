"""Exports the materials that the objects use, and the world."""

from bpy.types import Material, World

from .folder import Folder, Table, section, slug
from .frames import Changes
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
        self.sections = {NONE: NO_MATERIAL}
        self.names: dict[Material, str] = {}
        self.pass_indices: dict[str, int] = {}

    def begin_frame(self, changes: Changes) -> None:
        """Forgets the materials that depend on the frame."""
        for material, name in list(self.names.items()):
            if material.session_uid in changes.any or self.graphs[name].reads_frame:
                del self.names[material], self.graphs[name], self.sections[name], self.pass_indices[name]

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
        self.sections[name] = graph.text(f"materials.{name}", table)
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


class ExportedWorld:
    def __init__(self, world: World | None, folder: Folder, images: Images) -> None:
        self.original = world.original if world else None
        self.reads_frame = False
        self.section = section("[world]", {})
        if world:
            graph = Graph(world, f"world {world.name!r}", folder, images)
            self.reads_frame = graph.reads_frame
            self.section = world_section(world, graph)

    def still_is(self, world: World | None, changes: Changes) -> bool:
        """Whether this export of an earlier frame stands for `world` in the present one."""
        if world is None or world.original != self.original:
            return False
        return not self.reads_frame and world.original.session_uid not in changes.any


def world_section(world: World, graph: Graph) -> str:
    graph.folder.losses.audit(graph.where, world, world.cycles)
    rays = [ray for ray in RAY_KINDS if ray != "shadow"]
    table: Table = {f"visible_{ray}": False for ray in rays if not getattr(world.cycles_visibility, ray)}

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
