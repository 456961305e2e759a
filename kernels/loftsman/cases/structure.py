"""The case file of a structure."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import Any

from loftsman._settings import checked
from loftsman.errors import located
from loftsman.formats.toml_files import read_toml
from loftsman.structure.settings import Structure

HULL_KEYS = ("hull", "bulbed")


def read_structure(path: str | PathLike[str]) -> dict[str, Any]:
    """A case file's description of the structure, checked, for `check_strength`. Its hulls are not read."""
    return read_case(Path(path))[0].model_dump(exclude_unset=True)


def read_case(path: Path) -> tuple[Structure, dict[str, Any]]:
    """The structure, and what the file says of its hulls."""
    with located(path):
        table = read_toml(path)
        hulls = {key: table.pop(key) for key in HULL_KEYS if key in table}
        return checked(Structure, **table), hulls
