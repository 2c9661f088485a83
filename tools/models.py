"""Writes the models on which the manual shows each kind of ivy, one in each format. It needs Blender's module."""

import math
import sys
from pathlib import Path

import bpy


def box(middle: tuple[float, float, float], size: tuple[float, float, float]) -> bpy.types.Object:
    bpy.ops.mesh.primitive_cube_add(size=1, location=middle, scale=size)
    return bpy.context.object


def bust() -> None:
    """Blender's monkey on a plinth."""
    box((0, 0, 0.15), (1.5, 1.5, 0.3))
    box((0, 0, 1.2), (1.1, 1.1, 1.8))
    box((0, 0, 2.2), (1.4, 1.4, 0.2))
    bpy.ops.mesh.primitive_monkey_add(size=1.6, location=(0, 0, 2.9))
    bpy.ops.object.subdivision_set(level=2)
    bpy.ops.object.shade_smooth()


def column() -> None:
    """A broken column, and a drum that has fallen from it."""
    box((0, 0, 0.15), (1.3, 1.3, 0.3))
    for drum in range(4):
        bpy.ops.mesh.primitive_cylinder_add(vertices=20, radius=0.45, depth=0.68, location=(0, 0, 0.65 + 0.69 * drum))
    box((0, 0, 3.16), (1.15, 1.15, 0.2))
    lying = (0, math.pi / 2, 0.5)
    bpy.ops.mesh.primitive_cylinder_add(vertices=20, radius=0.43, depth=0.9, location=(1.5, -0.2, 0.43), rotation=lying)


def house() -> None:
    """A cottage of real size, with a door and two windows."""
    walls = box((0, 0, 1.5), (6, 4, 3))
    for across, middle, size in ((0, 1, (1, 0.6, 2.1)), (-1.9, 1.6, (1, 0.6, 1.1)), (1.9, 1.6, (1, 0.6, 1.1))):
        opening = box((across, -2, middle), size)
        walls.modifiers.new("opening", "BOOLEAN").object = opening  # type: ignore[attr-defined]
        bpy.context.view_layer.objects.active = walls
        bpy.ops.object.modifier_apply(modifier="opening")
        bpy.data.objects.remove(opening)
    bpy.ops.mesh.primitive_cylinder_add(vertices=3, radius=1, depth=6.5, location=(0, 0, 3.55))
    bpy.context.object.rotation_euler = (math.pi / 2, 0, math.pi / 2)
    bpy.context.object.scale = (2.7, 1.1, 1)
    box((1.8, 0, 4.6), (0.6, 0.6, 1.3))


def letters() -> None:
    bpy.ops.object.text_add(rotation=(math.pi / 2, 0, 0))
    text = bpy.context.object.data
    assert isinstance(text, bpy.types.TextCurve)
    text.body = "G0_G4"
    text.extrude = 0.09
    bpy.ops.object.convert(target="MESH")


def write_all(folder: Path) -> list[Path]:
    exporters = {
        ".obj": lambda path: bpy.ops.wm.obj_export(filepath=path, export_materials=False),
        ".stl": lambda path: bpy.ops.wm.stl_export(filepath=path),
        ".glb": lambda path: bpy.ops.export_scene.gltf(filepath=path),
        ".ply": lambda path: bpy.ops.wm.ply_export(filepath=path),
    }
    paths = []
    for build, suffix in zip((bust, column, house, letters), exporters, strict=True):
        bpy.ops.wm.read_factory_settings(use_empty=True)
        build()
        paths.append(folder.resolve() / f"{build.__name__}{suffix}")
        exporters[suffix](str(paths[-1]))
    return paths


if __name__ == "__main__":
    write_all(Path(sys.argv[1]))
