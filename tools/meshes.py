"""Writes the gallery's meshes to scenes/meshes/. It needs only Python, and gives the same files each time."""

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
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

    def tube(self, path: Sequence[Vec], radii: Sequence[float], sides: int) -> None:
        def point(u: float, v: float) -> Vec:
            k = round(v * (len(path) - 1))
            ahead = path[min(k + 1, len(path) - 1)] - path[max(k - 1, 0)]
            first = ahead.cross(Vec(0.1, 1, 0.2)).unit()
            second = ahead.cross(first).unit()
            return path[k] + (first * math.cos(u * math.tau) + second * math.sin(u * math.tau)) * radii[k]

        self.sheet((sides, len(path) - 1), point, lambda u, v: None)

    def lathe(self, profile: Sequence[Pair], sides: int) -> None:
        """Turns (radius, height) pairs about Z."""

        def point(u: float, v: float) -> Vec:
            radius, height = profile[round(v * (len(profile) - 1))]
            return Vec(radius * math.cos(u * math.tau), radius * math.sin(u * math.tau), height)

        self.sheet((sides, len(profile) - 1), point, lambda u, v: None)

    def save(self, name: str) -> None:
        lines = ["# Made by tools/meshes.py", *(f"v {p}" for p in self.positions), *(f"vt {uv}" for uv in self.uvs)]
        (FOLDER / f"{name}.obj").write_text("\n".join([*lines, "s 1", *(f"f {face}" for face in self.faces), ""]))


class Ivy:
    """A limb that climbs the wall y = 0 from the lower left, and faces -Y."""

    STEP = 0.016
    # Where a leaf's base lies along its card's U.
    BASE = 0.33

    def __init__(self) -> None:
        self.stems, self.leaves, self.dice = Obj(), Obj(), random.Random(11)
        self.taken: list[Vec] = []
        self.shoot(Vec(-0.78, -0.02, -0.36), 0.52, 96, 0.0075, 0)
        self.shoot(Vec(-0.72, -0.02, -0.42), 1.25, 52, 0.005, 1)
        self.shoot(Vec(-0.45, -0.02, -0.42), 0.3, 50, 0.004, 1)

    def shoot(self, start: Vec, course: float, steps: int, radius: float, order: int) -> None:
        path, swerve = [start], 0.0
        for step in range(1, steps):
            swerve = swerve * 0.86 + self.dice.gauss(0, 0.17)
            heading, left = course + swerve, 1 - step / steps
            path.append(path[-1] + Vec(math.cos(heading), 0, math.sin(heading)) * self.STEP)
            if step % 2 == 0 or step == steps - 1:
                side = 1 if step % 4 else -1
                self.leaf(path[-1], heading + side * 1.1, min(1.0, 0.3 + (steps - step) / 24))
            if order < 2 and step % 13 == 0 and steps - step > 14:
                turn = self.dice.uniform(0.55, 0.95) * (1 if step % 26 else -1)
                length = int((steps - step) * self.dice.uniform(0.35, 0.6))
                self.shoot(path[-1], course + turn, length, radius * left * 0.6, order + 1)
        self.stems.tube(path, [0.0009 + radius * (1 - k / steps) for k in range(steps)], 6)

    def leaf(self, node: Vec, heading: float, growth: float) -> None:
        """A stalk and a card. The young leaves near a shoot's tip are small, and stay near the wall."""
        uniform = self.dice.uniform
        size = uniform(0.105, 0.16) * growth
        outward = Vec(math.cos(heading), 0, math.sin(heading))
        base = node + outward * (uniform(0.15, 0.45) * size) + Vec(0, -uniform(0.12, 0.55) * size, 0)
        normal = Vec(uniform(-0.4, 0.4), -1, uniform(0.1, 0.65)).unit()
        across = normal.cross(outward + Vec(0, 0, -1.1)).unit()
        along = across.cross(normal)
        droop, cup = uniform(0.1, 0.5), uniform(-0.45, 0.3)
        middle = base + along * (size * 0.2)
        if any((middle - other).length() < size * 0.3 for other in self.taken):
            return
        self.taken.append(middle)

        def point(u: float, v: float) -> Vec:
            a, b = u - self.BASE, v - 0.5
            return base + (along * a + across * b + normal * (cup * b * b - droop * a * a)) * size

        self.leaves.sheet((4, 4), point)
        end, bend = base - normal * 0.001, base - along * (size * 0.2) - normal * (size * 0.08)
        stalk = [node * (1 - t) ** 2 + bend * (2 * t * (1 - t)) + end * t**2 for t in (0, 0.3, 0.6, 0.8, 1)]
        self.stems.tube(stalk, [0.0005 + 0.0006 * growth] * len(stalk), 3)


def dome() -> Obj:
    """A slightly lumpy half sphere. Its UVs keep distances from the top, so that no noodle is pinched there."""

    def point(u: float, v: float) -> Vec:
        around, down = u * math.tau, (1 - v) * math.pi / 2
        p = Vec(math.sin(down) * math.cos(around), math.sin(down) * math.sin(around), math.cos(down))
        return p * (1 + 0.035 * math.sin(5 * p.x + 1) * math.sin(4 * p.y + 2) + 0.02 * math.sin(7 * p.y + 6 * p.z))

    def uv(u: float, v: float) -> Pair:
        return 0.5 + 0.5 * (1 - v) * math.cos(u * math.tau), 0.5 + 0.5 * (1 - v) * math.sin(u * math.tau)

    mesh = Obj()
    mesh.sheet((48, 14), point, uv)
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
        x, y = 2 * u - 1, 2 * v - 1
        return Vec(x, y, 0.25 * math.hypot(y, 0.15) - 0.2 * y * y - 0.14 * x * x + 0.05 * y * math.sin(5 * x))

    mesh = Obj()
    mesh.sheet((16, 16), point)
    return mesh


def cloth() -> Obj:
    """A square that spans -1 to 1, in soft folds."""

    def point(u: float, v: float) -> Vec:
        x, y = 2 * u - 1, 2 * v - 1
        return Vec(x, y, 0.05 * math.sin(6 * x + 3.5 * y + 1.2 * math.sin(3 * y)) + 0.03 * math.sin(5 * y - 2 * x))

    mesh = Obj()
    mesh.sheet((40, 40), point)
    return mesh


def grass() -> Obj:
    """A tuft about 1 high. V runs up each blade."""
    mesh, dice = Obj(), random.Random(3)

    def blade(root: Vec, angle: float, lean: float, height: float) -> Callable[[float, float], Vec]:
        out, side = Vec(math.cos(angle), math.sin(angle), 0), Vec(-math.sin(angle), math.cos(angle), 0)
        spine = [root + out * (lean * v * v) + Vec(0, 0, height * v * (1 - 0.3 * lean * v)) for v in (0, 0.4, 0.7, 1)]
        return lambda u, v: spine[round(v * 3)] + side * ((u - 0.5) * 0.06 * (1.03 - v * v))

    for k in range(32):
        root = Vec(math.cos(k * 2.4), math.sin(k * 2.4), 0) * (0.08 * math.sqrt(k))
        mesh.sheet((1, 3), blade(root, dice.uniform(0, math.tau), dice.uniform(0.1, 0.45), dice.uniform(0.45, 1.05)))
    return mesh


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    ivy = Ivy()
    ivy.stems.save("ivy_stems")
    ivy.leaves.save("ivy_leaves")
    for make in (dome, plate, chopstick, card, cloth, grass):
        make().save(make.__name__)


if __name__ == "__main__":
    main()
