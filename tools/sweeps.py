"""What the strips on the patterns' pages show."""

from dataclasses import dataclass
from typing import Any


@dataclass
class Sweeps:
    """`nodes` has the pattern `it` and the colour `shown`. A sweep is an input, its values, and others that help."""

    nodes: str
    sweeps: list[tuple[str, list[Any], dict[str, Any]]]


FAR = {"p.scale": 1.8, "p.location": [-0.6, 0.9, 0]}
LOBED = {**FAR, "lobes": 5, "angle1": 45, "l1": 0.6, "angle2": 20, "l2": 0.5}
OVATE = 'vector = "p", l1 = 0.7, l2 = 0.6, angle2 = 45'
VEINED = """
halo = { type = "mix_color", fac = "it.net", a = [0.03, 0.13, 0.02], b = [0.07, 0.22, 0.03] }
blade = { type = "mix_color", fac = "shape", a = 0.8, b = "halo" }
shown = { type = "mix_color", fac = "it.vein", a = "blade", b = [0.8, 0.75, 0.2] }
"""
UPRIGHT = """
p = { type = "mapping", vector = "coords.uv", location = [-0.08, 0.58, 0], rotation = [0, 0, -90], scale = 1.16 }
"""
LARGE = {"cell_freq": 2, "radius": 0.45, "medium1_freq": 1, "medium2_freq": 1, "small_freq": 1}
COLORS = [[0.5, 0.5, 0.5], [0.05, 0.05, 0.06], [0.6, 0.25, 0.1], [0.7, 0.6, 0.35], [0.1, 0.25, 0.05]]

