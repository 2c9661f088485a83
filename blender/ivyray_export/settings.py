"""Exports the render settings."""

import bpy
from bpy.types import Scene, ViewLayer

from .folder import Table
from .losses import Losses, Weight

VIEWS = {"Standard": "srgb", "AgX": "agx", "Filmic": "blender_filmic"}

WORKING_SPACES = {"lin_rec709_scene": "rec709", "lin_rec2020_scene": "rec2020", "lin_ap1_scene": "acescg"}

# The nodes of a compositor that leave the picture as it is.
IDLE_NODES = {"R_LAYERS", "GROUP_OUTPUT", "VIEWER", "REROUTE", "FRAME"}
NEUTRAL_LOOKS = ("None", "Medium Contrast", "Base Contrast")


def working_space() -> str | None:
    """Our name for the file's working colour space, if ivyray has it."""
    return WORKING_SPACES.get(bpy.data.colorspace.working_space_interop_id)


def render_table(scene: Scene, layer: ViewLayer) -> Table:
    render = scene.render
    cycles = scene.cycles
    has_own_samples = layer.samples and cycles.use_layer_samples != "IGNORE"
    return {
        "width": max(render.resolution_x * render.resolution_percentage // 100, 1),
        "height": max(render.resolution_y * render.resolution_percentage // 100, 1),
        "samples": layer.samples if has_own_samples else cycles.samples,
        "seed": (cycles.seed + scene.frame_current * cycles.use_animated_seed) % 2**31,
        "max_bounces": cycles.max_bounces,
        "diffuse_bounces": cycles.diffuse_bounces,
        "glossy_bounces": cycles.glossy_bounces,
        "transmission_bounces": cycles.transmission_bounces,
        "transparent_bounces": cycles.transparent_max_bounces,
        "clamp_direct": cycles.sample_clamp_direct,
        "clamp_indirect": cycles.sample_clamp_indirect,
        "light_tree": cycles.use_light_tree,
        "filter_glossy": cycles.blur_glossy,
        "reflective_caustics": cycles.caustics_reflective,
        "refractive_caustics": cycles.caustics_refractive,
        "filter": cycles.pixel_filter_type.lower(),
        "filter_width": 1 if cycles.pixel_filter_type == "BOX" else cycles.filter_width,
        "noise_threshold": cycles.adaptive_threshold if cycles.use_adaptive_sampling else 0,
        "denoise": cycles.use_denoising and layer.cycles.use_denoising,
        "transparent": render.film_transparent,
        "film_exposure": cycles.film_exposure,
        "exposure": scene.view_settings.exposure,
        "view": VIEWS.get(scene.view_settings.view_transform, "srgb"),
        "working_space": working_space() or "rec709",
    }


def audit_render(scene: Scene, layer: ViewLayer, losses: Losses) -> None:
    """Reports the settings of the render itself that are not carried."""
    render = scene.render
    cycles = scene.cycles
    where = "render settings"
    losses.audit(where, scene, render, cycles)
    losses.audit(f"view layer {layer.name!r}", layer, layer.cycles)

    if not working_space():
        losses.add(where, "the working colour space", Weight.CLEAR)
    if cycles.use_fast_gi:
        losses.add(where, "Fast GI Approximation", Weight.GLARING)
    if render.use_freestyle and layer.use_freestyle:
        losses.add(where, "Freestyle's lines", Weight.CLEAR)
    if render.film_transparent and cycles.film_transparent_glass:
        losses.add(where, "Transparent Glass", Weight.CLEAR)
    if render.use_simplify and cycles.texture_limit_render != "OFF":
        losses.add(where, "the Texture Limit", Weight.FAINT)


def audit_output(scene: Scene, losses: Losses) -> None:
    """Reports what Blender does to a picture once it is rendered. It does that to ours too, but only after F12."""
    render = scene.render
    view = scene.view_settings
    where = "output settings"

    # Look at the colour management.
    losses.audit(where, view)
    if view.view_transform not in VIEWS:
        losses.add(where, f"the view transform {view.view_transform!r}", Weight.GLARING)
    if view.look and not view.look.endswith(NEUTRAL_LOOKS):
        losses.add(where, f"the look {view.look!r}", Weight.CLEAR)
    if view.use_white_balance:
        losses.add(where, "the white balance", Weight.CLEAR)
    if str(scene.display_settings.display_device) != "sRGB":
        losses.add(where, "a display that is not sRGB", Weight.FAINT)

    # Look at the post-processing.
    tree = scene.compositing_node_group if render.use_compositing else None
    if tree and any(link.from_node.type not in IDLE_NODES and not link.from_node.mute for link in tree.links):
        losses.add(where, "compositing", Weight.CLEAR)
    editor = scene.sequence_editor if render.use_sequencer else None
    if editor and any(strip.type != "SOUND" for strip in editor.strips):
        losses.add(where, "the sequencer's strips", Weight.GLARING)
    if render.use_multiview:
        losses.add(where, "stereoscopy; one view is exported", Weight.CLEAR)
    if render.use_border:
        losses.add(where, "the render region; the whole frame is exported", Weight.FAINT)
    if render.use_stamp:
        losses.add(where, "the burnt-in metadata", Weight.FAINT)
    if sum(layer.use for layer in scene.view_layers) > 1:
        losses.add(where, "all view layers but the active one", Weight.CLEAR)
