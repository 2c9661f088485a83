"""Which rays see an object."""

from typing import Any

RAY_KINDS = ("camera", "diffuse", "glossy", "transmission", "shadow")


def hidden_from(instance: Any, layer: Any) -> set[str]:
    """An instance is hidden from whatever its instancer is."""
    things = [instance.object, *filter(None, [instance.parent])]
    hidden = {ray for ray in RAY_KINDS for thing in things if not getattr(thing, f"visible_{ray}")}
    return hidden | ({"camera"} if things[-1].original.indirect_only_get(view_layer=layer) else set())
