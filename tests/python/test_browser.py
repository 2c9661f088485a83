"""The preview and the report, in Chromium."""

import os
import shutil
import subprocess
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from render import ivyray

MEAN_COLOR = """() => {
    const context = new OffscreenCanvas(8, 8).getContext("2d");
    context.drawImage(document.getElementById("picture"), 0, 0, 8, 8);
    const bytes = context.getImageData(0, 0, 8, 8).data;
    return [0, 1, 2].map(k => bytes.filter((_, at) => at % 4 == k).reduce((a, b) => a + b) / 64);
}"""


@pytest.fixture
def page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium") or shutil.which("google-chrome"))
        yield browser.new_page()
        browser.close()


@pytest.fixture
def preview():
    ivyray("example", "ivy", ".")
    command = [os.environ["IVYRAY"], "preview", "ivy.toml", "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield server.stdout.readline().strip()
        server.kill()


def restart(page, change):
    """Makes a change, and returns the seconds until the page shows its first picture."""
    before, start = page.get_attribute("#picture", "data-generation"), time.perf_counter()
    change()
    page.wait_for_function(f"document.getElementById('picture').dataset.generation > {before}", polling=5)
    return time.perf_counter() - start


def test_the_preview_follows_saves_and_shows_errors_and_outputs(page, preview):
    scene, text = Path("ivy.toml"), Path("ivy.toml").read_text()
    page.goto(preview)
    page.wait_for_function("document.getElementById('picture').naturalWidth == 1280")
    dark = page.evaluate(MEAN_COLOR)
    saves = [text.replace("exposure = 0.5", f"exposure = 2.{tenth}") for tenth in range(5)]
    print("seconds from save to picture:", sorted(restart(page, lambda s=s: scene.write_text(s)) for s in saves))
    assert page.evaluate(MEAN_COLOR)[1] > dark[1] + 20

    scene.write_text(text.replace("angle1", "angel1"))
    expect(page.locator("#error")).to_contain_text("did you mean `angle1`")
    assert page.evaluate(MEAN_COLOR)[1] > dark[1] + 20
    restart(page, lambda: scene.write_text(text))
    expect(page.locator("#error")).to_be_hidden()

    restart(page, lambda: page.select_option("#show", label="coords.uv"))
    red, _, blue = page.evaluate(MEAN_COLOR)
    assert red > blue + 40


def test_the_reports_slider_wipes(page):
    for name, exposure in (("a", 0), ("b", -3)):
        ivyray("example", "knots", ".")
        ivyray("render", "knots.toml", "--width=64", "--height=64", f"--exposure={exposure}", "-o", f"{name}.png")
    ivyray("compare", "a.png", "b.png", "--report", "page.html")
    page.goto(Path("page.html").resolve().as_uri())
    shots = set()
    for value in ("0", "100"):
        page.locator("input[type=range]").fill(value)
        shots.add(page.locator("img").first.screenshot())
    assert len(shots) == 2
