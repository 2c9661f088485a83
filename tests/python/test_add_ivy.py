"""Add → Ivy, the patterns in the Add menu, and the panels."""

import json
import subprocess
import sys
from pathlib import Path

import bpy
import ivyray_export
import numpy as np
import pytest
from cycles_bridge.run import ivyray, read, render
from ivyray_export import binary, export, panels
from ivyray_export.attributes import column, positions
from ivyray_export.patterns import DESCRIPTIONS
from pictures import assert_same_light, theirs

SMALL = {"texture_size": 128, "leaf_size": 0.2}


@pytest.fixture
def scene(scene):
    ivyray_export.register()
    yield scene
    ivyray_export.unregister()


def add_ivy(**keys):
    assert bpy.ops.object.add_ivy(**SMALL | keys) == {"FINISHED"}
    return bpy.context.active_object


def points(plant):
    bpy.context.view_layer.update()
    mesh = plant.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    return positions(mesh) + plant.location if mesh.vertices else np.zeros((0, 3))


def f12():
    bpy.context.scene.render.engine = "IVYRAY"
    render(Path("f12.exr"))
    return read(Path("f12.exr").resolve())


def test_the_panel_has_the_keys_of_the_schema(scene):
    keys = json.loads(ivyray("schema"))["properties"]["objects"]["items"]["properties"]["ivy"]["items"]["properties"]
    properties = bpy.ops.object.add_ivy.get_rna_type().properties
    assert set(keys) - set(properties.keys()) == {"roots", "density", "leaf_material", "stem_material", "leaf_colors"}
    assert properties["kind"].enum_items.keys() == keys["kind"]["enum"]
    assert properties["branching"].hard_max == keys["branching"]["maximum"]


def test_ivy_covers_all_selected_objects_where_they_stand(scene):
    cube = bpy.data.objects["Cube"]
    cube.location = (10, 20, 1)
    bpy.ops.mesh.primitive_cylinder_add(location=(15, 20, 1))
    cube.select_set(True)
    x, y, z = points(add_ivy()).T
    assert (abs(x - 10) < 1.5).sum() > 500 and (abs(x - 15) < 1.5).sum() > 500
    assert abs(y - 20).max() < 2 and 1.5 < z.max() < 3


