"""What ordinary Blender scenes use: each comes out as in Cycles, with no warning."""

import math
from functools import partial
from pathlib import Path

import bpy
import pytest
from blends import Stage, add, change, export, finish
from cycles_bridge.run import ivyray, read, render
from pictures import SWATCH, assert_same_light, ours, theirs


def curves(stage):
    node = add(stage.tree, "RGBCurve", {"Color": stage.checks()})[0].node
    node.mapping.curves[3].points.new(0.3, 0.7)
    node.mapping.curves[0].points.new(0.5, 0.2)
    node.mapping.update()
    stage.surface("BsdfDiffuse", {0: node.outputs[0]})


def attributes(stage):
    mesh = stage.ball.data
    mesh.color_attributes.new("tint", "BYTE_COLOR", "CORNER")
    mesh.uv_layers.new(name="second")
    for loop in mesh.loops:
        place = mesh.vertices[loop.vertex_index].co
        mesh.uv_layers["second"].uv[loop.index].vector = place.xz
        mesh.color_attributes["tint"].data[loop.index].color = (*(abs(x) / 2 for x in place), 1)
    checks = add(stage.tree, "TexChecker", {0: add(stage.tree, "UVMap", uv_map="second")[0], "Scale": 1})[0]
    stage.color("Mix", {6: add(stage.tree, "VertexColor", layer_name="tint")[0], 7: checks}, 2, data_type="RGBA")


def own_mapping(stage):
    checks = stage.checks()
    change(checks.node.texture_mapping, rotation=(0.3, 0, 0.5), scale=(2, 1, 1), mapping_x="Z")
    stage.surface("BsdfDiffuse", {0: checks})


def pointiness(stage):
    stage.ball.modifiers.new("rough", "DECIMATE").ratio = 0.1
    stage.color("MapRange", {0: add(stage.tree, "NewGeometry")["Pointiness"], 1: 0.5, 2: 0.7})


def no_caustics(stage):
    change(stage.scene.cycles, caustics_reflective=False, caustics_refractive=False)
    stage.surface("BsdfPrincipled", {"Transmission Weight": 0.6, "Metallic": 0.3, "Roughness": 0.3})


def room(stage, sky=True):
    """Walls, and a window whose glass is transparent to shadow rays. The lamp is off."""
    stage.lamp.data.energy = 0
    stage.scene.cycles.samples = 352
    for place, size in [
        ((-9, 0, 3), (0.1, 9, 6)),
        ((0, 9, 3), (9, 0.1, 6)),
        ((0, -9, 3), (9, 0.1, 6)),
        ((0, 0, 8), (9, 9, 0.1)),
    ]:
        bpy.ops.mesh.primitive_cube_add(location=place, scale=size)
    bpy.ops.mesh.primitive_cube_add(location=(9, 0, 3), scale=(0.01, 9, 6))
    bpy.context.object.data.materials.append(bpy.data.materials.new("pane"))
    tree = bpy.context.object.active_material.node_tree
    ways = [add(tree, "LightPath")["Is Shadow Ray"], add(tree, "BsdfGlass")[0], add(tree, "BsdfTransparent")[0]]
    finish(tree, add(tree, "MixShader", enumerate(ways))[0])
    if sky:
        stage.sky("TexSky", 0.2, sun_disc=False)


def portal(stage):
    room(stage, sky=False)
    stage.light("AREA", size=8)
    change(stage.lamp, location=(8.8, 0, 3), rotation_euler=(0, math.pi / 2, 0))
    stage.lamp.data.cycles.is_portal = True


def lamp_nodes(stage, output):
    stage.light("POINT", use_nodes=True, energy=30 if output == "Constant" else 200)
    tree = stage.lamp.data.node_tree
    emission = tree.nodes["Emission"].inputs
    tree.links.new(add(tree, "Blackbody", {0: 2500})[0], emission[0])
    tree.links.new(add(tree, "LightFalloff", {0: 1, 1: 9})[output], emission[1])


