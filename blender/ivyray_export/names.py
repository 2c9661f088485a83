"""What each of ivyray's nodes is called in Blender. The exporter and the bridge to Cycles both read this.

A test holds these tables against `ivyray schema`.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from bpy.types import NodeSocket


class Name(NamedTuple):
    """The names of one socket or option, in ivyray and in Blender."""

    ours: str
    theirs: str


Names = tuple[Name, ...]


def names(*alike: str, **renamed: str | tuple[str, ...]) -> Names:
    """Names that differ from Blender's only by snake_case, and then others, each with Blender's one or several."""
    result = [Name(name, name) for name in alike]
    for ours, theirs in renamed.items():
        result += [Name(ours, name) for name in ([theirs] if isinstance(theirs, str) else theirs)]
    return tuple(result)


@dataclass(frozen=True)
class Kind:
    """A type of node that both programs have."""

    ours: str
    theirs: str
    inputs: Names = ()
    outputs: Names = ()
    options: Names = ()
    # Blender's other inputs, each with the value at which it has no effect, or None if it never has any by itself.
    neutral: dict[str, float | str | None] = field(default_factory=dict)
    # Blender's other options that need no warning.
    harmless: tuple[str, ...] = ()
    # For a pattern, the digests of the OSL sources that are known to be it. See scripts.py.
    digests: tuple[str, ...] = ()


@cache
def squash(name: str) -> str:
    return re.sub("[ _]", "", name.lower())


def our_name(known: Names, identifier: str) -> str | None:
    """Our name for the socket with this `identifier`, if it is among the `known`."""
    return next((name.ours for name in known if squash(name.theirs) == squash(identifier)), None)


def sockets(known: Names, found: Iterable[NodeSocket]) -> dict[str, NodeSocket]:
    """Those of a node's sockets that are in use and `known`, by our names."""
    return {ours: socket for socket in found if socket.enabled and (ours := our_name(known, socket.identifier))}


NO_FILM: dict[str, float | str | None] = {"Thin Film Thickness": 0, "Thin Film IOR": None}
NO_SUBSURFACE: dict[str, float | str | None] = {
    "Subsurface Weight": 0,
    "Subsurface Radius": None,
    "Subsurface Scale": None,
    "Subsurface IOR": None,
    "Subsurface Anisotropy": None,
}

