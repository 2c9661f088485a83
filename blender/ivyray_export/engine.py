"""ivyray as a render engine: it exports each frame, runs the binary, and shows the picture as that refines."""

import os
import queue
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

import bpy
import numpy as np

from .camera import WHOLE, Region
from .folder import Folder
from .scene import write
from .settings import audit_render

HOW_TO_GET = "Install it with `cargo install`, or set its path in Preferences > Add-ons > ivyray"
# In seconds, between two looks at whether the user has cancelled.
POLL = 0.05


class Preferences(bpy.types.AddonPreferences):  # type: ignore[misc]
    bl_idname = __package__
    binary: bpy.props.StringProperty(  # type: ignore[valid-type]
        name="ivyray", description="The program. If this is empty, it is looked for", subtype="FILE_PATH"
    )

    def draw(self, _context: Any) -> None:
        self.layout.prop(self, "binary")
        try:
            self.layout.label(text=f"Runs {find_binary()}", icon="CHECKMARK")
        except FileNotFoundError as failure:
            self.layout.label(text=str(failure), icon="ERROR")


def find_binary() -> str:
    """The preference, else $IVYRAY, else the one on the path, else where cargo installs it."""
    addon = bpy.context.preferences.addons.get(__package__)
    chosen = (addon and addon.preferences and bpy.path.abspath(addon.preferences.binary)) or os.environ.get("IVYRAY")
    for name in [chosen] if chosen else ["ivyray", str(Path.home() / ".cargo/bin/ivyray")]:
        if found := shutil.which(name):
            return found
    raise FileNotFoundError(f"The ivyray program was not found{f' at {chosen}' if chosen else ''}. {HOW_TO_GET}")


def environment() -> dict[str, str]:
    """Lends ivyray the denoiser that Blender comes with."""
    root = Path(bpy.utils.resource_path("LOCAL")).parent
    names = ("lib/libOpenImageDenoise.so.2", "lib/libOpenImageDenoise*.dylib", "blender.shared/OpenImageDenoise.dll")
    library = next((path for name in names for path in root.glob(name) if "_" not in path.name), None)
    return {**({"IVYRAY_OIDN": str(library)} if library else {}), **os.environ}


def region_of(render: Any) -> tuple[Region, list[int]]:
    """With its size. Blender rounds it down to whole pixels, in single precision."""
    frame = np.repeat([render.resolution_x, render.resolution_y], 2) * render.resolution_percentage // 100
    border = render.border_min_x, render.border_max_x, render.border_min_y, render.border_max_y
    edges = (np.array(border if render.use_border else WHOLE, np.float32) * frame.astype(np.float32)).astype(int)
    left, right, bottom, top = (edges / frame).tolist()
    return (left, right, bottom, top), (edges[1::2] - edges[::2]).tolist()


def pass_on(stream: IO[str], lines: queue.Queue[str | None]) -> None:
    for line in stream:
        lines.put(line.rstrip())
    lines.put(None)


class Engine(bpy.types.RenderEngine):  # type: ignore[misc]
    bl_idname, bl_label = "IVYRAY", "ivyray"
    bl_use_shading_nodes_custom, bl_use_eevee_viewport = False, True
    # Blender's own Freestyle needs what only its own engines give it.
    bl_use_custom_freestyle = True

    def render(self, depsgraph: Any) -> None:
        try:
            with tempfile.TemporaryDirectory() as scratch:
                self.render_in(Path(scratch), depsgraph)
        except OSError as failure:
            self.error_set(str(failure))
            self.report({"ERROR"}, str(failure))

    def render_in(self, scratch: Path, depsgraph: Any) -> None:
        binary, folder = find_binary(), Folder(scratch / "scene.toml")
        self.update_stats("", "Exporting")
        audit_render(depsgraph.scene, depsgraph.view_layer, folder.losses)
        render = depsgraph.scene_eval.render
        region, size = region_of(render)
        write(depsgraph, folder, region)
        for loss in folder.losses.lines():
            self.report({"WARNING"}, f"Not carried over: {loss}")

        picture = scratch / "picture.rgba"
        command = [binary, "render", str(folder.scene_file), f"--live={picture}", "-o", str(scratch / "unused.exr")]
        command += [f"--width={size[0]}", f"--height={size[1]}", "--checkpoint-every=1000h"]
        command += [f"--threads={render.threads}"] if render.threads_mode == "FIXED" else []
        command += [f"--time-limit={limit}"] if (limit := depsgraph.scene_eval.cycles.time_limit) else []
        self.update_stats("", "Rendering")
        options: dict[str, Any] = {"stderr": subprocess.STDOUT, "encoding": "utf-8", "errors": "replace"}
        with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment(), **options) as process:
            try:
                self.follow(process, lambda: self.show(picture, size, depsgraph.view_layer.name))
            finally:
                process.kill()

    def follow(self, process: subprocess.Popen[str], show: Callable[[], None]) -> None:
        """Until it ends, or the user cancels."""
        lines: queue.Queue[str | None] = queue.Queue()
        threading.Thread(target=pass_on, args=(process.stdout, lines), daemon=True).start()
        said: list[str] = []
        while not self.is_cancelled():
            try:
                line = lines.get(timeout=POLL)
            except queue.Empty:
                continue
            if line is None:
                if process.wait():
                    raise OSError("\n".join(["ivyray failed:", *said]))
                return
            if line == "picture":
                show()
            elif line.startswith("progress "):
                self.update_progress(float(line.split()[1]))
            elif line.startswith("warning"):
                self.report({"WARNING"}, line)
            else:
                said.append(line)

    def is_cancelled(self) -> bool:
        """By Esc."""
        return bool(self.test_break())

    def show(self, picture: Path, size: list[int], layer: str) -> None:
        rows = np.fromfile(picture, "<f4").reshape(size[1], -1)
        result = self.begin_result(0, 0, *size, layer=layer)
        result.layers[0].passes["Combined"].rect.foreach_set(rows[::-1].ravel())
        self.end_result(result)
