"""Builds a Blender scene from what `ivyray export` prints."""

import math
from collections.abc import Sequence
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import ID, Material, Mesh, Object
from ivyray_export.settings import VIEWS
from ivyray_export.visibility import RAY_KINDS
from mathutils import Matrix, Vector

from .materials import SCRIPTS, Refusal, Spec, build_material, build_tree, load_image

WORKING_SPACES = {"rec709": "Linear Rec.709", "rec2020": "Linear Rec.2020", "acescg": "ACEScg"}


def place(data: ID, origin: Sequence[float], axes: Any) -> Object:
    """Adds an object with this `data`, whose own three `axes` and `origin` are given in the world."""
    thing = bpy.data.objects.new(data.name, data)
    # Only by way of a parent can an object be sheared.
    thing.parent = bpy.data.objects.get("root") or bpy.data.objects.new("root", None)
    thing.matrix_parent_inverse = Matrix.Translation(origin) @ Matrix(axes).transposed().to_4x4()
    bpy.context.scene.collection.objects.link(thing)
    return thing


def configure(spec: Spec, size: list[int]) -> None:
    """Sets the render up. What trades accuracy for less noise is off, unless the scene asks for it."""
    scene = bpy.context.scene
    render: Any = scene.render
    cycles = scene.cycles
    render.engine = "CYCLES"
    render.film_transparent = spec["transparent"]
    render.resolution_x, render.resolution_y = size
    cycles.samples = spec["samples"]
    cycles.seed = spec["seed"] % 2**31
    cycles.filter_width = max(spec["filter_width"], 0.01)
    cycles.transparent_max_bounces = spec["transparent_bounces"]
    for kind in ("max", "diffuse", "glossy", "transmission"):
        limit = spec[f"{kind}_bounces"]
        setattr(cycles, f"{kind}_bounces", spec["max_bounces"] if limit is None else limit)
    cycles.use_adaptive_sampling = spec["noise_threshold"] > 0
    cycles.adaptive_threshold = spec["noise_threshold"]
    cycles.sample_clamp_direct = spec["clamp_direct"]
    cycles.sample_clamp_indirect = spec["clamp_indirect"]
    cycles.use_light_tree = spec["light_tree"]
    cycles.caustics_reflective = spec["reflective_caustics"]
    cycles.caustics_refractive = spec["refractive_caustics"]
    cycles.blur_glossy = spec["filter_glossy"]
    cycles.pixel_filter_type = spec["filter"].upper()
    cycles.use_denoising = spec["denoise"]
    cycles.film_exposure = spec["film_exposure"]
    cycles.light_sampling_threshold = 0
    render.dither_intensity = 0
    view: Any = next((theirs for theirs, ours in VIEWS.items() if ours == spec["view"]), "Standard")
    scene.view_settings.view_transform = view
    scene.view_settings.exposure = spec["exposure"]


def hide(thing: Object, spec: Spec) -> None:
    for ray in RAY_KINDS:
        setattr(thing, f"visible_{ray}", ray not in spec["hidden_from"])


def add_camera(spec: Spec) -> None:
    camera = bpy.data.cameras.new("camera")
    camera.sensor_fit = "HORIZONTAL"
    camera.clip_start = max(spec["clip"][0], 1e-4)
    camera.clip_end = min(spec["clip"][1], 1e7)
    camera.shift_x, camera.shift_y = (side / spec["width"] for side in spec["shift"])
    render = bpy.context.scene.render
    aspect = round(spec["width"] / spec["height"] * render.resolution_y / render.resolution_x, 5)
    render.pixel_aspect_x = max(aspect, 1)
    render.pixel_aspect_y = max(1 / aspect, 1)
    if spec["perspective"]:
        camera.lens = camera.sensor_width / spec["width"]
    else:
        camera.type = "ORTHO"
        camera.ortho_scale = spec["width"]
    if spec["aperture"]:
        camera.dof.use_dof = True
        camera.dof.focus_distance = spec["focus_distance"]
        camera.dof.aperture_fstop = (camera.lens * 1e-3 if spec["perspective"] else 1) / (2 * spec["aperture"])
    right, up, ahead = map(Vector, spec["axes"])
    bpy.context.scene.camera = place(camera, spec["position"], (right, up, -ahead))


