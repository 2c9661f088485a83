"""Renders gallery scenes in ivyray and in Cycles, puts them side by side, and prints how they differ."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from pictures import PICTURES, ROOT, caption, ivyray
from PIL import Image

WIDTH = 384
HEIGHT = 216
# The noodles get fewer, as even eight take Cycles minutes on two cores.
SAMPLES = {"ivy": 64, "noodles": 8, "cobbles": 64, "knots": 64}


def pair(name: str, scratch: Path) -> str:
    scene = ROOT / "scenes" / f"{name}.toml"
    files = [scratch / f"{side}.png" for side in ("ours", "theirs", "flip")]
    samples = SAMPLES.get(name, 16)
    flags = [f"--width={WIDTH}", f"--height={HEIGHT}", f"--samples={samples}", "--set=render.view=srgb"]
    ivyray("render", scene, *flags, "-o", files[0])
    subprocess.run([sys.executable, ROOT / "blender" / "render.py", scene, *flags, "-o", files[1]], check=True)
    figures = json.loads(ivyray("compare", files[0], files[1], "--json", "--diff", files[2]))
    picture = Image.new("RGB", (3 * WIDTH + 8, HEIGHT + 22), "white")
    for index, title in enumerate(("ivyray", "Cycles", "FLIP")):
        picture.paste(Image.open(files[index]), (index * (WIDTH + 4), 0))
        caption(picture, index * (WIDTH + 4) + WIDTH / 2, HEIGHT + 11, title)
    picture.save(PICTURES / f"cycles_{name}.jpg", quality=86, optimize=True)
    ivyray("render", scene, *flags, "--seed=1", "-o", files[1])
    noise = json.loads(ivyray("compare", files[0], files[1], "--json"))["flip"]
    cells = f"{figures['mean_ratio']:.4f} | {figures['psnr']:.1f} dB | {figures['flip']:.4f} | {noise:.4f}"
    return f"| {name} | {samples} | {cells} |"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        print(*[pair(name, Path(folder)) for name in sys.argv[1:] or SAMPLES], sep="\n")
