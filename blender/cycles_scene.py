"""Builds a Blender scene from what `ivyray export` prints, so that ivyray alone reads scene files."""

import math
from typing import Any

import bpy
import numpy as np
from cycles_materials import SCRIPTS, build_material, load_image
from mathutils import Matrix, Vector

Spec = dict[str, Any]


def place(data: Any, origin: Any, axes: Any = ((1, 0, 0), (0, 1, 0), (0, 0, 1))) -> Any:
    thing = bpy.data.objects.new(data.name, data)
    thing.matrix_world = Matrix.Translation(origin) @ Matrix(axes).transposed().to_4x4()
    bpy.context.scene.collection.objects.link(thing)
    return thing


def configure(spec: Spec, size: list[int]) -> None:
    """Switches off all that trades accuracy for less noise."""
    scene = bpy.context.scene
    render, cycles = scene.render, scene.cycles
    render.engine, render.film_transparent = "CYCLES", spec["transparent"]
    render.resolution_x, render.resolution_y = size
    cycles.samples, cycles.seed = spec["samples"], spec["seed"] % 2**31
    cycles.filter_width, cycles.transparent_max_bounces = max(spec["filter_width"], 0.01), spec["transparent_bounces"]
    for kind in ("max", "diffuse", "glossy", "transmission"):
        setattr(cycles, f"{kind}_bounces", spec["max_bounces"])
    cycles.use_adaptive_sampling, cycles.adaptive_threshold = spec["noise_threshold"] > 0, spec["noise_threshold"]
    cycles.use_denoising, cycles.sample_clamp_indirect = False, 0
    cycles.blur_glossy = cycles.light_sampling_threshold = render.dither_intensity = 0
    scene.view_settings.view_transform, scene.view_settings.exposure = "Standard", spec["exposure"]


def add_camera(spec: Spec) -> None:
    camera = bpy.data.cameras.new("camera")
    camera.sensor_fit, camera.clip_start, camera.clip_end = "HORIZONTAL", 1e-4, 1e7
    if spec["perspective"]:
        camera.lens = camera.sensor_width / spec["width"]
    else:
        camera.type, camera.ortho_scale = "ORTHO", spec["width"]
    if spec["aperture"]:
        camera.dof.use_dof, camera.dof.focus_distance = True, spec["focus_distance"]
        camera.dof.aperture_fstop = (camera.lens * 1e-3 if spec["perspective"] else 1) / (2 * spec["aperture"])
    right, up, ahead = map(Vector, spec["axes"])
    bpy.context.scene.camera = place(camera, spec["position"], (right, up, -ahead))


def add_light(spec: Spec) -> None:
    light = bpy.data.lights.new(spec["type"], spec["type"].upper())
    light.energy = max(spec["strength"], key=abs)
    light.color = Vector(spec["strength"]) / (light.energy or 1)
    if spec["type"] == "sun":
        light.angle = 2 * spec["radius"]
        place(light, (0, 0, 0), Vector(spec["towards"]).to_track_quat("Z").to_matrix().transposed())
    elif spec["type"] == "point":
        light.shadow_soft_size, light.use_soft_falloff = spec["radius"], False
        place(light, spec["centre"])
    else:
        up, right = map(Vector, spec["sides"])
        light.shape, light.size, light.size_y = "RECTANGLE", right.length, up.length
        place(light, spec["centre"], [axis.normalized() for axis in (right, up, right.cross(up))])


def add_world(spec: Spec, sky: Spec | None) -> None:
    world = bpy.context.scene.world = bpy.data.worlds.new("world")
    nodes, links = world.node_tree.nodes, world.node_tree.links
    color, strength = nodes["Background"].inputs[:2]
    color.default_value, strength.default_value = (*spec["color"], 1), spec["strength"]
    if not sky and not spec["image"]:
        return
    coords, mapping, texture = (nodes.new(f"ShaderNode{kind}") for kind in ("TexCoord", "Mapping", "TexEnvironment"))
    if sky:
        rows = np.array(sky["texels"], np.float32).reshape(-1, sky["width"], 3)[::-1]
        texture.image = bpy.data.images.new("sky", sky["width"], len(rows), float_buffer=True)
        texture.image.pixels.foreach_set(np.insert(rows, 3, 1, axis=2).ravel())
    else:
        texture.image = load_image(spec["image"])
        mapping.inputs["Rotation"].default_value.z = -math.radians(spec["rotation"])
    links.new(coords.outputs["Generated"], mapping.inputs[0])
    links.new(mapping.outputs[0], texture.inputs[0])
    links.new(texture.outputs[0], color)


def build_mesh(spec: Spec, materials: list[Any]) -> Any:
    mesh = bpy.data.meshes.new("mesh")
    mesh.from_pydata(np.reshape(spec["positions"], (-1, 3)), [], np.reshape(spec["corners"], (-1, 3)).tolist())
    for material in materials:
        mesh.materials.append(material)
    mesh.polygons.foreach_set("material_index", spec["slots"])
    mesh.uv_layers.new().uv.foreach_set("vector", spec["uvs"])
    mesh.attributes.new("ivyray_random_per_island", "FLOAT", "FACE").data.foreach_set("value", spec["islands"])
    if spec["colors"]:
        mesh.color_attributes.new("Color", "FLOAT_COLOR", "POINT").data.foreach_set("color", spec["colors"])
    normals = np.reshape(spec["normals"], (-1, 3))
    if normals.any():
        # A zero stands for the face's own normal here too.
        mesh.polygons.foreach_set("use_smooth", normals[::3].any(axis=1))
        mesh.normals_split_custom_set(normals.tolist())
    return mesh


def build(spec: Spec) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    configure(spec["render"], spec["size"])
    add_camera(spec["camera"])
    add_world(spec["world"], spec["sky"])
    for light in spec["lights"]:
        add_light(light)
    used = {index for thing in spec["objects"] for index in thing["materials"]}
    materials = {index: build_material(spec["materials"][index]) for index in used}
    scripted = any(node["type"] in SCRIPTS for index in used for node in spec["materials"][index]["nodes"])
    bpy.context.scene.cycles.shading_system = scripted
    meshes: dict[Any, Any] = {}
    for thing in spec["objects"]:
        # Objects that ivyray displaces apart have to have meshes apart.
        key = thing["displaced"], *thing["materials"]
        if key not in meshes:
            meshes[key] = build_mesh(spec["meshes"][thing["mesh"]], [materials[k] for k in thing["materials"]])
        *axes, origin = thing["matrix"]
        place(meshes[key], origin, axes)["ivyray_random"] = thing["random"]
