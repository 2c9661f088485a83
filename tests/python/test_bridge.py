"""From a scene file to Cycles."""

import json
import os
import random
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from cycles_bridge.run import ivyray, load
from ivyray_export import limits
from ivyray_export.folder import toml
from ivyray_export.names import NODES, PATTERNS
from ivyray_export.scripts import LACKING_CALLS
from pictures import ROOT, assert_same_light, ours, theirs

SIDE = 24


def schema_nodes():
    nodes = json.loads(ivyray("schema"))["properties"]["materials"]["additionalProperties"]["properties"]["nodes"]
    return {kind["properties"]["type"]["const"]: kind["properties"] for kind in nodes["additionalProperties"]["anyOf"]}


def differing(cases, tolerance=0.003):
    """Shows each (node, output) on a tile of its own in both renderers. Nodes may link to those below."""
    text = f"""
        render = {{ width = {SIDE * len(cases)}, height = {SIDE}, samples = 1, filter_width = 0 }}
        [camera]
        type = "orthographic"
        position = [{len(cases) - 1}, 0, 3]
        look_at = [{len(cases) - 1}, 0, 0]
        up = [0, 1, 0]
        ortho_width = {2 * len(cases)}
    """
    for index, (node, output) in enumerate(cases):
        text += f"""
            [[objects]]
            shape = "plane"
            material = "m{index}"
            position = [{2 * index}, 0, 0]
            [materials.m{index}]
            surface = "glow"
            [materials.m{index}.nodes]
            coords.type = "texcoord"
            object.type = "object_info"
            seed = {{ type = "math", operation = "multiply", a = "object.random", b = 16000000 }}
            p = {{ type = "mapping", vector = "coords.uv", location = [-0.513, -0.777, 0], scale = 1.6 }}
            a = {{ type = "mapping", vector = "p", location = [0.2, 0.1, 0.4], rotation = [20, 30, 40] }}
            b = {{ type = "mapping", vector = "p", location = [0.6, 0.5, 0.4], rotation = [70, -20, 110], scale = 0.6 }}
            c = {{ type = "mapping", vector = "p", location = [0.1, 0.3, 0.2], scale = 0.1 }}
            node = {toml(node)}
            lifted = {{ type = "vector_math", a = "node.{output}", b = 8 }}
            glow = {{ type = "emission", color = "lifted" }}
        """
    Path("scene.toml").write_text(text)
    load(Path("scene.toml"), [])
    image, reference = ours("scene.toml"), theirs()
    wrong = (abs(image - reference) > tolerance * np.maximum(1, abs(reference - 8))).any(axis=2)
    shares = wrong.reshape(SIDE, len(cases), SIDE).mean(axis=(0, 2))
    return [(case, share) for case, share in zip(cases, shares, strict=True) if share > 0.03]


def test_the_table_of_names_fits_the_schema():
    nodes = schema_nodes()
    assert {kind.ours for kind in NODES + PATTERNS} == set(nodes) - {
        "venation",
        "script",
        "color_attribute",
        "attribute",
        "curves",
        "value",
    }
    for kind in NODES + PATTERNS:
        assert {name.ours for name in kind.inputs + kind.options} <= set(nodes[kind.ours]), kind


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        (limits.NUMBER, "objects = [{{ shape = 'plane', position = [{}, 0, 0] }}]"),
        (limits.SUN_ANGLE, "lights = [{{ type = 'sun', direction = [0, 0, -1], angle = {} }}]"),
        (limits.FIELD_OF_VIEW, "camera = {{ position = [0, -4, 0], look_at = [0, 0, 0], fov = {} }}"),
        (
            limits.SPOT_SCALE,
            "lights = [{{ type = 'spot', power = 1, position = [0, 0, 1], look_at = [0, 0, 0], scale = {} }}]",
        ),
        (
            limits.AREA_SIZE,
            "lights = [{{ type = 'area', power = 1, position = [0, 0, 1], look_at = [0, 0, 0], size = {} }}]",
        ),
    ],
)
def test_the_exporters_limits_are_the_programs(limit, text):
    def is_accepted(value):
        Path("scene.toml").write_text(text.format(value))
        return subprocess.run([os.environ["IVYRAY"], "check", "scene.toml"], capture_output=True).returncode == 0

    assert is_accepted(limit.least) and is_accepted(limit.most)
    assert not is_accepted(limit.least - (abs(limit.least) or 1) / 2) and not is_accepted(limit.most * 2)


