"""Blender's nodes and outputs that have no twin in ivyray, each built from those that do.

Each function gets an output, and returns a link that stands for it, or None to leave it to a twin.
"""

import math
from collections.abc import Callable
from typing import Any

from .folder import Table
from .links import constant
from .losses import Weight
from .meshes import DEFAULT_COLOR, GENERATED, POINTINESS
from .sky import baked_sky
from .tables import Tables

# What Cycles shows for a missing image.
MAGENTA: Table = {"type": "color_ramp", "stops": [(0, (1, 0, 1))]}


def inputs(graph: Tables, node: Any) -> list[Any]:
    return [graph.input(socket) for socket in node.inputs if socket.enabled]


def attribute(graph: Tables, name: str, output: str) -> str:
    graph.attributes.add(name)
    return f"{graph.add('attribute', name=name)}.{output}"


def coordinates(graph: Tables, output: str) -> str:
    if output == "generated":
        graph.attributes.add(GENERATED)
    return f"{graph.add('texcoord')}.{output}"


def mapping(graph: Tables, vector: str, kind: str, location: Any, euler: Any, scale: Any) -> str:
    rotation = [math.degrees(angle) for angle in euler]
    pose = {"location": tuple(location), "rotation": rotation, "scale": tuple(scale)}
    return graph.add("mapping", vector=vector, vector_type=kind, **pose)


def mapped(graph: Tables, node: Any, vector: str | None) -> str | None:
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


def mix(graph: Tables, output: Any) -> str | None:
    """Of numbers or vectors. Ours is for colours, which are converted differently."""
    node = output.node
    if node.data_type == "RGBA":
        return None
    fac, a, b = inputs(graph, node)
    if node.data_type == "FLOAT":
        a, b = graph.as_number(a), graph.as_number(b)
        return graph.as_number(graph.add("mix_color", fac=fac, a=a, b=b, clamp_factor=node.clamp_factor))
    if node.factor_mode == "UNIFORM":
        fac = graph.as_number(fac)
    if node.clamp_factor:
        fac = graph.add("vector_math", operation="maximum", a=fac, b=0)
        fac = graph.add("vector_math", operation="minimum", a=fac, b=1)
    way = graph.add("vector_math", operation="subtract", a=b, b=a)
    return graph.add("vector_math", operation="multiply_add", a=way, b=fac, c=a)


def map_range(graph: Tables, output: Any) -> str | None:
    """Of vectors."""
    node = output.node
    if node.data_type == "FLOAT":
        return None
    names = ("value", "from_min", "from_max", "to_min", "to_max", "steps")
    parts = [graph.add("separate_xyz", vector=value) for value in inputs(graph, node)]
    options = {"interpolation_type": node.interpolation_type.lower(), "clamp": node.clamp}

    def along(axis: str) -> str:
        return graph.add("map_range", **{n: f"{part}.{axis}" for n, part in zip(names, parts, strict=False)}, **options)

    return graph.add("combine_xyz", x=along("x"), y=along("y"), z=along("z"))


def curves(graph: Tables, output: Any) -> str:
    """Sampled as in Cycles."""
    node, curve_set = output.node, output.node.mapping
    curve_set.initialize()
    ends = [curve.points[end].location.x for curve in curve_set.curves for end in (0, -1)]
    low, high = min(ends), max(ends)

    def at(x: float) -> list[float]:
        # The fourth of the RGB curves is for all channels, and comes first.
        x = curve_set.evaluate(curve_set.curves[3], x) if len(curve_set.curves) == 4 else x
        return ([curve_set.evaluate(curve, x) for curve in curve_set.curves] * 3)[:3]

    fac, value = inputs(graph, node)
    stops = [(step / 256, at(low + (high - low) * step / 256)) for step in range(257)]
    value = graph.as_number(value) if output.type == "VALUE" else value
    extrapolate = curve_set.extend == "EXTRAPOLATED"
    result = graph.add("curves", fac=fac, color=value, stops=stops, range=(low, high), extrapolate=extrapolate)
    return graph.as_vector(result) if output.type == "VECTOR" else result


def on_unit_sphere(graph: Tables, vector: str) -> str:
    """At the same height and towards the same side, which is how Cycles' skies read a vector of any length."""
    height = graph.add("clamp", value=f"{graph.add('separate_xyz', vector=vector)}.z", min=-0.99999, max=0.99999)
    radius = graph.add("math", operation="cosine", a=graph.add("math", operation="arcsine", a=height))
    level = graph.add("vector_math", operation="multiply", a=vector, b=(1, 1, 0))
    side = graph.add("vector_math", operation="normalize", a=level)
    return graph.add("vector_math", operation="multiply_add", a=side, b=radius, c=graph.add("combine_xyz", z=height))