def displaced(stage, method):
    offset = add(stage.tree, "Displacement", {"Height": add(stage.tree, "TexNoise", {"Scale": 3})[0], "Scale": 0.3})
    stage.tree.links.new(offset[0], stage.tree.nodes["Material Output"].inputs["Displacement"])
    stage.ball.active_material.displacement_method = method


def normal_map(stage, **options):
    stage.surface("BsdfDiffuse", {"Normal": add(stage.tree, "NormalMap", {"Color": (0.9, 0.6, 0.8, 1)}, **options)[0]})


def named(stage, name, output=0, **options):
    stage.color("Attribute", output=output, attribute_name=name, **options)


def edge_attribute(stage):
    for index, entry in enumerate(stage.ball.data.attributes.new("wear", "FLOAT", "EDGE").data):
        entry.value = index % 97 / 97
    named(stage, "wear")


def loose_vertex(stage):
    stage.ball.data.vertices.add(1)
    stage.ball.data.vertices[-1].co = (6, 0, 6)
    stage.color("TexCoord")


def white_noise(stage, dimensions):
    cell = add(stage.tree, "VectorMath", {0: add(stage.tree, "NewGeometry")[0], 1: (1, 1, 1)}, operation="SNAP")[0]
    inputs = {0: cell, 1: cell}
    stage.color("TexWhiteNoise", inputs, output=1, noise_dimensions=dimensions)


def transformed(stage, **options):
    change(stage.ball, rotation_euler=(0.4, 0.2, 1), scale=(1, 0.6, 1.2), location=(0.3, 0, 0.4))
    vector = add(stage.tree, "VectorTransform", {0: add(stage.tree, "NewGeometry")[0]}, **options)[0]
    stage.surface("Emission", {0: add(stage.tree, "VectorMath", {0: vector}, operation="ABSOLUTE")[0], 1: 0.3})


