"""The files that a study names, gathered to travel with its steps."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import count
from pathlib import Path
from typing import Any

from loftsman._stored import SCHEMA
from loftsman.cases.hull_source import beside
from loftsman.errors import InputError, located
from loftsman.formats.toml_files import read_toml, toml_text
from loftsman_plugin.pipeline.records import printable

# In bytes. A file is held in memory, and sent to a worker with each step.
LARGEST = 1_000_000_000
# Case files may name other case files. A chain that is longer than this is taken to be a circle.
_DEEPEST = 8


class Inputs:
    """Each file is read once, so that all steps see the same, and the manifest can say what that was."""

    def __init__(self) -> None:
        self.contents: dict[Path, bytes] = {}

    def read(self, path: Path) -> bytes:
        """The file's bytes, as they were when it was first read."""
        place = path.resolve()
        if place not in self.contents:
            if not path.is_file():
                raise InputError("there is no such file", "Files are named from the study's folder", str(path))
            try:
                if path.stat().st_size > LARGEST:
                    raise InputError(f"it is over {LARGEST / 1e9:g} GB", "Give a smaller file", str(path))
                self.contents[place] = path.read_bytes()
            except OSError as error:
                raise InputError(f"it cannot be read ({error.strerror})", "Check its permissions", str(path)) from None
        return self.contents[place]

    def table(self, path: Path) -> dict[str, Any]:
        """The settings in a TOML file, which is recorded as an input."""
        self.read(path)
        with located(path):
            return read_toml(path)


class Parcel:
    """One step's files, side by side under plain names."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self.files: dict[str, bytes] = {}

    def add(self, name: str, content: bytes) -> str:
        """Add a file, and return its name here. That is changed if it is taken, or is not valid on every system."""
        name = re.sub(r'^[-. ]+|[<>:"/\\|?*\ufffd]', "_", printable(name))
        taken = {other_name.casefold() for other_name, other in self.files.items() if other != content}
        candidates = (f"{number}-{name}" if number > 1 else name for number in count(1))
        free_name = next(candidate for candidate in candidates if candidate.casefold() not in taken)
        self.files[free_name] = content
        return free_name

    def add_file(self, path: Path) -> str:
        return self.add(path.name, self._inputs.read(path))

    def add_table(self, name: str, table: Mapping[str, Any]) -> str:
        return self.add(name, toml_text({"schema": SCHEMA, **table}).encode())

    def with_its_files(self, value: Any, folder: Path, depth: int = 0) -> Any:
        """A case's settings, with each file that they name added, and named as it is here."""
        if isinstance(value, dict):
            return {key: self.with_its_files(setting, folder, depth) for key, setting in value.items()}
        if isinstance(value, list):
            return [self.with_its_files(entry, folder, depth) for entry in value]
        # Any text that ends like a file's name, and is one, is taken to name that file.
        if not isinstance(value, str) or not re.search(r"\.\w{1,5}\s*$", value):
            return value
        path = beside(folder, value)
        if not _is_file(path):
            return value
        if path.suffix.casefold() != ".toml":
            return self.add_file(path)
        if depth == _DEEPEST:
            raise InputError("it names files that name it in turn", "Break the circle", str(path))
        return self.add_table(path.name, self.with_its_files(self._inputs.table(path), path.parent, depth + 1))


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False
