"""B-spline fields that move a hull's points, in ship axes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline

from loftsman._arrays import Array


@dataclass(frozen=True, eq=False)
class Splines:
    """A set of `count` cubic B-splines, on even knots from `low` to `high`.

    At an end that `fades`, they and their slopes fall to zero. At any other, they level off and go on for ever.
    """

    low: float
    high: float
    count: int
    fades: tuple[bool, bool] = (True, True)

    @cached_property
    def knots(self) -> Array:
        return np.linspace(self.low, self.high, self.count + sum(self.fades))

    @cached_property
    def _spline(self) -> BSpline:
        # The two controls at each end are zero, or are one variable.
        variables = np.eye(self.count)
        zeros = np.zeros((2, self.count))
        first = zeros if self.fades[0] else variables[:1]
        last = zeros if self.fades[1] else variables[-1:]
        return BSpline(np.pad(self.knots, 3, "edge"), np.vstack([first, variables, last]), 3)

    def at(self, places: Array, order: int = 0) -> Array:
        """(places, count) of values, or of derivatives between the ends."""
        return self._spline(np.clip(places, self.low, self.high), order)

    @property
    def reach(self) -> tuple[float, float]:
        """The range in which they are not zero."""
        return self.low if self.fades[0] else -np.inf, self.high if self.fades[1] else np.inf


@dataclass(frozen=True, eq=False)
class Field:
    """A movement along one axis, of `size` for each unit of its variables, which run by x and then by z.

    Across the ship it is a share of each point's y, so the centreplane stays and a flat side moves as one.
    Between the two y of `inboard` it fades out, to spare the walls of a tunnel or a skeg.
    """

    axis: int
    size: float
    along: Splines
    up: Splines
    inboard: tuple[float, float] | None = None

    def __len__(self) -> int:
        return self.along.count * self.up.count

    def rates(self, points: Array) -> Array:
        """(points, variables): how far each point moves for a unit of each variable, in metres."""
        along, up = self._factors(points)
        return (along[:, :, None] * up[:, None]).reshape(len(points), -1)

    def moves(self, points: Array, values: Array) -> Array:
        """How far each of (n, 3) points moves along the axis, in metres."""
        along, up = self._factors(points)
        return ((along @ values.reshape(self.along.count, -1)) * up).sum(axis=1)

    def _factors(self, points: Array) -> tuple[Array, Array]:
        scale = self.size * (points[:, 1:2] if self.axis == 1 else 1)
        if self.inboard:
            share = np.clip((np.abs(points[:, 1:2]) - self.inboard[0]) / np.ptp(self.inboard), 0, 1)
            scale = scale * share**2 * (3 - 2 * share)
        return scale * self.along.at(points[:, 0]), self.up.at(points[:, 2])


@dataclass(frozen=True, eq=False)
class Deformation:
    """Fields that add, with their variables one after another."""

    fields: tuple[Field, ...]

    def __len__(self) -> int:
        return sum(map(len, self.fields))

    def rates(self, points: Array, axis: int) -> Array:
        """(points, variables): how far each point moves along one axis for a unit of each variable."""
        return np.hstack([field.rates(points) * (field.axis == axis) for field in self.fields])

    def shift(self, values: Array, points: Array) -> Array:
        """The (n, 3) displacements of (n, 3) points, in metres."""
        moves = np.zeros(points.shape)
        for field, field_values in zip(self.fields, np.split(values, np.cumsum([*map(len, self.fields)]))):
            moves[:, field.axis] += field.moves(points, field_values)
        return moves

    @property
    def axes(self) -> list[int]:
        return sorted({field.axis for field in self.fields})

    @property
    def box(self) -> Array:
        """The least and the greatest corner of what can move."""
        reach = np.array([[field.along.reach, (-np.inf, np.inf), field.up.reach] for field in self.fields])
        return np.array([reach[..., 0].min(axis=0), reach[..., 1].max(axis=0)])

    @property
    def steps(self) -> Array:
        """The closest spacing of the knots along each axis."""
        spacings = [
            [np.diff(field.along.knots)[0], np.ptp(field.inboard or (0, np.inf)), np.diff(field.up.knots)[0]]
            for field in self.fields
        ]
        return np.min(spacings, axis=0)
