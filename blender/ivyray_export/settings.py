"""The render settings."""

from typing import Any

from .folder import Table
from .losses import Losses, Weight

VIEWS = {"Standard": "srgb", "AgX": "agx", "Filmic": "blender_filmic"}

# Patterns for the settings that are carried, are looked at below, or do not change a still picture.
RENDER = """
    engine resolution_* pixel_aspect_* film_transparent fps* frame_map_* threads* filepath use_file_extension
    use_overwrite use_placeholder use_render_cache use_persistent_data use_lock_interface *stamp* metadata_input ppm_*
    border_* use_border use_crop_to_border use_compositing compositor_* use_sequencer* sequencer_* use_single_layer
    *motion_blur* use_freestyle line_thickness* use_multiview views_format *simplify* filter_size dither_intensity
    hair_* use_high_quality_normals preview_* *bake*
"""
CYCLES = """
    samples seed use_animated_seed *sample_subset* sample_offset sampling_pattern *scrambling* *adaptive* time_limit
    *_bounces sample_clamp_* blur_glossy caustics_* film_exposure filter_* pixel_filter_type *denois* *preview* device
    shading_system feature_set debug_* *tile* *light_tree light_sampling_threshold direct_light_sampling_type *guiding*
    use_layer_samples *volume_* *dicing* max_subdivisions texture_limit* *_cull* *fast_gi* ao_bounces* rolling_shutter_*
    film_transparent_* bake_type
"""
VIEW = "view_transform look exposure *white_balance* is_hdr"
LAYER = "use samples material_override world_override *pass* active_* use_freestyle use_motion_blur use_strand use_ao"


def render_table(scene: Any, layer: Any) -> Table:
    render, cycles = scene.render, scene.cycles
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
    }


def audit_render(scene: Any, layer: Any, losses: Losses) -> None:
    render, cycles, where = scene.render, scene.cycles, "render settings"
    losses.audit(where, render, RENDER)
    losses.audit(where, cycles, CYCLES)
    losses.audit(f"view layer {layer.name!r}", layer, LAYER)

    is_animated = any(thing.animation_data or thing.rigid_body or thing.particle_systems for thing in scene.objects)
    is_glass_clear = render.film_transparent and cycles.film_transparent_glass
    for applies, what, weight in [
        (cycles.use_fast_gi, "Fast GI Approximation", Weight.GLARING),
        (render.use_motion_blur and layer.use_motion_blur and is_animated, "motion blur", Weight.CLEAR),
        (render.use_freestyle and layer.use_freestyle, "Freestyle's lines", Weight.CLEAR),
        (is_glass_clear, "Transparent Glass", Weight.CLEAR),
        (render.use_multiview, "stereoscopy", Weight.CLEAR),
        (render.use_simplify and cycles.texture_limit_render != "OFF", "the limit on textures' size", Weight.FAINT),
    ]:
        if applies:
            losses.add(where, what, weight)


def audit_output(scene: Any, losses: Losses) -> None:
    """What Blender does to a picture once it is rendered. It does that to ours too, but only after F12."""
    render, view, where = scene.render, scene.view_settings, "output settings"
    losses.audit(where, view, VIEW)

    tree = scene.compositing_node_group if render.use_compositing else None
    idle = {"R_LAYERS", "GROUP_OUTPUT", "VIEWER", "REROUTE", "FRAME"}
    composites = tree and any(link.from_node.type not in idle and not link.from_node.mute for link in tree.links)
    strips = scene.sequence_editor.strips if render.use_sequencer and scene.sequence_editor else []
    for applies, what, weight in [
        (view.view_transform not in VIEWS, f"the view transform {view.view_transform!r}", Weight.GLARING),
        (view.look not in {"None", ""} and not view.look.endswith(("Medium Contrast", "Base Contrast")),
         f"the look {view.look!r}", Weight.CLEAR),
        (view.use_white_balance, "the white balance", Weight.CLEAR),
        (scene.display_settings.display_device != "sRGB", "a display that is not sRGB", Weight.FAINT),
        (composites, "compositing", Weight.CLEAR),
        (any(strip.type != "SOUND" for strip in strips), "the sequencer's strips", Weight.GLARING),
        (render.use_border, "the render region; the whole frame is exported", Weight.FAINT),
        (render.use_stamp, "the burnt-in metadata", Weight.FAINT),
        (sum(layer.use for layer in scene.view_layers) > 1, "all view layers but the active one", Weight.CLEAR),
    ]:  # fmt: skip
        if applies:
            losses.add(where, what, weight)
