"""What each of ivyray's nodes is called in Blender. The exporter and the bridge to Cycles both read this."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Kind:
    """Names are separated by spaces, and written `ours:theirs` where they differ by more than snake_case."""

    ours: str
    theirs: str
    inputs: str = ""
    outputs: str = ""
    options: str = ""
    # Blender's other options and sockets that have an effect, each with the value at which it has none.
    neutral: dict[str, Any] = field(default_factory=dict)
    # What our node needs besides, to stand in for theirs.
    extra: dict[str, Any] = field(default_factory=dict)


def squash(name: str) -> str:
    return re.sub("[ _]", "", name.lower())


def pairs(names: str) -> list[tuple[str, str]]:
    return [(name.partition(":")[0], name.rpartition(":")[2]) for name in names.split()]


def our_name(names: str, identifier: str) -> str | None:
    return next((ours for ours, theirs in pairs(names) if squash(theirs) == squash(identifier)), None)


def sockets(names: str, found: Iterable[Any]) -> dict[str, Any]:
    """Those of a node's sockets that are in use and that `names` lists, by our name."""
    return {ours: socket for socket in found if socket.enabled and (ours := our_name(names, socket.identifier))}


FRACTAL = "vector w scale detail roughness lacunarity"
OUTLINE = "angle1 l1 angle2 l2 lobes lobe_angle lobe_scale"
RAYS = " ".join(f"is_{ray}_ray" for ray in "camera shadow diffuse glossy singular reflection transmission".split())
DEPTHS = " ".join(f"{kind}_depth" for kind in "ray diffuse glossy transparent transmission".split())
WEIGHTS = "Subsurface Weight,Transmission Weight,Coat Weight,Sheen Weight,Anisotropic,Diffuse Roughness".split(",")
NO_FILM = {"Thin Film Thickness": 0}

