"""Finds and runs the ivyray program, and has the preference that says where it is."""

import contextlib
import os
import shutil
import subprocess
import sysconfig
import tomllib
from functools import cache
from pathlib import Path

import bpy
from bpy.types import Addon, AddonPreferences, Context

HERE = Path(__file__).parent
VERSION: str = tomllib.loads((HERE / "blender_manifest.toml").read_text())["version"]
HOW_TO_GET = "Install the extension that is packed for this system, or set the path in Preferences > Add-ons > ivyray"
# Where each platform's Blender keeps Open Image Denoise.
DENOISERS = ("lib/libOpenImageDenoise.so.2", "lib/libOpenImageDenoise*.dylib", "blender.shared/OpenImageDenoise.dll")


def take_new_binary(_preferences: AddonPreferences, _context: Context) -> None:
    """Makes Add → Ivy anew, since its keys are the program's."""
    from . import add_ivy

    add_ivy.unregister()
    add_ivy.register()


class Preferences(AddonPreferences):
    bl_idname = __package__
    binary: bpy.props.StringProperty(  # type: ignore[valid-type]
        name="ivyray",
        description="The program. If this is empty, it is the extension's own",
        subtype="FILE_PATH",
        update=take_new_binary,
    )

    def draw(self, _context: Context) -> None:
        self.layout.prop(self, "binary")
        try:
            binary = find_binary()
            problem = other_version(binary)
            self.layout.label(text=problem or f"Runs {binary}", icon="ERROR" if problem else "CHECKMARK")
        except OSError as failure:
            self.layout.label(text=str(failure), icon="ERROR")


def chosen_binary() -> str | None:
    """The path that the user has set: in the preferences, or else in $IVYRAY."""
    addon: Addon = bpy.context.preferences.addons.get(__package__)
    if addon and isinstance(addon.preferences, Preferences) and addon.preferences.binary:
        return bpy.path.abspath(addon.preferences.binary)
    return os.environ.get("IVYRAY")


def usual_places() -> list[str]:
    """Where the program may be: in the extension or a checkout, beside a wheel, on the path, or in cargo's folder."""
    name = "ivyray.exe" if os.name == "nt" else "ivyray"
    own = HERE / "bin" / name

    # Blender unpacks an extension without its files' modes.
    if own.is_file() and not os.access(own, os.X_OK):
        with contextlib.suppress(OSError):
            own.chmod(0o755)
    built = HERE.parents[1] / "target/release" / name
    of_wheel = Path(sysconfig.get_path("scripts")) / name
    return [str(own), str(built), str(of_wheel), name, str(Path.home() / ".cargo/bin" / name)]


def find_binary() -> str:
    """The chosen program, or else the first that is in one of the usual places."""
    chosen = chosen_binary()
    for candidate in [chosen] if chosen else usual_places():
        if found := shutil.which(candidate):
            return found
    raise FileNotFoundError(f"The ivyray program was not found{f' at {chosen}' if chosen else ''}. {HOW_TO_GET}")


def run_binary(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    """Runs the program to its end. If it fails, what it said is raised as an `OSError`."""
    done = subprocess.run([find_binary(), *arguments], capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        raise OSError(f"ivyray failed:\n{done.stderr.strip()}")
    return done


@cache
def version_of(binary: str, _modified: float) -> str:
    """What a program gives for `--version`. It is asked again once it has been modified."""
    return subprocess.run([binary, "--version"], capture_output=True, text=True, errors="replace").stdout.strip()


def other_version(binary: str) -> str | None:
    """A sentence that names both versions, unless the program has the extension's."""
    found = version_of(binary, os.path.getmtime(binary))
    if found == f"ivyray {VERSION}":
        return None
    return f"{binary} is {found or 'not ivyray'}, but the extension is made for ivyray {VERSION}"


def environment() -> dict[str, str]:
    """The program's environment, which names the denoiser that Blender comes with unless the user names another."""
    root = Path(bpy.utils.resource_path("LOCAL")).parent
    for pattern in DENOISERS:
        # Names with an underscore are the denoiser's own parts.
        for library in root.glob(pattern):
            if "_" not in library.name:
                return {"IVYRAY_OIDN": str(library), **os.environ}
    return dict(os.environ)
