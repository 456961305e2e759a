"""A frame as it was drawn."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from loftsman._arrays import Array
from loftsman.errors import InputError


@dataclass(frozen=True, eq=False)
class Section:
    """The shell's trace in one transverse plane, in metres.

    Attributes:
        x: Position along the ship, in metres.
        points: (n, 2) half-breadths and heights, in order along the curve from either end.
        name: The frame's number, as it is to be marked on the plates.
        knuckles: Indices of the points that are corners. None has them found from the shape.

    Raises:
        InputError: If `points` is not one or more (y, z) pairs, or a coordinate is not a finite number.

    Example:
        >>> import loftsman
        >>> midship = loftsman.Section(10.0, [(0, 0), (3, 0), (3, 4)], name="20", knuckles=(1,))
        >>> midship.label, midship.points.shape
        ('frame 20', (3, 2))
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
        """What a message calls it: by its name, or else by its x."""
        return f"frame {self.name}" if self.name else f"the section at x = {self.x:g} m"

    def reversed(self) -> Section:
        """Run the curve from its other end.

        Returns:
            A new section, with its knuckles' indices changed to suit.
        """
        last = len(self.points) - 1
        knuckles = None if self.knuckles is None else tuple(sorted(last - index for index in self.knuckles))
        return Section(self.x, self.points[::-1], self.name, knuckles)

    def to_compas(self) -> Any:
        """Give the curve in space.

        Returns:
            A `compas.geometry.Polyline` of (x, y, z) in metres, with the points in their order.

        Example:
            >>> import loftsman
            >>> loftsman.Section(10.0, [(0, 0), (3, 0), (3, 4)]).to_compas().length
            7.0
        """
        from compas.geometry import Polyline

        return Polyline([[float(self.x), y, z] for y, z in self.points.tolist()])