# fmt: off
NODES = [
    Kind("texcoord", "TexCoord", "", "generated normal uv object camera window reflection",
         neutral={"object": None, "from_instancer": False}),
    Kind("geometry", "NewGeometry", "",
         "position normal tangent true_normal incoming parametric backfacing random_per_island"),
    Kind("object_info", "ObjectInfo", "", "location random"),
    Kind("light_path", "LightPath", "", f"{RAYS} {DEPTHS} ray_length"),
    Kind("fresnel", "Fresnel", "ior normal", "fac"),
    Kind("layer_weight", "LayerWeight", "blend normal", "fresnel facing"),
    Kind("math", "Math", "a:Value b:Value_001 c:Value_002", "value", "operation clamp:use_clamp"),
    Kind("vector_math", "VectorMath", "a:Vector b:Vector_001 c:Vector_002 scale", "vector value", "operation"),
    Kind("mapping", "Mapping", "vector location rotation scale", "vector", "vector_type"),
    Kind("map_range", "MapRange", "value from_min from_max to_min to_max steps", "result", "interpolation_type clamp"),
    Kind("clamp", "Clamp", "value min max", "result", "clamp_type"),
    Kind("separate_xyz", "SeparateXYZ", "vector", "x y z"),
    Kind("combine_xyz", "CombineXYZ", "x y z", "vector"),
    Kind("mix_color", "Mix", "fac:Factor_Float a:A_Color b:B_Color a:A_Float b:B_Float a:A_Vector b:B_Vector",
         "color:Result_Color color:Result_Float color:Result_Vector", "blend:blend_type clamp_factor clamp_result",
         {"factor_mode": "UNIFORM"}),
    Kind("color_ramp", "ValToRGB", "fac", "color alpha"),
    Kind("hue_saturation", "HueSaturation", "hue saturation value fac color", "color"),
    Kind("noise", "TexNoise", f"{FRACTAL} offset gain distortion", "fac color",
         "dimensions:noise_dimensions noise_type normalize"),
    Kind("voronoi", "TexVoronoi", f"{FRACTAL} smoothness exponent randomness", "distance color position w radius",
         "dimensions:voronoi_dimensions feature metric:distance normalize"),
    Kind("wave", "TexWave", "vector scale distortion detail detail_scale detail_roughness phase_offset", "color fac",
         "wave_type bands_direction rings_direction wave_profile"),
    Kind("checker", "TexChecker", "vector color1 color2 scale", "color fac"),
    Kind("image", "TexImage", "vector", "color alpha", "interpolation extension", {"projection": "FLAT"}),
    Kind("bump", "Bump", "height distance strength filter_width normal", "normal", "invert"),
    Kind("normal_map", "NormalMap", "color strength", "normal", "space", {"uv_map": ""}),
    Kind("displacement", "Displacement", "height midlevel scale normal", "displacement", "space"),
    Kind("diffuse", "BsdfDiffuse", "color roughness normal", "bsdf"),
    Kind("glossy", "BsdfAnisotropic", "color roughness normal", "bsdf", "distribution", {"Anisotropy": 0}),
    Kind("translucent", "BsdfTranslucent", "color normal", "bsdf"),
    Kind("transparent", "BsdfTransparent", "color", "bsdf"),
    Kind("emission", "Emission", "color strength", "emission"),
    Kind("glass", "BsdfGlass", "color roughness ior normal", "bsdf", "distribution", NO_FILM),
    Kind("principled", "BsdfPrincipled",
         "base_color metallic roughness ior specular_ior_level alpha normal emission_color emission_strength",
         "bsdf", "distribution", {**dict.fromkeys(WEIGHTS, 0), **NO_FILM, "Specular Tint": (1, 1, 1)}),
    Kind("mix_shader", "MixShader", "fac a:Shader b:Shader_001", "shader"),
    Kind("add_shader", "AddShader", "a:Shader b:Shader_001", "shader"),
    # From here on, one of ours stands in for a node that ivyray lacks.
    Kind("value", "RGBToBW", "value:Color", "value:Val"),
    Kind("texcoord", "UVMap", "", "uv", neutral={"uv_map": "", "from_instancer": False}),
    Kind("mix_color", "MixRGB", "fac a:Color1 b:Color2", "color", "blend:blend_type clamp_result:use_clamp"),
    Kind("mix_color", "Invert", "fac a:Color", "color", extra={"blend": "exclusion", "b": 1}),
    Kind("vector_math", "Gamma", "a:Color b:Gamma", "vector:Color", extra={"operation": "power"}),
    Kind("separate_xyz", "SeparateColor", "vector:Color", "x:Red y:Green z:Blue", neutral={"mode": "RGB"}),
    Kind("combine_xyz", "CombineColor", "x:Red y:Green z:Blue", "vector:Color", neutral={"mode": "RGB"}),
]

# `theirs` is the name of the article's shader. Ours are called ivyray_leaf and so on.
PATTERNS = [
    Kind("leaf", "leaf", f"vector:Pos {OUTLINE} teeth tooth_depth tooth_lean", "leaf"),
    Kind("rotate_z", "rotate_z", "vector:Pos angle", "vector:Vec vector:Pout"),
    Kind("veins", "arcuateveins",
         f"vector:Pos {OUTLINE} veins seed var width net_width net_width:NWidth squish squish2 squish3 up taper",
         "vein net fac"),
    Kind("wiggles", "wiggles",
         "vector:Pos scale number length length_var kink curl wave steps steps_var width width_var seed whole",
         "fac along random"),
    Kind("cobble", "Cobbled",
         "vector:Pos cell_freq radius blur disp_blur jitter medium1_freq medium2_freq small_freq "
         "stone_color back_color",
         "color fac mask big_disp medium1_disp medium2_disp small_disp random color:resultRGB fac:resultF "
         "mask:resultMask big_disp:resultBigDisp medium1_disp:resultMediumDisp1 medium2_disp:resultMediumDisp2 "
         "small_disp:resultSmallDisp",
         neutral={"spacename": "common"}),
    Kind("knot", "knot", "vector:Pos scale r falloff strength knots length", "vector:Vec fac radial random"),
]
# fmt: on
