"""Measuring and moving all of a drawing's curves at once, since a sheet may have a hundred thousand."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from loftsman._arrays import Array
from loftsman.formats.drawings.entities.dxf_drawing import Curve

# Coordinates must be small enough to be squared.
LARGEST = 1e15


def _all_points(curves: Sequence[Curve]) -> tuple[Array, Array]:
    """The points of all the curves in one array, and the index of each curve's first, followed by their number."""
    points = np.concatenate([curve.points for curve in curves]) if curves else np.empty((0, 3))
    return points, np.cumsum([0, *(len(curve.points) for curve in curves)])


def boxes(curves: Sequence[Curve]) -> tuple[Array, Array]:
    """The least and the greatest coordinates of each curve, as two arrays with a row for each."""
    points, starts = _all_points(curves)
    return np.minimum.reduceat(points, starts[:-1]), np.maximum.reduceat(points, starts[:-1])


def spans_of(curves: Sequence[Curve]) -> Array:
    """How far each curve extends along each axis."""
    low, high = boxes(curves)
    return high - low


def middles(curves: Sequence[Curve]) -> Array:
    """The mean of each curve's points."""
    points, starts = _all_points(curves)
    return np.add.reduceat(points, starts[:-1]) / np.diff(starts)[:, None]


def are_sound(curves: Sequence[Curve]) -> Array:
    """Which curves have finite coordinates, all under `LARGEST`."""
    return np.asarray((np.abs(boxes(curves)) < LARGEST).all(axis=(0, 2)))


def sound_curves(curves: Sequence[Curve]) -> list[Curve]:
    return [curve for curve, is_sound in zip(curves, are_sound(curves)) if is_sound]


def transform_curves(curves: Sequence[Curve], matrix: Array) -> list[Curve]:
    """The sound curves, with their points multiplied by a matrix. The others are dropped."""
    curves = sound_curves(curves)
    points, starts = _all_points(curves)
    points = points @ matrix
    ends = starts.tolist()
    return [Curve(curve.layer, points[start:stop], curve.exact) for curve, start, stop in zip(curves, ends, ends[1:])]


def box_around(curves: Sequence[Curve]) -> Array:
    """One box round all the curves: a row of their least coordinates, and a row of their greatest."""
    points = np.vstack([curve.points for curve in curves])
    return np.array([points.min(axis=0), points.max(axis=0)])


def widen_box(box: Array, margin: float) -> Array:
    return box + margin * np.array([[-1], [1]])


def is_within(points: Array, box: Array) -> bool:
    """Whether all the points are inside the box, and none is on its edge."""
    return bool(((points > box[0]) & (points < box[1])).all())


def size_of(points: Array) -> float:
    """The longest side of the box round the points."""
    return float(np.ptp(points, axis=0).max())
