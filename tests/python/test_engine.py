"""F12, the extension, and the command that compares."""

import subprocess
import sys
import time
from pathlib import Path

import bpy
import ivyray_export
import numpy as np
import pytest
from blends import Stage, export
from cycles_bridge.run import read, render
from ivyray_export import objects
from ivyray_export.engine import WORKSPACES, Engine
from ivyray_export.passes import GIVEN
from pictures import ROOT, assert_same_light, theirs


@pytest.fixture
def scene(scene):
    ivyray_export.register()
    scene.render.engine = "IVYRAY"
    yield scene
    ivyray_export.unregister()


def f12(name="f12.exr"):
    render(Path(name))
    return read(Path(name).resolve())


def test_it_follows_the_resolution_and_the_region(scene):
    settings = scene.render
    settings.resolution_x, settings.resolution_y, settings.resolution_percentage = 400, 240, 50
    settings.use_border = settings.use_crop_to_border = True
    settings.border_min_x, settings.border_max_x, settings.border_min_y, settings.border_max_y = 0.31, 0.68, 0.42, 0.9
    image = f12()
    assert image.shape[:2] == (58, 74)
    assert_same_light(image, theirs())


def test_a_transparent_film_has_alpha(scene):
    scene.render.film_transparent = True
    f12()
    alpha = np.reshape(bpy.data.images.load(str(Path("f12.exr").resolve())).pixels, (56, 96, 4))[..., 3]
    assert alpha[0, 0] == 0 and alpha[28, 48] == 1


def test_an_animation_renders_each_frame_of_its_range(scene):
    cube = bpy.data.objects["Cube"]
    for frame, size in ((2, 0.2), (3, 2)):
        cube.scale = (size,) * 3
        cube.keyframe_insert("scale", frame=frame)
    scene.frame_start, scene.frame_end, scene.cycles.samples = 2, 3, 4
    scene.render.filepath, scene.render.use_freestyle = str(Path("frames/#").resolve()), True
    bpy.ops.render.render(animation=True)
    small, large = (read(path.resolve()) for path in sorted(Path("frames").iterdir()))
    assert large.std() > 2 * small.std()


def test_an_animation_exports_again_only_what_changes(scene, monkeypatch):
    stage = Stage(scene)
    bpy.ops.mesh.primitive_grid_add(size=4, location=(2, 2, 0))
    bpy.context.object.modifiers.new("ripple", "WAVE").speed = 1
    color = stage.tree.nodes["Principled BSDF"].inputs[0]
    for frame, value in ((1, 0), (3, 1)):
        color.default_value = (value, 0.2, 0.2, 1)
        color.keyframe_insert("default_value", frame=frame)
        stage.ball.location.z = value
        stage.ball.keyframe_insert("location", frame=frame)
    written, glb_file = [], objects.glb_file
    monkeypatch.setattr(objects, "glb_file", lambda mesh, recipe: written.append(mesh.name) or glb_file(mesh, recipe))

    scene.frame_end, scene.cycles.samples = 3, 4
    scene.render.image_settings.file_format = "OPEN_EXR"
    scene.render.filepath = str(Path("frames/#").resolve())
    bpy.ops.render.render(animation=True)
    assert sorted(written) == ["Grid", "Grid", "Grid", "Plane", "Sphere"] and not WORKSPACES

    for frame in (2, 3):
        scene.frame_set(frame)
        assert np.array_equal(read(Path(f"frames/{frame}.exr").resolve()), f12())


def test_it_denoises_with_blenders_library(scene):
    bpy.ops.mesh.primitive_plane_add(size=30, location=(0, 0, -1))
    bpy.data.lights["Light"].shadow_soft_size = 3
    scene.world.node_tree.nodes["Background"].inputs[0].default_value = (1, 1, 1, 1)
    scene.cycles.samples = 1024
    converged = f12()
    scene.cycles.samples = 2
    noisy = f12()
    scene.cycles.use_denoising = True
    assert abs(f12() - converged).mean() < abs(noisy - converged).mean() / 2


def test_the_picture_refines_until_it_is_cancelled(scene, monkeypatch):
    shown, show = [], Engine.show
    monkeypatch.setattr(Engine, "show", lambda *arguments: shown.append(show(*arguments)))
    deadline = time.monotonic() + 60
    monkeypatch.setattr(Engine, "is_cancelled", lambda _: len(shown) == 2 or time.monotonic() > deadline)
    scene.cycles.samples = 1 << 24
    assert f12().std() > 0.01 and len(shown) == 2


def composited(scene, socket, engine, layers_of=None):
    """What the compositor gets of one pass."""
    for each in bpy.data.scenes:
        each.render.engine = engine
    tree = scene.compositing_node_group = bpy.data.node_groups.new("compositor", "CompositorNodeTree")
    tree.interface.new_socket("Image", in_out="OUTPUT", socket_type="NodeSocketColor")
    layers = tree.nodes.new("CompositorNodeRLayers")
    layers.scene = layers_of or scene
    tree.links.new(layers.outputs[socket], tree.nodes.new("NodeGroupOutput").inputs[0])
    return f12(f"{engine}.exr")