CASES = {
    "window": room,
    "window_without_caustics": lambda s: (room(s), change(s.scene.cycles, caustics_refractive=False)),
    "window_and_lamp": lambda s: (room(s), s.light("POINT", energy=300)),
    "window_and_sun": lambda s: (room(s), s.light("SUN", energy=2)),
    "window_under_sun_disc": lambda s: (room(s), s.sky("TexSky", 0.1, sun_elevation=0.1, sun_rotation=4)),
    "window_unsampled": lambda s: (room(s), change(s.scene.world.cycles, sampling_method="NONE")),
    "portal": portal,
    "no_shadow_under_a_sky": lambda s: (s.sky("TexMagic"), change(s.ball, visible_shadow=False)),
    "lamp_linear": lambda s: lamp_nodes(s, "Linear"),
    "lamp_constant": lambda s: lamp_nodes(s, "Constant"),
    "lamp_not_in_mirrors": lambda s: (
        change(s.lamp.data.cycles, use_multiple_importance_sampling=False),
        s.surface("BsdfAnisotropic", {"Roughness": 0}),
    ),
    "sun_of_half_the_sky": lambda s: s.light("SUN", energy=2, angle=math.pi),
    "both_on_a_scaled_object": lambda s: (displaced(s, "BOTH"), change(s.ball, scale=(1.5, 1.5, 0.7))),
    "displaced_normal_map": lambda s: (displaced(s, "DISPLACEMENT"), normal_map(s)),
    "displaced_sharp_edges": lambda s: (displaced(s, "DISPLACEMENT"), s.ball.data.set_sharp_from_angle(angle=0.19)),
    "normal_map_without_uvs": lambda s: (s.ball.data.uv_layers.remove(s.ball.data.uv_layers[0]), normal_map(s)),
    "normal_map_on_second_uvs": lambda s: (attributes(s), normal_map(s, uv_map="second")),
    "vertex_group": lambda s: (s.ball.vertex_groups.new(name="mask").add(range(300), 0.8, "REPLACE"), named(s, "mask")),
    "edge_attribute": edge_attribute,
    **{f"attribute_{name}": partial(named, name=name) for name in ("uv", "generated", "position", "N")},
    "missing_alpha": lambda s: named(s, "absent", "Alpha"),
    "missing_color_alpha": lambda s: s.color("VertexColor", output=1, layer_name="absent"),
    "custom_property": lambda s: (
        s.ball.__setitem__("tint", (0.1, 0.3, 0.9)),
        named(s, "tint", attribute_type="OBJECT"),
    ),
    "scene_property": lambda s: (s.scene.__setitem__("tint", 0.3), named(s, "tint", attribute_type="VIEW_LAYER")),
    "loose_vertex": loose_vertex,
    "blackbody": lambda s: s.color("Blackbody", {0: add(s.tree, "MapRange", {0: s.checks(), 3: -900, 4: 12000})[0]}),
    **{f"white_noise_{count}": partial(white_noise, dimensions=f"{count}D") for count in (2, 3, 4)},
    "point_to_camera": partial(transformed, vector_type="POINT", convert_from="OBJECT", convert_to="CAMERA"),
    "normal_to_object": partial(transformed, vector_type="NORMAL", convert_from="CAMERA", convert_to="OBJECT"),
    "tinted_glass": lambda s: s.surface(
        "BsdfPrincipled", {"Transmission Weight": 1, "IOR": 2, "Roughness": 0.1, "Specular Tint": (1, 0.1, 0.1, 1)}
    ),
    "new_sheen": lambda s: s.surface("BsdfSheen"),
    "working_space": lambda s: (
        bpy.ops.wm.set_working_color_space(working_space="ACEScg", convert_colors=True),
        s.color("TexImage", image=bpy.data.images.load(SWATCH)),
        s.sky("TexSky", 0.02),
    ),
    "edit_mode": lambda s: bpy.ops.object.mode_set(mode="EDIT"),
    "camera": lambda s: (
        change(s.camera, clip_start=9.8, clip_end=15, shift_x=0.1, shift_y=-0.05),
        change(s.scene.render, pixel_aspect_y=1.5),
    ),
    "film": lambda s: change(s.scene.cycles, film_exposure=1.7, pixel_filter_type="GAUSSIAN", filter_width=5),
    "limits": lambda s: change(s.scene.cycles, diffuse_bounces=0, sample_clamp_direct=0.3),
    "clamp_without_light_tree": lambda s: (
        s.scene.collection.objects.link(s.scene.objects["Light"].copy()),
        change(s.scene.cycles, sample_clamp_direct=0.3, use_light_tree=False),
    ),
    "indirect_clamp": lambda s: change(s.scene.cycles, sample_clamp_indirect=0.05),
    "no_caustics": no_caustics,
    "soft_falloff": lambda s: s.light("POINT", shadow_soft_size=5, use_soft_falloff=True),
    "spot": lambda s: (s.light("SPOT", spot_size=0.8, spot_blend=0.4), change(s.lamp, scale=(1, 2, 1))),
    "ellipse": lambda s: s.light("AREA", energy=60, shape="ELLIPSE", size=4, size_y=2, spread=0.6),
    "no_shadows": lambda s: change(s.lamp.data, use_shadow=False, shadow_soft_size=0),
    "light_visibility": lambda s: (change(s.lamp, visible_diffuse=False), s.surface("BsdfPrincipled")),
    "object_visibility": lambda s: change(s.ball, visible_camera=False, visible_diffuse=False),
    "world_visibility": lambda s: change(s.scene.world.cycles_visibility, camera=False),
    "override": lambda s: (
        s.color("TexMagic"),
        change(bpy.context.view_layer, material_override=bpy.data.materials.new("m")),
    ),
    "world_graph": lambda s: s.sky("TexMagic"),
    "world_image": lambda s: s.sky("TexEnvironment", image=bpy.data.images.load(SWATCH), projection="MIRROR_BALL"),
    "sky": lambda s: s.sky("TexSky", 0.02, sun_elevation=0.7),
    "transmission": lambda s: s.surface("BsdfPrincipled", {0: (0.9, 0.5, 0.2, 1), "Transmission Weight": 1}),
    "coat": lambda s: s.surface(
        "BsdfPrincipled", {"Coat Weight": 1, "Coat Tint": (0.3, 0.8, 1, 1), "Coat Roughness": 0.3}
    ),
    "sheen": lambda s: s.surface("BsdfPrincipled", {0: (0, 0, 0.1, 1), "Sheen Weight": 1}),
    "brushed": lambda s: s.surface(
        "BsdfPrincipled",
        {"Metallic": 1, "Anisotropic": 0.9, "Anisotropic Rotation": 0.1, "Specular Tint": (1, 0.5, 0.2, 1)},
    ),
    "beckmann": lambda s: s.surface("BsdfAnisotropic", {"Anisotropy": -0.6}, distribution="BECKMANN"),
    "refraction": lambda s: s.surface("BsdfRefraction", {"Roughness": 0.4}),
    "box": lambda s: s.color(
        "TexImage",
        {0: add(s.tree, "TexCoord")["Generated"]},
        image=bpy.data.images.load(SWATCH),
        projection="BOX",
        projection_blend=0.6,
    ),
    "tangent": lambda s: s.color("VectorMath", {0: add(s.tree, "Tangent", axis="Y")[0], 1: (1, 1, 1)}),
    "curves": curves,
    "attributes": attributes,
    "own_mapping": own_mapping,
    "pointiness": pointiness,
    "mix_of_numbers": lambda s: s.color("Mix", {2: s.checks()}),
    "object_color": lambda s: (change(s.ball, color=(0.1, 0.8, 0.3, 1)), s.color("ObjectInfo", output="Color")),
    "generated": lambda s: (s.color("TexChecker"), change(s.ball.modifiers.new("m", "SIMPLE_DEFORM"), angle=3)),
}


