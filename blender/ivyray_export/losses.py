"""What an export cannot carry over, and the search for settings that nobody has thought of."""

from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum
from fnmatch import fnmatchcase
from functools import cache
from typing import Any

import bpy


class Weight(IntEnum):
    """How much a loss shows, on what it concerns."""

    FAINT = 1
    CLEAR = 8
    GLARING = 64


class Losses:
    def __init__(self) -> None:
        # For each cause, its places. Each has a weight, and a subject: an object or a material, or else the picture.
        self.causes: dict[str, dict[str, tuple[Weight, str | None]]] = defaultdict(dict)
        # The share of the picture that each subject may cover.
        self.coverage: dict[str, float] = defaultdict(float)

    def add(self, where: str, what: str, weight: Weight, subject: str | None = None) -> None:
        self.causes[what][where] = weight, subject

    def audit(self, where: str, settings: Any, known: str, subject: str | None = None) -> None:
        """Reports each setting that is not at its default, unless it is `known` to be carried or harmless."""
        for name in changed(settings, known):
            self.add(where, f"its setting {name!r}", Weight.CLEAR, subject)

    def lines(self) -> list[str]:
        """One for each cause, with the most visible first."""

        def visibility(weight: Weight, subject: str | None) -> float:
            # What is out of sight may still cast light and shadow.
            return weight * (1 if subject is None else min(self.coverage[subject], 1) + 0.01)

        ranked = []
        for what, places in self.causes.items():
            scores = {where: visibility(*place) for where, place in places.items()}
            others = f" (and {len(places) - 1} more)" if len(places) > 1 else ""
            ranked.append((-sum(scores.values()), f"{max(scores, key=scores.__getitem__)}{others}: {what}"))
        return [line for _, line in sorted(ranked)]


@cache
def unknown_properties(kind: Any, known: str) -> list[str]:
    """Those that can be set and that match none of the patterns in `known`. What all data or nodes have is left out."""
    base = bpy.types.ShaderNode if issubclass(kind, bpy.types.Node) else bpy.types.ID
    patterns = known.split() + base.bl_rna.properties.keys()
    settable = (name for name, found in kind.bl_rna.properties.items() if not found.is_readonly)
    return [name for name in settable if not any(fnmatchcase(name, pattern) for pattern in patterns)]


def changed(settings: Any, known: str) -> Iterator[str]:
    """The labels of the unknown properties that are not at their defaults."""
    kind: Any = type(settings)
    for name in unknown_properties(kind, known):
        definition, value = settings.bl_rna.properties[name], getattr(settings, name)
        if getattr(definition, "is_array", False):
            is_default = all(abs(a - b) < 1e-6 for a, b in zip(value, definition.default_array, strict=False))
        elif definition.type == "FLOAT":
            is_default = abs(value - definition.default) < 1e-6
        elif definition.type == "ENUM" and definition.is_enum_flag:
            is_default = value == definition.default_flag
        else:
            is_default = value == getattr(definition, "default", None)
        if not is_default:
            yield definition.name