def sky(graph: Tables, output: Any) -> str:
    node = output.node
    vector = graph.input(node.inputs[0]) if node.inputs[0].enabled else None
    vector = mapped(graph, node, vector) or vector or coordinates(graph, "generated")
    vector = on_unit_sphere(graph, vector) if graph.thing else vector
    try:
        file = graph.folder.add("sky", ".exr", baked_sky(node))
    except OSError as failure:
        graph.lose(node, f"its sky, which Cycles could not bake: {failure}", Weight.GLARING)
        return graph.reserve("sky", dict(MAGENTA))
    return graph.add("environment", file=file, vector=vector, colorspace="linear")


def texture_coordinate(graph: Tables, output: Any) -> str | None:
    """In the space of another object."""
    other = output.node.object
    if output.identifier != "Object" or not other:
        return None
    location, turn, scale = other.matrix_world.decompose()
    return mapping(graph, graph.add("geometry"), "texture", location, turn.to_euler(), scale)


def object_info(graph: Tables, output: Any) -> str | None:
    """What differs from object to object becomes a constant in a material of that object's own."""
    name = {"Color": "color", "Alpha": "color", "Object Index": "pass_index"}.get(output.identifier)
    if not name or not graph.thing:
        return None
    graph.properties.add(name)
    value = getattr(graph.thing, name)
    return graph.as_color(
        {"Color": lambda: value[:3], "Alpha": lambda: value[3]}.get(output.identifier, lambda: value)()
    )


def named_attribute(graph: Tables, output: Any) -> str | None:
    node = output.node
    name = {"Fac": "fac", "Factor": "fac"}.get(output.identifier, output.identifier.lower())
    return attribute(graph, node.attribute_name, name) if node.attribute_type == "GEOMETRY" else None


def uv_map(graph: Tables, output: Any) -> str:
    if output.node.from_instancer:
        graph.lose(output.node, "its option 'From Instancer'")
    return attribute(graph, output.node.uv_map, "vector") if output.node.uv_map else coordinates(graph, "uv")


def camera_data(graph: Tables, output: Any) -> str:
    place = coordinates(graph, "camera")
    if output.identifier == "View Z Depth":
        return f"{graph.add('separate_xyz', vector=place)}.z"
    if output.identifier == "View Distance":
        return f"{graph.add('vector_math', operation='length', a=place)}.value"
    return graph.add("vector_math", operation="normalize", a=place)


def metallic(graph: Tables, output: Any) -> str | None:
    node = output.node
    if node.fresnel_type != "F82" or constant(node.inputs["Thin Film Thickness"]):
        return None
    names = {"base_color": "Base Color", "specular_tint": "Edge Tint", "roughness": "Roughness", "normal": "Normal"}
    names |= {"anisotropic": "Anisotropy", "anisotropic_rotation": "Rotation", "tangent": "Tangent"}
    given = {ours: graph.input(node.inputs[theirs]) for ours, theirs in names.items()}
    return graph.add("principled", metallic=1, distribution=node.distribution.lower(), **given)


STAND_INS: dict[str, Callable[[Tables, Any], str | None]] = {
    "RGB": lambda graph, output: graph.as_color(constant(output)),
    "Value": lambda graph, output: graph.as_number(constant(output)),
    "RGBToBW": lambda graph, output: graph.as_number(graph.as_color(*inputs(graph, output.node))),
    "Mix": mix,
    "MapRange": map_range,
    "RGBCurve": curves,
    "VectorCurve": curves,
    "FloatCurve": curves,
    "TexSky": sky,
    "TexCoord": texture_coordinate,
    "ObjectInfo": object_info,
    "Attribute": named_attribute,
    "VertexColor": lambda graph, output: attribute(graph, output.node.layer_name or DEFAULT_COLOR, output.name.lower()),
    "UVMap": uv_map,
    "NewGeometry": lambda graph, output: attribute(graph, POINTINESS, "fac") if output.name == "Pointiness" else None,
    "CameraData": camera_data,
    "BsdfMetallic": metallic,
}


def stand_in(graph: Tables, output: Any) -> str | None:
    build = STAND_INS.get(output.node.bl_idname.removeprefix("ShaderNode"))
    return build(graph, output) if build else None


def passed_through(graph: Tables, output: Any) -> str | None:
    """For what is lost: a matte surface of a shader's colour, or else the node's input of the same name."""
    given = {socket.name: socket for socket in output.node.inputs if socket.enabled}
    if output.type == "SHADER":
        color = given.get("Color") or given.get("Base Color")
        return graph.add("diffuse", color=graph.input(color) if color and color.type == "RGBA" else None)
    if output.identifier == "AO":
        return graph.as_number(1)
    value = graph.input(given[output.name]) if output.name in given else None
    return value if value is None or isinstance(value, str) else graph.as_color(value)