# fmt: off
NODES = [
    Kind("texcoord", "TexCoord",
         outputs=names("generated", "normal", "uv", "object", "camera", "window", "reflection"),
         harmless=("object", "from_instancer")),
    Kind("geometry", "NewGeometry",
         outputs=names("position", "normal", "tangent", "true_normal", "incoming", "parametric", "backfacing",
             "random_per_island")),
    Kind("object_info", "ObjectInfo", outputs=names("location", "random")),
    Kind("tangent", "Tangent", outputs=names("tangent"), options=names("direction_type", "axis")),
    Kind("light_path", "LightPath",
         outputs=names("is_camera_ray", "is_shadow_ray", "is_diffuse_ray", "is_glossy_ray", "is_singular_ray",
             "is_reflection_ray", "is_transmission_ray", "ray_depth", "diffuse_depth", "glossy_depth",
             "transparent_depth", "transmission_depth", "ray_length")),
    Kind("fresnel", "Fresnel", inputs=names("ior", "normal"), outputs=names("fac")),
    Kind("layer_weight", "LayerWeight", inputs=names("blend", "normal"), outputs=names("fresnel", "facing")),
    Kind("math", "Math",
         inputs=names(a="Value", b="Value_001", c="Value_002"),
         outputs=names("value"),
         options=names("operation", clamp="use_clamp")),
    Kind("vector_math", "VectorMath",
         inputs=names("scale", a="Vector", b="Vector_001", c="Vector_002"),
         outputs=names("vector", "value"),
         options=names("operation")),
    Kind("mapping", "Mapping",
         inputs=names("vector", "location", "rotation", "scale"),
         outputs=names("vector"),
         options=names("vector_type")),
    Kind("map_range", "MapRange",
         inputs=names("value", "from_min", "from_max", "to_min", "to_max", "steps"),
         outputs=names("result"),
         options=names("interpolation_type", "clamp")),
    Kind("clamp", "Clamp", inputs=names("value", "min", "max"), outputs=names("result"), options=names("clamp_type")),
    Kind("separate_xyz", "SeparateXYZ", inputs=names("vector"), outputs=names("x", "y", "z")),
    Kind("combine_xyz", "CombineXYZ", inputs=names("x", "y", "z"), outputs=names("vector")),
    Kind("mix_color", "Mix",
         inputs=names(fac="Factor_Float", a="A_Color", b="B_Color"),
         outputs=names(color="Result_Color"),
         options=names("clamp_factor", "clamp_result", blend="blend_type")),
    Kind("bright_contrast", "BrightContrast", inputs=names("color", "bright", "contrast"), outputs=names("color")),
    Kind("gamma", "Gamma", inputs=names("color", "gamma"), outputs=names("color")),
    Kind("invert", "Invert", inputs=names("fac", "color"), outputs=names("color")),
    Kind("separate_color", "SeparateColor",
         inputs=names("color"),
         outputs=names("red", "green", "blue"),
         options=names("mode")),
    Kind("combine_color", "CombineColor",
         inputs=names("red", "green", "blue"),
         outputs=names("color"),
         options=names("mode")),
    Kind("vector_rotate", "VectorRotate",
         inputs=names("vector", "center", "axis", "angle", "rotation"),
         outputs=names("vector"),
         options=names("rotation_type", "invert")),
    Kind("vector_transform", "VectorTransform",
         inputs=names("vector"),
         outputs=names("vector"),
         options=names("vector_type", "convert_from", "convert_to")),
    Kind("blackbody", "Blackbody", inputs=names("temperature"), outputs=names("color")),
    Kind("white_noise", "TexWhiteNoise",
         inputs=names("vector", "w"),
         outputs=names("value", "color"),
         options=names(dimensions="noise_dimensions")),
    Kind("color_ramp", "ValToRGB", inputs=names("fac"), outputs=names("color", "alpha")),
    Kind("hue_saturation", "HueSaturation",
         inputs=names("hue", "saturation", "value", "fac", "color"),
         outputs=names("color")),
    Kind("noise", "TexNoise",
         inputs=names("vector", "w", "scale", "detail", "roughness", "lacunarity", "offset", "gain", "distortion"),
         outputs=names("fac", "color"),
         options=names("noise_type", "normalize", dimensions="noise_dimensions")),
    Kind("voronoi", "TexVoronoi",
         inputs=names("vector", "w", "scale", "detail", "roughness", "lacunarity", "smoothness", "exponent",
             "randomness"),
         outputs=names("distance", "color", "position", "w", "radius"),
         options=names("feature", "normalize", dimensions="voronoi_dimensions", metric="distance")),
    Kind("wave", "TexWave",
         inputs=names("vector", "scale", "distortion", "detail", "detail_scale", "detail_roughness", "phase_offset"),
         outputs=names("color", "fac"),
         options=names("wave_type", "bands_direction", "rings_direction", "wave_profile")),
    Kind("checker", "TexChecker", inputs=names("vector", "color1", "color2", "scale"), outputs=names("color", "fac")),
    Kind("image", "TexImage",
         inputs=names("vector"),
         outputs=names("color", "alpha"),
         options=names("interpolation", "extension", "projection", "projection_blend")),
    Kind("environment", "TexEnvironment",
         inputs=names("vector"),
         outputs=names("color"),
         options=names("interpolation", "projection")),
    Kind("brick", "TexBrick",
         inputs=names("vector", "color1", "color2", "mortar", "scale", "mortar_size", "mortar_smooth", "bias",
             "brick_width", "row_height"),
         outputs=names("color", "fac"),
         options=names("offset", "offset_frequency", "squash", "squash_frequency")),
    Kind("magic", "TexMagic",
         inputs=names("vector", "scale", "distortion"),
         outputs=names("color", "fac"),
         options=names(depth="turbulence_depth")),
    Kind("gradient", "TexGradient",
         inputs=names("vector"),
         outputs=names("color", "fac"),
         options=names("gradient_type")),
    Kind("bump", "Bump",
         inputs=names("height", "distance", "strength", "filter_width", "normal"),
         outputs=names("normal"),
         options=names("invert")),
    Kind("normal_map", "NormalMap", inputs=names("color", "strength"), outputs=names("normal"), options=names("space")),
    Kind("displacement", "Displacement",
         inputs=names("height", "midlevel", "scale", "normal"),
         outputs=names("displacement"),
         options=names("space")),
    Kind("diffuse", "BsdfDiffuse", inputs=names("color", "roughness", "normal"), outputs=names("bsdf")),
    Kind("glossy", "BsdfAnisotropic",
         inputs=names("color", "roughness", "normal", "anisotropy", "rotation", "tangent"),
         outputs=names("bsdf"),
         options=names("distribution")),
    Kind("refraction", "BsdfRefraction",
         inputs=names("color", "roughness", "ior", "normal"),
         outputs=names("bsdf"),
         options=names("distribution")),
    Kind("sheen", "BsdfSheen", inputs=names("color", "roughness", "normal"), outputs=names("bsdf"),
         harmless=("distribution",)),
    Kind("translucent", "BsdfTranslucent", inputs=names("color", "normal"), outputs=names("bsdf")),
    Kind("transparent", "BsdfTransparent", inputs=names("color"), outputs=names("bsdf")),
    Kind("emission", "Emission", inputs=names("color", "strength"), outputs=names("emission")),
    Kind("glass", "BsdfGlass",
         inputs=names("color", "roughness", "ior", "normal"),
         outputs=names("bsdf"),
         options=names("distribution"),
         neutral=NO_FILM),
    Kind("principled", "BsdfPrincipled",
         inputs=names("base_color", "metallic", "roughness", "ior", "specular_ior_level", "alpha", "normal",
             "emission_color", "emission_strength", "diffuse_roughness", "specular_tint", "anisotropic",
             "anisotropic_rotation", "tangent", "transmission_weight", "coat_weight", "coat_roughness", "coat_ior",
             "coat_tint", "coat_normal", "sheen_weight", "sheen_roughness", "sheen_tint"),
         outputs=names("bsdf"),
         options=names("distribution"),
         neutral=NO_SUBSURFACE | NO_FILM,
         harmless=("subsurface_method",)),
    Kind("mix_shader", "MixShader", inputs=names("fac", a="Shader", b="Shader_001"), outputs=names("shader")),
    Kind("add_shader", "AddShader", inputs=names(a="Shader", b="Shader_001"), outputs=names("shader")),
    # Blender has second names for two of them.
    Kind("mix_color", "MixRGB",
         inputs=names("fac", a="Color1", b="Color2"),
         outputs=names("color"),
         options=names(blend="blend_type", clamp_result="use_clamp")),
    Kind("emission", "Background", inputs=names("color", "strength"), outputs=names(emission="Background")),
]

