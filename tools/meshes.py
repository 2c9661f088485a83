"""Writes the gallery's meshes to scenes/meshes/. It needs only Python, and gives the same files each time."""

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[1] / "scenes" / "meshes"


@dataclass(frozen=True)
class Vec:
    x: float
    y: float
    z: float

    def __add__(self, other: "Vec") -> "Vec":
        return Vec(self.x + other.x, self.y + other.y, self.z + other.z)

    def __sub__(self, other: "Vec") -> "Vec":
        return self + other * -1

    def __mul__(self, factor: float) -> "Vec":
        return Vec(self.x * factor, self.y * factor, self.z * factor)

    def cross(self, o: "Vec") -> "Vec":
        return Vec(self.y * o.z - self.z * o.y, self.z * o.x - self.x * o.z, self.x * o.y - self.y * o.x)

    def length(self) -> float:
        return math.hypot(self.x, self.y, self.z)

    def unit(self) -> "Vec":
        return self * (1 / self.length())


Pair = tuple[float, float]


class Obj:
    """Smooth quads, with Z up. They are written with Y up, as is usual for OBJ."""

    def __init__(self) -> None:
        self.positions: dict[str, int] = {}
        self.uvs: dict[str, int] = {}
        self.faces: list[str] = []

    def corner(self, point: Vec, uv: Pair | None) -> str:
        """Corners that coincide are shared, which closes seams and poles."""

        def index(known: dict[str, int], *numbers: float) -> int:
            return known.setdefault(" ".join(f"{round(n, 4) + 0.0:g}" for n in numbers), len(known) + 1)

        position = index(self.positions, point.x, point.z, -point.y)
        return f"{position}/{index(self.uvs, *uv)}" if uv else str(position)

    def sheet(
        self,
        size: tuple[int, int],
        point: Callable[[float, float], Vec],
        uv: Callable[[float, float], Pair | None] = lambda u, v: (u, v),
    ) -> None:
        """A grid of quads over the unit square."""
        columns, rows = size
        for row in range(rows):
            for column in range(columns):
                places = [((column + i) / columns, (row + j) / rows) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
                self.faces.append(" ".join(dict.fromkeys(self.corner(point(*at), uv(*at)) for at in places)))

    def lathe(self, profile: Sequence[Pair], sides: int) -> None:
        """Turns (radius, height) pairs about Z."""

        def point(u: float, v: float) -> Vec:
            radius, height = profile[round(v * (len(profile) - 1))]
            return Vec(radius * math.cos(u * math.tau), radius * math.sin(u * math.tau), height)

        self.sheet((sides, len(profile) - 1), point, lambda u, v: None)

    def save(self, name: str) -> None:
        lines = ["# Made by tools/meshes.py", *(f"v {p}" for p in self.positions), *(f"vt {uv}" for uv in self.uvs)]
        (FOLDER / f"{name}.obj").write_text("\n".join([*lines, "s 1", *(f"f {face}" for face in self.faces), ""]))


def block(mesh: Obj, place: Callable[[Vec], Vec], size: Vec, dice: random.Random) -> None:
    """A stone with worn edges. `place` bends it into the wall, from around the origin."""
    lean = Vec(dice.uniform(-1, 1), dice.uniform(-1, 1), dice.uniform(-1, 1)) * 0.03
    worn = dice.uniform(0.014, 0.028)

    def point(steps: Sequence[float]) -> Vec:
        """Each of the `steps` is 0, 1/3, 2/3 or 1."""
        signs = [1 if step > 0.5 else -1 for step in steps]
        rounding = Vec(*(sign * (step in (0, 1)) for sign, step in zip(signs, steps, strict=True))).unit() * worn
        core = Vec(*(sign * (side / 2 - worn) for sign, side in zip(signs, (size.x, size.y, size.z), strict=True)))
        return place(core + rounding + lean.cross(core))

    for axis in range(3):

        def high(u: float, v: float, axis: int = axis) -> Vec:
            return point(([1, u, v] * 2)[3 - axis : 6 - axis])

        def low(u: float, v: float, axis: int = axis) -> Vec:
            return point(([0, v, u] * 2)[3 - axis : 6 - axis])

        for side in (high, low):
            mesh.sheet((3, 3), side, lambda u, v: None)


def arch() -> Obj:
    """What is left of a gate in a wall along X. The opening is 1.2 wide and 1.8 high."""
    mesh = Obj()
    dice = random.Random(4)
    course = 0.24
    stones = 11

    # The ring.
    for index in range(stones):
        depth = dice.uniform(0.3, 0.37)

        def bent(p: Vec, middle: float = (index + 0.5) * math.pi / stones, radius: float = 0.6 + depth / 2) -> Vec:
            angle = middle - p.x / 0.76
            return Vec((radius + p.z) * math.cos(angle), p.y, 5 * course + (radius + p.z) * math.sin(angle))

        block(mesh, bent, Vec(0.76 * math.pi / stones, dice.uniform(0.44, 0.48), depth), dice)

    # The wall on each side, which has lost more the higher it was.
    for sign, reaches in ((-1, (2.9, 2.9, 2.8, 2.5, 2.2, 2, 1.6, 1.3)), (1, (2.4, 2, 1.7, 1.3, 1.1))):
        for row, reach in enumerate(reaches):
            start = 0.6 if row < 5 else math.sqrt(0.92**2 - ((row - 4.8) * course) ** 2)
            while start < reach - 0.1:
                width = dice.uniform(0.3, 0.55)
                middle = Vec(sign * (start + width / 2), dice.uniform(-0.015, 0.015), (row + 0.5) * course)
                block(mesh, middle.__add__, Vec(width, dice.uniform(0.4, 0.45), course), dice)
                start += width
    return mesh


def heap() -> Obj:
    """A mound of radius and height 1, whose skirt runs out flat. Its UVs keep distances from the top."""
    rings = 20
    outline = [(k / rings, (1 + math.cos(math.pi * (k / rings) ** 1.6)) / 2) for k in range(rings + 1)]
    lengths = [0, *accumulate(math.hypot(b[0] - a[0], (b[1] - a[1]) * 0.6) for a, b in pairwise(outline))]

    def point(u: float, v: float) -> Vec:
        radius, height = outline[round(rings * (1 - v))]
        return Vec(radius * math.cos(u * math.tau), radius * math.sin(u * math.tau), height)

    def uv(u: float, v: float) -> Pair:
        reach = 0.5 * lengths[round(rings * (1 - v))] / lengths[-1]
        return 0.5 + reach * math.cos(u * math.tau), 0.5 + reach * math.sin(u * math.tau)

    mesh = Obj()
    mesh.sheet((64, rings), point, uv)
    return mesh


def plate() -> Obj:
    """Radius 1, with its well at the height 0.03."""
    top = [(r / 20, 0.03 + 0.15 * max(0.0, (r - 12) / 8) ** 1.5) for r in (20, 19, 18, 17, 16, 15, 14, 13, 12, 11, 0)]
    mesh = Obj()
    mesh.lathe([(0.6, 0), (0.62, 0.015), (0.8, 0.05), (1.005, 0.155), (1.016, 0.168), (1.013, 0.18), *top], 96)
    return mesh


def chopstick() -> Obj:
    """Length 1 along Z."""
    mesh = Obj()
    mesh.lathe([(0, 0), (0.005, 0.002), (0.007, 0.01), (0.016, 0.7), (0.016, 0.99), (0.014, 1), (0, 1)], 12)
    return mesh


def card() -> Obj:
    """A square that spans -1 to 1, folded along U and arched like a leaf."""

    def point(u: float, v: float) -> Vec:
        x = 2 * u - 1
        y = 2 * v - 1
        return Vec(x, y, 0.25 * math.hypot(y, 0.15) - 0.2 * y * y - 0.14 * x * x + 0.05 * y * math.sin(5 * x))

    mesh = Obj()
    mesh.sheet((16, 16), point)
    return mesh


def cloth() -> Obj:
    """A square that spans -1 to 1, in soft folds."""

    def point(u: float, v: float) -> Vec:
        x = 2 * u - 1
        y = 2 * v - 1
        return Vec(x, y, 0.05 * math.sin(6 * x + 3.5 * y + 1.2 * math.sin(3 * y)) + 0.03 * math.sin(5 * y - 2 * x))

    mesh = Obj()
    mesh.sheet((40, 40), point)
    return mesh


def grass() -> Obj:
    """A tuft about 1 high. V runs up each blade."""
    mesh = Obj()
    dice = random.Random(3)

    def blade(root: Vec, angle: float, lean: float, height: float) -> Callable[[float, float], Vec]:
        out = Vec(math.cos(angle), math.sin(angle), 0)
        side = Vec(-math.sin(angle), math.cos(angle), 0)
        spine = [root + out * (lean * v * v) + Vec(0, 0, height * v * (1 - 0.3 * lean * v)) for v in (0, 0.4, 0.7, 1)]
        return lambda u, v: spine[round(v * 3)] + side * ((u - 0.5) * 0.06 * (1.03 - v * v))

    for k in range(32):
        root = Vec(math.cos(k * 2.4), math.sin(k * 2.4), 0) * (0.08 * math.sqrt(k))
        mesh.sheet((1, 3), blade(root, dice.uniform(0, math.tau), dice.uniform(0.1, 0.45), dice.uniform(0.45, 1.05)))
    return mesh


def rosette() -> Obj:
    """Strips that rise from one crown and arch over, the longest about 1. U runs along each."""
    mesh = Obj()
    dice = random.Random(5)
    steps = 12

    def strip(angle: float, rise: float, length: float, twist: float) -> Callable[[float, float], Vec]:
        out = Vec(math.cos(angle), math.sin(angle), 0)
        side = Vec(-math.sin(angle), math.cos(angle), 0)
        slopes = [rise - 1.4 * k / steps for k in range(steps)]
        moves = [(out * math.cos(slope) + Vec(0, 0, math.sin(slope))) * (length / steps) for slope in slopes]
        spine = list(accumulate(moves, initial=out * 0.02))

        def point(u: float, v: float) -> Vec:
            across = (v - 0.5) * 0.47 * length
            sag = Vec(0, 0, twist * across - 0.8 * across * across)
            return spine[round(u * steps)] + side * (across + twist * 0.4 * u * u) + sag

        return point

    for k in range(13):
        mesh.sheet((steps, 4), strip(k * 2.4, 0.75 + 0.05 * k, 1.1 - 0.035 * k, dice.uniform(-0.25, 0.25)))
    return mesh


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    for make in (arch, heap, plate, chopstick, card, cloth, grass, rosette):
        make().save(make.__name__)


if __name__ == "__main__":
    main()
