"""From Blender to a scene file."""

import math
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import bpy
import ivyray_export
import numpy as np
import pytest
from blends import add, export, finish
from cycles_bridge.materials import add_script
from cycles_bridge.run import ivyray
from ivyray_export.names import PATTERNS
from pictures import ROOT, assert_same_light, ours, theirs


def cut_out(tree, mask, shader):
    finish(tree, add(tree, "MixShader", {0: mask, 1: add(tree, "BsdfTransparent")[0], 2: shader})[0])


def stage(scene):
    """A floor under a sun, with no cube. Returns the cube's material."""
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    bpy.ops.mesh.primitive_plane_add(size=30, location=(0, 0, -1))
    bpy.ops.object.light_add(type="SUN", rotation=(0.5, 0.4, 0))
    scene.cycles.shading_system = True
    return bpy.data.materials["Material"]


def test_the_default_scene(scene):
    assert export(scene) == []
    assert_same_light(ours("out/scene.toml"), theirs())


def test_ivy_through_a_group_and_reroutes_on_instances(scene):
    material = stage(scene)
    group = bpy.data.node_groups.new("blade", "ShaderNodeTree")
    group.interface.new_socket("Turn", in_out="INPUT", socket_type="NodeSocketFloat")
    for name in ("Shape", "Veins"):
        group.interface.new_socket(name, in_out="OUTPUT", socket_type="NodeSocketFloat")
    given, result = group.nodes.new("NodeGroupInput"), group.nodes.new("NodeGroupOutput")
    placed = add(group, "Mapping", {0: add(group, "TexCoord")["UV"], "Location": (-0.4, -0.8, 0), "Scale": (1.6,) * 3})
    reroute = group.nodes.new("NodeReroute")
    group.links.new(add(group, "rotate_z", {"Pos": placed[0], "Angle": given.outputs[0]})[0], reroute.inputs[0])
    outline = {"Pos": reroute.outputs[0], "Angle1": 80, "L1": 0.7, "Angle2": 30, "L2": 0.5, "Lobes": 3}
    group.links.new(add(group, "leaf", outline)[0], result.inputs[0])
    group.links.new(add(group, "veins", outline)["Fac"], result.inputs[1])

    tree = material.node_tree
    turn = add(tree, "MapRange", {0: add(tree, "ObjectInfo")["Random"], "To Min": -25, "To Max": 25})
    blade = add(tree, "Group", {0: turn[0]}, node_tree=group)
    color = add(tree, "Mix", {0: blade[1], 6: (0.03, 0.2, 0.02, 1), 7: (0.5, 0.6, 0.2, 1)}, data_type="RGBA")[2]
    sides = {1: add(tree, "BsdfPrincipled", {0: color})[0], 2: add(tree, "BsdfTranslucent", {0: color})[0]}
    cut_out(tree, blade[0], add(tree, "MixShader", sides)[0])

    bpy.ops.mesh.primitive_plane_add(size=2.4, rotation=(0.3, 0.5, 0))
    card = bpy.context.object
    card.data.materials.append(material)
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=2, y_subdivisions=2, size=3)
    card.parent, bpy.context.object.instance_type = bpy.context.object, "VERTS"
    export(scene)
    assert len(list(Path("out").rglob("*.glb"))) == 3
    assert_same_light(ours("out/scene.toml"), theirs())


def test_noodles_keep_their_random_seeds_and_their_render_subdivision(scene):
    material = stage(scene)
    tree = material.node_tree
    seed = add(tree, "Math", {0: add(tree, "ObjectInfo")["Random"], 1: 1000}, operation="MULTIPLY")[0]
    fibre = add(tree, "wiggles", {"Pos": add(tree, "TexCoord")["UV"], "Scale": 8, "Width": 0.15, "Seed": seed})["Fac"]
    bump = add(tree, "Bump", {"Height": add(tree, "Math", {0: fibre}, operation="SQRT")[0], "Distance": 0.05})
    dough = add(tree, "BsdfDiffuse", {"Color": (0.85, 0.6, 0.25, 1), "Normal": bump[0]})
    cut_out(tree, add(tree, "Math", {0: fibre, 1: 0}, operation="GREATER_THAN")[0], dough[0])
    for name, size in (("heap", 2.6), ("Nudeln, größer", 2.9), ("麺", -3.2)):
        bpy.ops.mesh.primitive_cube_add(location=(0, 0, -0.9))
        thing = bpy.context.object
        thing.name, thing.scale = name, (size, size, size * 0.7)
        thing.data.materials.append(material)
        thing.data.shade_smooth()
        thing.modifiers.new("round", "SUBSURF").render_levels = 3
    export(scene)
    assert_same_light(ours("out/scene.toml"), theirs())


