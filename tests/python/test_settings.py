"""Proves the exporter's list of known settings, by walking Blender's own description of every property.

Each is changed in a scene where it could matter. Then a warning has to name it, or our picture has to follow Cycles'.
A run tries a seeded part, and `IVYRAY_SETTINGS=all pytest -k settings` all. Any other value picks cases by name.
"""

import os
import random
from collections.abc import Callable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import partial

import bpy
import numpy as np
import pytest
from blends import Stage, add, change, export, finish
from ivyray_export.binary import environment
from ivyray_export.graph import KINDS
from ivyray_export.stand_ins import STAND_INS
from pictures import SWATCH, ours, theirs

SEEDED_CASES = 60


def furnish(scene):
    """A scene with some of everything: gloss, glass, a cut-out, a texture, a bump, a glowing mesh and an instance."""
    change(scene.render, resolution_x=48, resolution_y=32, engine="CYCLES")
    change(scene.cycles, samples=64, use_denoising=False, use_adaptive_sampling=False)
    stage = Stage(scene)
    stage.sky("TexGradient", 0.5)
    stage.image = bpy.data.images.load(SWATCH)
    bump = add(stage.tree, "Bump", {"Height": add(stage.tree, "TexNoise")[0], "Distance": 0.1})[0]
    color = add(stage.tree, "TexImage", image=stage.image)[0]
    stage.surface(
        "BsdfPrincipled", {0: color, "Alpha": 0.8, "Normal": bump, "Emission Color": color, "Emission Strength": 0.2}
    )

    bpy.ops.mesh.primitive_cube_add(size=1.5, location=(3, 1, 0))
    stage.block = bpy.context.object
    stage.block.modifiers.new("round", "SUBSURF").render_levels = 1
    stage.block.data.materials.append(bpy.data.materials.new("glass"))
    finish(stage.block.active_material.node_tree, add(stage.block.active_material.node_tree, "BsdfGlass")[0])

    bpy.ops.mesh.primitive_cone_add(radius1=1.5, depth=3)
    cone = bpy.context.object
    group = bpy.data.collections.new("group")
    cone.users_collection[0].objects.unlink(cone)
    group.objects.link(cone)
    bpy.ops.object.empty_add(location=(-1, -3, 0))
    stage.instancer = bpy.context.object
    change(stage.instancer, instance_type="COLLECTION", instance_collection=group)
    return stage


def lamp(kind, stage):
    stage.light(kind, energy=3 if kind == "SUN" else 600)
    return stage.lamp.data


def node(kind, stage):
    """A new node whose outputs are all seen on the ball."""
    made = stage.tree.nodes.new(kind)
    if hasattr(made, "image"):
        made.image = stage.image
    for socket in made.inputs:
        if socket.type == "RGBA" and socket.enabled:
            stage.tree.links.new(stage.checks(), socket)
    return made


def show(stage, made):
    """Links a node's outputs, which depend on its settings."""
    outputs = [socket for socket in made.outputs if socket.enabled]
    if outputs[0].type == "SHADER":
        return finish(stage.tree, outputs[0])
    total = outputs[0]
    for socket in outputs[1:3]:
        total = add(stage.tree, "VectorMath", {0: total, 1: socket})[0]
    stage.surface("Emission", {0: add(stage.tree, "VectorMath", {0: total}, operation="SINE")[0]})


