"""Exports the lights."""

import math
from typing import cast

from bpy.types import AreaLight, Depsgraph, DepsgraphObjectInstance, Light, PointLight, SpotLight, SunLight
from mathutils import Matrix, Vector

from . import known_settings, limits
from .camera import aim
from .folder import Table
from .links import constant, flattened, source
from .losses import Losses, Weight
from .visibility import hidden_from

WHITE = (1, 1, 1)


def light_table(instance: DepsgraphObjectInstance, depsgraph: Depsgraph, losses: Losses) -> Table | None:
    """The table of a light, unless it gives none."""
    light = cast(PointLight, instance.object.data)
    matrix = instance.matrix_world
    where = f"light {instance.object.name!r}"
    power = light.energy * 2**light.exposure * (1 if light.normalize else light.area(matrix_world=matrix))
    if not power:
        return None
    table = shape_table(light, matrix, power)
    if table is None:
        return None

    color = Vector(light.color[:]) * Vector(light.temperature_color[:] if light.use_temperature else WHITE)
    table["color"] = (color * node_factor(light, where, losses))[:]

    # A light's own switch says whether it casts shadows. Only the camera misses it by default.
    hidden = hidden_from(instance, depsgraph.view_layer) - {"shadow"}
    if not light.use_shadow:
        hidden.add("shadow")
    table.update({f"visible_{ray}": False for ray in sorted(hidden - {"camera"})})
    if "camera" not in hidden:
        table["visible_camera"] = True

    losses.audit(where, light, known_settings.LIGHT)
    losses.audit(where, light.cycles, known_settings.CYCLES_LIGHT)
    if light.cycles.max_bounces < depsgraph.scene_eval.cycles.max_bounces:
        losses.add(where, "its own limit on bounces", Weight.FAINT)
    if not light.cycles.use_multiple_importance_sampling:
        losses.add(where, "that sharp reflections do not show it", Weight.FAINT)
    return table


def shape_table(light: Light, matrix: Matrix, power: float) -> Table | None:
    """The keys that depend on the light's type, unless it has no area to shine from."""
    scale = matrix.to_3x3().col
    if isinstance(light, SunLight):
        direction = Vector(aim(matrix)["look_at"]) - matrix.translation
        return {"type": "sun", "direction": direction[:], "strength": power, "angle": math.degrees(light.angle)}

    if isinstance(light, AreaLight):
        height = light.size_y if light.shape in {"RECTANGLE", "ELLIPSE"} else light.size
        size = (light.size * scale[0].length, height * scale[1].length)
        if light.cycles.is_portal or min(size) < limits.AREA_SIZE.least:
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


def node_factor(light: Light, where: str, losses: Losses) -> Vector:
    """The colour by which a light's nodes multiply it."""
    if not (light.use_nodes and light.node_tree):
        return Vector(WHITE)
    flat = flattened(light)
    output = flat.node_tree.get_output_node("CYCLES")
    shader = source(output.inputs["Surface"]) if output else None
    if not shader:
        return Vector((0, 0, 0))
    if shader.node.type != "EMISSION":
        losses.add(where, "its nodes", Weight.GLARING)
        return Vector(WHITE)

    color = shader.node.inputs["Color"]
    strength = shader.node.inputs["Strength"]
    if source(color) or source(strength):
        losses.add(where, "the nodes that feed its emission", Weight.GLARING)
    return Vector(constant(color)) * float(constant(strength))
