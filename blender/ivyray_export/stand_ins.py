"""Blender's nodes and outputs that have no counterpart in ivyray, each built from those that do.

Each function gets a node and one of its outputs. It returns a link that stands for that output, or None to leave it to
the node's counterpart.
"""

import math
from collections.abc import Callable
from typing import Any

from bpy import types
from bpy.types import Node, NodeSocket
from mathutils import Euler, Vector

from .attributes import DEFAULT_COLOR, GENERATED, POINTINESS
from .folder import Table
from .images import FIRST_TILE
from .links import constant
from .losses import Weight
from .object_attributes import ObjectAttribute, find
from .sky import baked_sky
from .tables import Input, Link, Tables

# The intervals in which Cycles samples a ramp or a curve.
RAMP_STEPS = 256
# Names that Cycles gives a meaning of its own, and that are not carried.
UNCARRIED_NAMES = {
    "tangent",
    "tangent_sign",
    "undisplaced",
    "undisplaced_N",
    "undisplaced_tangent",
    "random_per_island",
}

# The colour that Cycles shows for a missing image.
MAGENTA: Table = {"type": "color_ramp", "stops": [(0, (1, 0, 1))]}


def inputs(graph: Tables, node: Node) -> list[Input]:
    """Translates all inputs that a node has in use."""
    return [graph.input(socket) for socket in node.inputs if socket.enabled]


def attribute(graph: Tables, name: str, output: str, missing_alpha: float | None = None) -> Link:
    graph.attributes.add(name)
    return f"{graph.add('attribute', name=name, missing_alpha=missing_alpha)}.{output}"


def object_attribute(graph: Tables, wanted: ObjectAttribute, output: str) -> Link:
    graph.object_attributes.add(wanted)
    return f"{graph.add('attribute', name=wanted.key(), attribute_type='object')}.{output}"


def coordinates(graph: Tables, output: str) -> Link:
    if output == "generated":
        graph.attributes.add(GENERATED)
    return f"{graph.add('texcoord')}.{output}"


def mapping(graph: Tables, vector: Link, kind: str, location: Vector, euler: Euler, scale: Vector) -> Link:
    rotation = [math.degrees(angle) for angle in euler[:]]
    pose = {"location": location[:], "rotation": rotation, "scale": scale[:]}
    return graph.add("mapping", vector=vector, vector_type=kind, **pose)


def mapped(graph: Tables, node: Any, vector: Input) -> Link | None:
    """A texture's `vector` after the mapping that is built into its node, if that does anything."""
    own = node.texture_mapping
    axes = own.mapping_x, own.mapping_y, own.mapping_z
    if (*own.translation, *own.rotation, *own.scale, *axes) == (0, 0, 0, 0, 0, 0, 1, 1, 1, "X", "Y", "Z"):
        return None
    if node.type == "TEX_ENVIRONMENT":
        vector = vector or graph.add("geometry")
    vector = vector or coordinates(graph, "uv" if node.type == "TEX_IMAGE" else "generated")
    parts = graph.add("separate_xyz", vector=vector)
    chosen = {to: 0 if axis == "NONE" else f"{parts}.{axis.lower()}" for to, axis in zip("xyz", axes, strict=True)}
    vector = graph.add("combine_xyz", **chosen)
    return mapping(graph, vector, own.vector_type.lower(), own.translation, own.rotation, own.scale)


def mix(graph: Tables, node: types.ShaderNodeMix, output: NodeSocket) -> Link | None:
    """A mix of numbers or of vectors. Ours is for colours, which are converted differently."""
    if node.data_type == "RGBA":
        return None
    fac, a, b = inputs(graph, node)
    if node.data_type == "FLOAT":
        a = graph.as_number(a)
        b = graph.as_number(b)
        return graph.as_number(graph.add("mix_color", fac=fac, a=a, b=b, clamp_factor=node.clamp_factor))
    if node.factor_mode == "UNIFORM":
        fac = graph.as_number(fac)
    if node.clamp_factor:
        fac = graph.add("vector_math", operation="maximum", a=fac, b=0)
        fac = graph.add("vector_math", operation="minimum", a=fac, b=1)
    difference = graph.add("vector_math", operation="subtract", a=b, b=a)
    return graph.add("vector_math", operation="multiply_add", a=difference, b=fac, c=a)