NODES = sorted({*KINDS, *(f"ShaderNode{name}" for name in STAND_INS)})
OWNERS = {
    "scene": lambda s: s.scene,
    "render": lambda s: s.scene.render,
    "cycles": lambda s: s.scene.cycles,
    "layer": lambda s: bpy.context.view_layer,
    "layer.cycles": lambda s: bpy.context.view_layer.cycles,
    "object": lambda s: s.ball,
    "object.cycles": lambda s: s.ball.cycles,
    "instancer": lambda s: s.instancer,
    "instancer.cycles": lambda s: s.instancer.cycles,
    "lamp": lambda s: s.lamp,
    **{kind.lower(): partial(lamp, kind) for kind in ("POINT", "SPOT", "SUN", "AREA")},
    "area.cycles": lambda s: lamp("AREA", s).cycles,
    "world": lambda s: s.scene.world,
    "world.cycles": lambda s: s.scene.world.cycles,
    "world.visibility": lambda s: s.scene.world.cycles_visibility,
    "camera": lambda s: s.camera,
    "camera.dof": lambda s: change(s.camera.dof, use_dof=True, aperture_fstop=0.1) or s.camera.dof,
    "material": lambda s: s.ball.active_material,
    "material.cycles": lambda s: s.ball.active_material.cycles,
    **{kind: partial(node, kind) for kind in NODES},
}


def simplify(stage):
    stage.scene.render.use_simplify = True


def cull_objects(stage):
    simplify(stage)
    for thing in (stage.ball, stage.instancer):
        change(thing.cycles, use_distance_cull=True, use_camera_cull=True)
    stage.scene.cycles.distance_cull_margin = 2


def cull_scene(stage):
    simplify(stage)
    change(stage.scene.cycles, use_distance_cull=True, use_camera_cull=True, distance_cull_margin=2)


def move(stage):
    for frame, x in ((0, -2), (2, 2)):
        stage.ball.location.x = x
        stage.ball.keyframe_insert("location", frame=frame)
    stage.scene.frame_set(1)


def switch(owner, **values):
    return lambda stage: change(OWNERS[owner](stage), **values)


# What has to be switched on for a setting to matter.
GATES = {
    "cycles.*_cull*": cull_objects,
    "*.cycles.use_*_cull": cull_scene,
    "*simplify_*": simplify,
    "cycles.texture_limit*": simplify,
    "cycles.ao_bounces*": simplify,
    "*motion*": move,
    "cycles.*guiding_*": switch("cycles", use_guiding=True),
    "cycles.adaptive_*": switch("cycles", use_adaptive_sampling=True),
    "cycles.sample_offset": switch("cycles", use_sample_subset=True),
    "cycles.sample_subset_length": switch("cycles", use_sample_subset=True),
    "cycles.film_transparent_*": switch("render", film_transparent=True),
    "cycles.use_layer_samples": switch("layer", samples=128),
    "point.temperature": switch("point", use_temperature=True),
    "area.size_y": switch("area", shape="RECTANGLE"),
    "camera.ortho_scale": switch("camera", type="ORTHO"),
    "camera.sensor_height": switch("camera", sensor_fit="VERTICAL"),
}

# The words by which a warning names a setting, where those are not its label.
WORDS = {
    "*.use_multiview": "stereoscopy",
    "*.use_border": "render region",
    "*.use_stamp": "metadata",
    "*.use_freestyle": "freestyle",
    "*.use_*_cull": "cull",
    "*.shadow_terminator_*": "shadow terminator",
    "*.use_fast_gi": "fast gi",
    "*.film_transparent_glass": "transparent glass",
    "*.camera": "camera",
    "ShaderNode*": "node",
}

# Settings that cannot be tried this way, each with the reason.
UNTRIED = {
    "render.engine": "both engines are run",
    "render.resolution_*": "other tests compare sizes",
    "*.samples": "fewer only make noise",
    "cycles.time_limit": "it only makes noise",
    "cycles.sample_subset_length": "it only makes noise",
    "layer.use": "Blender renders the active layer anyway",
    "*.data": "the data's own settings are tried",
    "*.matrix_*": "they only set location, rotation and scale",
}


def matching(table, name):
    return [value for pattern, value in table.items() if fnmatchcase(name, pattern)]


