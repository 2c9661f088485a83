"""Runs the manual's commands, in the order of each page and at a small size."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from cycles_bridge.run import ivyray
from pictures import ROOT

# The program, with small pictures. A preview would never end, so its scene is only checked.
SMALL = """
ivyray() {
    local words=" $* " small=()
    case $1 in
        preview) set -- check "${@:2}" ;;
        render) small=(--set render.width=16 --set render.height=16 --set render.samples=2) ;;
        grow) [[ $words == *--texture-size* ]] || small=(--texture-size 32) ;;
        bake) [[ $words == *--width* ]] || small=(--width 16) ;;
    esac
    "$IVYRAY" "$@" "${small[@]}"
}
"""
# Lines that start other programs have tests of their own.
OTHERS = re.compile(r"^(cargo|python|pip|uv|maturin|farm/|PARALLEL|seq|ivyray-|export|RUSTC)")
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def commands(page):
    blocks = re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL)
    return [line for block in blocks for line in block.splitlines() if not OTHERS.match(line)]


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_the_commands_of_a_page_succeed(page):
    # These stand for the reader's own files, and for a checkout.
    for name in ("statue.glb", "model.glb"):
        shutil.copy(ROOT / "tests/data/models/ball.glb", name)
    Path("scan.ply").write_text(
        "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
        "element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n"
    )
    Path("benches").symlink_to(ROOT / "benches")
    if page.name == "long-renders.md":
        ivyray("example", "ivy", ".")
    for name in ("ours.exr", "theirs.exr"):
        ivyray("render", "scan.ply", "--width=16", "--height=16", "-o", name)

    script = "\n".join([SMALL, *commands(page)])
    script = re.sub(r"--(samples|width) \d{3,}", r"--\1 8", script)
    done = subprocess.run(["bash", "-exc", script], env=os.environ | {"HOME": os.getcwd()}, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()[-1500:]
