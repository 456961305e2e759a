"""What the public functions take as a hull: Loftsman's own, or geometry from compas or rhino3dm."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Union

from loftsman._messages import Caution, Ignored
from loftsman.errors import InputError, failing_clearly, located
from loftsman.geometry.hull import Hull
from loftsman.geometry.placement import Placement

# One compas or rhino3dm object, or a list of them. Naming their classes here would import both libraries, slowly.
Geometry = Any
HullLike = Union[Hull, Geometry]

_GIVE_A_HULL = "Geometry is taken in metres here; for other units and options, pass it through loftsman.read_hull"


def as_hull(given: HullLike) -> tuple[Hull, tuple[Caution, ...]]:
    """The hull, and those warnings of making it that the caller must pass on.

    A `Hull` has none to pass on, as its user can read them there. Other geometry is in metres.
    """
    if isinstance(given, Hull):
        return given, ()
    if isinstance(given, (str, PathLike)):
        raise InputError("a file's name was given as the hull", "Read the file first, with loftsman.read_hull")
    from loftsman.formats.options import HullOptions
    from loftsman.formats.reading import read_hull_geometry

    try:
        with located("the hull"), failing_clearly(""):
            hull = read_hull_geometry(given, HullOptions())
    except InputError as error:
        raise InputError(error.cause, f"{error.remedy}. {_GIVE_A_HULL}", error.place) from None
    if hull._model is None and not hull.placement.keeps_axes:
        raise InputError(
            f"its curves lie in planes of constant {hull.placement.along}, so they are not sections in ship axes",
            "Give sections at constant x; or if that axis runs along the ship, pass them through loftsman.read_hull",
            "the hull",
        )
    return hull, (*hull.warnings, *_unseen_changes(hull))


def after_doubts(doubts: Sequence[Caution], warnings: Iterable[Caution]) -> tuple[Caution, ...]:
    """Those from `as_hull`, and then the rest of some warnings that repeat the hull's."""
    return (*doubts, *(warning for warning in warnings if warning not in doubts))


def _unseen_changes(hull: Hull) -> list[Caution]:
    """The caller never sees this hull's notes, so what was left out of it or moved becomes a warning."""
    warnings = [
        Caution("geometry-left-out", f"Some of the geometry is not in the hull. {note}")
        for note in hull.notes
        if isinstance(note, Ignored)
    ]
    if hull.placement != Placement():
        words = "The geometry was turned or moved into ship axes. To see how, read it with loftsman.read_hull."
        warnings.append(Caution("geometry-moved", words))
    return warnings


def as_case_path(given: str | PathLike[str]) -> Path:
    """The path of a case file."""
    if not isinstance(given, (str, PathLike)):
        raise InputError(f"`case` cannot be {given!r:.80}", "Give the path of a case file")
    return Path(given)
