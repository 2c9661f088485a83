"""Packs the add-on as a Blender extension. It needs no Blender."""

import argparse
import zipfile
from pathlib import Path

HERE = Path(__file__).parent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, nargs="?", default=Path("ivyray.zip"))
    output = parser.parse_args().output
    sources = HERE / "ivyray_export"
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted([*sources.glob("*.py"), *sources.glob("*.toml"), *HERE.parent.glob("LICENSE-*")]):
            archive.write(path, path.name)
    print(f"{output}: install it with Preferences > Get Extensions > Install from Disk")


if __name__ == "__main__":
    main()
