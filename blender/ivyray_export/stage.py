"""The render settings, the camera, the lights and the world."""

import math
from typing import Any

from mathutils import Vector

from .folder import Folder, Table
from .images import Images
from .materials import constant, source


def render_table(scene: Any, folder: Folder) -> Table:
    render, cycles, view = scene.render, scene.cycles, scene.view_settings
    bounces = min(cycles.diffuse_bounces, cycles.glossy_bounces, cycles.transmission_bounces)
    losses = {
        "clamping": cycles.sample_clamp_direct or cycles.sample_clamp_indirect,
        "'Filter Glossy'": cycles.blur_glossy,
        "the limits for each kind of bounce": bounces < cycles.max_bounces,
        "the switches for caustics": not (cycles.caustics_reflective and cycles.caustics_refractive),
        "denoising; use --denoise": cycles.use_denoising,
        "motion blur": render.use_motion_blur,
        "the film's exposure": cycles.film_exposure != 1,
        "the pixel filter's type": cycles.pixel_filter_type != "BLACKMAN_HARRIS",
        "the pixel aspect": render.pixel_aspect_x != render.pixel_aspect_y,
        "the render region": render.use_border,
        f"the view transform {view.view_transform!r}; `filmic` stands in": view.view_transform != "Standard",
    }
    for loss in filter(losses.get, losses):
        folder.lose("render settings", loss)
    return {
        "width": max(render.resolution_x * render.resolution_percentage // 100, 1),
        "height": max(render.resolution_y * render.resolution_percentage // 100, 1),
        "samples": cycles.samples,
        "seed": cycles.seed,
        "max_bounces": cycles.max_bounces,
        "transparent_bounces": cycles.transparent_max_bounces,
        "filter_width": cycles.filter_width,
        "noise_threshold": cycles.adaptive_threshold if cycles.use_adaptive_sampling else 0,
        "transparent": render.film_transparent,
        "exposure": view.exposure,
        "view": "srgb" if view.view_transform == "Standard" else "filmic",
    }


def aim(matrix: Any) -> Table:
    """Cameras and lights face their -Z."""
    position, turn = matrix.translation, matrix.to_3x3()
    # A far target keeps the direction exact in single precision.
    target = position - turn.col[2].normalized() * max(position.length, 1)
    return {"position": tuple(position), "look_at": tuple(target), "up": tuple(turn.col[1].normalized())}


def camera_table(scene: Any, thing: Any, folder: Folder) -> Table:
    camera, table, where = thing.data, aim(thing.matrix_world), f"camera {thing.name!r}"
    corners = camera.view_frame(scene=scene)
    width = max(corner.x for corner in corners) - min(corner.x for corner in corners)
    if camera.type == "ORTHO":
        table.update(type="orthographic", ortho_width=width)
    else:
        table["fov"] = math.degrees(2 * math.atan(width / 2 / -corners[0].z))
    lens = camera.dof
    if lens.use_dof:
        table["aperture"] = (1 if camera.type == "ORTHO" else camera.lens * 1e-3) / (2 * lens.aperture_fstop)
        distance = lens.focus_distance
        if lens.focus_object:
            way = lens.focus_object.matrix_world.translation - thing.matrix_world.translation
            distance = abs(way.dot(thing.matrix_world.col[2].xyz.normalized()))
        table["focus_distance"] = max(distance, 1e-5)
        if lens.aperture_blades or lens.aperture_ratio != 1:
            folder.lose(where, "the shape of its aperture")
    if camera.type not in {"PERSP", "ORTHO"}:
        folder.lose(where, f"its type {camera.type!r}")
    if camera.shift_x or camera.shift_y:
        folder.lose(where, "its shift")
    return table


def light_table(instance: Any, folder: Folder) -> Table:
    light, matrix, where = instance.object.data, instance.matrix_world, f"light {instance.object.name!r}"
    color = Vector(light.color) * Vector(light.temperature_color if light.use_temperature else (1, 1, 1))
    power = light.energy * 2**light.exposure * (1 if light.normalize else light.area(matrix_world=matrix))
    losses = {
        "its nodes": light.node_tree and light.use_nodes,
        "that it casts no shadows": not light.use_shadow,
        "its cone; it shines all round": light.type == "SPOT",
    }
    if light.type == "SUN":
        direction = tuple(-matrix.col[2].xyz)
        table = {"type": "sun", "direction": direction, "strength": power, "angle": math.degrees(light.angle)}
    elif light.type == "AREA":
        is_round = light.shape in {"DISK", "ELLIPSE"}
        sides = Vector((light.size, light.size_y if light.shape in {"RECTANGLE", "ELLIPSE"} else light.size))
        size = [max(abs(side), 1e-6) for side in sides * matrix.to_scale().xy * (0.886 if is_round else 1)]
        table = {"type": "area", **aim(matrix), "power": power, "size": size}
        losses["its round shape; it is a rectangle of the same area"] = is_round
        losses["its spread"] = light.spread < 3.14
    else:
        radius = light.shadow_soft_size
        table = {"type": "point", "position": tuple(matrix.translation), "power": power, "radius": radius}
        losses["its soft falloff, which shows only close to it"] = light.use_soft_falloff and radius
    for loss in filter(losses.get, losses):
        folder.lose(where, loss)
    return {**table, "color": tuple(color)}


def world_table(world: Any, folder: Folder, images: Images) -> Table:
    """A Background node with a colour, or with an Environment Texture that a Mapping node may turn about Z."""
    if world is None:
        return {}
    flat, where = world.inline_shader_nodes(), f"world {world.name!r}"
    output = flat.node_tree.get_output_node("CYCLES")
    known, table = {output}, Table()

    def feeder(node: Any, name: str, *types: str) -> Any:
        found = node and source(node.inputs[name])
        if not found or found.node.type not in types:
            return None
        known.add(found.node)
        return found.node

    if background := feeder(output, "Surface", "BACKGROUND", "EMISSION"):
        table = {"color": constant(background.inputs["Color"]), "strength": constant(background.inputs["Strength"])}
    sky = feeder(background, "Color", "TEX_ENVIRONMENT")
    if sky and (found := images.add(sky.image, where)):
        table = {"image": found[0], "strength": table["strength"]}
        mapping = feeder(sky, "Vector", "MAPPING")
        feeder(mapping or sky, "Vector", "TEX_COORD")
        if mapping:
            location, (x, y, z), scale = (constant(mapping.inputs[name]) for name in ("Location", "Rotation", "Scale"))
            table["rotation"] = math.degrees(z if mapping.vector_type == "TEXTURE" else -z)
            if (location, x, y, scale) != ((0, 0, 0), 0, 0, (1, 1, 1)):
                folder.lose(where, "all of its mapping but the turn about Z")
        if sky.projection != "EQUIRECTANGULAR":
            folder.lose(where, "its mirror-ball projection")
    for node in flat.node_tree.nodes:
        if node not in known:
            folder.lose(where, f"the node {node.bl_label!r}")
    return table
