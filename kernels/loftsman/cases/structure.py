"""The case file of a structure."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from loftsman._settings import checked
from loftsman.errors import located
from loftsman.formats.toml_files import read_toml
from loftsman.structure.settings import Structure

# The keys that name hull files, and are no part of the structure.
HULL_KEYS = ("hull", "bulbed")


def read_case(path: Path) -> tuple[Structure, dict[str, Any]]:
    """The checked structure, and the file's entries for its hulls, which are not read."""
    with located(path):
        table = read_toml(path)
        hulls = {key: table.pop(key) for key in HULL_KEYS if key in table}
        return checked(Structure, **table), hulls
