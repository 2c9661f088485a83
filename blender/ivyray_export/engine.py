"""ivyray as a render engine: it exports each frame, runs the binary, and shows the picture as that refines."""

import queue
import subprocess
import tempfile
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np
from bpy.types import Depsgraph, RenderEngine, RenderSettings

from .binary import environment, find_binary
from .camera import Region
from .folder import Folder
from .scene import write
from .settings import audit_render

# The seconds between two looks at whether the user has cancelled.
POLL = 0.05


@dataclass(frozen=True)
class Frame:
    """The part of the picture that is rendered, and its size in pixels."""

    region: Region
    width: int
    height: int


def frame_of(render: RenderSettings) -> Frame:
    """Blender rounds the render region down to whole pixels, in single precision."""
    sides = np.repeat([render.resolution_x, render.resolution_y], 2) * render.resolution_percentage // 100
    border = [render.border_min_x, render.border_max_x, render.border_min_y, render.border_max_y]
    shares = np.array(border if render.use_border else [0, 1, 0, 1], np.float32)
    edges = (shares * sides.astype(np.float32)).astype(int)
    left, right, bottom, top = edges.tolist()
    return Frame(Region(*(edges / sides).tolist()), right - left, top - bottom)


def forward_lines(stream: IO[str], lines: queue.Queue[str | None]) -> None:
    """Puts each line of `stream` into `lines`, and then None."""
    for line in stream:
        lines.put(line.rstrip())
    lines.put(None)


class Engine(RenderEngine):
    bl_idname = "IVYRAY"
    bl_label = "ivyray"
    bl_use_shading_nodes_custom = False
    bl_use_eevee_viewport = True
    # Blender's own Freestyle needs what only its own engines give it.
    bl_use_custom_freestyle = True

    def render(self, depsgraph: Depsgraph) -> None:  # type: ignore[override]
        try:
            with tempfile.TemporaryDirectory() as scratch:
                self.render_in(Path(scratch), depsgraph)
        except OSError as failure:
            self.error_set(str(failure))
            self.report({"ERROR"}, str(failure))

    def render_in(self, scratch: Path, depsgraph: Depsgraph) -> None:
        binary = find_binary()
        scene = depsgraph.scene_eval
        frame = frame_of(scene.render)

        # Export the scene.
        self.update_stats("", "Exporting")
        folder = Folder(scratch / "scene.toml")
        audit_render(depsgraph.scene, depsgraph.view_layer, folder.losses)
        write(depsgraph, folder, frame.region)
        for loss in folder.losses.lines():
            self.report({"WARNING"}, f"Not carried over: {loss}")

        # Have the program render it, with the picture so far in a file.
        self.update_stats("", "Rendering")
        picture = scratch / "picture.rgba"
        command = [binary, "render", str(folder.scene_file), f"--live={picture}", "-o", str(scratch / "unused.exr")]
        command += [f"--width={frame.width}", f"--height={frame.height}", "--checkpoint-every=1000h"]
        if scene.render.threads_mode == "FIXED":
            command.append(f"--threads={scene.render.threads}")
        if scene.cycles.time_limit:
            command.append(f"--time-limit={scene.cycles.time_limit}")
        with subprocess.Popen(
            command,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=environment(),
            encoding="utf-8",
            errors="replace",
        ) as process:
            try:
                self.follow(process, lambda: self.show(picture, frame, depsgraph.view_layer.name))
            finally:
                process.kill()

    def follow(self, process: subprocess.Popen[str], show: Callable[[], None]) -> None:
        """Acts on what the program prints, until it ends or the user cancels."""
        lines: queue.Queue[str | None] = queue.Queue()
        threading.Thread(target=forward_lines, args=(process.stdout, lines), daemon=True).start()
        other_lines: list[str] = []
        while not self.is_cancelled():
            try:
                line = lines.get(timeout=POLL)
            except queue.Empty:
                continue
            if line is None:
                if process.wait():
                    raise OSError("\n".join(["ivyray failed:", *other_lines]))
                return
            if line == "picture":
                show()
            elif line.startswith("progress "):
                self.update_progress(float(line.split()[1]))
            elif line.startswith("warning"):
                self.report({"WARNING"}, line)
            else:
                other_lines.append(line)

    def is_cancelled(self) -> bool:
        """Whether the user has pressed Esc."""
        return bool(self.test_break())

    def show(self, picture: Path, frame: Frame, layer: str) -> None:
        """Hands the picture in a file to Blender, whose rows run from the bottom up."""
        rows = np.fromfile(picture, "<f4").reshape(frame.height, -1)
        result: Any = self.begin_result(0, 0, frame.width, frame.height, layer=layer)
        result.layers[0].passes["Combined"].rect.foreach_set(rows[::-1].ravel())
        self.end_result(result)
