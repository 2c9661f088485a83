"""What an export cannot carry over, and the search for settings that nobody has thought of."""

import tomllib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import Any

import bpy
from bpy.types import bpy_struct

# The share of the picture that a subject counts for even out of sight, where it may still cast light and shadow.
UNSEEN_SHARE = 0.01

KNOWN_SETTINGS: dict[str, list[str]] = tomllib.loads(Path(__file__).with_name("known_settings.toml").read_text())


class Weight(IntEnum):
    """How much a loss shows, on what it concerns."""

    FAINT = 1
    CLEAR = 8
    GLARING = 64


@dataclass(frozen=True)
class Loss:
    weight: Weight
    # The object or material that the loss concerns, or None for the whole picture.
    subject: str | None


class Losses:
    def __init__(self) -> None:
        # For each cause, the loss at each place that it has.
        self.causes: dict[str, dict[str, Loss]] = defaultdict(dict)
        # The share of the picture that each subject may cover.
        self.coverage: dict[str, float] = defaultdict(float)

    def add(self, where: str, what: str, weight: Weight, subject: str | None = None) -> None:
        self.causes[what][where] = Loss(weight, subject)

    def audit(self, where: str, *all_settings: bpy_struct, subject: str | None = None) -> None:
        """Reports each setting that is not at its default, unless it is known to be carried or harmless."""
        for settings in all_settings:
            for label in changed(settings):
                self.add(where, f"its setting {label!r}", Weight.CLEAR, subject)

    def visibility(self, loss: Loss) -> float:
        if loss.subject is None:
            return loss.weight
        return loss.weight * (min(self.coverage[loss.subject], 1) + UNSEEN_SHARE)

    def lines(self) -> list[str]:
        """A line for each cause, which names its most visible place. The most visible cause comes first."""
        ranked = []
        for what, places in self.causes.items():
            scores = {where: self.visibility(loss) for where, loss in places.items()}
            worst = max(scores, key=scores.__getitem__)
            others = f" (and {len(places) - 1} more)" if len(places) > 1 else ""
            ranked.append((-sum(scores.values()), f"{worst}{others}: {what}"))
        return [line for _, line in sorted(ranked)]


@cache
def unknown_properties(kind: Any) -> list[str]:
    """The properties of a type that can be set and are not known. Those that all data or nodes have are left out."""
    base: Any = bpy.types.ShaderNode if issubclass(kind, bpy.types.Node) else bpy.types.ID
    known = {name for ancestor in kind.__mro__ for name in KNOWN_SETTINGS.get(ancestor.__name__, [])}
    known.update(base.bl_rna.properties.keys())
    return [name for name, found in kind.bl_rna.properties.items() if not found.is_readonly and name not in known]


def is_default(value: Any, definition: Any) -> bool:
    """Whether a property with this RNA `definition` has its default `value`."""
    if getattr(definition, "is_array", False):
        return all(abs(own - default) < 1e-6 for own, default in zip(value, definition.default_array, strict=False))
    if definition.type == "FLOAT":
        return bool(abs(value - definition.default) < 1e-6)
    if definition.type == "ENUM" and definition.is_enum_flag:
        return bool(value == definition.default_flag)
    return bool(value == getattr(definition, "default", None))


def changed(settings: Any, carried: tuple[str, ...] = ()) -> Iterator[str]:
    """The labels of the unknown properties that are neither `carried` nor at their defaults."""
    kind: Any = type(settings)
    for name in unknown_properties(kind):
        definition = settings.bl_rna.properties[name]
        if name not in carried and not is_default(getattr(settings, name), definition):
            yield definition.name