def other_values(owner, definition, stage):
    """Some values that a property does not have now."""
    now = getattr(owner, definition.identifier)
    if definition.type == "POINTER":
        others = {
            "Object": stage.block,
            "Material": stage.block.active_material,
            "World": bpy.data.worlds.new("other"),
            "Collection": stage.instancer.instance_collection,
        }
        return [others[definition.fixed_type.identifier]] if definition.fixed_type.identifier in others else []
    if definition.type == "ENUM":
        return [] if definition.is_enum_flag else [word for word in definition.enum_items.keys() if word != now]
    if definition.type == "STRING":
        return []
    if definition.type == "BOOLEAN":
        return [[not each for each in now] if definition.is_array else not now]

    def scaled(number, factor, offset):
        number = min(max(number * factor + offset, definition.soft_min), definition.soft_max)
        return int(number) if definition.type == "INT" else number

    if definition.is_array:
        return [[scaled(each, 0.6, 0.1 * index) for index, each in enumerate(np.ravel(now).tolist())]]
    return [value for value in (scaled(now, 0.1, 0), scaled(now, 1.5, 1)) if value != now]


@dataclass
class Case:
    owner: str
    setting: str
    find: Callable

    @property
    def name(self):
        return f"{self.owner}.{self.setting}"

    def prepare(self):
        """A fresh scene, and the owner of the setting in it."""
        bpy.ops.wm.read_factory_settings()
        stage = furnish(bpy.context.scene)
        for gate in matching(GATES, self.name):
            gate(stage)
        return stage, self.find(stage)


def all_cases():
    bpy.ops.wm.read_factory_settings()
    stage = furnish(bpy.context.scene)
    cases = []
    for name, find in OWNERS.items():
        owner = find(stage)
        common = (bpy.types.ShaderNode if name in NODES else bpy.types.ID).bl_rna.properties
        for setting, definition in owner.bl_rna.properties.items():
            if not definition.is_readonly and setting not in common and not matching(UNTRIED, f"{name}.{setting}"):
                cases.append(Case(name, setting, find))
    return cases


def chosen_cases():
    wanted = os.environ.get("IVYRAY_SETTINGS")
    if not wanted:
        return random.Random(1).sample(all_cases(), SEEDED_CASES)
    return [
        case for case in all_cases() if wanted == "all" or any(map(partial(fnmatchcase, case.name), wanted.split()))
    ]


def distance(picture, reference):
    """The mean and the greatest difference between blocks of 8 × 8 pixels, about as they are displayed."""

    def shown(image):
        blocks = image.clip(-8, 8).reshape(len(image) // 8, 8, -1, 8, 3).mean(axis=(1, 3))
        return blocks.clip(0, 1) ** (1 / 2.2)

    errors = abs(shown(picture) - shown(reference)).mean(axis=2)
    return np.array([errors.mean(), errors.max()])


@pytest.mark.parametrize("case", chosen_cases(), ids=lambda case: case.name)
def test_a_setting_is_followed_or_named(case, monkeypatch):
    monkeypatch.setenv("IVYRAY_OIDN", environment()["IVYRAY_OIDN"])
    stage, owner = case.prepare()
    definition = owner.bl_rna.properties[case.setting]
    words = [definition.name.lower(), *matching(WORDS, case.name)]
    count = len(other_values(owner, definition, stage))
    faults = []
    for index in range(count):
        stage, owner = case.prepare() if index else (stage, owner)
        value = other_values(owner, owner.bl_rna.properties[case.setting], stage)[index]
        try:
            setattr(owner, case.setting, value)
        except (AttributeError, TypeError, ValueError, RuntimeError):
            continue  # Blender takes no such value here.
        if case.owner in NODES:
            show(stage, owner)
        losses = export(stage.scene)
        if any(word in loss.lower() for loss in losses for word in words):
            continue
        errors = distance(ours("out/scene.toml"), theirs())
        if (errors > [0.008, 0.045]).any():
            faults.append(f"{value!r}: {errors.round(3)} {losses}")
    assert not faults, "; ".join(faults)


def test_the_manual_lists_the_missing_nodes():
    from missing_nodes import MANUAL, updated

    assert MANUAL.read_text() == updated(), "run `python tools/missing_nodes.py`"
