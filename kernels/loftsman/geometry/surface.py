"""The faired shell as a B-spline surface, and its sections as tables of girth."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline, NdBSpline

from loftsman._arrays import Array, angle, length, nearest_on, running_sum, subdivide, unit

DEGREE = 3
# A section in a `Cuts` has this many chords in each span of t.
_SAMPLES_A_SPAN = 4
# In metres of girth: enough to pass to one side of a place where the girth stands still.
_NUDGE = 1e-9
# Where a strip has closed: the metres of girth for a unit of t, and the length of a chord, are under these.
_NO_WIDTH = 1e-7
_NO_CHORD = 1e-10


def greville(knots: Array) -> Array:
    """The parameter at which each coefficient of a spline stands."""
    return np.convolve(knots[1:-1], np.ones(DEGREE) / DEGREE, "valid")


@dataclass(frozen=True, eq=False)
class Surface:
    """The port shell as a bicubic B-spline of (x, t), where t runs from the keel (0) to the deck (1).

    Attributes:
        x_knots, t_knots: Full knot vectors. A triple knot lets the tangent jump.
        control: (along, around, 2) half-breadths and heights.
    """

    x_knots: Array
    t_knots: Array
    control: Array

    def points(self, x: Array, t: Array) -> Array:
        """(..., 3) points, for x and t that broadcast together."""
        x, t = np.broadcast_arrays(x, t)
        return np.concatenate([x[..., None], self._derivative(x, t, 0, 0)], axis=-1)

    def normals(self, x: Array, t: Array) -> Array:
        """Unit normals, pointing out of the ship; zero where the surface has no width."""
        along, around = self._derivative(x, t, 1, 0), self._derivative(x, t, 0, 1)
        forward = along[..., 1] * around[..., 0] - along[..., 0] * around[..., 1]
        normals = unit(np.stack([forward, around[..., 1], -around[..., 0]], axis=-1))
        return normals * (length(around) > _NO_WIDTH)[..., None]

    def cut(self, x: Array, low: float = 0.0, high: float = 1.0) -> Cuts:
        """Sections at each x, tabulated over at least low ≤ t ≤ high."""
        t = self._t_samples
        t = t[max(int(np.searchsorted(t, low)) - 2, 0) : int(np.searchsorted(t, high, "right")) + 2]
        control = BSpline(self.x_knots, self.control, DEGREE)(x)
        points = BSpline(self.t_knots, control, DEGREE, axis=1)(t)
        return Cuts(x, t, points)

    @cached_property
    def _t_samples(self) -> Array:
        return subdivide(np.unique(self.t_knots), _SAMPLES_A_SPAN)

    @cached_property
    def _spline(self) -> NdBSpline:
        return NdBSpline((self.x_knots, self.t_knots), np.ascontiguousarray(self.control), DEGREE)

    def _derivative(self, x: Array, t: Array, along: int, around: int) -> Array:
        return self._spline(np.stack(np.broadcast_arrays(x, t), axis=-1), nu=(along, around))


class Cuts:
    """Sections of a surface as fine polylines: (sections, samples, 2) points at common values of t.

    `girths` is (sections, samples): the distance in metres round each section from its first sample.
    """

    def __init__(self, x: Array, t: Array, points: Array) -> None:
        self.x, self.t, self.points = x, t, points
        self._steps = np.diff(points, axis=1)
        sizes = length(self._steps)
        # Where two knuckles have met, t runs on and the girth must stand exactly still.
        self.girths = running_sum(np.where(sizes > _NO_CHORD, sizes, 0))

    def girth_at(self, t: Array) -> Array:
        """The girth at one t on each section."""
        return np.array([np.interp(value, self.t, girths) for value, girths in zip(t, self.girths)])

    def t_at(self, girths: Array, side: str) -> Array:
        """t at one or more girths on each section, just on the side of it that is "above" or "below"."""
        girths = girths + (_NUDGE if side == "above" else -_NUDGE)
        return np.array([np.interp(value, table, self.t) for value, table in zip(girths, self.girths)])

    def nearest(self, points: Array) -> Array:
        """The girth nearest to one (y, z) on each section."""
        index, _ = nearest_on(self.points, points)
        return self.girth_at(np.interp(index, np.arange(len(self.t)), self.t))

    def turning(self) -> Array:
        """(sections, samples - 1): the angle through which each step of the polylines turns."""
        directions = unit(self._steps)
        has_length = np.diff(self.girths, axis=1) > 0
        between_chords = has_length[:, :-1] & has_length[:, 1:]
        turns = angle(directions[:, :-1], directions[:, 1:]) * between_chords
        before = np.pad(turns, ((0, 0), (1, 0)), "edge")
        after = np.pad(turns, ((0, 0), (0, 1)), "edge")
        # The mean of its two ends, but limited by the lesser, so that a knuckle is not taken for curvature beside it.
        return np.minimum((before + after) / 2, 2 * np.minimum(before, after))
