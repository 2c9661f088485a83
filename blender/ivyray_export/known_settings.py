"""Patterns for the settings that need no warning: they are carried, looked at by name, or change no still picture."""

# fmt: off
RENDER = (
    "engine", "resolution_*", "pixel_aspect_*", "film_transparent", "fps*", "frame_map_*", "threads*", "filepath",
    "use_file_extension", "use_overwrite", "use_placeholder", "use_render_cache", "use_persistent_data",
    "use_lock_interface", "*stamp*", "metadata_input", "ppm_*", "border_*", "use_border", "use_crop_to_border",
    "use_compositing", "compositor_*", "use_sequencer*", "sequencer_*", "use_single_layer", "*motion_blur*",
    "use_freestyle", "line_thickness*", "use_multiview", "views_format", "*simplify*", "filter_size",
    "dither_intensity", "hair_*", "use_high_quality_normals", "preview_*", "*bake*",
)
CYCLES = (
    "samples", "seed", "use_animated_seed", "*sample_subset*", "sample_offset", "sampling_pattern", "*scrambling*",
    "*adaptive*", "time_limit", "*_bounces", "sample_clamp_*", "blur_glossy", "caustics_*", "film_exposure", "filter_*",
    "pixel_filter_type", "*denois*", "*preview*", "device", "shading_system", "feature_set", "debug_*", "*tile*",
    "*light_tree", "light_sampling_threshold", "direct_light_sampling_type", "*guiding*", "use_layer_samples",
    "*volume_*", "*dicing*", "max_subdivisions", "texture_limit*", "*_cull*", "*fast_gi*", "ao_bounces*",
    "rolling_shutter_*", "film_transparent_*", "bake_type",
)
VIEW = (
    "view_transform", "look", "exposure", "*white_balance*", "is_hdr",
)
LAYER = (
    "use", "samples", "material_override", "world_override", "*pass*", "active_*", "use_freestyle", "use_motion_blur",
    "use_strand", "use_ao",
)
CAMERA = (
    "type", "lens*", "angle*", "ortho_scale", "sensor_*", "shift_*", "clip_*", "show_*", "display_size",
    "passepartout_alpha", "composition_guide_color", "panorama_type", "fisheye_*", "*itude_m*", "central_cylindrical_*",
    "custom_*",
)
LIGHT = (
    "type", "color", "*temperature*", "energy", "exposure", "normalize", "angle", "shape", "size*", "spread", "spot_*",
    "use_soft_falloff", "use_shadow", "use_nodes", "shadow_*", "use_shadow_*", "use_absolute_resolution", "*_factor",
    "*cutoff_distance", "use_custom_distance", "use_square", "show_cone",
)
CYCLES_LIGHT = (
    "is_portal", "max_bounces", "use_multiple_importance_sampling",
)
OBJECT = (
    "visible_*", "hide_*", "show_*", "lock_*", "delta_*", "rotation_*", "location", "scale", "dimensions", "matrix_*",
    "parent*", "use_parent_*", "data", "*_axis", "active_*", "color", "pass_index", "display_*", "empty_*",
    "use_empty_*", "*instance*", "*shape_key*", "add_rest_position_attribute", "use_mesh_mirror_*",
    "use_camera_lock_parent", "use_grease_pencil_lights", "use_simulation_cache", "lightgroup", "is_holdout",
    "is_shadow_catcher", "shadow_terminator_*",
)
CYCLES_OBJECT = (
    "*motion*", "*_cull", "ao_distance",
)
MATERIAL = (
    "displacement_method", "use_transparent_shadow", "use_nodes", "pass_index", "*_color", "metallic", "roughness",
    "specular_intensity", "surface_render_method", "blend_method", "alpha_threshold", "*backface_culling*",
    "*_transparent_back", "use_transparency_overlap", "use_*_refraction", "refraction_depth", "use_sss_translucency",
    "*thickness*", "volume_*", "max_vertex_displacement", "*preview*", "paint_*", "line_*",
)
CYCLES_MATERIAL = (
    "emission_sampling", "*volume*", "use_bump_map_correction",
)
WORLD = (
    "color", "use_nodes", "use_eevee_*", "probe_*", "*sun_*", "lightgroup",
)
CYCLES_WORLD = (
    "sampl*", "*volume*",
)
NODE = (
    "image", "data_type", "factor_mode", "use_alpha", "uv_map", "bytecode*", "filepath", "mode", "script",
    "use_auto_update",
)
# fmt: on
