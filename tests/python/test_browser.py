"""The preview and the report, in Chromium."""

import os
import shutil
import subprocess
import time
import tomllib
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from cycles_bridge.run import ivyray
from PIL import Image
from playwright.sync_api import expect, sync_playwright

# A picture that is still loading already has its size, but draws as nothing.
MEAN_COLOR = """async () => {
    const picture = document.getElementById("picture");
    while (!picture.complete) await new Promise(wake => setTimeout(wake, 5));
    const context = new OffscreenCanvas(8, 8).getContext("2d");
    context.drawImage(picture, 0, 0, 8, 8);
    const bytes = context.getImageData(0, 0, 8, 8).data;
    return [0, 1, 2].map(k => bytes.filter((_, at) => at % 4 == k).reduce((a, b) => a + b) / 64);
}"""

MARKUP = "<img src=x onerror=document.title=1>"
GARDEN = f"""# A ball on a floor
render = {{ width = 96, height = 96, samples = 4 }}
world.color = 1

[camera]
position = [0, -5, 2]   # from the south
look_at  = [0, 0, 0]

[[objects]]
shape = "sphere"
material = "{MARKUP}"
ivy = [{{ roots = [[0, 1, -0.5]], length = 0.5 }}]

[[objects]]
shape = "plane"
material = "floor"
position = [0, 0, -1]
scale = 50

[materials.floor]
surface = "paint"
nodes.paint = {{ type = "diffuse", color = 0.5 }}  # grey

[materials."{MARKUP}"]
surface = "tint"
nodes.tint = {{ type = "script", file = "tint.osl" }}
"""


@pytest.fixture
def page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium") or shutil.which("google-chrome"))
        yield browser.new_page()
        browser.close()


@contextmanager
def previewing(page, *arguments):
    command = [os.environ["IVYRAY"], "preview", *arguments, "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
        try:
            page.goto(server.stdout.readline().decode().strip())
            page.wait_for_function("document.getElementById('picture').dataset.generation")
            yield
        finally:
            server.kill()


@pytest.fixture
def gallery_ivy(page):
    ivyray("example", "ivy", ".")
    with previewing(page, "ivy.toml"):
        yield Path("ivy.toml")


@pytest.fixture
def garden(page):
    Path("tint.osl").write_text("shader tint(float Gain = 0.5, output color Out = 0) { Out = color(0, 0, Gain); }")
    Path("garden.toml").write_text(GARDEN)
    with previewing(page, "garden.toml"):
        yield Path("garden.toml")


def state(page):
    return page.evaluate("fetch('/state').then(answer => answer.json())")


def until(is_so):
    """The deadline only keeps a broken test from hanging."""
    start = time.perf_counter()
    while not is_so():
        assert time.perf_counter() - start < 60
        time.sleep(0.01)


def point_at(page, x, y):
    """Moves the mouse to so many pixels from the middle of the picture."""
    box = page.locator("#picture").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2 + x, box["y"] + box["height"] / 2 + y)


def drag(page, x, y, button="left"):
    point_at(page, 0, 0)
    page.mouse.down(button=button)
    point_at(page, x, y)
    page.mouse.up(button=button)


def save(page, scene):
    page.click("#save")
    expect(page.locator("#save")).to_be_disabled()
    return tomllib.loads(scene.read_text())


def restart(page, change):
    """Makes a change, and returns the seconds until the page shows its first picture."""
    before, start = page.get_attribute("#picture", "data-generation"), time.perf_counter()
    change()
    page.wait_for_function(f"document.getElementById('picture').dataset.generation > {before}", polling=5)
    return time.perf_counter() - start


def replace(scene, text):
    """In one step, so that it makes one picture and not a second of the half-written file."""
    Path("next").write_text(text)
    Path("next").replace(scene)