@pytest.mark.parametrize("name", sorted(GIVEN))
def test_a_pass_is_that_of_cycles(scene, name):
    stage = Stage(scene)
    stage.surface("BsdfAnisotropic", {"Roughness": 0})
    stage.ball.pass_index = 3
    stage.ball.active_material.pass_index = 7
    layer = bpy.context.view_layer
    for switch in ("z", "mist", "position", "normal", "object_index", "material_index"):
        setattr(layer, f"use_pass_{switch}", True)
    scene.cycles.use_denoising = layer.cycles.denoising_store_passes = True
    image, reference = (composited(scene, name, engine).clip(-50, 50) for engine in ("IVYRAY", "CYCLES"))
    assert abs(image - reference).mean() < 0.03 * abs(reference).mean()


def test_another_pass_is_named(scene, monkeypatch):
    reports = []
    monkeypatch.setattr(Engine, "warn", lambda _, message: reports.append(message))
    bpy.context.view_layer.use_pass_uv = bpy.context.view_layer.use_pass_z = True
    f12()
    assert len(reports) == 1 and "'UV'" in reports[0]


def test_a_second_scene_takes_the_size_of_the_first(scene):
    second = scene.copy()
    second.render.resolution_y = 200
    assert_same_light(*(composited(scene, "Image", engine, second) for engine in ("IVYRAY", "CYCLES")))


def test_a_strip_has_its_own_camera(scene):
    second = scene.copy()
    camera = scene.camera.copy()
    camera.location.z += 1.5
    second.collection.objects.link(camera)
    scene.sequence_editor_create().strips.new_scene("shot", second, 1, 1).scene_camera = camera
    image = f12()
    second.render.engine = "CYCLES"
    assert_same_light(image, theirs())


def test_each_eye_has_its_own_view(scene):
    scene.render.use_multiview = True
    scene.render.image_settings.file_format = "OPEN_EXR"
    scene.camera.data.stereo.interocular_distance = 0.4
    for scene.render.engine in ("IVYRAY", "CYCLES"):
        scene.render.filepath = str(Path(scene.render.engine).resolve())
        bpy.ops.render.render(write_still=True)
    for eye in "LR":
        assert_same_light(*(read(Path(f"{engine}_{eye}.exr").resolve()) for engine in ("IVYRAY", "CYCLES")))


def test_an_export_keeps_the_render_result(scene):
    before = f12()
    export(scene)
    bpy.data.images["Render Result"].save_render(str(Path("after.exr").resolve()))
    assert np.array_equal(read(Path("after.exr").resolve()), before)


def test_a_missing_binary_is_named(scene, monkeypatch):
    monkeypatch.setenv("IVYRAY", "nowhere/ivyray")
    with pytest.raises(RuntimeError, match="not found at nowhere/ivyray.*Preferences"):
        bpy.ops.render.render()


def test_the_panels_that_apply_stay(scene):
    kept = ["CYCLES_RENDER_PT_light_paths", "CYCLES_MATERIAL_PT_surface", "RENDER_PT_format", "DATA_PT_lens"]
    assert all("IVYRAY" in getattr(bpy.types, name).COMPAT_ENGINES for name in kept)
    assert "IVYRAY" not in bpy.types.CYCLES_RENDER_PT_volumes.COMPAT_ENGINES


def test_the_extension_brings_its_program_and_grows_and_renders_ivy(monkeypatch):
    subprocess.run([sys.executable, ROOT / "blender/package.py"], check=True)
    script = """
import bpy, os
del os.environ["IVYRAY"]
os.environ["PATH"] = os.environ["HOME"] = ""
package = os.path.abspath("ivyray.zip")
bpy.ops.extensions.package_install_files(filepath=package, repo="user_default", enable_on_install=True)
from bl_ext.user_default.ivyray.binary import find_binary
assert find_binary().startswith(os.path.abspath("user"))
bpy.ops.node.add_ivyray_pattern(pattern="leaf")
bpy.ops.object.add_ivy(texture_size=64)
assert len(bpy.data.objects["Ivy"].data.polygons) > 1000

preferences = bpy.context.preferences.addons["bl_ext.user_default.ivyray"].preferences
preferences.binary = "/nowhere"
assert "kind" not in bpy.ops.object.add_ivy.get_rna_type().properties
preferences.binary = ""
scene = bpy.context.scene
scene.render.engine, scene.render.resolution_percentage, scene.cycles.samples = "IVYRAY", 5, 4
scene.render.filepath = os.path.abspath("installed.png")
bpy.ops.render.render(write_still=True)
os._exit(0)
"""
    monkeypatch.setenv("BLENDER_USER_RESOURCES", str(Path("user").resolve()))
    Path("user").mkdir()
    subprocess.run([sys.executable, "-c", script], check=True)
    assert read(Path("installed.png").resolve()).std() > 0.01


def test_one_command_compares(scene):
    scene.render.engine, scene.cycles.use_fast_gi = "CYCLES", True
    bpy.ops.wm.save_as_mainfile(filepath=str(Path("garden.blend").resolve()))
    subprocess.run([sys.executable, ROOT / "blender/compare.py", "garden.blend"], check=True)
    page = Path("garden.html").read_text()
    assert all(words in page for words in ("mean FLIP", "Cycles took", "ivyray took", "Fast GI"))
