"""Curves on a skin: tracing them, fairing them, and finding the surface under them."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy.interpolate import make_lsq_spline
from scipy.spatial import KDTree

from loftsman._arrays import (
    Array,
    angle,
    at_distances,
    distances_along,
    dot,
    length,
    running_sum,
    unit,
    without_repeats,
)
from loftsman.geometry.surfaces.assembly import SAG
from loftsman.geometry.surfaces.lines import nearest_weights
from loftsman.geometry.surfaces.skin import Skin
from loftsman.geometry.topology import chains, edge_keys

# Triangles are longer along the ship than across it, so x counts for less in looking for the nearest.
_SEARCH_SCALE = np.array([0.3, 1.0, 1.0])
# So many triangles are tried for each point, and so many more for a point that is on none of them.
_NEIGHBOURS = (8, 96)
# A weld's chords cut its fair curve by no more than this, in metres, and are no longer than this share of a span of it.
_SAG, _LONGEST_CHORD = 5e-5, 1 / 6
# A spline has another span for each such turn, as round a stem.
_TURN_A_SPAN = np.radians(12)
# A sample earns no more than this share of a span, so that each span has samples to fit.
_MOST_SPAN_A_SAMPLE = 1 / 3
# The weight of a polyline's two ends in the fit, beside 1 for each other sample.
_END_WEIGHT = 1e3


def contours(skin: Skin, values: Array) -> list[Array]:
    """The polylines on which the vertices' values are zero. A closed one ends where it begins."""
    above = (values > 0)[skin.triangles]
    crossed = above.sum(axis=1) % 3 > 0
    corners = skin.triangles[crossed]
    above = above[crossed]
    following = np.roll(corners, -1, axis=1)
    next_above = np.roll(above, -1, axis=1)
    # In each crossed triangle, the line runs from the side on which the values rise to that on which they fall.
    keys, points = [], []
    for sides in (~above & next_above, above & ~next_above):
        start, end = corners[sides], following[sides]
        share = values[start] / (values[start] - values[end])
        keys.append(edge_keys(start, end))
        points.append(skin.vertices[start] + share[:, None] * (skin.vertices[end] - skin.vertices[start]))
    lines = (without_repeats(np.vstack([points[0][chain], points[1][chain[-1]]]), 1e-9) for chain in chains(*keys))
    return [line for line in lines if len(line) > 1]


def fair_polyline(line: Array, span: float) -> Array:
    """Points of the cubic spline that lies nearest to a polyline, with spans about this long and the same two ends."""
    line_length = distances_along(line)[-1]
    along = np.linspace(0, line_length, 12 * int(np.ceil(line_length / span)) + 25)
    samples = at_distances(line, along)
    # Turns are measured over several samples, so that a facet's corner does not earn a span of its own.
    headings = unit(samples[4:] - samples[:-4])
    turns = np.pad(angle(headings[:-1], headings[1:]), 2, "edge")
    spans_needed = running_sum(np.minimum(np.diff(along) / span + turns / _TURN_A_SPAN, _MOST_SPAN_A_SAMPLE))
    breaks = np.interp(np.linspace(0, spans_needed[-1], int(np.ceil(spans_needed[-1])) + 1), spans_needed, along)
    weights = np.ones(len(along))
    weights[[0, -1]] = _END_WEIGHT
    spline = make_lsq_spline(along, samples, np.pad(breaks, 3, "edge"), w=weights)

    # A chord c of a curve of curvature k has the sag k c²/8.
    curvatures = length(spline(along[1:], 2)) + 1e-12
    chords = np.minimum(np.sqrt(8 * _SAG / curvatures), _LONGEST_CHORD * span)
    chords_needed = running_sum(np.diff(along) / chords)
    return spline(np.interp(np.linspace(0, chords_needed[-1], int(chords_needed[-1]) + 5), chords_needed, along))


def parts_between(line: Array, aft: float, fore: float) -> list[Array]:
    """The parts of a polyline that lie between two values of x."""
    for limit in (aft, fore):
        offsets = line[:, 0] - limit
        crossed = np.flatnonzero(offsets[:-1] * offsets[1:] < 0)
        shares = offsets[crossed] / (offsets[crossed] - offsets[crossed + 1])
        crossings = line[crossed] + shares[:, None] * (line[crossed + 1] - line[crossed])
        crossings[:, 0] = limit
        line = np.insert(line, crossed + 1, crossings, axis=0)
    inside = np.pad((line[:, 0] >= aft) & (line[:, 0] <= fore), 1)
    changes = np.flatnonzero(np.diff(inside))
    return [line[start:stop] for start, stop in zip(changes[::2], changes[1::2]) if stop - start > 1]


class Locator:
    """Finds the places on a skin that are nearest to points in space."""

    def __init__(self, skin: Skin, tolerance: float) -> None:
        """A point that is within `tolerance` of a triangle, in metres, is on it."""
        self.skin = skin
        self.tolerance = tolerance

    @classmethod
    def on(cls, skin: Skin, size: float) -> Locator:
        """For the skin of a hull of this length."""
        return cls(skin, 2 * SAG * size + skin.form.bulge / 16)

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.skin.vertices[self.skin.triangles].mean(axis=1) * _SEARCH_SCALE)

    def nearest(self, points: Array) -> tuple[Array, Array, Array]:
        """For each of (n, 3) points: the nearest triangle, the (n, 3) weights of its corners, and the distance."""
        skin = self.skin
        rows = np.arange(len(points))
        triangles = np.zeros(len(rows), dtype=int)
        weights = np.zeros((len(rows), 3))
        gaps = np.zeros(len(rows))
        for count in np.minimum(_NEIGHBOURS, len(skin.triangles)).tolist():
            near = self._tree.query(points[rows] * _SEARCH_SCALE, k=range(1, count + 1))[1].ravel()
            corners = skin.vertices[skin.triangles[near]]
            repeated = points[rows].repeat(count, axis=0)
            trials = nearest_weights(corners, repeated)
            misses = length(np.einsum("nk,nki->ni", trials, corners) - repeated)
            best = misses.reshape(-1, count).argmin(axis=1) + count * np.arange(len(rows))
            triangles[rows], weights[rows], gaps[rows] = near[best], trials[best], misses[best]
            rows = rows[gaps[rows] > self.tolerance]
            if not len(rows):
                break
        return triangles, weights, gaps

    def normals(self, points: Array) -> Array:
        return self.skin.normals(*self.nearest(points)[:2])

    def project(self, points: Array) -> Array:
        """The points, each moved along the normal onto the curved surface."""
        triangles, weights, _ = self.nearest(points)
        normals = self.skin.normals(triangles, weights)
        return points + dot(self.skin.points(triangles, weights) - points, normals)[:, None] * normals
