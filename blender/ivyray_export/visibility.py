"""Finds the kinds of ray that do not see an object."""

from bpy.types import DepsgraphObjectInstance, ViewLayer

RAY_KINDS = ("camera", "diffuse", "glossy", "transmission", "shadow")


def hidden_from(instance: DepsgraphObjectInstance, layer: ViewLayer) -> set[str]:
    """The rays that miss an instance, which are also all that miss its instancer."""
    owner = instance.parent or instance.object
    hidden = {ray for ray in RAY_KINDS for thing in (instance.object, owner) if not getattr(thing, f"visible_{ray}")}
    if owner.original.indirect_only_get(view_layer=layer):
        hidden.add("camera")
    return hidden
