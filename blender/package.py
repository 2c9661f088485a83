"""Packs the add-on as a Blender extension, with the ivyray program in it. It needs no Blender."""

import argparse
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
SOURCES = ROOT / "blender/ivyray_export"
MANIFEST = SOURCES / "blender_manifest.toml"


def build() -> Path:
    """Builds the program for this system, and returns its path."""
    command = ["cargo", "build", "--release", "--locked", "--message-format=json-render-diagnostics"]
    messages = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
    return next(Path(path) for line in messages.splitlines() if (path := json.loads(line).get("executable")))


def platform_of(program: bytes) -> str | None:
    """Blender's name for the platform of a program, by the header of its ELF, Mach-O or PE file."""

    def number(start: int, length: int) -> int:
        return int.from_bytes(program[start : start + length], "little")

    if program.startswith(b"\x7fELF"):
        return {0x3E: "linux-x64", 0xB7: "linux-arm64"}.get(number(18, 2))
    if program.startswith(b"\xcf\xfa\xed\xfe"):
        return {0x1000007: "macos-x64", 0x100000C: "macos-arm64"}.get(number(4, 4))
    if program.startswith(b"MZ"):
        return {0x8664: "windows-x64", 0xAA64: "windows-arm64"}.get(number(number(0x3C, 4) + 4, 2))
    return None


def pack(binary: Path, platform: str, output: Path) -> None:
    """Writes the extension. An existing file is replaced only once the new one is whole."""
    manifest = MANIFEST.read_text().replace("\n[", f'platforms = ["{platform}"]\n\n[', 1)
    unfinished = output.with_name(f".{output.name}.{os.getpid()}")
    with zipfile.ZipFile(unfinished, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(MANIFEST.name, manifest)
        archive.write(binary, "bin/ivyray.exe" if platform.startswith("windows") else "bin/ivyray")
        for path in sorted({*SOURCES.glob("*.py"), *SOURCES.glob("*.toml"), *SOURCES.glob("osl/*")} - {MANIFEST}):
            archive.write(path, path.relative_to(SOURCES))
        for path in sorted(ROOT.glob("LICENSE-*")):
            archive.write(path, path.name)
    unfinished.replace(output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, nargs="?", default=Path("ivyray.zip"))
    parser.add_argument(
        "--binary",
        type=Path,
        default=os.environ.get("IVYRAY"),
        help="the program, which may be another platform's [default: $IVYRAY, or else a new release build]",
    )
    args = parser.parse_args()
    try:
        binary = args.binary or build()
        platform = platform_of(binary.read_bytes())
        if not platform:
            sys.exit(f"error: {binary} is not a program for any of Blender's platforms")
        pack(binary, platform, args.output)
    except (OSError, subprocess.CalledProcessError) as failure:
        sys.exit(f"error: {failure}")
    print(f"{args.output}, for {platform}: install it with Preferences > Get Extensions > Install from Disk")


if __name__ == "__main__":
    main()
