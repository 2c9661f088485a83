"""The values that nodes read of an object: its colour and index, and its custom properties."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from bpy.types import DepsgraphObjectInstance


class ObjectAttribute(NamedTuple):
    # "info" for a property of Object Info, else the Attribute node's type: "object" or "instancer".
    kind: str
    name: str

    def key(self) -> str:
        """The attribute's name in the export."""
        return f"{self.kind}.{self.name}"


def find(owners: Iterable[Any], name: str) -> list[float] | None:
    """A custom or built-in property of the first of `owners` that has it, as a colour with alpha."""
    for owner in filter(None, owners):
        try:
            value = owner[name] if name in owner else owner.path_resolve(name)
            if isinstance(value, int | float):
                return [float(value)] * 3 + [1]
            numbers = [float(number) for number in value]
        except (TypeError, ValueError):
            continue
        if 0 < len(numbers) <= 4 and not isinstance(value, str):
            return numbers + [0.0, 0.0, 0.0, 1.0][len(numbers) :]
    return None


def value_on(instance: DepsgraphObjectInstance, attribute: ObjectAttribute) -> list[float] | None:
    thing = instance.object
    if attribute.kind == "info":
        return list(thing.color[:]) if attribute.name == "color" else [float(thing.pass_index)] * 3 + [1]
    owners: list[Any] = [thing, thing.data]
    if attribute.kind == "instancer":
        owners = [instance.particle_system and instance.particle_system.settings, instance.parent, *owners]
    return find(owners, attribute.name)