PATTERNS = {
    "leaf": Sweeps(
        UPRIGHT + f'it = {{ type = "leaf", {OVATE} }}\n'
        'shown = { type = "mix_color", fac = "it", a = 0.8, b = [0.04, 0.17, 0.02] }',
        [
            ("angle1", [20, 45, 70, 100, 130], FAR),
            ("l1", [0.2, 0.5, 1, 1.3, 1.7], FAR),
            ("angle2", [10, 40, 70, 95, 120], FAR),
            ("l2", [0.2, 0.5, 1, 1.3, 1.7], FAR),
            ("lobes", [1, 2, 3, 5, 7], LOBED),
            ("lobe_angle", [20, 35, 50, 60, 72], LOBED),
            ("lobe_scale", [0.5, 0.6, 0.7, 0.8, 0.9], LOBED),
            ("teeth", [0, 4, 8, 16, 30], {"tooth_depth": 0.07}),
            ("tooth_depth", [0.01, 0.03, 0.06, 0.1, 0.16], {"teeth": 9}),
            ("tooth_lean", [-1, -0.5, 0, 0.5, 1], {"teeth": 7, "tooth_depth": 0.1}),
        ],
    ),
    "veins": Sweeps(
        UPRIGHT + f'it = {{ type = "veins", {OVATE}, width = 0.018, net_width = 0 }}\n'
        f'shape = {{ type = "leaf", {OVATE} }}' + VEINED,
        [
            ("veins", [0, 2, 4, 7, 14], {}),
            ("seed", [1, 2, 3, 4, 42], {"var": 2}),
            ("var", [0, 1, 2, 3, 4], {"veins": 4}),
            ("width", [0.01, 0.02, 0.035, 0.05, 0.08], {"veins": 4}),
            ("net_width", [0, 0.03, 0.06, 0.12, 0.25], {"veins": 3}),
            ("squish", [0.1, 0.3, 0.5, 0.7, 0.9], {}),
            ("squish2", [0.1, 0.3, 0.5, 0.7, 0.9], {}),
            ("squish3", [0, 0.25, 0.5, 0.75, 1], {}),
            ("up", [0, 0.25, 0.5, 0.9, 1.3], {}),
            ("taper", [0, 0.5, 1, 1.5, 2], {"veins": 4}),
            ("angle1", [20, 45, 70, 100, 130], FAR),
            ("l1", [0.2, 0.5, 1, 1.3, 1.7], FAR),
            ("angle2", [10, 40, 70, 95, 120], FAR),
            ("l2", [0.2, 0.5, 1, 1.3, 1.7], FAR),
            ("lobes", [1, 2, 3, 5, 7], {**LOBED, "veins": 3}),
            ("lobe_angle", [20, 35, 50, 60, 72], {**LOBED, "veins": 3}),
            ("lobe_scale", [0.5, 0.6, 0.7, 0.8, 0.9], {**LOBED, "veins": 3}),
        ],
    ),
    "venation": Sweeps(
        UPRIGHT + f'it = {{ type = "venation", {OVATE}, net_width = 0, density = 22 }}\n'
        f'shape = {{ type = "leaf", {OVATE} }}' + VEINED,
        [
            ("seed", [0, 1, 2, 3, 4], {}),
            ("density", [6, 12, 20, 30, 50], {}),
            ("width", [0.006, 0.012, 0.02, 0.03, 0.045], {}),
            ("net_width", [0, 0.015, 0.03, 0.05, 0.08], {"density": 8}),
            ("exponent", [1.5, 2, 2.5, 4, 8], {}),
            ("lean", [-0.5, 0, 0.3, 0.6, 0.9], {}),
        ],
    ),
    "wiggles": Sweeps(
        'it = { type = "wiggles", vector = "coords.uv", scale = 4, width = 0.05, steps = 3 }\n'
        'shown = { type = "color_ramp", fac = "it", stops = [[0, [0.02, 0.025, 0.03]], [0.6, [0.9, 0.62, 0.2]]] }',
        [
            ("scale", [1, 2, 4, 6, 10], {}),
            ("number", [1, 2, 3, 5, 8], {}),
            ("length", [0.2, 0.35, 0.5, 0.8, 1.2], {}),
            ("length_var", [0, 0.2, 0.4, 0.7, 1], {}),
            ("kink", [0, 0.5, 1, 2, 3], {"curl": 0.8}),
            ("curl", [0, 0.2, 0.5, 1, 1.5], {}),
            ("wave", [0, 30, 90, 180, 360], {}),
            ("steps", [1, 2, 3, 5, 9], {}),
            ("steps_var", [0, 0.1, 0.25, 0.5, 1], {"steps": 7}),
            ("width", [0.02, 0.04, 0.07, 0.11, 0.16], {}),
            ("width_var", [0, 0.04, 0.08, 0.12, 0.2], {"width": 0.01}),
            ("seed", [0, 10, 20, 30, 40], {}),
            ("whole", [0, 1], {"curl": 1.2, "length_var": 0.6, "wave": 120}),
        ],
    ),
    "cobble": Sweeps(
        'it = { type = "cobble", vector = "coords.uv", radius = 0.3, disp_blur = 0.15, back_color = 0.06 }\n'
        'a = { type = "math", operation = "multiply_add", a = "it.medium1_disp", b = 0.12, c = "it.big_disp" }\n'
        'b = { type = "math", operation = "multiply_add", a = "it.medium2_disp", b = 0.08, c = "a" }\n'
        'c = { type = "math", operation = "multiply_add", a = "it.small_disp", b = 0.03, c = "b" }\n'
        'bump = { type = "bump", height = "c", distance = 0.06 }\n'
        'light = { type = "vector_math", operation = "dot_product", a = "bump", b = [-0.5, 0.5, 1.1] }\n'
        'shown = { type = "mix_color", blend = "multiply", fac = 1, a = "it.color", b = "light.value" }',
        [
            ("cell_freq", [2, 3, 5, 8, 14], {}),
            ("radius", [0.05, 0.15, 0.3, 0.4, 0.55], {}),
            ("blur", [-0.14, -0.07, 0, 0.15, 0.3], {}),
            ("disp_blur", [0.03, 0.1, 0.2, 0.3, 0.45], {}),
            ("jitter", [0, 0.15, 0.35, 0.6, 1], {}),
            ("medium1_freq", [1, 5, 10, 20, 40], LARGE),
            ("medium2_freq", [1, 6, 12, 25, 50], LARGE),
            ("small_freq", [1, 20, 40, 60, 80], LARGE),
            ("stone_color", COLORS, {}),
            ("back_color", COLORS, {}),
        ],
    ),
    "knot": Sweeps(
        'it = { type = "knot", vector = "coords.uv", scale = 3, strength = 0.6, knots = 1 }\n'
        'bands = { type = "wave", vector = "it", bands_direction = "y", scale = 1.3 }\n'
        'grain = { type = "mix_color", fac = "bands", a = [0.25, 0.1, 0.03], b = [0.7, 0.45, 0.2] }\n'
        'shown = { type = "mix_color", fac = "it.fac", a = "grain", b = [0.08, 0.025, 0.01] }',
        [
            ("scale", [1, 2, 3, 5, 7], {}),
            ("r", [0.3, 0.5, 0.8, 1.2, 1.8], {"falloff": 2}),
            ("falloff", [0.5, 1, 1.5, 2.5, 4], {}),
            ("strength", [0.1, 0.3, 0.6, 0.9, 1.4], {}),
            ("knots", [0.2, 0.5, 1, 2, 3], {"strength": 0.4}),
            ("length", [0, 0.4, 0.8, 1.4, 2], {"strength": 0.3}),
        ],
    ),
}
