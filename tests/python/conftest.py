"""Tests that need Blender, a browser or other programs. They run the binary that `cargo test` has built, or $IVYRAY."""

import os
from pathlib import Path

import pytest

os.environ.setdefault("IVYRAY", str(Path(__file__).parents[2] / "target/debug/ivyray"))


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
