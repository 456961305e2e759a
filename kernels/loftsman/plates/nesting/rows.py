"""A polygon as the stretch of x that it covers in each of some level rows."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from loftsman._arrays import Array, cross2, running_sum

MICROMETRE = 1e-6
# In micrometres. It is beyond any sheet, yet the difference of two fits 32 bits.
FAR = 500_000_000
# A part is cut at so many hollows at most, which are farther apart than its length over this.
_HOLLOWS, _HOLLOW_SPACING = 2, 10
# Guards against rounding. In rows: an edge that only touches a row, and one that is level. In micrometres: an x.
_TOUCHING, _LEVEL, _X_ROUNDING = 1e-7, 1e-9, 1e-3


def hollows(ring: Array, shape: Any, least: float, long: float) -> list[float]:
    """The x of the deepest places where the top dips or the bottom rises, by more than `least` metres.

    `ring` has the points of the polygon `shape`, which reaches from x = 0 to `long`.
    """
    after = np.diff(ring, axis=0)
    before = np.roll(after, 1, axis=0)
    inward = cross2(before, after) * (1 if shape.exterior.is_ccw else -1) < 0
    turns_back = before[:, 1] * after[:, 1] <= 0
    vertices = ring[:-1]
    points = vertices[inward & turns_back & (vertices[:, 0] > 0) & (vertices[:, 0] < long)]
    if not len(points):
        return []
    depths = shapely.distance(shape.convex_hull.exterior, shapely.points(points))
    cuts: list[float] = []
    for index in np.argsort(-depths.round(6), kind="stable"):
        if depths[index] > least and all(abs(points[index, 0] - cut) > long / _HOLLOW_SPACING for cut in cuts):
            cuts.append(float(points[index, 0]))
    return sorted(cuts[:_HOLLOWS])


def extents(band: Any, row: float, rows: int) -> Array:
    """(2, rows) a polygon's least and greatest x in each row, in micrometres, rounded outwards.

    `row` is the width of a row in metres. A row that the polygon does not enter has `FAR` and `-FAR`.
    """
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(band)), return_index=True)
    points = points / [MICROMETRE, row]
    is_edge = ring[1:] == ring[:-1]
    starts, ends = points[:-1][is_edge], points[1:][is_edge]
    low = np.minimum(starts[:, 1], ends[:, 1])
    high = np.maximum(starts[:, 1], ends[:, 1])
    first = np.clip(np.floor(low + _TOUCHING), 0, rows - 1).astype(int)
    counts = np.maximum(np.minimum(np.ceil(high - _TOUCHING), rows).astype(int) - first, 0)
    # There is one piece for each edge in each row that it crosses.
    edge = np.repeat(np.arange(len(counts)), counts)
    crossed = first[edge] + np.arange(len(edge)) - running_sum(counts)[edge]
    starts, steps = starts[edge], (ends - starts)[edge]
    level = np.abs(steps[:, 1]) < _LEVEL
    row_limits = crossed + np.array([[0], [1]])
    shares = np.clip((row_limits - starts[:, 1]) / np.where(level, 1, steps[:, 1]), 0, 1)
    x = starts[:, 0] + np.where(level, [[0], [1]], shares) * steps[:, 0]
    sides = np.repeat(np.array([[FAR], [-FAR]], np.int32), rows, axis=1)
    np.minimum.at(sides[0], crossed, np.floor(x.min(axis=0) + _X_ROUNDING).astype(np.int32))
    np.maximum.at(sides[1], crossed, np.ceil(x.max(axis=0) - _X_ROUNDING).astype(np.int32))
    return sides