def map_range(graph: Tables, node: types.ShaderNodeMapRange, output: NodeSocket) -> Link | None:
    """Map Range on vectors, an axis at a time."""
    if node.data_type == "FLOAT":
        return None
    names = ("value", "from_min", "from_max", "to_min", "to_max", "steps")
    parts = [graph.add("separate_xyz", vector=value) for value in inputs(graph, node)]
    options = {"interpolation_type": node.interpolation_type.lower(), "clamp": node.clamp}

    def along(axis: str) -> Link:
        given = {name: f"{part}.{axis}" for name, part in zip(names, parts, strict=False)}

        # A range of no width gives 0 for a number, and `to_min` for a vector.
        is_empty = graph.add("math", operation="compare", a=given["from_min"], b=given["from_max"], c=0)
        return graph.add("mix_color", fac=is_empty, a=graph.add("map_range", **given, **options), b=given["to_min"])

    return graph.add("combine_xyz", x=along("x"), y=along("y"), z=along("z"))


def curves(graph: Tables, node: types.ShaderNodeRGBCurve, output: NodeSocket) -> Link:
    """RGB, Vector or Float Curves, sampled as in Cycles."""
    curve_set = node.mapping
    curve_set.initialize()
    ends = [curve.points[end].location.x for curve in curve_set.curves for end in (0, -1)]
    low = min(ends)
    high = max(ends)

    def at(x: float) -> list[float]:
        # The fourth of the RGB curves is for all channels, and comes first.
        x = curve_set.evaluate(curve_set.curves[3], x) if len(curve_set.curves) == 4 else x
        return ([curve_set.evaluate(curve, x) for curve in curve_set.curves] * 3)[:3]

    fac, value = inputs(graph, node)
    stops = [(step / RAMP_STEPS, at(low + (high - low) * step / RAMP_STEPS)) for step in range(RAMP_STEPS + 1)]
    value = graph.as_number(value) if output.type == "VALUE" else value
    extrapolate = curve_set.extend == "EXTRAPOLATED"
    result = graph.add("curves", fac=fac, color=value, stops=stops, range=(low, high), extrapolate=extrapolate)
    return graph.as_vector(result) if output.type == "VECTOR" else result


def on_unit_sphere(graph: Tables, vector: Input) -> Link:
    """The unit vector of the same height and bearing, which is how Cycles' skies read a vector of any length."""
    height = graph.add("clamp", value=f"{graph.add('separate_xyz', vector=vector)}.z", min=-0.99999, max=0.99999)
    radius = graph.add("math", operation="cosine", a=graph.add("math", operation="arcsine", a=height))
    level = graph.add("vector_math", operation="multiply", a=vector, b=(1, 1, 0))
    side = graph.add("vector_math", operation="normalize", a=level)
    return graph.add("vector_math", operation="multiply_add", a=side, b=radius, c=graph.add("combine_xyz", z=height))


def sky(graph: Tables, node: types.ShaderNodeTexSky, output: NodeSocket) -> Link:
    given = graph.input(node.inputs[0]) if node.inputs[0].enabled else None
    vector = mapped(graph, node, given) or given or coordinates(graph, "generated")
    vector = on_unit_sphere(graph, vector) if graph.is_surface else vector
    graph.has_sun_disc |= node.sun_disc and "SCATTERING" in node.sky_type and not given
    try:
        file = graph.folder.add("sky", ".exr", baked_sky(node))
    except OSError as failure:
        graph.lose(node, f"its sky, which Cycles could not bake: {failure}", Weight.GLARING)
        return graph.reserve("sky", dict(MAGENTA))
    return graph.add("environment", file=file, vector=vector, colorspace="linear")


def texture_coordinate(graph: Tables, node: types.ShaderNodeTexCoord, output: NodeSocket) -> Link | None:
    """Object coordinates in the space of another object."""
    if node.from_instancer and output.identifier in {"Generated", "UV"}:
        graph.lose(node, "its option 'From Instancer'")
    other = node.object
    if output.identifier != "Object" or not other:
        return None
    location, turn, scale = other.matrix_world.decompose()
    return mapping(graph, graph.add("geometry"), "texture", location, turn.to_euler(), scale)


