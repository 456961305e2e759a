"""Array types and the few vector helpers that every package needs."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

Array = NDArray[Any]


def length(vectors: Array) -> Array:
    """Lengths of the vectors on the last axis."""
    return np.sqrt(dot(vectors, vectors))


def dot(first: Array, second: Array) -> Array:
    return np.einsum("...i,...i->...", first, second)


def cross2(first: Array, second: Array) -> Array:
    """The cross product of plane vectors."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def unit(vectors: Array) -> Array:
    """Unit vectors; a zero vector stays zero."""
    return vectors / np.maximum(length(vectors), 1e-300)[..., None]


def turn(first: Array, second: Array) -> Array:
    """The signed angle from one plane vector to another."""
    return np.arctan2(cross2(first, second), dot(first, second))


def angle(first: Array, second: Array) -> Array:
    """The angle between unit vectors, accurate when it is small."""
    return 2 * np.arcsin(np.minimum(length(first - second) / 2, 1))


def running_sum(steps: Array) -> Array:
    """Sums along the last axis, beginning with zero."""
    sums = np.zeros((*steps.shape[:-1], steps.shape[-1] + 1), dtype=steps.dtype)
    np.cumsum(steps, axis=-1, out=sums[..., 1:])
    return sums


def distances_along(points: Array) -> Array:
    """The distance along a polyline, or each of a stack of them, to every vertex."""
    return running_sum(length(points[..., 1:, :] - points[..., :-1, :]))


def runs(mask: Array) -> list[tuple[int, int]]:
    """(start, stop) of each unbroken run of True, as for a slice."""
    padded = np.concatenate([[False], mask, [False]])
    changes = (padded[1:] != padded[:-1]).nonzero()[0].tolist()
    return list(zip(changes[::2], changes[1::2]))


def subdivide(values: Array, parts: Array | int) -> Array:
    """Ascending values with each interval cut into equal parts. The given values are kept exactly."""
    counts = np.broadcast_to(parts, len(values) - 1).astype(int)
    interval = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(len(interval)) - running_sum(counts)[interval]) / counts[interval]
    return np.append(values[interval] + share * np.diff(values)[interval], values[-1])


def nearest_on(polyline: Array, points: Array) -> tuple[Array, Array]:
    """For each point, the nearest place on a polyline as a fractional vertex index, and the distance.

    A stack of polylines is paired with the points one to one.
    """
    # With the coordinates on the first axis, each step below runs over long, unbroken rows.
    line = np.ascontiguousarray(np.moveaxis(polyline if polyline.ndim == 3 else polyline[None], -1, 0), dtype=float)
    steps, offsets = line[..., 1:] - line[..., :-1], np.ascontiguousarray(points.T)[..., None] - line[..., :-1]
    share = ((offsets * steps).sum(axis=0) / np.maximum((steps * steps).sum(axis=0), 1e-300)).clip(0, 1)
    offsets -= share * steps
    squares = np.square(offsets, out=offsets).sum(axis=0)
    segment, each = squares.argmin(axis=1), np.arange(len(points))
    return segment + share[each, segment], np.sqrt(squares[each, segment])


def without_repeats(points: Array, within: float) -> Array:
    """A polyline less each vertex that is no farther than `within` from the one before."""
    return points[np.append(True, length(points[1:] - points[:-1]) > within)]


def at_distances(points: Array, distances: Array) -> Array:
    """The points at these distances along a polyline."""
    girths = distances_along(points)
    return np.column_stack([np.interp(distances, girths, values) for values in points.T])


def evenly_along(points: Array, count: int) -> Array:
    """So many points, evenly spaced from end to end of a polyline."""
    return at_distances(points, np.linspace(0, distances_along(points)[-1], count))


def last_true(mask: Array) -> Array:
    """For each place in each row, the index of the last True at or before it, or zero."""
    return np.maximum.accumulate(np.arange(mask.shape[1]) * mask, axis=1)


def as_linestring(points: Array) -> Any:
    """A plane polyline for shapely, or a point if that is all it is. GEOS divides by a segment's length."""
    points = without_repeats(points, 1e-12)
    return shapely.linestrings(points) if len(points) > 1 else shapely.points(points[0])


def at_index(values: Array, index: Array) -> Array:
    """Values interpolated linearly at fractional indices along the first axis."""
    lower = np.minimum(np.maximum(np.floor(index), 0), len(values) - 2).astype(int)
    share = (index - lower).reshape(lower.shape + (1,) * (values.ndim - 1))
    start = values[lower]
    return start + share * (values[lower + 1] - start)