@pytest.mark.parametrize("name", CASES)
def test_it_is_carried(scene, name):
    CASES[name](Stage(scene))
    assert export(scene) == []
    assert_same_light(ours("out/scene.toml"), theirs())


@pytest.mark.parametrize("view", ["AgX", "Filmic"])
def test_a_view_is_close_to_blenders(scene, view):
    Stage(scene).color("TexMagic")
    change(scene.view_settings, view_transform=view, exposure=1)
    export(scene)
    ivyray("render", "out/scene.toml", "-o", "ours.png")
    scene.render.engine, scene.render.dither_intensity = "CYCLES", 0
    render(Path("theirs.png"))
    assert abs(read(Path("ours.png").resolve()) - read(Path("theirs.png").resolve())).mean() < 3 / 255


def test_objects_of_different_colours_share_their_mesh_and_material(scene):
    stage = Stage(scene)
    stage.color("ObjectInfo", output="Color")
    for index in range(3):
        scene.collection.objects.link(copy := stage.ball.copy())
        change(copy, color=(index / 3, 0.5, 0.1, 1), location=(index * 2 - 2, index - 3, 0))
    assert export(scene) == [] and len(list(Path("out").rglob("*.glb"))) == 2
    assert_same_light(ours("out/scene.toml"), theirs())


def test_copies_of_a_mesh_share_one_file_whatever_their_material(scene):
    stage = Stage(scene)
    for index in range(3):
        scene.collection.objects.link(copy := stage.ball.copy())
        change(copy, data=stage.ball.data.copy(), location=(index * 2 - 2, index - 3, 0))
        copy.active_material = stage.ball.active_material.copy()
        copy.active_material.node_tree.nodes["Principled BSDF"].inputs[0].default_value = (index / 3, 0.5, 0.1, 1)
    assert export(scene) == [] and len(list(Path("out").rglob("*.glb"))) == 2
    assert_same_light(ours("out/scene.toml"), theirs())


def test_glass_is_reported_only_where_it_lies_in_other_glass(scene):
    cup = scene.objects["Cube"]
    cup.active_material.node_tree.nodes["Principled BSDF"].inputs["Transmission Weight"].default_value = 1
    drink = cup.copy()
    scene.collection.objects.link(drink)
    assert ["other glass" in loss for loss in export(scene)] == [True]
    drink.scale = 0.9, 0.9, 0.9
    assert export(scene) == []