def object_info(graph: Tables, node: types.ShaderNodeObjectInfo, output: NodeSocket) -> Link | None:
    if output.identifier == "Material Index":
        return graph.as_number(getattr(graph.owner, "pass_index", 0))
    if output.identifier == "Object Index":
        red = graph.add("separate_xyz", vector=object_attribute(graph, ObjectAttribute("info", "pass_index"), "vector"))
        return f"{red}.x"
    if output.identifier in {"Color", "Alpha"}:
        return object_attribute(graph, ObjectAttribute("info", "color"), output.identifier.lower())
    return None


def named_attribute(graph: Tables, node: types.ShaderNodeAttribute, output: NodeSocket) -> Link:
    name = node.attribute_name
    ours = {"Fac": "fac", "Factor": "fac"}.get(output.identifier, output.identifier.lower())
    if node.attribute_type in {"OBJECT", "INSTANCER"}:
        return object_attribute(graph, ObjectAttribute(node.attribute_type.lower(), name), ours)

    # The rest of the names that no mesh stores are constants, or outputs of other nodes.
    if node.attribute_type == "VIEW_LAYER":
        graph.reads_frame = True
        scene = graph.images.depsgraph.scene_eval
        *color, alpha = find([graph.images.depsgraph.view_layer_eval, scene, scene.world], name) or [0, 0, 0, 0]
        vector = graph.as_vector(color)
    elif name in {"uv", GENERATED}:
        vector = coordinates(graph, name)
        alpha = 1
    else:
        if name in UNCARRIED_NAMES:
            graph.lose(node, f"Cycles' own attribute {name!r}")
        return attribute(graph, name, ours, missing_alpha=1)
    if ours == "alpha":
        return graph.as_number(alpha)
    return {"color": graph.as_color, "vector": graph.as_vector, "fac": graph.as_number}[ours](vector)


def light_falloff(graph: Tables, node: Node, output: NodeSocket) -> Link:
    """A strength that makes up for the inverse square law, in part or wholly. Distant lights keep theirs."""
    strength, smooth = inputs(graph, node)
    if isinstance(graph.owner, types.World | types.SunLight):
        return graph.as_number(strength)
    distance = f"{graph.add('light_path')}.ray_length"
    squared = graph.add("math", operation="multiply", a=distance, b=distance)
    softened = graph.add("math", operation="add", a=squared, b=graph.add("math", operation="maximum", a=smooth, b=0))
    result = graph.add(
        "math", operation="multiply", a=strength, b=graph.add("math", operation="divide", a=squared, b=softened)
    )
    factors: dict[str, Input] = {"Quadratic": 1, "Linear": distance, "Constant": squared}
    return graph.add("math", operation="multiply", a=result, b=factors[output.identifier])


def udim(graph: Tables, node: types.ShaderNodeTexImage, output: NodeSocket) -> Link | None:
    """An image of tiles, ten to a row. Each is shown on its own square of the UVs, and all else is magenta."""
    if not node.image or node.image.source != "TILED":
        return None
    if node.projection != "FLAT":
        graph.lose(node, "the projection of its tiles")
    given = graph.input(node.inputs[0])
    vector = mapped(graph, node, given) or given or coordinates(graph, "uv")

    # As in Cycles, coordinates are rounded towards zero.
    parts = graph.add("separate_xyz", vector=vector)
    corner = graph.add(
        "combine_xyz", **{axis: graph.add("math", operation="trunc", a=f"{parts}.{axis}") for axis in "xy"}
    )
    within = graph.add("vector_math", operation="subtract", a=vector, b=corner)
    is_alpha = output.identifier == "Alpha"
    options = {"vector": within, "interpolation": node.interpolation.lower(), "extension": node.extension.lower()}
    result = graph.as_color((1, 1, 1) if is_alpha else (1, 0, 1))
    for number, file in graph.image_files(node).items():
        row, column = divmod(number - FIRST_TILE, 10)
        away = graph.add("vector_math", operation="distance", a=corner, b=(column, row, 0))
        is_here = graph.add("math", operation="less_than", a=f"{away}.value", b=0.5)

        # Both outputs come from one node, whose colour depends on whether its alpha is used.
        key = (node.name, number)
        if key not in graph.tiles:
            graph.tiles[key] = graph.add("image", **file, **options)
        result = graph.add("mix_color", fac=is_here, a=result, b=f"{graph.tiles[key]}.{output.identifier.lower()}")
    return graph.as_number(result) if is_alpha else result