def test_the_preview_follows_saves_and_shows_errors_and_outputs(page, gallery_ivy):
    scene, text = gallery_ivy, gallery_ivy.read_text()
    page.wait_for_function("document.getElementById('picture').naturalWidth == 1280")
    dark = page.evaluate(MEAN_COLOR)
    saves = [text.replace("exposure = ", f"exposure = 2.{tenth} # ") for tenth in range(5, 10)]
    print("seconds from save to picture:", sorted(restart(page, lambda s=s: replace(scene, s)) for s in saves))
    assert page.evaluate(MEAN_COLOR)[1] > dark[1] + 20

    replace(scene, text.replace("angle1", "angel1"))
    expect(page.locator("#error")).to_contain_text("did you mean `angle1`")
    assert page.evaluate(MEAN_COLOR)[1] > dark[1] + 20
    restart(page, lambda: replace(scene, text))
    expect(page.locator("#error")).to_be_hidden()

    restart(page, lambda: page.select_option("#show", label="coords.uv"))
    red, _, blue = page.evaluate(MEAN_COLOR)
    assert red > 1.5 * blue and dark[0] < 1.5 * dark[2]


def test_the_camera_orbits_pans_zooms_and_focuses_without_loading(page, garden):
    def view():
        return [np.array(state(page)["view"][key]) for key in ("position", "look_at")]

    loads, distance = state(page)["loads"], np.hypot(5, 2)
    restart(page, lambda: drag(page, 80, 0))
    position, target = view()
    assert position[0] < -1 and position[2] == 2 and not target.any()
    assert np.linalg.norm(position) == pytest.approx(distance, abs=1e-3)

    restart(page, lambda: page.mouse.wheel(0, 300))
    position, target = view()
    assert np.linalg.norm(position) > distance * 1.3

    point_at(page, 0, 0)
    page.select_option("#click", "focus")
    restart(page, lambda: (page.mouse.down(), page.mouse.up()))
    restart(page, lambda: drag(page, 0, 60, "right"))
    panned, target = view()
    assert target[2] > 0.2 and panned - target == pytest.approx(position, abs=1e-3)
    assert state(page)["loads"] == loads

    camera = save(page, garden)["camera"]
    assert camera["position"] == pytest.approx(panned, abs=1e-3) and "]   # from the south" in garden.read_text()
    assert camera["focus_distance"] == pytest.approx(np.linalg.norm(position) - 1, abs=0.02)


def test_controls_change_a_material_a_script_and_the_ivy_and_save_keeps_the_rest(page, garden):
    restart(page, lambda: page.get_by_label("paint color").fill("#ff0000"))
    red, green, _ = page.evaluate(MEAN_COLOR)
    assert red > green + 50

    point_at(page, 0, 0)
    page.mouse.down(), page.mouse.up()
    expect(page.locator("#subject")).to_contain_text(MARKUP)
    restart(page, lambda: page.get_by_label("tint Gain").fill("0.25"))
    assert page.locator("img").count() == 1 and page.title() == "ivyray preview"

    page.select_option("#subject", "ivy 0 on object 0")
    restart(page, lambda: page.get_by_label("seed").fill("7"))
    save(page, garden)
    changes = {"color = 0.5": "color = [1, 0, 0]", '.osl"': '.osl", Gain = 0.25', "= 0.5 }]": "= 0.5, seed = 7 }]"}
    expected = GARDEN
    for old, new in changes.items():
        expected = expected.replace(old, new)
    assert garden.read_text() == expected

    expect(page.locator("#status")).to_contain_text("done")
    with page.expect_download() as download:
        page.click("#download")
    assert Image.open(download.value.path()).size == (96, 96)


def test_save_refuses_a_file_that_changed_meanwhile(page, garden):
    restart(page, lambda: drag(page, 80, 0))
    replace(garden, f"{GARDEN}# mine\n")
    page.click("#save")
    expect(page.locator("#refusal")).to_contain_text("changed meanwhile")
    assert garden.read_text() == f"{GARDEN}# mine\n"

    page.click("#revert")
    until(lambda: state(page)["view"]["position"] == [0, -5, 2])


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


