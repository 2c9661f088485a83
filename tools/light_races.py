"""Writes races with 10 and with 1,000 lamps or glowing triangles, whose powers span four orders of magnitude."""

import argparse
import random
from pathlib import Path

YARD = """
render = { width = 320, height = 180, samples = 32, max_bounces = 3 }
camera = { position = [0, -13, 7], look_at = [0, 0, 0], fov = 50 }

[[objects]]
shape = "plane"
scale = 12
scatter = [{ shape = "sphere", count = 40, scale = [0.3, 0.9] }]

[materials.glow]
surface = "glow"

[materials.glow.nodes]
object = { type = "object_info" }
share = { type = "math", operation = "power", a = 0.0001, b = "object.random" }
strength = { type = "math", operation = "multiply", a = "share", b = BRIGHTEST }
glow = { type = "emission", strength = "strength" }
"""
TRIANGLE = "v 0 0 0\nv 0.1 0 0\nv 0 0 0.1\nf 1 2 3\n"
# In watts, of all lights together.
POWER = 1500


def scene(kind: str, count: int) -> str:
    dice = random.Random(1)
    brightest = 9 * POWER / count
    text = YARD.replace("BRIGHTEST", str(brightest * 25))
    for _ in range(count):
        position = [dice.uniform(-9, 9), dice.uniform(-9, 9), dice.uniform(1, 3)]
        chance = dice.random()
        if kind == "lamps":
            text += f"[[lights]]\ntype = 'point'\nradius = 0.05\npower = {brightest * 0.0001**chance}\n"
        else:
            text += f"[[objects]]\nmesh = 'triangle.obj'\nmaterial = 'glow'\nrandom = {chance}\n"
        text += f"position = {position}\n"
    return text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "triangle.obj").write_text(TRIANGLE)
    for kind in ("lamps", "triangles"):
        for count in (10, 1000):
            (folder / f"{kind}_{count}.toml").write_text(scene(kind, count))


if __name__ == "__main__":
    main()
