"""A frame as it was drawn."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array
from loftsman.errors import InputError


@dataclass(frozen=True, eq=False)
class Section:
    """The shell's trace in one transverse plane, in metres.

    Attributes:
        x: Position along the ship.
        points: (n, 2) half-breadths and heights, in order along the curve from either end.
        name: The frame's number, as it is to be marked on the plates.
        knuckles: Indices of the points that are corners. None has them found from the shape.
    """

    x: float
    points: Array
    name: str = ""
    knuckles: tuple[int, ...] | None = None

    def __post_init__(self) -> None:
        points = np.array(self.points, dtype=float)
        if points.ndim != 2 or points.shape[1] != 2 or not len(points):
            raise InputError(f"{self.label} is not a list of points", "Give its (y, z) pairs")
        if not (np.isfinite(points).all() and np.isfinite(self.x)):
            raise InputError(f"{self.label} has a coordinate that is not a number", "Redraw that frame")
        object.__setattr__(self, "points", points)

    @property
    def label(self) -> str:
        return f"frame {self.name}" if self.name else f"the section at x = {self.x:g} m"

    def reversed(self) -> Section:
        last = len(self.points) - 1
        knuckles = None if self.knuckles is None else tuple(sorted(last - k for k in self.knuckles))
        return Section(self.x, self.points[::-1], self.name, knuckles)
