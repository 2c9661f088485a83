"""Reports the settings of an object that are not carried over."""

from bpy.types import Depsgraph, DepsgraphObjectInstance, Modifier, ParticleSystemModifier

from .losses import Losses, Weight


def has_hair(modifier: Modifier) -> bool:
    if not isinstance(modifier, ParticleSystemModifier) or not modifier.show_render:
        return False
    settings = modifier.particle_system.settings
    return settings.type == "HAIR" and settings.render_type == "PATH"


def audit_hair(instance: DepsgraphObjectInstance, losses: Losses) -> None:
    if instance.show_particles and any(map(has_hair, instance.object.modifiers)):
        where = f"object {instance.object.name!r}"
        losses.add(where, "its hair", Weight.GLARING, where)


def audit_linking(instance: DepsgraphObjectInstance, losses: Losses) -> None:
    linking = [each.light_linking for each in (instance.object, instance.parent) if each]
    if any(each.receiver_collection or each.blocker_collection for each in linking):
        losses.add(f"object {instance.object.name!r}", "its light linking", Weight.GLARING)


def audit_mesh_object(instance: DepsgraphObjectInstance, depsgraph: Depsgraph, losses: Losses) -> None:
    audit_hair(instance, losses)
    audit_linking(instance, losses)
    thing = instance.object
    where = f"object {thing.name!r}"

    # An instance has the settings of its instancer too.
    things = [thing, instance.parent] if instance.parent else [thing]
    for each in things:
        losses.audit(f"object {each.name!r}", each, each.cycles, subject=where)

    def lose(what: str, weight: Weight) -> None:
        losses.add(where, what, weight, where)

    owner = (instance.parent or thing).original
    if any(each.is_holdout for each in things) or owner.holdout_get(view_layer=depsgraph.view_layer):
        lose("that it is a holdout", Weight.GLARING)
    if any(each.is_shadow_catcher for each in things):
        lose("that it is a shadow catcher", Weight.GLARING)
    if any(getattr(each, "use_adaptive_subdivision", False) and each.show_render for each in thing.modifiers):
        lose("its adaptive subdivision; the modifier's levels apply", Weight.CLEAR)
    scene = depsgraph.scene_eval
    for switch, label in (("use_camera_cull", "Camera Cull"), ("use_distance_cull", "Distance Cull")):
        is_on = scene.render.use_simplify and getattr(scene.cycles, switch)
        if is_on and any(getattr(each.cycles, switch) for each in things):
            lose(f"its culling by {label}; it always renders", Weight.CLEAR)
    if thing.shadow_terminator_shading_offset or round(thing.shadow_terminator_geometry_offset, 4) != 0.1:
        lose("its shadow terminator offsets; the defaults apply", Weight.FAINT)
