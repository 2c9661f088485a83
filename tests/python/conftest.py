"""Tests that need Blender, a browser or other programs. They run the binary that `cargo test` has built, or $IVYRAY."""

import os
from pathlib import Path

import pytest

os.environ.setdefault("IVYRAY", str(Path(__file__).parents[2] / "target/debug/ivyray"))


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def scene():
    """Blender's default scene, small."""
    import bpy

    bpy.ops.wm.read_factory_settings()
    scene = bpy.context.scene
    scene.render.resolution_x, scene.render.resolution_y, scene.cycles.samples = 96, 56, 128
    scene.cycles.use_denoising = scene.cycles.use_adaptive_sampling = False
    return scene