def click_at(page, x, y):
    point_at(page, x, y)
    page.mouse.down(), page.mouse.up()


def test_a_click_plants_a_root_and_a_button_downloads_the_plant(page, garden):
    page.select_option("#click", "root")
    restart(page, lambda: click_at(page, 0, 0))
    roots = save(page, garden)["objects"][0]["ivy"][0]["roots"]
    assert len(roots) == 2 and roots[1] == pytest.approx(np.array([0, -5, 2]) / np.hypot(5, 2), abs=0.03)

    with page.expect_download() as download:
        page.click("#plant")
    assert Path(download.value.path()).read_bytes().startswith(b"glTF")

    # Some ivy has grown beside the new root, and a click on that takes the root away.
    places = [[0.5 + x / 100, 0.5 + y / 100] for x in range(-6, 7) for y in range(-9, 3)]
    pick = "place => fetch('/pick', {method: 'POST', body: JSON.stringify(place)}).then(answer => answer.json())"
    x, y = next(place for place in places if page.evaluate(pick, place)["is_ivy"])
    box = page.locator("#picture").bounding_box()
    side = min(box["width"], box["height"])
    restart(page, lambda: click_at(page, (x - 0.5) * side, (y - 0.5) * side))
    assert save(page, garden)["objects"][0]["ivy"][0]["roots"] == roots[:1]


def test_a_materials_slider_loads_nothing_and_the_camera_stays_above_the_ground(page, garden):
    loads = state(page)["loads"]
    restart(page, lambda: page.get_by_label("paint color").fill("#ff0000"))
    restart(page, lambda: drag(page, 0, -250))
    assert state(page)["loads"] == loads and -1 < state(page)["view"]["position"][2] < -0.5


def test_a_bare_model_is_tuned_and_saved_beside_itself(page):
    shutil.copy(Path(__file__).parents[1] / "data/models/ball.glb", "ball.glb")
    Path("ball.toml").write_text("mine")
    with previewing(page, "ball.glb", "--ivy", "--set=render.width=64", "--set=render.height=64"):
        page.select_option("#subject", "light")
        dark = page.evaluate(MEAN_COLOR)
        restart(page, lambda: page.get_by_label("exposure").fill("3"))
        assert page.evaluate(MEAN_COLOR)[1] > dark[1] + 20
        restart(page, lambda: page.get_by_label("sun_elevation").fill("60"))

        page.select_option("#subject", "ivy 0 on object 0")
        restart(page, lambda: page.get_by_label("leaf_colors 1").fill("#ff0000"))
        page.click("#save")
        expect(page.locator("#file")).to_contain_text(".toml")

    [saved] = set(Path().glob("*.toml")) - {Path("ball.toml")}
    scene = tomllib.loads(saved.read_text())
    assert scene["render"]["exposure"] == 3 and scene["world"]["sun_elevation"] == 60
    assert scene["objects"][0]["ivy"][0]["leaf_colors"][0][1][:3] == [1, 0, 0]
    assert Path("ball.toml").read_text() == "mine"
    ivyray("check", saved)


def test_sliders_span_what_is_sensible_and_idle_ones_are_disabled(page):
    Path("card.toml").write_text("""
render = { width = 32, height = 32, samples = 8 }
objects = [{ shape = "plane", material = "card" }]
[materials.card]
surface = "glow"
nodes.turn = { type = "mapping" }
nodes.shape = { type = "leaf", vector = "turn" }
nodes.glow = { type = "emission", color = "shape.leaf" }
""")
    with previewing(page, "card.toml"):
        assert float(page.get_by_label("turn rotation").first.get_attribute("max")) >= 180
        assert float(page.get_by_label("shape teeth").get_attribute("max")) >= 20
        expect(page.get_by_label("shape tooth_depth")).to_be_disabled()
        expect(page.get_by_label("shape angle1")).to_be_enabled()
        restart(page, lambda: page.get_by_label("shape teeth").fill("9"))
        expect(page.get_by_label("shape tooth_depth")).to_be_enabled()
