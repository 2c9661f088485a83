"""Exports the lights."""

import math
from typing import cast

from bpy.types import AreaLight, Depsgraph, DepsgraphObjectInstance, Light, PointLight, SpotLight, SunLight
from mathutils import Matrix, Vector

from . import limits
from .camera import aim
from .folder import Folder, Table, section
from .graph import PROCEDURAL, Graph
from .images import Images
from .losses import Weight
from .visibility import hidden_from

WHITE = (1, 1, 1)

# The types of node that read where they are, which those of a light cannot.
SPATIAL = {"texcoord", "geometry", "attribute", "object_info", "tangent", "fresnel", "layer_weight", "script"}


def light_section(
    instance: DepsgraphObjectInstance, depsgraph: Depsgraph, folder: Folder, images: Images
) -> str | None:
    """The section of a light, unless it gives none."""
    losses = folder.losses
    light = cast(PointLight, instance.object.data)
    matrix = instance.matrix_world
    where = f"light {instance.object.name!r}"
    power = light.energy * 2**light.exposure * (1 if light.normalize else light.area(matrix_world=matrix))
    is_portal = light.cycles.is_portal and isinstance(light, AreaLight)
    if not power and not is_portal:
        return None
    table = shape_table(light, matrix, power)
    if table is None:
        return None

    if is_portal:
        return section("[[lights]]", {**table, "portal": True})
    color = Vector(light.color[:]) * Vector(light.temperature_color[:] if light.use_temperature else WHITE)
    table["color"] = color[:]

    # A light's own switch says whether it casts shadows. Only the camera misses it by default.
    hidden = hidden_from(instance, depsgraph.view_layer) - {"shadow"}
    if not light.use_shadow:
        hidden.add("shadow")
    table.update({f"visible_{ray}": False for ray in sorted(hidden - {"camera"})})
    if "camera" not in hidden:
        table["visible_camera"] = True

    losses.audit(where, light, light.cycles, instance.object, instance.object.cycles)
    if light.cycles.max_bounces < depsgraph.scene_eval.cycles.max_bounces:
        losses.add(where, "its own Max Bounces", Weight.FAINT)
    if not light.cycles.use_multiple_importance_sampling:
        table["multiple_importance"] = False
    if light.use_nodes and light.node_tree:
        return with_nodes(table, Graph(light, where, folder, images))
    return section("[[lights]]", table)


def shape_table(light: Light, matrix: Matrix, power: float) -> Table | None:
    """The keys that depend on the light's type, unless it has no area to shine from."""
    scale = matrix.to_3x3().col
    if isinstance(light, SunLight):
        direction = Vector(aim(matrix)["look_at"]) - matrix.translation
        angle = limits.SUN_ANGLE.clamp(math.degrees(light.angle))
        return {"type": "sun", "direction": direction[:], "strength": power, "angle": angle}

    if isinstance(light, AreaLight):
        height = light.size_y if light.shape in {"RECTANGLE", "ELLIPSE"} else light.size
        size = (light.size * scale[0].length, height * scale[1].length)
        if min(size) < limits.AREA_SIZE.least:
            return None
        spread = round(math.degrees(light.spread), 3)
        return {
            "type": "area",
            **aim(matrix),
            "power": power,
            "size": size,
            "shape": light.shape.lower(),
            "spread": spread,
        }

    bulb = cast(PointLight, light)
    table = {"type": "point", "position": matrix.translation[:], "power": power}
    table.update(radius=bulb.shadow_soft_size, soft_falloff=bulb.use_soft_falloff)
    if isinstance(light, SpotLight):
        table.update(aim(matrix), type="spot", angle=round(math.degrees(light.spot_size), 4), blend=light.spot_blend)
        depth = max(scale[2].length, 1e-9)
        table["scale"] = [limits.SPOT_SCALE.clamp(scale[axis].length / depth) for axis in (0, 1)]
    return table


def with_nodes(table: Table, graph: Graph) -> str | None:
    """The section of a light whose nodes multiply its colour."""
    if "Surface" not in graph.roots:
        return None
    if color := graph.constant_emission():
        return section("[[lights]]", {**table, "color": (Vector(table["color"]) * Vector(color))[:]})
    if any(map(varies, graph.nodes.values())):
        graph.folder.losses.add(graph.where, "its texture; one colour stands in", Weight.GLARING)
    if any(name != "ray_length" for name in graph.outputs_of("light_path")):
        graph.folder.losses.add(graph.where, "that its colour depends on the kind of ray", Weight.GLARING)
    return f"{section('[[lights]]', {**table, 'surface': graph.roots['Surface']})}\n{graph.nodes_text('lights')}"


def varies(node: Table) -> bool:
    """Whether a node by itself gives different values in different places or directions."""
    return node["type"] in SPATIAL or (node["type"] in PROCEDURAL | {"image", "environment"} and "vector" not in node)