def test_the_exporters_lacking_calls_are_the_programs():
    header = (ROOT / "src/osl/library/services.h").read_text()
    assert set(LACKING_CALLS) == set(re.findall(r"^__LACKING\(\w+, (\w+)", header, re.MULTILINE))


def test_every_option_of_every_node_means_what_it_does_in_cycles():
    dice, nodes, cases = random.Random(1), schema_nodes(), []
    texture = {"vector": "a", "scale": 1.3, "detail": 1.5}
    starts = {
        "math": ({"a": "a", "b": "b", "c": "c"}, ["value"]),
        "vector_math": ({"a": "a", "b": "b", "c": "c", "scale": 0.8}, ["vector", "value"]),
        "mapping": ({"vector": "a", "location": "b", "rotation": "c", "scale": [1, 2, -0.7]}, ["vector"]),
        "map_range": ({"value": "a", "from_min": 0.5, "from_max": -0.1, "to_min": "b", "to_max": "c"}, ["result"]),
        "clamp": ({"value": "a", "min": "b", "max": "c"}, ["result"]),
        "mix_color": ({"fac": "p", "a": "b", "b": "c"}, ["color"]),
        "color_ramp": ({"fac": "b", "stops": [[0.3, [1, 0, 0]], [0.45, [0, 1, 0.2]], [0.6, [0, 0, 1]]]}, ["color"]),
        "noise": ({**texture, "w": "b", "offset": 0.3, "gain": 1.5, "distortion": 0.4}, ["color"]),
        "voronoi": ({**texture, "w": "b", "exponent": 1.5, "smoothness": 0.6}, ["distance", "color", "position"]),
        "wave": ({**texture, "scale": 0.3, "distortion": 1.5, "phase_offset": 1}, ["fac"]),
        "brick": ({"vector": "a", "scale": 1.1, "mortar_smooth": 0.8, "squash": 0.7, "bias": 0.1}, ["color"]),
        "magic": ({"vector": "a", "scale": 0.7, "distortion": 1.3, "depth": 10}, ["color"]),
        "gradient": ({"vector": "a"}, ["fac"]),
        "gamma": ({"color": "a", "gamma": "b"}, ["color"]),
        "invert": ({"color": "a", "fac": "b"}, ["color"]),
        "bright_contrast": ({"color": "a", "bright": "c", "contrast": "b"}, ["color"]),
        "separate_color": ({"color": "coords.generated"}, ["red", "green", "blue"]),
        "combine_color": ({"red": "coords.uv", "green": 0.7, "blue": "c"}, ["color"]),
        "vector_rotate": ({"vector": "a", "center": "c", "axis": "b", "angle": 40, "rotation": "b"}, ["vector"]),
        "curves": ({"color": "a", "stops": [[0, [0, 1, 0]], [0.25, [1, 0, 0.2]], [1, [0.5, 0.5, 1]]]}, ["color"]),
        "environment": ({"vector": "a", "file": str(ROOT / "tests/data/cycles/assets/swatch.png")}, ["color"]),
        "image": ({"vector": "a", "file": str(ROOT / "tests/data/cycles/assets/swatch.png")}, ["color"]),
    }
    for kind, (start, outputs) in starts.items():
        options = {name: key["enum"] for name, key in nodes[kind].items() if "enum" in key}
        options |= {name: [False, True] for name, key in nodes[kind].items() if key.get("type") == "boolean"}
        options |= {"dimensions": [1, 2, 3, 4]} if "dimensions" in nodes[kind] else {}
        for name, words in (options or {"type": [kind]}).items():
            for word in words * (3 if kind in {"noise", "voronoi"} else 1):
                node = {"type": kind, **start, **{key: dice.choice(options[key]) for key in options}, name: word}
                placeless = node.get("feature") == "n_sphere_radius" or node.get("dimensions") == 1
                cases += [(node, output) for output in outputs[: 1 if placeless else None]]
    assert not (wrong := differing(cases)), "\n".join(map(str, wrong))