def test_images_lights_lenses_and_shears(scene):
    cube, camera, tree = bpy.data.objects["Cube"], scene.camera.data, bpy.data.materials["Material"].node_tree
    painted = bpy.data.images.new("painted", 16, 16)
    painted.pixels.foreach_set(np.insert(np.random.default_rng(1).random((256, 3), np.float32), 3, 1, axis=1).ravel())
    inverted = add(tree, "Invert", {"Color": add(tree, "TexImage", image=painted)[0], "Fac": 0.8})
    finish(tree, add(tree, "BsdfDiffuse", {"Color": inverted[0]})[0])
    bpy.ops.object.empty_add()
    cube.parent, cube.rotation_euler, bpy.context.object.scale = bpy.context.object, (0, 0.5, 0.6), (2, 1, 1)
    bpy.ops.object.text_add(location=(2, 1, 0), rotation=(1, 0, 1), radius=2)
    bpy.ops.object.light_add(type="AREA", location=(3, -2, 3), rotation=(0.6, 0.6, 0.5))
    bpy.context.object.scale, bpy.context.object.data.energy = (4, 0.3, 1), 300
    bpy.ops.mesh.primitive_monkey_add(size=5)
    bpy.context.object.hide_render = True
    camera.dof.use_dof, camera.dof.focus_object, camera.dof.aperture_fstop, camera.sensor_fit = (
        True,
        cube,
        0.2,
        "VERTICAL",
    )
    world, sky = scene.world.node_tree, bpy.data.images.load(str(ROOT / "tests/data/cycles/assets/sky.exr"))
    sky.pack()
    turned = add(world, "Mapping", {0: add(world, "TexCoord")["Generated"], "Rotation": (0, 0, math.radians(50))})
    world.links.new(add(world, "TexEnvironment", {0: turned[0]}, image=sky)[0], world.nodes["Background"].inputs[0])
    export(scene)
    assert_same_light(ours("out/scene.toml"), theirs())


def script_node(scene, source):
    tree = bpy.data.materials["Material"].node_tree
    node = add_script(tree, source)
    finish(tree, add(tree, "Emission", {"Color": node.outputs[0]})[0])
    scene.cycles.shading_system = True
    return node


def exported_script(scene):
    assert export(scene) == []
    return tomllib.loads(Path("out/scene.toml").read_text())["materials"]["material"]["nodes"]["script"]


@pytest.mark.parametrize("name", [kind.ours for kind in PATTERNS])
def test_an_unedited_shader_becomes_its_pattern(scene, name):
    script_node(scene, ROOT / f"blender/osl/{name}.osl")
    assert exported_script(scene)["type"] == name


def test_a_shader_with_an_edited_include_is_carried_as_it_is(scene):
    shutil.copytree(ROOT / "blender/osl", "mine")
    Path("mine/curves.h").write_text(Path("mine/curves.h").read_text() + "\n#define Angle1 Angle\n")
    script_node(scene, Path("mine/leaf.osl").resolve())
    assert exported_script(scene)["type"] == "script"
    shutil.rmtree("mine")
    ivyray("check", "out/scene.toml")


def test_an_internal_script_keeps_its_default_expressions(scene):
    source = (
        "shader s(point Pos = P, float Gain = 2, float Half = Gain / 4, output color C = 0) { C = abs(Pos) * Half; }"
    )
    Path("s.osl").write_text(source)
    node = script_node(scene, Path("s.osl").resolve())
    node.inputs["Gain"].default_value = 3
    reference = theirs()
    node.mode, node.script = "INTERNAL", bpy.data.texts.new("s")
    node.script.write(source)
    assert exported_script(scene)["inputs"] == {"Gain": 3}
    assert_same_light(ours("out/scene.toml"), reference)


