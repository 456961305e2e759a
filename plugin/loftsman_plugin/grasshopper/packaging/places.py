"""Where Rhino and Grasshopper look for a user's files, and where Loftsman keeps its own."""

from __future__ import annotations

import os
import sys
from dataclasses import dataclass
from pathlib import Path

from loftsman.errors import InputError

# The version of Python in each version of Rhino.
PYTHONS = {8: "3.9", 9: "3.13"}
PLATFORMS = {"win32": "windows", "darwin": "macos"}
_GRASSHOPPER_ON_MACOS = "Grasshopper (b45a29b1-4343-4035-989e-044e8580d9cf)"


@dataclass(frozen=True)
class Places:
    """One user's folders. `settings` may roam between machines, so the library, which is large, goes in `storage`."""

    platform: str
    home: Path
    settings: Path
    storage: Path

    @classmethod
    def of(cls, home: Path | None = None, platform: str | None = None) -> Places:
        """This user's on this machine, unless another home or platform is named."""
        native = PLATFORMS.get(sys.platform)
        if platform is not None and platform not in PLATFORMS.values():
            raise InputError(f"{platform!r} is not a platform of Rhino's", "Give windows or macos", "--platform")
        platform = platform or native
        if platform is None or (platform != native and home is None):
            cause = f"this machine does not run {platform}" if native else "Rhino runs only on Windows and macOS"
            raise InputError(cause, "Run this where Rhino is, or give both --home DIR and --platform windows|macos")
        if home is not None and not os.path.isdir(home):
            raise InputError("it is not a folder", "Give a user's home folder with --home", str(home))
        redirected = os.environ if home is None else {}
        home = (home or Path.home()).resolve()
        if platform == "macos":
            support = home / "Library" / "Application Support"
            return cls(platform, home, support, support / "Loftsman")
        roaming = Path(redirected.get("APPDATA") or home / "AppData" / "Roaming")
        local = Path(redirected.get("LOCALAPPDATA") or home / "AppData" / "Local")
        return cls(platform, home, roaming, local / "Loftsman")

    @property
    def manifest(self) -> Path:
        return self.storage / "installed.json"

    def python(self, rhino: int) -> Path:
        """Where that Rhino's Python is. Rhino unpacks it when its script editor is first opened."""
        folder = self.home / ".rhinocode" / f"py{PYTHONS[rhino].replace('.', '')}-rh{rhino}"
        return folder / ("python.exe" if self.platform == "windows" else f"python{PYTHONS[rhino]}")

    def components(self, rhino: int) -> str:
        """The name of the part that holds them. On Windows every Rhino reads the same folder."""
        return "components" if self.platform == "windows" else f"components-{rhino}"

    def folders(self) -> dict[str, Path]:
        """The folder of each part of an installation."""
        folders = {}
        for rhino in PYTHONS:
            settings = self.settings / "McNeel" / "Rhinoceros" / f"{rhino}.0"
            on_macos = settings / "Plug-ins" / _GRASSHOPPER_ON_MACOS
            grasshopper = self.settings / "Grasshopper" if self.platform == "windows" else on_macos
            folders[self.components(rhino)] = grasshopper / "UserObjects" / "Loftsman"
            folders[f"path-{rhino}"] = settings / "scripts"
            folders[f"library-{rhino}"] = self.storage / f"rhino{rhino}" / "library"
            folders[f"dependencies-{rhino}"] = self.storage / f"rhino{rhino}" / "dependencies"
        return folders