def test_the_shaders_have_all_that_the_patterns_add():
    lobes = {"vector": "p", "lobes": 5, "lobe_angle": 55, "lobe_scale": 0.7, "angle1": 50, "angle2": 20}
    fibres = {
        "type": "wiggles",
        "vector": "p",
        "scale": 2,
        "steps": 4,
        "kink": 0.5,
        "curl": 0.9,
        "width": 0.1,
        "whole": 1,
    }
    stubs = {"type": "knot", "vector": "p", "scale": 2, "strength": 0.5, "length": 1.2, "knots": 1.5}
    stones = {"type": "cobble", "vector": "p", "stone_color": [0.5, 0.2, 0.1], "back_color": [0.1, 0.2, 0.6]}
    cases = [
        ({"type": "leaf", **lobes, "teeth": 4, "tooth_depth": 0.08, "tooth_lean": -0.4}, "leaf"),
        *(({"type": "veins", **lobes, "taper": 0.5, "net_width": 0.06}, output) for output in ("net", "fac")),
        *((fibres, output) for output in ("fac", "along", "random")),
        *((stubs, output) for output in ("vector", "radial", "random")),
        *((stones, output) for output in ("color", "random")),
    ]
    assert differing(cases, 0.02) == []


@pytest.mark.parametrize(
    "name", ["light_area", "light_point", "depth_of_field", "article_cobble_bump", "article_cobble_displaced"]
)
def test_lit_scenes_come_out_the_same(name):
    scene = ROOT / f"tests/data/cycles/lit/{name}.toml"
    load(scene, [])
    assert_same_light(ours(scene), theirs())


def command(script, *arguments):
    return subprocess.run([sys.executable, ROOT / "blender" / script, *arguments], capture_output=True, text=True)


def test_an_objects_random_value_arrives_to_the_last_bit():
    assert not differing([({"type": "wiggles", "vector": "p", "seed": "seed", "width": 0.2}, "fac")] * 12)


def test_grown_veins_are_refused_by_name():
    done = command("render.py", ROOT / "scenes/venation.toml")
    assert done.returncode == 1 and "`venation`" in done.stderr and "node `veins`" in done.stderr


def test_the_commands_render_and_race():
    small = [ROOT / "scenes/knots.toml", "--width=64", "--height=32", "--samples=8"]
    done = command("render.py", *small, "-o", "theirs.png")
    assert done.returncode == 0 and "Traceback" not in done.stderr
    ivyray("render", *small, "-o", "ours.png")
    ivyray("compare", "ours.png", "theirs.png", "--max-flip=0.1")
    cells = command("race.py", *small).stdout.splitlines()[-1].split("|")
    assert cells[1].strip() == "knots" and float(cells[5]) == pytest.approx(1, abs=0.02) and "×" in cells[6]


def test_a_script_runs_in_cycles_with_its_includes():
    Path("parts").mkdir()
    Path("parts/wave.h").write_text("float wave(float x) { return sin(x * 9); }")
    Path("s.osl").write_text(
        '#include "parts/wave.h"\nshader s(point At = 0, int Times = 1, string Word = "", output float A = 0,'
        "output color B = 0) { B = color(wave(At[0]) * Times, strlen(Word), u); }"
    )
    assert not differing([({"type": "script", "file": "s.osl", "at": "a", "times": 2, "word": "abc"}, "B")])


def test_what_blender_scenes_need_comes_out_the_same():
    scene = ROOT / "tests/data/cycles/lit/blender_features.toml"
    load(scene, [])
    assert_same_light(ours(scene), theirs())


def test_grown_ivy_comes_out_the_same():
    Path("scene.toml").write_text(
        "render = { width = 64, height = 64, samples = 64 }\nworld.color = 1\n"
        "objects = [{ shape = 'sphere', ivy = [{ leaf_size = 0.3 }] }]"
    )
    load(Path("scene.toml"), [])
    image = ours("scene.toml")
    assert (image[..., 1] > 1.5 * image[..., 2]).mean() > 0.1
    assert_same_light(image, theirs())
