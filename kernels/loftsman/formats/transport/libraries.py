"""Barges, routes and default motion criteria: those that come with Loftsman, and users' own files of the same kind."""

from __future__ import annotations

import csv
from functools import cache
from pathlib import Path

from loftsman._settings import checked, key_of
from loftsman.errors import InputError, located
from loftsman.formats.options import HullOptions
from loftsman.formats.toml_files import read_toml
from loftsman.geometry.hull import Hull
from loftsman.transport.seas.climate import Zone
from loftsman.transport.settings import Barge

BUILT_IN = Path(__file__).parent
_FOLDERS = {"barge": "barges", "route": "routes", "criteria": "criteria"}


def library_file(kind: str, name: str, folder: Path) -> Path:
    """The file of a "barge", a "route" or "criteria". A name that ends in .toml is a user's own file in `folder`."""
    if name.strip().casefold().endswith(".toml"):
        return folder / name.strip().replace("\\", "/")
    known = {key_of(path.stem): path for path in sorted((BUILT_IN / _FOLDERS[kind]).glob("*.toml"))}
    if key_of(name) not in known:
        raise InputError(
            f"the library has no {kind} named {name!r:.80}",
            f"Name a .toml file of your own, or one of: {', '.join(path.stem for path in known.values())}",
        )
    return known[key_of(name)]


def barge_hull(path: Path) -> Hull:
    """The hull of a barge's .toml file that has `lines`."""
    from loftsman.formats.models.contents import Contents, Part
    from loftsman.formats.models.model_hull import hull_from_contents

    with located(path):
        lines = checked(Barge, **read_toml(path)).lines
        if lines is None:
            raise InputError("it has no `lines`", "Read the file of its `hull` instead")
    contents = Contents("m", [Part(("hull",), lines.body().solid)])
    return hull_from_contents(contents, checked(HullOptions, bow="+x", up="+z"))


@cache
def nautical_zones() -> dict[int, Zone]:
    """The zones by their numbers."""
    # The first line is a remark.
    lines = (BUILT_IN / "zones.csv").read_text("utf-8").splitlines()[1:]
    zones = {}
    for row in csv.DictReader(lines):
        number = int(row.pop("zone"))
        zones[number] = Zone(**{key: float(text) for key, text in row.items()})
    return zones
