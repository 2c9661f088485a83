"""The lights."""

import math
from typing import Any

from mathutils import Vector

from .camera import aim
from .folder import Table
from .links import constant, source
from .losses import Losses, Weight
from .visibility import hidden_from

# With all that only EEVEE reads.
KNOWN = """
    type color *temperature* energy exposure normalize angle shape size* spread spot_* use_soft_falloff use_shadow
    use_nodes shadow_* use_shadow_* use_absolute_resolution *_factor *cutoff_distance use_custom_distance use_square
    show_cone
"""


def light_table(instance: Any, depsgraph: Any, losses: Losses) -> Table | None:
    """None for one that gives no light."""
    light, matrix, where = instance.object.data, instance.matrix_world, f"light {instance.object.name!r}"
    power = light.energy * 2**light.exposure * (1 if light.normalize else light.area(matrix_world=matrix))
    if not power or (light.type == "AREA" and light.cycles.is_portal):
        return None

    scale = [axis.length for axis in matrix.to_3x3().col]
    if light.type == "SUN":
        direction = Vector(aim(matrix)["look_at"]) - matrix.translation
        table = {"type": "sun", "direction": tuple(direction), "strength": power, "angle": math.degrees(light.angle)}
    elif light.type == "AREA":
        size = (
            light.size * scale[0],
            (light.size_y if light.shape in {"RECTANGLE", "ELLIPSE"} else light.size) * scale[1],
        )
        if min(size) < 1e-9:
            return None
        table = {"type": "area", **aim(matrix), "power": power, "size": size, "shape": light.shape.lower()}
        table["spread"] = round(math.degrees(light.spread), 3)
    else:
        table = {"type": "point", "position": tuple(matrix.translation), "power": power}
        table.update(radius=light.shadow_soft_size, soft_falloff=light.use_soft_falloff)
    if light.type == "SPOT":
        table.update(aim(matrix), type="spot", angle=round(math.degrees(light.spot_size), 4), blend=light.spot_blend)
        table["scale"] = [min(max(side / max(scale[2], 1e-9), 1e-6), 1e6) for side in scale[:2]]

    color = Vector(light.color) * Vector(light.temperature_color if light.use_temperature else (1, 1, 1))
    table["color"] = tuple(color * emission(light, where, losses))
    hidden = hidden_from(instance, depsgraph.view_layer) - {"shadow"} | (set() if light.use_shadow else {"shadow"})
    table.update({f"visible_{ray}": False for ray in sorted(hidden - {"camera"})})
    if "camera" not in hidden:
        table["visible_camera"] = True

    losses.audit(where, light, KNOWN)
    losses.audit(where, light.cycles, "is_portal max_bounces use_multiple_importance_sampling")
    if light.cycles.max_bounces < depsgraph.scene_eval.cycles.max_bounces:
        losses.add(where, "its own limit on bounces", Weight.FAINT)
    if not light.cycles.use_multiple_importance_sampling:
        losses.add(where, "that sharp reflections do not show it", Weight.FAINT)
    return table


def emission(light: Any, where: str, losses: Losses) -> Any:
    """What its nodes multiply it by."""
    if not (light.use_nodes and light.node_tree):
        return Vector((1, 1, 1))
    flat = light.inline_shader_nodes()
    output = flat.node_tree.get_output_node("CYCLES")
    found = output and source(output.inputs["Surface"])
    if not found:
        return Vector((0, 0, 0))
    if found.node.type != "EMISSION":
        losses.add(where, "its nodes", Weight.GLARING)
        return Vector((1, 1, 1))
    color, strength = found.node.inputs[:2]
    if source(color) or source(strength):
        losses.add(where, "the nodes that feed its emission", Weight.GLARING)
    return Vector(constant(color)) * constant(strength)
