"""The panels' potentials, kept on disk between runs."""

from __future__ import annotations

import os
import sys
import tempfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from loftsman._arrays import Array

# Past this size in all, the files that were used longest ago are deleted.
_MOST_BYTES = 500e6


class DiskCache:
    """A file that is damaged or cannot be written only costs the time to solve again."""

    def __init__(self) -> None:
        self.folder = _root() / "motions"

    def load(self, key: str) -> Mapping[str, Array] | None:
        """The arrays that were saved under this key, or None."""
        path = self.folder / f"{key}.npz"
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
                arrays = dict(stored)
        except (OSError, ValueError, EOFError, BadZipFile, zlib.error):
            return None
        # The file's time then says when it was last used.
        with suppress(OSError):
            path.touch()
        return arrays

    def save(self, key: str, arrays: Mapping[str, Array]) -> None:
        """The file gets its name only when it is whole, so that another run never reads half of it."""
        with suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=self.folder, suffix=".npz", delete=False) as file:
                np.savez(file, **arrays)  # type: ignore[arg-type]
            os.replace(file.name, self.folder / f"{key}.npz")
            self._forget_oldest()

    def _forget_oldest(self) -> None:
        size = 0
        for path in sorted(self.folder.glob("*.npz"), key=os.path.getmtime, reverse=True):
            size += path.stat().st_size
            if size > _MOST_BYTES:
                path.unlink()


def _root() -> Path:
    """The folder that LOFTSMAN_CACHE names, or else the usual place for caches on this system."""
    if chosen := os.environ.get("LOFTSMAN_CACHE"):
        return Path(chosen)
    usual = {"win32": "AppData/Local", "darwin": "Library/Caches"}.get(sys.platform, ".cache")
    stated = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(stated or os.path.expanduser(f"~/{usual}")) / "loftsman"
