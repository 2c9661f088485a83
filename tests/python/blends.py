"""Builds Blender scenes."""

from pathlib import Path

import bpy
import ivyray_export
from cycles_bridge.materials import add_script
from pictures import ROOT


def export(scene):
    return ivyray_export.export(scene, Path("out/scene.toml").resolve())


def add(tree, kind, inputs=(), **options):
    """A node, whose inputs get numbers or links. A kind in lower case is one of our shaders."""
    node = (
        add_script(tree, ROOT / f"blender/ivyray_export/osl/{kind}.osl")
        if kind.islower()
        else tree.nodes.new(f"ShaderNode{kind}")
    )
    for name, value in options.items():
        setattr(node, name, value)
    for name, value in dict(inputs).items():
        if isinstance(value, bpy.types.NodeSocket):
            tree.links.new(value, node.inputs[name])
        else:
            node.inputs[name].default_value = value
    return node.outputs


def finish(tree, shader):
    tree.links.new(shader, tree.nodes["Material Output"].inputs["Surface"])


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
