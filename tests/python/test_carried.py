"""What ordinary Blender scenes use: each comes out as in Cycles, with no warning."""

from pathlib import Path

import bpy
import pytest
from blends import add, export, finish
from cycles_bridge.run import ivyray, read, render
from pictures import ROOT, assert_same_light, ours, theirs

SWATCH = str(ROOT / "tests/data/cycles/assets/swatch.png")


class Stage:
    """A ball on a floor."""

    def __init__(self, scene):
        self.scene, self.lamp, self.camera = scene, bpy.data.objects["Light"], scene.camera.data
        self.tree, self.world = bpy.data.materials["Material"].node_tree, scene.world.node_tree
        bpy.data.objects.remove(bpy.data.objects["Cube"])
        bpy.ops.mesh.primitive_plane_add(size=30, location=(0, 0, -1.8))
        bpy.ops.mesh.primitive_uv_sphere_add(radius=1.8)
        self.ball = bpy.context.object
        self.ball.data.shade_smooth()
        self.ball.data.materials.append(bpy.data.materials["Material"])
        self.lamp.data.shadow_soft_size = 1
        self.world.nodes["Background"].inputs[0].default_value = (0.2, 0.25, 0.3, 1)

    def surface(self, kind, inputs=(), **options):
        finish(self.tree, add(self.tree, kind, inputs, **options)[0])

    def color(self, kind, inputs=(), output=0, **options):
        self.surface("BsdfDiffuse", {0: add(self.tree, kind, inputs, **options)[output]})

    def checks(self):
        return add(self.tree, "TexChecker", {1: (0.1, 0.2, 0.9, 1), 2: (0.7, 0.1, 0.3, 1), "Scale": 2})[0]

    def sky(self, kind, strength=1, **options):
        light = add(self.world, "Background", {0: add(self.world, kind, **options)[0], 1: strength})
        self.world.links.new(light[0], self.world.nodes["World Output"].inputs[0])

    def light(self, kind, **options):
        self.lamp.data.type = kind
        change(self.lamp.data, **options)


def change(thing, **values):
    for name, value in values.items():
        setattr(thing, name, value)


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


CASES = {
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


def test_a_shadowless_object_is_reported_only_under_a_sky_that_varies(scene):
    scene.objects["Cube"].visible_shadow = False
    assert export(scene) == []
    tree = scene.world.node_tree
    tree.links.new(tree.nodes.new("ShaderNodeTexMagic").outputs[0], tree.nodes["Background"].inputs[0])
    assert ["casts no shadow" in loss for loss in export(scene)] == [True]


def test_glass_is_reported_only_where_it_lies_in_other_glass(scene):
    cup = scene.objects["Cube"]
    cup.active_material.node_tree.nodes["Principled BSDF"].inputs["Transmission Weight"].default_value = 1
    drink = cup.copy()
    scene.collection.objects.link(drink)
    assert ["other glass" in loss for loss in export(scene)] == [True]
    drink.scale = 0.9, 0.9, 0.9
    assert export(scene) == []
