"""ivyray beside other people's programs."""

import json
import os
import shutil
import subprocess
import tomllib
from pathlib import Path

import bpy
import flip_evaluator
import jsonschema
import numpy as np
import pytest
from cycles_bridge.run import ivyray
from pictures import ROOT, ours, theirs

SMALL = ["--width=96", "--height=54"]


def test_flip_agrees_with_nvidias():
    ivyray("render", ROOT / "scenes/noodles.toml", *SMALL, "--samples=32", "-o", "b.png")
    for flags in (["--samples=1"], ["--samples=16", "--exposure=1.5"], ["--samples=16", "--set=camera.fov=47"]):
        ivyray("render", ROOT / "scenes/noodles.toml", *SMALL, *flags, "-o", "a.png")
        flip = json.loads(ivyray("compare", "a.png", "b.png", "--json"))["flip"]
        assert flip == pytest.approx(flip_evaluator.evaluate("b.png", "a.png", "LDR")[1], abs=0.001)


def test_compare_finds_the_picture_in_blenders_multilayer_files():
    bpy.ops.wm.read_factory_settings()
    scene, layer = bpy.context.scene, bpy.context.view_layer
    scene.render.resolution_percentage, scene.cycles.samples, scene.cycles.use_denoising = 4, 2, False
    layer.use_pass_z = layer.use_pass_ambient_occlusion = layer.use_pass_diffuse_color = True
    theirs()
    scene.render.image_settings.media_type = "MULTI_LAYER_IMAGE"
    for interleaved in (False, True):
        scene.render.image_settings.use_exr_interleave = interleaved
        bpy.data.images["Render Result"].save_render(str(Path("layers.exr").resolve()))
        assert json.loads(ivyray("compare", "layers.exr", "theirs.exr", "--json"))["rmse"] == 0


def test_denoising_takes_most_of_the_error_away(monkeypatch):
    library = next(Path(bpy.utils.resource_path("LOCAL")).parent.glob("lib/libOpenImageDenoise.*"))
    monkeypatch.setenv("IVYRAY_OIDN", str(library))
    scene = ROOT / "tests/data/cycles/lit/light_world.toml"
    clean, noisy, denoised = ours(scene), ours(scene, "--samples=2"), ours(scene, "--samples=2", "--denoise")
    assert np.mean(abs(denoised - clean)) < 0.6 * np.mean(abs(noisy - clean))


def test_the_schema_takes_the_gallery_and_finds_a_slip():
    validator = jsonschema.Draft7Validator(json.loads(ivyray("schema")))
    for scene in (ROOT / "scenes").glob("*.toml"):
        validator.validate(tomllib.loads(scene.read_text()))
    assert not validator.is_valid(tomllib.loads((ROOT / "scenes/ivy.toml").read_text().replace("angle1", "angel1")))


def test_slurm_gets_commands_that_a_plain_shell_runs():
    Path("sbatch").write_text(
        '#!/bin/sh\nfor word; do case $word in --wrap=*) line=${word#--wrap=};; --array=*) tasks="1 2";; esac; done\n'
        'for task in ${tasks:-0}; do SLURM_ARRAY_TASK_ID=$task sh -c "$line" >&2 || exit 1; done; echo 1'
    )
    Path("sbatch").chmod(0o755)
    shutil.copy(ROOT / "scenes/knots.toml", "é l'été $x.toml")
    path = f"{Path.cwd()}:{Path(os.environ['IVYRAY']).parent}:{os.environ['PATH']}"
    command = [ROOT / "farm/slurm.sh", "é l'été $x.toml", "l'é.exr", "2", *SMALL]
    subprocess.run(command, env={**os.environ, "PATH": path, "LC_ALL": "C"}, check=True)
    assert Path("l'é.exr").exists()


@pytest.mark.parametrize("script", ["parallel.sh", *(["slurm.sh"] if os.environ.get("SLURM_CONF") else [])])
def test_a_farm_gives_the_single_render(script):
    shutil.copy(ROOT / "scenes/knots.toml", "my knots.toml")
    environment = {
        **os.environ,
        "PATH": f"{Path(os.environ['IVYRAY']).parent}:{os.environ['PATH']}",
        "SBATCH_WAIT": "1",
    }
    subprocess.run([ROOT / "farm" / script, "my knots.toml", "farm.exr", "3", *SMALL], env=environment, check=True)
    ours("my knots.toml", *SMALL)
    assert json.loads(ivyray("compare", "farm.exr", "ours.exr", "--json"))["rmse"] < 1e-6