def test_the_plant_is_the_same_in_cycles_and_needs_no_extension(scene):
    bare = theirs()
    plant = add_ivy()
    assert export(scene, Path("ivy.toml").resolve()) == []
    grown = theirs()
    assert abs(grown - bare).mean() > 0.05 * bare.mean()
    assert_same_light(f12(), grown)

    bpy.ops.wm.save_as_mainfile(filepath=str(Path("ivy.blend").resolve()))
    script = f"""
import bpy, os
bpy.ops.wm.open_mainfile(filepath=os.path.abspath("ivy.blend"))
images = [image for image in bpy.data.images if image.source == "FILE"]
assert len(images) >= 3 and all(image.packed_file for image in images)
mesh = bpy.data.objects["Ivy"].evaluated_get(bpy.context.evaluated_depsgraph_get()).data
assert len(mesh.polygons) == {len(plant.data.polygons)}
os._exit(0)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_one_keyed_value_animates_the_growth(scene):
    plant = add_ivy()
    whole = points(plant)
    assert np.allclose(whole, positions(plant.data) + plant.location, atol=1e-5)
    anchors = positions(plant.data) + column(plant.data.attributes["anchor"].data, "vector", 3) + plant.location
    assert np.median(abs(anchors).max(axis=1)) < np.median(abs(whole).max(axis=1)) - 0.01
    ages = column(plant.data.attributes["age"].data, "value", 1)
    assert 0 <= ages.min() < 0.2 and 0.9 < ages.max() <= 1

    modifier = plant.modifiers["Growth"]
    slider = modifier.node_group.interface.items_tree["Growth"].identifier
    for frame, growth in ((1, 0.0), (11, 1.0)):
        modifier[slider] = growth
        modifier.keyframe_insert(f'["{slider}"]', frame=frame)
    stages = []
    for frame in (1, 4, 7, 11):
        scene.frame_set(frame)
        stages.append(points(plant))
    counts = [len(stage) for stage in stages]
    assert 0 == counts[0] < counts[1] < counts[2] < counts[3] == len(whole)
    assert stages[1][:, 2].max() < whole[:, 2].max() - 0.2


def test_it_grows_on_text(scene):
    bpy.ops.object.text_add(location=(5, 0, 0), rotation=(np.pi / 2, 0, 0), radius=4)
    bpy.context.object.data.extrude = 0.3
    x = points(add_ivy())[:, 0]
    assert x.min() > 4 and x.max() > 10


def test_it_starts_at_the_cursor(scene):
    scene.cursor.location = (1, 0, 0.5)
    near = points(add_ivy(start="CURSOR", length=0.6))
    assert len(near) > 50 and np.linalg.norm(near - scene.cursor.location, axis=1).max() < 1.2


def test_a_vertex_group_says_where_it_grows(scene):
    bpy.ops.mesh.primitive_uv_sphere_add(radius=2)
    ball = bpy.context.object
    right = [vertex.index for vertex in ball.data.vertices if vertex.co.x > 0.1]
    ball.vertex_groups.new(name="mossy").add(right, 1, "REPLACE")
    x = points(add_ivy(vertex_group="mossy"))[:, 0]
    assert len(x) > 1000 and x.min() > -0.5


def test_a_plant_is_grown_again_with_its_own_settings(scene):
    plant = add_ivy(kind="creeper", seed=4)
    first = points(plant)
    counts = [len(blocks) for blocks in (bpy.data.objects, bpy.data.meshes, bpy.data.materials, bpy.data.images)]
    assert add_ivy(seed=5) == plant and len(points(plant)) != len(first)
    bpy.ops.object.add_ivy(seed=4)
    assert np.array_equal(points(plant), first)
    assert [
        len(blocks) for blocks in (bpy.data.objects, bpy.data.meshes, bpy.data.materials, bpy.data.images)
    ] == counts


def test_values_that_the_panel_only_showed_follow_a_new_kind(scene):
    plant = add_ivy(kind="hanging", rooting="ground", shown=json.dumps({"rooting": "ground"}))
    assert json.loads(plant["ivy_settings"]).keys() == {"kind", *SMALL}


def test_it_can_be_undone(scene):
    bpy.ops.ed.undo_push()
    add_ivy()
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    assert "Ivy" not in bpy.data.objects and "UNDO" in bpy.ops.object.add_ivy.bl_options


def test_what_it_cannot_grow_on_is_an_error(scene):
    with pytest.raises(RuntimeError, match="vertex group 'none'"):
        add_ivy(vertex_group="none")
    bpy.ops.object.empty_add()
    with pytest.raises(RuntimeError, match="needs faces"):
        add_ivy()


@pytest.mark.parametrize("pattern", DESCRIPTIONS)
def test_a_pattern_from_the_menu_runs_natively_and_in_cycles(scene, pattern):
    scene.cycles.samples = 16
    bpy.ops.node.add_ivyray_pattern(pattern=pattern)
    tree = bpy.context.object.active_material.node_tree
    glow = tree.nodes.new("ShaderNodeEmission")
    number = next(socket for socket in tree.nodes["Script"].outputs if socket.type == "VALUE")
    tree.links.new(number, glow.inputs[0])
    tree.links.new(glow.outputs[0], tree.nodes["Material Output"].inputs[0])
    assert export(scene, Path("pattern.toml").resolve()) == []
    assert f'type = "{pattern}"' in Path("pattern.toml").read_text()
    assert_same_light(f12(), theirs())


def test_panels_for_what_is_ignored_are_hidden(scene):
    shown = [panel.__name__ for panel in panels.panels() if "IVYRAY" in panel.COMPAT_ENGINES]
    assert "RENDER_PT_format" in shown and not [name for name in shown if "freestyle" in name or "pencil" in name]


def test_a_program_of_another_version_is_named(scene):
    assert binary.other_version(binary.find_binary()) is None
    older = Path("older").resolve()
    older.write_text("#!/bin/sh\necho ivyray 0.1.0\n")
    older.chmod(0o755)
    assert f"is ivyray 0.1.0, but the extension is made for ivyray {binary.VERSION}" in binary.other_version(str(older))
