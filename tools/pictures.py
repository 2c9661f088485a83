"""Makes the gallery's pictures, the sheet of ivy's kinds, and the strips and tables of the patterns' pages.

Build with --release first.
"""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw, ImageFont
from sweeps import PATTERNS, Sweeps

ROOT = Path(__file__).resolve().parents[1]
PICTURES = ROOT / "docs" / "pictures"
TILE = 150
MODEL_TILE = 360
KINDS = ("common", "variegated", "creeper", "hanging")


def ivyray(*arguments: str | Path) -> str:
    command = [ROOT / "target" / "release" / "ivyray", *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def caption(picture: Image.Image, x: float, y: float, text: str) -> None:
    ImageDraw.Draw(picture).text((x, y), text, "#222", ImageFont.load_default(13), "mm")


def gallery(scratch: Path) -> None:
    for scene in sorted((ROOT / "scenes").glob("*.toml")):
        print(scene.stem, ivyray("render", scene, "-o", scratch / "a.png").partition(": ")[2], end="")
        Image.open(scratch / "a.png").save(PICTURES / f"{scene.stem}.jpg", quality=84, optimize=True)


def kinds(scratch: Path) -> None:
    """A row for each kind of ivy, and a column for each model."""
    from models import write_all

    models = write_all(scratch)
    sheet = Image.new("RGB", (len(models) * MODEL_TILE, len(KINDS) * MODEL_TILE))
    for row, kind in enumerate(KINDS):
        for column, model in enumerate(models):
            flags = [f"--set=objects.0.ivy.0.kind={kind}", f"--width={MODEL_TILE}", f"--height={MODEL_TILE}"]
            ivyray("render", model, "--ivy", *flags, "-o", scratch / "a.png")
            sheet.paste(Image.open(scratch / "a.png"), (column * MODEL_TILE, row * MODEL_TILE))
    sheet.save(PICTURES / "kinds.jpg", quality=84, optimize=True)


def pattern_page(name: str, pattern: Sweeps, schema: dict[str, Any], scratch: Path) -> None:
    """Rewrites the page from its heading "Inputs" on."""
    scene = scratch / "a.toml"
    text = "## Inputs\n"
    header = "[materials.m]\nsurface = 'shown'\n[materials.m.nodes]\ncoords.type = 'texcoord'\n"
    scene.write_text(header + pattern.nodes)
    for key, values, others in pattern.sweeps:
        strip = Image.new("RGB", (len(values) * (TILE + 4) - 4, TILE + 22), "white")
        for index, value in enumerate(values):
            inputs = {**others, key: value}
            flags = [f"--set=materials.m.nodes.{k if '.' in k else f'it.{k}'}={v}" for k, v in inputs.items()]
            if "shape =" in pattern.nodes:
                outline = schema["leaf"].keys() & inputs
                flags += [f"--set=materials.m.nodes.shape.{k}={inputs[k]}" for k in outline]
            ivyray("bake", scene, "--material=m", "--output=shown", f"--width={TILE}", "-o", scratch / "a.png", *flags)
            strip.paste(Image.open(scratch / "a.png"), (index * (TILE + 4), 0))
            caption(strip, index * (TILE + 4) + TILE / 2, TILE + 11, str(value))
        strip.save(PICTURES / "strips" / f"{name}_{key}.jpg", quality=80, optimize=True)
        about = schema[name][key]
        text += f"\n**`{key}`** ({about['default']}): {about['description']}\n\n"
        text += f"![{key}](../pictures/strips/{name}_{key}.jpg)\n"
    page = ROOT / "docs" / "patterns" / f"{name}.md"
    page.write_text(page.read_text().partition("## Inputs\n")[0] + text)


def strips(scratch: Path) -> None:
    nodes = json.loads(ivyray("schema"))["properties"]["materials"]["additionalProperties"]["properties"]["nodes"]
    schema = {
        kind["properties"]["type"]["const"]: kind["properties"] for kind in nodes["additionalProperties"]["anyOf"]
    }
    for name, pattern in PATTERNS.items():
        pattern_page(name, pattern, schema, scratch)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", choices=["gallery", "kinds", "strips"])
    only = parser.parse_args().only
    (PICTURES / "strips").mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        for make in (strips, gallery, kinds):
            if only in {None, make.__name__}:
                make(Path(scratch))


if __name__ == "__main__":
    main()