# `theirs` is the name of the article's shader. The digests are those of ours in osl/, of its listing, and of ours
# with its header written into it, as the Add menu has it.
PATTERNS = [
    Kind("leaf", "leaf",
         inputs=names("angle1", "l1", "angle2", "l2", "lobes", "lobe_angle", "lobe_scale", "teeth", "tooth_depth",
             "tooth_lean", vector="Pos"),
         outputs=names("leaf"),
         digests=("7a83485a89bf1926", "b3459e9048fd269f", "4d439c78451c4651")),
    Kind("rotate_z", "rotate_z",
         inputs=names("angle", vector="Pos"),
         outputs=names(vector=("Vec", "Pout")),
         digests=("224343a561b8bd0a", "0350c42a98ca152f")),
    Kind("veins", "arcuateveins",
         inputs=names("angle1", "l1", "angle2", "l2", "lobes", "lobe_angle", "lobe_scale", "veins", "seed", "var",
             "width", "net_width", "squish", "squish2", "squish3", "up", "taper", vector="Pos", net_width="NWidth"),
         outputs=names("vein", "net", "fac"),
         digests=("fddee69f57116a92", "1bbc0dba101f50dc", "95d0e7cf7f75cdf7")),
    Kind("wiggles", "wiggles",
         inputs=names("scale", "number", "length", "length_var", "kink", "curl", "wave", "steps", "steps_var",
             "width", "width_var", "seed", "whole", vector="Pos"),
         outputs=names("fac", "along", "random"),
         digests=("5fc042203f91ee0d", "a0dfce145727fae8", "631c8511ffee3865")),
    Kind("cobble", "Cobbled",
         inputs=names("cell_freq", "radius", "blur", "disp_blur", "jitter", "medium1_freq", "medium2_freq",
             "small_freq", "stone_color", "back_color", vector="Pos"),
         outputs=names("color", "fac", "mask", "big_disp", "medium1_disp", "medium2_disp", "small_disp", "random",
             color="resultRGB", fac="resultF", mask="resultMask", big_disp="resultBigDisp",
             medium1_disp="resultMediumDisp1", medium2_disp="resultMediumDisp2", small_disp="resultSmallDisp"),
         neutral={"spacename": "common"},
         digests=("ff76fe3f5e4688ce", "25feb534499106b9")),
    Kind("knot", "knot",
         inputs=names("scale", "r", "falloff", "strength", "knots", "length", vector="Pos"),
         outputs=names("fac", "radial", "random", vector="Vec"),
         digests=("9841dc8a51121617", "b1d6c3ec5df566d3")),
]
# fmt: on
