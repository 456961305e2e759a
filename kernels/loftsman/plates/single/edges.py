"""A sheet's outline as a fine polyline, and distances from such lines."""

from __future__ import annotations

import numpy as np
from scipy.spatial import KDTree

from loftsman._arrays import Array, at_index, length, nearest_on, subdivide
from loftsman.geometry.surfaces.skin import Skin, along_sides

# Places along each side of an outline. A side turns by a few degrees, so these follow it to a hundredth of its sag.
_PLACES_A_SIDE = 10
# No step is longer than this share of a line that is searched, so the nearest place is beside a near vertex.
_LONGEST_STEP = 1e-4
# Two stretches of a line may be almost equally near, as at a sharp corner.
_NEAR_VERTICES = 6


def trace_outline(sheet: Skin, loop: Array) -> Array:
    """A fine polyline along these sides on the curved surface, with its first point again at the end."""
    shares = np.tile(np.arange(_PLACES_A_SIDE) / _PLACES_A_SIDE, len(loop))
    points = sheet.points(*along_sides(loop.repeat(_PLACES_A_SIDE), shares))
    return np.vstack([points, points[:1]])


def nearest_places(polylines: list[Array], points: Array) -> Array:
    """(n, 3) for each point, the nearest place on any of the polylines."""
    places = np.array([_nearest_places(line, points) for line in polylines])
    return places[length(places - points).argmin(axis=0), np.arange(len(points))]


def _nearest_places(line: Array, points: Array) -> Array:
    """The same for one polyline, by looking only at the chords beside each point's nearest vertices."""
    steps = length(np.diff(line, axis=0))
    parts = np.ceil(steps / (_LONGEST_STEP * steps.sum())).clip(1)
    line = at_index(line, subdivide(np.arange(len(line), dtype=float), parts))
    near = KDTree(line).query(points, _NEAR_VERTICES)[1].clip(1, len(line) - 2)
    index, gaps = nearest_on(line[near.reshape(-1, 1) + np.arange(-1, 2)], points.repeat(_NEAR_VERTICES, axis=0))
    best = gaps.reshape(near.shape).argmin(axis=1)
    return at_index(line, (near - 1 + index.reshape(near.shape))[np.arange(len(points)), best])
