"""Finds the ivyray program, and the preference that says where it is."""

import os
import shutil
from pathlib import Path

import bpy
from bpy.types import Addon, AddonPreferences, Context

HOW_TO_GET = "Install it with `cargo install`, or set its path in Preferences > Add-ons > ivyray"
# Where each platform's Blender keeps Open Image Denoise.
DENOISERS = ("lib/libOpenImageDenoise.so.2", "lib/libOpenImageDenoise*.dylib", "blender.shared/OpenImageDenoise.dll")


class Preferences(AddonPreferences):
    bl_idname = __package__
    binary: bpy.props.StringProperty(  # type: ignore[valid-type]
        name="ivyray", description="The program. If this is empty, it is looked for", subtype="FILE_PATH"
    )

    def draw(self, _context: Context) -> None:
        self.layout.prop(self, "binary")
        try:
            self.layout.label(text=f"Runs {find_binary()}", icon="CHECKMARK")
        except FileNotFoundError as failure:
            self.layout.label(text=str(failure), icon="ERROR")


def chosen_binary() -> str | None:
    """The path that the user has set: in the preferences, or else in $IVYRAY."""
    addon: Addon = bpy.context.preferences.addons.get(__package__)
    if addon and isinstance(addon.preferences, Preferences) and addon.preferences.binary:
        return bpy.path.abspath(addon.preferences.binary)
    return os.environ.get("IVYRAY")


def find_binary() -> str:
    """The chosen program, else a checkout's own release build, else the one on the path or where cargo installs it."""
    chosen = chosen_binary()
    built = Path(__file__).parents[2] / "target/release/ivyray"
    candidates = [chosen] if chosen else [str(built), "ivyray", str(Path.home() / ".cargo/bin/ivyray")]
    for candidate in candidates:
        if found := shutil.which(candidate):
            return found
    raise FileNotFoundError(f"The ivyray program was not found{f' at {chosen}' if chosen else ''}. {HOW_TO_GET}")


def environment() -> dict[str, str]:
    """The program's environment, which names the denoiser that Blender comes with unless the user names another."""
    root = Path(bpy.utils.resource_path("LOCAL")).parent
    for pattern in DENOISERS:
        # Names with an underscore are the denoiser's own parts.
        for library in root.glob(pattern):
            if "_" not in library.name:
                return {"IVYRAY_OIDN": str(library), **os.environ}
    return dict(os.environ)
