"""The limits of ivyray's keys that Blender's values can pass. A test holds them against the program."""

from typing import NamedTuple


class Range(NamedTuple):
    least: float
    most: float

    def clamp(self, value: float) -> float:
        return min(max(value, self.least), self.most)


NUMBER = Range(-1e12, 1e12)
FIELD_OF_VIEW = Range(0.001, 179.9)
SPOT_SCALE = Range(1e-6, 1e6)
AREA_SIZE = Range(1e-9, 1e12)
SUN_ANGLE = Range(0, 180)
