"""Builds a Blender scene from what `ivyray export` prints, so that ivyray alone reads scene files."""

import math
from typing import Any

import bpy
import numpy as np
from cycles_materials import SCRIPTS, Refusal, build_material, build_tree, load_image
from ivyray_export.settings import VIEWS
from ivyray_export.visibility import RAY_KINDS
from mathutils import Matrix, Vector

Spec = dict[str, Any]


def place(data: Any, origin: Any, axes: Any = ((1, 0, 0), (0, 1, 0), (0, 0, 1))) -> Any:
    thing = bpy.data.objects.new(data.name, data)
    # Only by way of a parent can an object be sheared.
    thing.parent = bpy.data.objects.get("root") or bpy.data.objects.new("root", None)
    thing.matrix_parent_inverse = Matrix.Translation(origin) @ Matrix(axes).transposed().to_4x4()
    bpy.context.scene.collection.objects.link(thing)
    return thing


def configure(spec: Spec, size: list[int]) -> None:
    """What trades accuracy for less noise is off, unless the scene asks for it."""
    scene = bpy.context.scene
    render, cycles = scene.render, scene.cycles
    render.engine, render.film_transparent = "CYCLES", spec["transparent"]
    render.resolution_x, render.resolution_y = size
    cycles.samples, cycles.seed = spec["samples"], spec["seed"] % 2**31
    cycles.filter_width, cycles.transparent_max_bounces = max(spec["filter_width"], 0.01), spec["transparent_bounces"]
    for kind in ("max", "diffuse", "glossy", "transmission"):
        limit = spec[f"{kind}_bounces"]
        setattr(cycles, f"{kind}_bounces", spec["max_bounces"] if limit is None else limit)
    cycles.use_adaptive_sampling, cycles.adaptive_threshold = spec["noise_threshold"] > 0, spec["noise_threshold"]
    cycles.sample_clamp_direct, cycles.sample_clamp_indirect = spec["clamp_direct"], spec["clamp_indirect"]
    cycles.use_light_tree = spec["light_tree"]
    cycles.caustics_reflective, cycles.caustics_refractive = spec["reflective_caustics"], spec["refractive_caustics"]
    cycles.blur_glossy, cycles.pixel_filter_type = spec["filter_glossy"], spec["filter"].upper()
    cycles.use_denoising, cycles.film_exposure = spec["denoise"], spec["film_exposure"]
    cycles.light_sampling_threshold = render.dither_intensity = 0
    view = next((theirs for theirs, ours in VIEWS.items() if ours == spec["view"]), "Standard")
    scene.view_settings.view_transform, scene.view_settings.exposure = view, spec["exposure"]


def hide(thing: Any, spec: Spec) -> None:
    for ray in RAY_KINDS:
        setattr(thing, f"visible_{ray}", ray not in spec["hidden_from"])


def add_camera(spec: Spec) -> None:
    camera = bpy.data.cameras.new("camera")
    camera.sensor_fit = "HORIZONTAL"
    camera.clip_start, camera.clip_end = max(spec["clip"][0], 1e-4), min(spec["clip"][1], 1e7)
    camera.shift_x, camera.shift_y = (side / spec["width"] for side in spec["shift"])
    render = bpy.context.scene.render
    aspect = round(spec["width"] / spec["height"] * render.resolution_y / render.resolution_x, 5)
    render.pixel_aspect_x, render.pixel_aspect_y = max(aspect, 1), max(1 / aspect, 1)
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
    light.use_shadow = "shadow" not in spec["hidden_from"]
    if spec["type"] == "sun":
        light.angle = 2 * spec["radius"]
        thing = place(light, (0, 0, 0), Vector(spec["towards"]).to_track_quat("Z").to_matrix().transposed())
    elif spec["type"] == "area":
        up, right = map(Vector, spec["sides"])
        light.shape, light.spread = "ELLIPSE" if spec["round"] else "RECTANGLE", spec["spread"]
        light.size, light.size_y = right.length, up.length
        thing = place(light, spec["centre"], [axis.normalized() for axis in (right, up, right.cross(up))])
    else:
        light.shadow_soft_size, light.use_soft_falloff = spec["radius"], spec["soft_falloff"]
        axes = Matrix.Identity(3)
        if cone := spec.get("cone"):
            light.spot_size, light.spot_blend = cone["angle"], cone["blend"]
            axes = Matrix.Diagonal((1, 1, -1)) @ Matrix(cone["axes"])
        thing = place(light, spec["centre"], axes)
    hide(thing, spec)


def add_world(spec: Spec, sky: Spec | None) -> None:
    world = bpy.context.scene.world = bpy.data.worlds.new("world")
    nodes, links = world.node_tree.nodes, world.node_tree.links
    for ray in spec["hidden_from"]:
        setattr(world.cycles_visibility, ray, False)
    if spec["graph"]:
        build_tree(world.node_tree, "ShaderNodeOutputWorld", spec["graph"])
        if spec["strength"] != 1:
            raise Refusal("`[world]`: give the `strength` of a graph in its `emission`")
        return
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
    for name, values in spec["attributes"].items():
        mesh.attributes.new(name, "FLOAT_COLOR", "CORNER").data.foreach_set("color", values)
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
    graphs = [spec["materials"][index] for index in used] + [spec["world"]["graph"] or {"nodes": []}]
    scripted = any(node["type"] in SCRIPTS for graph in graphs for node in graph["nodes"])
    bpy.context.scene.cycles.shading_system = scripted
    meshes: dict[Any, Any] = {}
    for thing in spec["objects"]:
        # Objects that ivyray displaces apart have to have meshes apart.
        key = thing["displaced"], *thing["materials"]
        if key not in meshes:
            meshes[key] = build_mesh(spec["meshes"][thing["mesh"]], [materials[k] for k in thing["materials"]])
        *axes, origin = thing["matrix"]
        placed = place(meshes[key], origin, axes)
        placed["ivyray_random"] = thing["random"]
        hide(placed, thing)