def add_light(spec: Spec, is_portal: bool = False) -> None:
    light: Any = bpy.data.lights.new(spec["type"], spec["type"].upper())
    light.energy = max(spec["strength"], key=abs)
    light.color = Vector(spec["strength"]) / (light.energy or 1)
    light.use_shadow = "shadow" not in spec["hidden_from"]
    light.cycles.is_portal = is_portal
    light.cycles.use_multiple_importance_sampling = spec["multiple_importance"]
    if spec["graph"]:
        light.use_nodes = True
        build_tree(light.node_tree, "ShaderNodeOutputLight", spec["graph"])
    if spec["type"] == "sun":
        light.angle = 2 * spec["radius"]
        thing = place(light, (0, 0, 0), Vector(spec["towards"]).to_track_quat("Z").to_matrix().transposed())
    elif spec["type"] == "area":
        up, right = map(Vector, spec["sides"])
        light.shape = "ELLIPSE" if spec["round"] else "RECTANGLE"
        light.spread = spec["spread"]
        light.size = right.length
        light.size_y = up.length
        thing = place(
            light,
            spec["centre"],
            [right.normalized(), up.normalized(), Vector(np.cross(right[:], up[:]).tolist()).normalized()],
        )
    else:
        light.shadow_soft_size = spec["radius"]
        light.use_soft_falloff = spec["soft_falloff"]
        axes: Any = Matrix.Identity(3)
        if cone := spec.get("cone"):
            light.spot_size = cone["angle"]
            light.spot_blend = cone["blend"]
            axes = Matrix.Diagonal((1, 1, -1)) @ Matrix(cone["axes"])
        thing = place(light, spec["centre"], axes)
    hide(thing, spec)


def add_world(spec: Spec, sky: Spec | None) -> None:
    world = bpy.data.worlds.new("world")
    bpy.context.scene.world = world
    nodes: Any = world.node_tree.nodes
    links = world.node_tree.links
    for ray in spec["hidden_from"]:
        setattr(world.cycles_visibility, ray, False)
    if spec["sampling"] == "none":
        world.cycles.sampling_method = "NONE"
    if spec["graph"]:
        build_tree(world.node_tree, "ShaderNodeOutputWorld", spec["graph"])
        if spec["strength"] != 1:
            raise Refusal("`[world]`: give the `strength` of a graph in its `emission`")
        return
    color, strength = nodes["Background"].inputs[:2]
    color.default_value = (*spec["color"], 1)
    strength.default_value = spec["strength"]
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


def build_mesh(spec: Spec, materials: list[Material]) -> Mesh:
    mesh: Any = bpy.data.meshes.new("mesh")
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
    return cast(Mesh, mesh)


def build(spec: Spec) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    space: Any = WORKING_SPACES[spec["render"]["working_space"]]
    bpy.ops.wm.set_working_color_space(working_space=space, convert_colors=False)
    configure(spec["render"], spec["size"])
    add_camera(spec["camera"])
    add_world(spec["world"], spec["sky"])
    for light in spec["lights"]:
        add_light(light)
    for portal in spec["portals"]:
        add_light(portal, is_portal=True)
    used = {index for thing in spec["objects"] for index in thing["materials"]}
    materials = {index: build_material(spec["materials"][index]) for index in used}
    graphs = [spec["materials"][index] for index in used] + [spec["world"]["graph"] or {"nodes": []}]
    scripted = any(node["type"] in SCRIPTS for graph in graphs for node in graph["nodes"])
    bpy.context.scene.cycles.shading_system = scripted
    meshes: dict[tuple[int, ...], Mesh] = {}
    for thing in spec["objects"]:
        # Objects that ivyray displaces apart have to have meshes apart.
        key = thing["displaced"], *thing["materials"]
        if key not in meshes:
            meshes[key] = build_mesh(spec["meshes"][thing["mesh"]], [materials[k] for k in thing["materials"]])
        *axes, origin = thing["matrix"]
        placed = place(meshes[key], origin, axes)
        placed["ivyray_random"] = thing["random"]
        for name, value in thing["attributes"].items():
            placed[name] = value
        hide(placed, thing)
