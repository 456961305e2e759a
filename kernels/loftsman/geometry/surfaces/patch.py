"""NURBS surfaces, and the trimmed faces that lie on them."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline, NdBSpline, make_lsq_spline

from loftsman._arrays import Array, subdivide
from loftsman.geometry.surface import Surface, greville

# The 4 × 4 matrix that takes port to starboard.
MIRROR = np.diag([1.0, -1.0, 1.0, 1.0])
# Of a patch's size. Points that are nearer are one.
_SAME_POINT = 1e-6
# Of a range of u or v. A knot that is this near to its end is taken to be there.
_SAME_KNOT = 1e-7


@dataclass(frozen=True, eq=False)
class Patch:
    """A NURBS surface, or the part of it that its trimming loops enclose.

    Attributes:
        u_knots, v_knots: Full knot vectors.
        control: (along u, along v, 4) homogeneous points.
        loops: (n, 2) rings of (u, v), the outer first. None of them means the whole surface.
    """

    u_knots: Array
    v_knots: Array
    control: Array
    loops: tuple[Array, ...] = ()

    @classmethod
    def of(cls, surface: Surface) -> Patch:
        """A lofted surface as a patch, with u for x and v for t."""
        x = np.broadcast_to(greville(surface.x_knots)[:, None, None], (*surface.control.shape[:2], 1))
        return cls(surface.x_knots, surface.t_knots, np.concatenate([x, surface.control, np.ones_like(x)], axis=-1))

    @property
    def degrees(self) -> tuple[int, int]:
        return len(self.u_knots) - self.control.shape[0] - 1, len(self.v_knots) - self.control.shape[1] - 1

    @cached_property
    def domain(self) -> Array:
        """The least (u, v), and the greatest."""
        return np.array([self.breaks(axis)[[0, -1]] for axis in (0, 1)]).T

    @property
    def corners(self) -> Array:
        """The control points in space, whose convex hull holds the surface."""
        return (self.control[..., :3] / self.control[..., 3:]).reshape(-1, 3)

    @property
    def poles(self) -> Array:
        """(axis, low and high end): whether that border is a single point."""
        return np.ptp(self._borders, axis=2).max(axis=-1) < _SAME_POINT * np.ptp(self.corners, axis=0).max()

    @property
    def closed(self) -> Array:
        """For each axis, whether its two borders are one curve."""
        gaps = np.abs(self._borders[:, 0] - self._borders[:, 1]).max(axis=(1, 2))
        return gaps < _SAME_POINT * np.ptp(self.corners, axis=0).max()

    @cached_property
    def _borders(self) -> Array:
        """(axis, low and high end, 8, 3): points along each of the four borders."""
        grid = self.grid(*(np.linspace(low, high, 8) for low, high in self.domain.T))
        return np.array([grid[[0, -1]], grid.swapaxes(0, 1)[[0, -1]]])

    def breaks(self, axis: int) -> Array:
        """The distinct knots of the domain."""
        knots, degree = (self.u_knots, self.v_knots)[axis], self.degrees[axis]
        return np.unique(knots[degree : len(knots) - degree])

    def kinks(self, axis: int) -> Array:
        """The inner knots at which the tangent is free to jump."""
        knots, counts = np.unique((self.u_knots, self.v_knots)[axis], return_counts=True)
        return np.intersect1d(knots[counts >= self.degrees[axis]], self.breaks(axis)[1:-1])

    def points(self, uv: Array) -> Array:
        """(..., 3) points at (..., 2) values of (u, v)."""
        values = self._spline(uv)
        return values[..., :3] / values[..., 3:]

    def grid(self, u: Array, v: Array) -> Array:
        return self.points(np.stack(np.meshgrid(u, v, indexing="ij"), axis=-1))

    def tangents(self, uv: Array) -> tuple[Array, Array, Array]:
        """Points, and their derivatives by u and by v."""
        values, by_u, by_v = (self._spline(uv, nu=order) for order in ((0, 0), (1, 0), (0, 1)))
        weights = values[..., 3:]
        points = values[..., :3] / weights
        by_u, by_v = ((rate[..., :3] - rate[..., 3:] * points) / weights for rate in (by_u, by_v))
        return points, by_u, by_v

    def moved(self, matrix: Array) -> Patch:
        """The patch transformed by a 4 × 4 matrix that multiplies columns."""
        return replace(self, control=self.control @ matrix.T)

    def twice_round(self, axis: int) -> Patch:
        """A closed surface carried on for a second turn."""
        knots = [self.u_knots, self.v_knots]
        control = np.moveaxis(self.control, axis, 0)
        degree = self.degrees[axis]
        knots[axis] = np.append(knots[axis][:-1], knots[axis][degree + 1 :] + np.ptp(self.breaks(axis)))
        # Its weights are scaled to carry on from the first turn's.
        second = control[1:] * control[-1, 0, 3] / control[0, 0, 3]
        return Patch(knots[0], knots[1], np.moveaxis(np.concatenate([control, second]), 0, axis))

    def untrimmed(self) -> Patch:
        """The surface cut down to the rectangle in (u, v) that holds its outer loop."""
        if not self.loops:
            return self
        knots, control = [self.u_knots, self.v_knots], self.control
        for axis, degree in enumerate(self.degrees):
            outline = self.loops[0][:, axis]
            ends = np.clip([outline.min(), outline.max()], *self.domain[:, axis])
            inner = knots[axis][np.abs(knots[axis] - ends.mean()) < (0.5 - _SAME_KNOT) * np.ptp(ends)]
            shorter = np.concatenate([ends[:1].repeat(degree + 1), inner, ends[1:].repeat(degree + 1)])
            # The shorter spline can be the same curve, so fitting it to enough points finds that.
            places = subdivide(np.unique(shorter), degree + 1)
            values = BSpline(knots[axis], np.moveaxis(control, axis, 0), degree)(places)
            knots[axis] = shorter
            control = np.moveaxis(make_lsq_spline(places, values, shorter, degree).c, 0, axis)
        return Patch(knots[0], knots[1], control)

    @cached_property
    def _spline(self) -> NdBSpline:
        return NdBSpline((self.u_knots, self.v_knots), np.ascontiguousarray(self.control), self.degrees)

    def __getstate__(self) -> dict[str, object]:
        """Without what is cached, which can be worked out again."""
        return {field.name: getattr(self, field.name) for field in fields(self)}
