"""Has the program grow ivy over Blender's objects, and brings the plant in as an ordinary mesh."""

import json
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import bpy
import numpy as np
from bpy.types import Depsgraph, Mesh, Object

from .attributes import Array, column, group_weights, positions
from .binary import run_binary
from .folder import Table, replace, section
from .glb import Glb

# The attribute that tells the program where the ivy may grow.
WHERE = "where"


class Surface(NamedTuple):
    """Triangles in world space, with a weight from 0 to 1 at each vertex."""

    points: Array
    triangles: Array
    weights: Array


class Grown(NamedTuple):
    plant: Object
    # The value that each key has had, also where the program chose it.
    keys: Table
    leaves: int
    warnings: list[str]


def surfaces(hosts: list[Object], group: str, depsgraph: Depsgraph) -> list[Surface]:
    """What the `hosts` are after their modifiers, with their instances. Without the vertex `group`, all weighs 1."""
    found = []
    for instance in depsgraph.object_instances:
        owner = instance.parent if instance.is_instance else instance.object
        if owner.original not in hosts or instance.object.type != "MESH":
            continue
        mesh: Any = instance.object.data
        matrix = np.array(instance.matrix_world, np.float32)
        points = positions(mesh) @ matrix[:3, :3].T + matrix[:3, 3]
        triangles = column(mesh.loop_triangles, "vertices", 3, np.uint32)
        index = instance.object.vertex_groups.find(group)
        weights = group_weights(mesh, index) if index >= 0 else np.ones((len(points), 1), np.float32)

        # A mirrored object's triangles are turned, so that its outside stays its outside.
        if len(triangles):
            found.append(Surface(points, triangles[:, ::-1] if np.linalg.det(matrix) < 0 else triangles, weights))
    return found


def write_joined(parts: list[Surface], path: Path) -> None:
    """Writes surfaces as one mesh, since a plant grows on one object."""
    starts = np.cumsum([0, *(len(part.points) for part in parts[:-1])])
    triangles = np.concatenate([part.triangles + start for part, start in zip(parts, starts, strict=True)])
    points = np.concatenate([part.points for part in parts])
    weights = np.concatenate([part.weights for part in parts]).repeat(3, axis=1)

    glb = Glb()
    attributes = {
        "POSITION": glb.add(points, min=points.min(axis=0).tolist(), max=points.max(axis=0).tolist()),
        "_ATTRIBUTE_0": glb.add(weights, name=WHERE),
    }
    primitive = {"attributes": attributes, "indices": glb.add(triangles.astype(np.uint32).ravel())}
    replace(path, *glb.chunks([primitive], []))


def scene_text(keys: Table, has_group: bool) -> str:
    """A scene in which ivy with these `keys` grows on host.glb."""
    nodes = {WHERE: {"type": "attribute", "name": WHERE}, "plain": {"type": "diffuse"}}
    density = {"density": f"{WHERE}.fac"} if has_group else {}
    return "\n".join(
        [
            "version = 1",
            section("[materials.host]", {"surface": "plain", "nodes": nodes}),
            section("[[objects]]", {"mesh": "host.glb", "up": "z", "material": "host"}),
            section("[[objects.ivy]]", keys | density),
        ]
    )


def adopt_attributes(mesh: Mesh) -> None:
    """Splits the file's own attribute, which the importer takes for a colour, into `anchor` and `age`."""
    attributes: Any = mesh.attributes
    x, y, z, age = column(attributes["_GROWTH"].data, "color", 4).T.copy()
    attributes.remove(attributes["_GROWTH"])
    attributes.new("age", "FLOAT", "POINT").data.foreach_set("value", age)

    # The file has Y up.
    offsets = np.stack([x, -z, y], axis=1)
    attributes.new("anchor", "FLOAT_VECTOR", "POINT").data.foreach_set("vector", offsets.ravel())


def grow(parts: list[Surface], keys: Table, has_group: bool, flags: list[str]) -> Grown:
    """Grows a plant over `parts`. It is a new object in the active collection, with its images packed."""
    if "io_scene_gltf2" not in bpy.context.preferences.addons:
        raise OSError("Ivy comes in as glTF. Enable the add-on “glTF 2.0 format” in the preferences")
    with tempfile.TemporaryDirectory() as scratch:
        scene = Path(scratch) / "ivy.toml"
        output = Path(scratch) / "ivy.glb"
        write_joined(parts, scene.with_name("host.glb"))
        scene.write_text(scene_text(keys, has_group), encoding="utf-8")
        done = run_binary("grow", scene, "-o", output, "--json", *flags)

        before = set(bpy.data.objects)
        bpy.ops.import_scene.gltf(filepath=str(output), loglevel=30)
        [plant] = set(bpy.data.objects) - before

    mesh: Any = plant.data
    adopt_attributes(mesh)
    report = json.loads(done.stdout)
    warnings = [line for line in done.stderr.splitlines() if line.startswith("warning")]
    return Grown(plant, report["plants"][0], report["leaves"], warnings)
