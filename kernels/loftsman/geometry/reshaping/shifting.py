"""A smooth displacement of space, and how finely a shape must be divided to follow it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np

from loftsman._arrays import Array, length, subdivide, unit

# In radians: the most that the field may bend the shell at one plane. It is less than a mesh needs for a knuckle.
_TURN = np.radians(4)
# A limit on the fine bays in one coarse bay.
_MOST_PARTS = 16
# Of the hull's length: the step of the field's finite differences.
_NUDGE = 1e-6
# Of a bay. A probe that is this near to the next bay counts for that one too.
_PROBE_REACH = 0.4


@dataclass(frozen=True, eq=False)
class Shift:
    """A field of displacements about one hull. Call it with (..., 3) points to get their displacements, in metres.

    Attributes:
        box: The least and the greatest corner of where it is not zero. Both are finite.
        step: The spacing of its knots along each axis, or infinity.
        size: The hull's length, to which tolerances are scaled.
    """

    field: Callable[[Array], Array]
    box: Array
    step: Array
    size: float

    def __call__(self, points: Array) -> Array:
        moves = np.zeros(points.shape)
        inside = self.holds(points)
        if inside.any():
            moves[inside] = self.field(points[inside])
        return moves

    def moved(self, points: Array) -> Array:
        return points + self(points)

    def holds(self, points: Array) -> Array:
        """Whether each point is in the box."""
        return ((points >= self.box[0]) & (points <= self.box[1])).all(axis=-1)

    def reaches(self, groups: Array) -> Array:
        """Whether the bounds of each (..., n, 3) group of points overlap the box."""
        return ((groups.max(axis=-2) > self.box[0]) & (groups.min(axis=-2) < self.box[1])).all(axis=-1)

    def move_normals(self, points: Array, normals: Array) -> Array:
        """What becomes of a surface's unit normals at these points."""
        nudge = _NUDGE * self.size
        changes = [self.moved(points + way) - self.moved(points - way) for way in nudge * np.eye(3)]
        # These are the columns of the Jacobian. A normal is carried by its matrix of cofactors.
        x, y, z = (change / (2 * nudge) for change in changes)
        cofactors = np.stack([np.cross(y, z), np.cross(z, x), np.cross(x, y)], axis=-2)
        return unit(np.einsum("...k,...ki->...i", normals, cofactors))

    def coarse_planes(self, axis: int) -> Array:
        """Places along an axis, close enough that no feature of the field lies between two."""
        ends = self.box[:, axis]
        return subdivide(ends, max(int(np.ceil(2 * np.ptp(ends) / self.step[axis] - 1e-6)), 1))

    def fine_planes(self, axis: int, probes: Array, sag: float) -> Array:
        """Places between which a chord near the probes stays within `sag` of the curve that it is bent to."""
        planes = self.coarse_planes(axis)
        if not np.isfinite(self.step[axis]):
            return planes
        width = planes[1] - planes[0]
        sags = np.zeros(len(planes) - 1)
        half = np.eye(3)[axis] * width / 2
        for side in (-_PROBE_REACH, _PROBE_REACH):
            in_bays = (probes[:, axis] - planes[0]) / width
            bays = np.floor(in_bays + side).astype(int).clip(0, len(sags) - 1)
            middles = probes.copy()
            middles[:, axis] = planes[bays] + width / 2
            # Each half by itself, as an S-bend has no sag at its middle.
            values = np.array([self(middles + share * half) for share in np.linspace(-1, 1, 5)])
            np.maximum.at(sags, bays, 2 * length(np.diff(values, 2, axis=0)).max(axis=0, initial=0))
        # A sag falls with the square of the number of parts, and a turn with that number.
        parts = np.maximum(np.sqrt(sags / sag), 8 * sags / width / _TURN)
        return subdivide(planes, np.ceil(parts).clip(1, _MOST_PARTS))
