"""To be described."""

from __future__ import annotations

from typing import Any, Union

from loftsman._messages import Caution
from loftsman.geometry.hull import Hull
from loftsman.plates.plate import Plate

HullLike = Union[Hull, Any]
PlateLike = Union[Plate, Any]


def as_hull(given: HullLike) -> tuple[Hull, tuple[Caution, ...]]:
    """The hull, and those warnings of making it that the caller must pass on. A `Hull` has none."""
    return given, ()


def as_plate(given: PlateLike, thickness: float) -> Plate:
    """The plate. Any warnings of making it are among its own."""
    return given
