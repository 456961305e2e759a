"""Filling polygons, which may be concave or have holes, with triangles."""

from __future__ import annotations

from collections.abc import Sequence

import mapbox_earcut
import numpy as np

from loftsman._arrays import Array, cross2

# Of a ring's area: a guard against rounding.
_ROUNDING = 1e-9


def area_vector(ring: Array) -> Array:
    """The normal of a closed (n, 3) curve, as long as the area that it encloses."""
    arms = ring - ring[0]
    return np.cross(arms, np.roll(arms, -1, axis=0)).sum(axis=0) / 2


def fill_polygon(rings: Sequence[Array]) -> Array:
    """Anticlockwise triangles of indices into the plane rings' points: the outer ring's, then the holes'."""
    points = np.ascontiguousarray(np.vstack(rings), dtype=float)
    ends = np.cumsum([len(ring) for ring in rings]).astype(np.uint32)
    triangles = mapbox_earcut.triangulate_float64(points, ends).astype(int).reshape(-1, 3)
    first, second, third = points[triangles.T]
    return triangles if cross2(second - first, third - first).sum() >= 0 else triangles[:, ::-1]


def in_best_plane(points: Array) -> Array:
    """The (n, 2) coordinates of points in space, in the plane that fits them best."""
    arms = points - points.mean(axis=0)
    return arms @ np.linalg.eigh(arms.T @ arms)[1][:, 1:]


def span_polygon(ring: Array) -> Array:
    """Triangles across a roughly plane ring in space, which run the same way round as it does."""
    flat = in_best_plane(ring)
    triangles = fill_polygon([flat])
    # A ring that crosses itself, or has no width, is not filled whole. A fan at least closes it.
    if len(triangles) < len(ring) - 2 and not _fills(flat, triangles):
        return fan(len(ring))
    return triangles if cross2(flat, np.roll(flat, -1, axis=0)).sum() >= 0 else triangles[:, ::-1]


def _fills(ring: Array, triangles: Array) -> bool:
    """Whether the triangles have the whole area of a plane ring."""
    first, second, third = ring[triangles.T]
    area = abs(cross2(ring, np.roll(ring, -1, axis=0)).sum())
    return bool(abs(cross2(second - first, third - first).sum() - area) < _ROUNDING * area)


def fan(count: int) -> Array:
    """Triangles from the first corner of a convex polygon."""
    return np.column_stack([np.zeros(count - 2, dtype=int), np.arange(1, count - 1), np.arange(2, count)])