def test_losses_are_listed_by_material_and_node(scene):
    tree = bpy.data.materials["Material"].node_tree
    inputs = {0: add(tree, "TexGabor")[0], "Subsurface Weight": 0.5, "Alpha": add(tree, "LightPath")["Portal Depth"]}
    finish(tree, add(tree, "BsdfPrincipled", {**inputs, "Metallic": add(tree, "TexImage")[0]}, name="Paint")[0])
    assert "terminator" not in "".join(export(scene))
    bpy.data.objects["Cube"].shadow_terminator_geometry_offset = 0
    losses = "\n".join(export(scene))
    assert "'Cube': its shadow terminator" in losses
    for words in (
        "'Material', node 'Gabor Texture'",
        "'Paint': its input 'Subsurface Weight'",
        "'Portal Depth'",
        "missing",
    ):
        assert words in losses and words in Path("out/scene.toml").read_text()
    ivyray("check", "out/scene.toml")


def test_each_loss_is_told_once_and_the_most_visible_first(scene):
    cube = bpy.data.objects["Cube"]
    cube.shadow_terminator_geometry_offset, scene.cycles.use_fast_gi = 0, True
    scene.collection.objects.link(cube.copy())
    # Nothing in the exporter names this one, and the next is on no face.
    bpy.data.lights["Light"].cycles.is_caustics_light = True
    cube.data.materials.append(unused := bpy.data.materials.new("unused"))
    finish(unused.node_tree, add(unused.node_tree, "BsdfToon")[0])
    first, second, third = export(scene)
    assert "Fast GI" in first and "Caustics" in second and "(and 1 more): its shadow terminator" in third


@pytest.mark.parametrize("mover", ["path", "shape key", "nothing"])
def test_motion_blur_is_reported_for_whatever_moves(scene, mover):
    cube = scene.objects["Cube"]
    scene.render.use_motion_blur = True
    bpy.ops.curve.primitive_nurbs_path_add()
    cube.parent = bpy.context.object
    cube.shape_key_add()
    key = cube.shape_key_add()
    key.data[0].co.x += 1
    owner, name = {
        "path": (cube.parent.data, "eval_time"),
        "shape key": (key, "value"),
        "nothing": (scene, "audio_volume"),
    }[mover]
    for frame in (0, 2):
        setattr(owner, name, frame / 2)
        owner.keyframe_insert(name, frame=frame)
    scene.frame_set(1)
    assert export(scene) == ([] if mover == "nothing" else ["object 'Cube': its motion blur"])


def test_freestyle_and_a_camera_that_is_none_are_warned_of(scene):
    scene.render.use_freestyle, scene.camera = True, bpy.data.objects["Cube"]
    assert [loss.split(":")[0] for loss in export(scene)] == ["camera 'Cube'", "render settings"]
    assert scene.render.use_freestyle


def test_any_name_gives_a_valid_scene_inside_the_folder(scene, tmp_path):
    for name in ["../../up", "a.b", "A b", "a_b", 'q"\\\n[x]\x7f', "#é", "CON", "", "_none", "x" * 300]:
        bpy.ops.mesh.primitive_cube_add()
        thing, material = bpy.context.object, bpy.data.materials.new(name)
        thing.name = name
        thing.data.materials.append(material)
        image = add(
            material.node_tree, "TexImage", image=bpy.data.images.new(name, 2, len(bpy.data.images) + 1), name=name
        )
        lost = add(material.node_tree, "TexGabor", name=name)
        finish(material.node_tree, add(material.node_tree, "BsdfDiffuse", {0: image[0], 1: lost[0]}, name=name)[0])
    export(scene)
    assert "objects: 11, triangles: 132, materials: 12" in ivyray("check", "out/scene.toml")
    assert [path.name for path in tmp_path.iterdir()] == ["out"] and len(list(Path("out").rglob("*.png"))) == 10


def test_the_menu_item_and_the_headless_command_agree(scene):
    ivyray_export.register()
    assert bpy.ops.export_scene.ivyray(filepath=str(Path("menu/scene.toml").resolve())) == {"FINISHED"}
    ivyray_export.unregister()
    bpy.ops.wm.save_as_mainfile(filepath=str(Path("a.blend").resolve()))
    subprocess.run([sys.executable, ROOT / "blender/export.py", "a.blend", "headless/scene.toml"], check=True)
    assert Path("menu/scene.toml").read_text() == Path("headless/scene.toml").read_text()
