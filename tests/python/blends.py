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
    node = add_script(tree, ROOT / f"blender/osl/{kind}.osl") if kind.islower() else tree.nodes.new(f"ShaderNode{kind}")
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
