"""The materials that the objects use, and the world."""

from typing import Any

from .folder import Folder, Table, section, slug
from .graph import Graph
from .images import Images
from .losses import Weight
from .visibility import RAY_KINDS

# What Cycles gives faces without a material. No slug starts with an underscore.
NONE = "_none"
NO_MATERIAL = f'[materials.{NONE}]\nsurface = "paint"\nnodes.paint = {{ type = "principled" }}\n'

# With all that only EEVEE, Freestyle or the viewport reads.
MATERIAL = """
    displacement_method use_transparent_shadow use_nodes pass_index *_color metallic roughness specular_intensity
    surface_render_method blend_method alpha_threshold *backface_culling* *_transparent_back use_transparency_overlap
    use_*_refraction refraction_depth use_sss_translucency *thickness* volume_* max_vertex_displacement *preview*
    paint_* line_*
"""
WORLD = "color use_nodes use_eevee_* probe_* *sun_* lightgroup"


class Materials:
    def __init__(self, folder: Folder, images: Images) -> None:
        self.folder, self.images = folder, images
        self.graphs: dict[str, Graph] = {}
        self.sections = [NO_MATERIAL]
        # For each material, the properties of an object that it reads, and its names by their values.
        self.variants: dict[Any, tuple[list[str], dict[str, str]]] = {}

    def name(self, material: Any, thing: Any) -> str:
        """Of a material as it is on an object."""
        if material is None:
            return NONE
        properties, names = self.variants.setdefault(material.original, ([], {}))
        if values(thing, properties) not in names:
            name = self.add(material, thing)
            properties[:] = sorted(self.graphs[name].properties)
            names[values(thing, properties)] = name
        return names[values(thing, properties)]

    def add(self, material: Any, thing: Any) -> str:
        name, where, losses = slug(material.name, self.graphs), f"material {material.name!r}", self.folder.losses
        graph = self.graphs[name] = Graph(material, where, self.folder, self.images, thing)

        # Without a surface it is black, or clear around a volume.
        surface = graph.roots.get("Surface") or graph.add("transparent" if graph.has_volume else "add_shader")
        table: Table = {"surface": surface}
        if "Displacement" in graph.roots:
            table.update(
                displacement=graph.roots["Displacement"], displacement_method=material.displacement_method.lower()
            )
        self.sections.append(graph.text(f"materials.{name}", table))

        losses.audit(where, material, MATERIAL, where)
        losses.audit(where, material.cycles, "emission_sampling *volume* use_bump_map_correction", where)
        nodes = graph.nodes.values()
        is_clear = any(node["type"] == "transparent" or node.get("alpha", 1) != 1 for node in nodes)
        if is_clear and not material.use_transparent_shadow:
            losses.add(where, "that its shadows are solid", Weight.CLEAR, where)
        if not material.cycles.use_bump_map_correction and any(
            node["type"] in {"bump", "normal_map"} for node in nodes
        ):
            losses.add(where, "that its bumps go uncorrected", Weight.FAINT, where)
        return name


def values(thing: Any, properties: list[str]) -> str:
    found = [getattr(thing, name) for name in properties]
    return repr([value if isinstance(value, int) else tuple(value) for value in found])


def world_section(world: Any, folder: Folder, images: Images) -> str:
    if world is None:
        return "[world]\n"
    where = f"world {world.name!r}"
    folder.losses.audit(where, world, WORLD)
    folder.losses.audit(where, world.cycles, "sampl* *volume*")
    rays = [ray for ray in RAY_KINDS if ray != "shadow"]
    table: Table = {f"visible_{ray}": False for ray in rays if not getattr(world.cycles_visibility, ray)}

    # One colour needs no graph.
    graph = Graph(world, where, folder, images)
    nodes = list(graph.nodes.values())
    if "Surface" not in graph.roots:
        return section("[world]", table)
    if len(nodes) == 1 and nodes[0]["type"] == "emission":
        color = [max(channel * nodes[0]["strength"], 0) for channel in nodes[0]["color"]]
        return section("[world]", {"color": color, **table})
    return graph.text("world", {"surface": graph.roots["Surface"], **table})
