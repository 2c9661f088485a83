"""ivyray as a render engine: it exports each frame, runs the binary, and shows the picture as that refines."""

import queue
import subprocess
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, NamedTuple

import bpy
import numpy as np
from bpy.types import Depsgraph, RenderEngine, Scene, ViewLayer

from . import frames, passes
from .attributes import Array
from .binary import environment, find_binary, other_version
from .camera import camera_table
from .folder import toml
from .losses import Weight
from .motion import audit_motion
from .scene import Export
from .settings import audit_render
from .view import View, view_of

# The seconds between two looks at whether the user has cancelled.
POLL = 0.05


class Target(NamedTuple):
    """The part of Blender's result that one run of the program fills."""

    view: View
    layer: str
    view_name: str


class Workspace:
    """A scratch folder with the export of one view layer."""

    def __init__(self) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        self.export = Export(Path(self.scratch.name) / "scene.toml")


# Blender makes a new engine for each frame, so an animation's workspaces wait here, by their scene and view layer.
WORKSPACES: dict[tuple[int, str], Workspace] = {}


def workspace_of(depsgraph: Depsgraph) -> Workspace:
    key = (depsgraph.scene.session_uid, depsgraph.view_layer.name)
    if key not in WORKSPACES:
        WORKSPACES[key] = Workspace()
    return WORKSPACES[key]


@bpy.app.handlers.persistent  # type: ignore[untyped-decorator]
def end_render(*_scene: object) -> None:
    """Removes all workspaces. Blender calls this before and after each render, or animation."""
    while WORKSPACES:
        WORKSPACES.popitem()[1].scratch.cleanup()


def run_flags(scene: Scene) -> list[str]:
    """The flags that say how long a render may take, and on how many threads."""
    flags = ["--checkpoint-every=1000h"]
    if scene.render.threads_mode == "FIXED":
        flags.append(f"--threads={scene.render.threads}")
    if scene.cycles.time_limit:
        flags.append(f"--time-limit={scene.cycles.time_limit}")
    return flags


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
            self.render_in(workspace_of(depsgraph), depsgraph)
        except OSError as failure:
            end_render()
            self.error_set(str(failure))
            self.report({"ERROR"}, str(failure))
        finally:
            if not frames.can_keep(self):
                end_render()

    def update_render_passes(self, scene: Any = None, renderlayer: Any = None) -> None:
        """Gives the compositor all of Cycles' sockets, so that no link is lost when the engine changes."""
        for each in [passes.Pass("Combined", "RGBA", "COLOR"), *passes.ticked(scene, renderlayer)]:
            kind: Any = each.kind
            self.register_pass(scene, renderlayer, each.name, len(each.channels), each.channels, kind)

    def render_in(self, workspace: Workspace, depsgraph: Depsgraph) -> None:
        binary = find_binary()
        if problem := other_version(binary):
            self.warn(problem)
        scene = depsgraph.scene
        layer = depsgraph.view_layer

        # Export the scene.
        self.update_stats("", "Exporting")
        folder = workspace.export.folder
        audit_render(scene, layer, folder.losses)
        for each in passes.ticked(scene, layer):
            self.add_pass(each.name, len(each.channels), each.channels, layer=layer.name)
            if each.name not in passes.GIVEN:
                folder.losses.add(f"view layer {layer.name!r}", f"its pass {each.name!r}", Weight.CLEAR)
        changes = frames.changes(self, depsgraph) if frames.can_keep(self) else frames.NO_CHANGES
        indices = workspace.export.write(depsgraph, view_of(self, depsgraph), changes)
        audit_motion(self, depsgraph, folder.losses)
        for loss in folder.losses.lines():
            self.warn(f"Not carried over: {loss}")

        # Have the program render each view, with the picture so far in a file.
        self.update_stats("", "Rendering")
        scratch = folder.scene_file.parent
        picture = scratch / "picture.rgba"
        passes_file = scratch / "passes"
        passes_file.unlink(missing_ok=True)
        command = [binary, "render", str(folder.scene_file), f"--live={picture}", "-o", str(scratch / "unused.exr")]
        command += [*run_flags(depsgraph.scene_eval), *passes.flags(passes_file, depsgraph.scene_eval, layer)]
        for name in self.view_names(layer):
            self.active_view_set(name)
            view = view_of(self, depsgraph)
            camera = f"--set=camera={toml(camera_table(view, folder.losses))}"
            target = Target(view, layer.name, name)
            self.run([*command, camera, f"--width={view.width}", f"--height={view.height}"], picture, target)
            if self.is_cancelled():
                return
            if passes_file.exists():
                found = passes.read(passes_file, view.width * view.height, indices)
                self.hand_over({"Combined": np.fromfile(picture, "<f4"), **found}, target)

    def view_names(self, layer: ViewLayer) -> list[str]:
        """The names of the views. Without stereoscopy there is one, and its name is empty."""
        result: Any = self.begin_result(0, 0, 1, 1, layer=layer.name)
        names = [view.name for view in result.views]
        self.end_result(result, cancel=True)
        return names

    def run(self, command: list[str], picture: Path, target: Target) -> None:
        with subprocess.Popen(
            command,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=environment(),
            encoding="utf-8",
            errors="replace",
        ) as process:
            try:
                self.follow(process, lambda: self.show(picture, target))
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
                self.warn(line)
            else:
                other_lines.append(line)

    def warn(self, message: str) -> None:
        self.report({"WARNING"}, message)

    def is_cancelled(self) -> bool:
        """Whether the user has pressed Esc."""
        return bool(self.test_break())

    def show(self, picture: Path, target: Target) -> None:
        self.hand_over({"Combined": np.fromfile(picture, "<f4")}, target)

    def hand_over(self, values: dict[str, Array], target: Target) -> None:
        """Hands passes to Blender, whose rows run from the bottom up."""
        view = target.view
        result: Any = self.begin_result(0, 0, view.width, view.height, layer=target.layer, view=target.view_name)
        for each in result.layers[0].passes:
            if each.name in values:
                each.rect.foreach_set(values[each.name].reshape(view.height, -1)[::-1].ravel())
        self.end_result(result)