def uv_map(graph: Tables, node: types.ShaderNodeUVMap, output: NodeSocket) -> Link:
    if node.from_instancer:
        graph.lose(node, "its option 'From Instancer'")
    return attribute(graph, node.uv_map, "vector") if node.uv_map else coordinates(graph, "uv")


def camera_data(graph: Tables, node: types.ShaderNodeCameraData, output: NodeSocket) -> Link:
    place = coordinates(graph, "camera")
    if output.identifier == "View Z Depth":
        return f"{graph.add('separate_xyz', vector=place)}.z"
    if output.identifier == "View Distance":
        return f"{graph.add('vector_math', operation='length', a=place)}.value"
    return graph.add("vector_math", operation="normalize", a=place)


def metallic(graph: Tables, node: types.ShaderNodeBsdfMetallic, output: NodeSocket) -> Link | None:
    if node.fresnel_type != "F82" or constant(node.inputs["Thin Film Thickness"]):
        return None
    names = {"base_color": "Base Color", "specular_tint": "Edge Tint", "roughness": "Roughness", "normal": "Normal"}
    names |= {"anisotropic": "Anisotropy", "anisotropic_rotation": "Rotation", "tangent": "Tangent"}
    given = {ours: graph.input(node.inputs.get(theirs)) for ours, theirs in names.items()}
    return graph.add("principled", metallic=1, distribution=node.distribution.lower(), **given)


def color(graph: Tables, node: Node, output: NodeSocket) -> Link:
    return graph.as_color(constant(output))


def number(graph: Tables, node: Node, output: NodeSocket) -> Link:
    return graph.as_number(constant(output))


def luminance(graph: Tables, node: Node, output: NodeSocket) -> Link:
    return graph.as_number(graph.as_color(graph.input(node.inputs[0])))


def color_attribute(graph: Tables, node: types.ShaderNodeVertexColor, output: NodeSocket) -> Link:
    return attribute(graph, node.layer_name or DEFAULT_COLOR, output.name.lower())


def geometry(graph: Tables, node: Node, output: NodeSocket) -> Link | None:
    return attribute(graph, POINTINESS, "fac") if output.name == "Pointiness" else None


STAND_INS: dict[str, Callable[[Tables, Any, NodeSocket], Link | None]] = {
    "RGB": color,
    "Value": number,
    "RGBToBW": luminance,
    "Mix": mix,
    "MapRange": map_range,
    "RGBCurve": curves,
    "VectorCurve": curves,
    "FloatCurve": curves,
    "TexSky": sky,
    "TexImage": udim,
    "LightFalloff": light_falloff,
    "TexCoord": texture_coordinate,
    "ObjectInfo": object_info,
    "Attribute": named_attribute,
    "VertexColor": color_attribute,
    "UVMap": uv_map,
    "NewGeometry": geometry,
    "CameraData": camera_data,
    "BsdfMetallic": metallic,
}


def stand_in(graph: Tables, output: NodeSocket) -> Link | None:
    build = STAND_INS.get(output.node.bl_idname.removeprefix("ShaderNode"))
    return build(graph, output.node, output) if build else None


def passed_through(graph: Tables, output: NodeSocket) -> Link | None:
    """A stand-in for an output that is lost: a diffuse surface of a shader's colour, or its namesake input."""
    given = {socket.name: socket for socket in output.node.inputs if socket.enabled}
    if output.type == "SHADER":
        color = given.get("Color") or given.get("Base Color")
        return graph.add("diffuse", color=graph.input(color) if color and color.type == "RGBA" else None)
    if output.identifier == "AO":
        return graph.as_number(1)
    value = graph.input(given[output.name]) if output.name in given else None
    return value if value is None or isinstance(value, str) else graph.as_color(value)
