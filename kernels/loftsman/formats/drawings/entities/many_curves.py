"""Measuring and moving all of a drawing's curves at once, since a sheet may have a hundred thousand."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from loftsman._arrays import Array
from loftsman.formats.drawings.entities.dxf_drawing import Curve

# Coordinates must be small enough to be squared.
LARGEST = 1e15


def _stacked(curves: Sequence[Curve]) -> tuple[Array, Array]:
    """All the points, and where each curve's begin and the last's end."""
    points = np.concatenate([curve.points for curve in curves]) if curves else np.empty((0, 3))
    return points, np.cumsum([0, *(len(curve.points) for curve in curves)])


def boxes(curves: Sequence[Curve]) -> tuple[Array, Array]:
    """The least and the greatest coordinates of each."""
    points, starts = _stacked(curves)
    return np.minimum.reduceat(points, starts[:-1]), np.maximum.reduceat(points, starts[:-1])


def spans_of(curves: Sequence[Curve]) -> Array:
    low, high = boxes(curves)
    return high - low


def middles(curves: Sequence[Curve]) -> Array:
    points, starts = _stacked(curves)
    return np.add.reduceat(points, starts[:-1]) / np.diff(starts)[:, None]


def are_sound(curves: Sequence[Curve]) -> Array:
    """Which have numbers for all their coordinates."""
    return np.asarray((np.abs(boxes(curves)) < LARGEST).all(axis=(0, 2)))


def sound(curves: Sequence[Curve]) -> list[Curve]:
    return [curve for curve, own in zip(curves, are_sound(curves)) if own]


def transformed(curves: Sequence[Curve], matrix: Array) -> list[Curve]:
    """The sound ones, times a matrix."""
    curves = sound(curves)
    points, starts = _stacked(curves)
    points, ends = points @ matrix, starts.tolist()
    return [Curve(own.layer, points[start:stop], own.exact) for own, start, stop in zip(curves, ends, ends[1:])]
