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
    # Blender's other inputs, each with the value at which it has no effect, or None if it never has any by itself.
    neutral: dict[str, Any] = field(default_factory=dict)
    # Patterns for its other options that need no warning.
    harmless: str = ""
    # Of a pattern: those of the sources that are known to be it. See scripts.py.
    digests: str = ""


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
NO_FILM = {"Thin Film Thickness": 0, "Thin Film IOR": None}
NO_SUBSURFACE = {"Subsurface Weight": 0} | {
    f"Subsurface {name}": None for name in "Radius Scale IOR Anisotropy".split()
}
LAYERS = (
    "diffuse_roughness specular_tint anisotropic anisotropic_rotation tangent transmission_weight coat_weight "
    "coat_roughness coat_ior coat_tint coat_normal sheen_weight sheen_roughness sheen_tint"
)

# fmt: off
NODES = [
    Kind("texcoord", "TexCoord", "", "generated normal uv object camera window reflection", harmless="object"),
    Kind("geometry", "NewGeometry", "",
         "position normal tangent true_normal incoming parametric backfacing random_per_island"),
    Kind("object_info", "ObjectInfo", "", "location random"),
    Kind("tangent", "Tangent", "", "tangent", "direction_type axis"),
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
    Kind("mix_color", "Mix", "fac:Factor_Float a:A_Color b:B_Color", "color:Result_Color",
         "blend:blend_type clamp_factor clamp_result"),
    Kind("bright_contrast", "BrightContrast", "color bright contrast", "color"),
    Kind("gamma", "Gamma", "color gamma", "color"),
    Kind("invert", "Invert", "fac color", "color"),
    Kind("separate_color", "SeparateColor", "color", "red green blue", "mode"),
    Kind("combine_color", "CombineColor", "red green blue", "color", "mode"),
    Kind("vector_rotate", "VectorRotate", "vector center axis angle rotation", "vector", "rotation_type invert"),
    Kind("color_ramp", "ValToRGB", "fac", "color alpha"),
    Kind("hue_saturation", "HueSaturation", "hue saturation value fac color", "color"),
    Kind("noise", "TexNoise", f"{FRACTAL} offset gain distortion", "fac color",
         "dimensions:noise_dimensions noise_type normalize"),
    Kind("voronoi", "TexVoronoi", f"{FRACTAL} smoothness exponent randomness", "distance color position w radius",
         "dimensions:voronoi_dimensions feature metric:distance normalize"),
    Kind("wave", "TexWave", "vector scale distortion detail detail_scale detail_roughness phase_offset", "color fac",
         "wave_type bands_direction rings_direction wave_profile"),
    Kind("checker", "TexChecker", "vector color1 color2 scale", "color fac"),
    Kind("image", "TexImage", "vector", "color alpha", "interpolation extension projection projection_blend"),
    Kind("environment", "TexEnvironment", "vector", "color", "interpolation projection"),
    Kind("brick", "TexBrick", "vector color1 color2 mortar scale mortar_size mortar_smooth bias brick_width row_height",
         "color fac", "offset offset_frequency squash squash_frequency"),
    Kind("magic", "TexMagic", "vector scale distortion", "color fac", "depth:turbulence_depth"),
    Kind("gradient", "TexGradient", "vector", "color fac", "gradient_type"),
    Kind("bump", "Bump", "height distance strength filter_width normal", "normal", "invert"),
    Kind("normal_map", "NormalMap", "color strength", "normal", "space"),
    Kind("displacement", "Displacement", "height midlevel scale normal", "displacement", "space"),
    Kind("diffuse", "BsdfDiffuse", "color roughness normal", "bsdf"),
    Kind("glossy", "BsdfAnisotropic", "color roughness normal anisotropy rotation tangent", "bsdf", "distribution"),
    Kind("refraction", "BsdfRefraction", "color roughness ior normal", "bsdf", "distribution"),
    Kind("sheen", "BsdfSheen", "color roughness normal", "bsdf"),
    Kind("translucent", "BsdfTranslucent", "color normal", "bsdf"),
    Kind("transparent", "BsdfTransparent", "color", "bsdf"),
    Kind("emission", "Emission", "color strength", "emission"),
    Kind("glass", "BsdfGlass", "color roughness ior normal", "bsdf", "distribution", NO_FILM),
    Kind("principled", "BsdfPrincipled",
         f"base_color metallic roughness ior specular_ior_level alpha normal emission_color emission_strength {LAYERS}",
         "bsdf", "distribution", NO_SUBSURFACE | NO_FILM, "subsurface_method"),
    Kind("mix_shader", "MixShader", "fac a:Shader b:Shader_001", "shader"),
    Kind("add_shader", "AddShader", "a:Shader b:Shader_001", "shader"),
    # Other names for the same.
    Kind("mix_color", "MixRGB", "fac a:Color1 b:Color2", "color", "blend:blend_type clamp_result:use_clamp"),
    Kind("emission", "Background", "color strength", "emission:Background"),
]

# `theirs` is the name of the article's shader. The digests are those of ours in blender/osl/, and of its listing.
PATTERNS = [
    Kind("leaf", "leaf", f"vector:Pos {OUTLINE} teeth tooth_depth tooth_lean", "leaf",
         digests="7a83485a89bf1926 b3459e9048fd269f"),
    Kind("rotate_z", "rotate_z", "vector:Pos angle", "vector:Vec vector:Pout",
         digests="224343a561b8bd0a 0350c42a98ca152f"),
    Kind("veins", "arcuateveins",
         f"vector:Pos {OUTLINE} veins seed var width net_width net_width:NWidth squish squish2 squish3 up taper",
         "vein net fac",
         digests="fddee69f57116a92 1bbc0dba101f50dc"),
    Kind("wiggles", "wiggles",
         "vector:Pos scale number length length_var kink curl wave steps steps_var width width_var seed whole",
         "fac along random",
         digests="5fc042203f91ee0d a0dfce145727fae8"),
    Kind("cobble", "Cobbled",
         "vector:Pos cell_freq radius blur disp_blur jitter medium1_freq medium2_freq small_freq "
         "stone_color back_color",
         "color fac mask big_disp medium1_disp medium2_disp small_disp random color:resultRGB fac:resultF "
         "mask:resultMask big_disp:resultBigDisp medium1_disp:resultMediumDisp1 medium2_disp:resultMediumDisp2 "
         "small_disp:resultSmallDisp",
         neutral={"spacename": "common"},
         digests="ff76fe3f5e4688ce 25feb534499106b9"),
    Kind("knot", "knot", "vector:Pos scale r falloff strength knots length", "vector:Vec fac radial random",
         digests="9841dc8a51121617 b1d6c3ec5df566d3"),
]
# fmt: on
