"""Contours of lines and arcs, in the (n, 3) form of x, y and bulge that `Part` describes. All in metres."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from loftsman._arrays import Array, cross2, running_sum
from loftsman.errors import InputError
from loftsman.plates.arc_fitting import corners, pieces_between

# Lines that differ by less than this share of the tolerance have the same pieces.
_ALIKE = 1e-6
# More than the marks on one plate, so that all are still there for its twin.
_FITS_KEPT = 256
# In radians. Under this half angle, the area of a circular segment is taken from its series.
_SLIGHT_ARC = 1e-3


def fit_polyline(points: Array, tolerance: float) -> Array:
    """An open polyline as few lines and arcs, each within `tolerance` of the other. Ends and corners are kept.

    >>> fit_polyline(np.array([[0, 0], [1, 0], [2, 0], [2, 1]]), 1e-4).tolist()
    [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 1.0, 0.0]]
    """
    line = _as_complex(points, tolerance, 2)
    if len(line) == 2:
        return _contour(line, np.zeros(2))
    # Moved to the origin and turned over to run to the right, a mark is the same on a plate and on its twin.
    shape = line - line[0]
    hand = -1 if shape.real.sum() < 0 else 1
    shape.real *= hand
    step = _ALIKE * tolerance
    # Adding zero turns -0.0 into 0.0, so that equal shapes have equal bytes.
    key = (np.round(shape / step) * step + 0j).tobytes()
    starts, bulges = _open_pieces(key, tolerance)
    return _contour(line[[*starts, -1]], hand * np.array([*bulges, 0.0]) + 0.0)


@lru_cache(maxsize=_FITS_KEPT)
def _open_pieces(points: bytes, tolerance: float) -> tuple[list[int], list[float]]:
    """Each piece's first vertex and bulge. The complex points are given as bytes, so that they can be a cache's key."""
    line = np.frombuffer(points, complex)
    nodes = _distinct_vertices(line, tolerance / 2)
    return pieces_between(line, nodes, corners(line[nodes], tolerance), tolerance)


def fit_ring(points: Array, tolerance: float) -> Array:
    """A closed ring of points as few lines and arcs, which keep its direction and begin at a corner.

    The first point may be repeated at the end.
    """
    ring = _as_complex(points, tolerance, 3)
    nodes = _distinct_vertices(np.append(ring, ring[0]), tolerance / 2)[:-1]
    count = len(nodes)
    if count < 3:
        raise InputError("an outline is no larger than the tolerance", "Give its points in metres")
    # The middle one of three laps has neighbours on both sides of every vertex.
    found = corners(np.tile(ring[nodes], 3), tolerance)
    found = found[(found >= count) & (found < 2 * count)] - count

    def from_node(first: int) -> tuple[Array, list[float]]:
        order = np.roll(np.arange(len(ring)), -nodes[first])
        onward = np.append(np.sort((nodes - nodes[first]) % len(ring)), len(ring))
        starts, bulges = pieces_between(ring[np.append(order, order[0])], onward, (found - first) % count, tolerance)
        return order[starts], bulges

    starts, bulges = from_node(found[0] if len(found) else 0)
    if not len(found) and len(starts) > 2:
        # The first point may be in the middle of a piece. The end of that piece is not.
        starts, bulges = from_node(int(np.searchsorted(nodes, starts[1])))
    return _contour(ring[starts], np.array(bulges))


def sample_contour(contour: Array, tolerance: float, closed: bool = True) -> Array:
    """(m, 2) points exactly on a contour, whose chords are within `tolerance` of it. A ring's first is not repeated."""
    if not tolerance > 0:
        raise InputError(f"the tolerance cannot be {tolerance}", "Give a length above zero")
    if not contour[:, 2].any():
        return contour[:, :2].astype(float)
    starts, chords, halves = _pieces(contour, closed)
    # A chord over the angle t of a circle is within R t² / 8 of it.
    counts = np.ceil(np.sqrt(np.abs(halves * chords) / np.sinc(halves / np.pi) / (4 * tolerance)))
    # No chord spans more than a right angle.
    counts = np.maximum(counts, np.maximum(np.ceil(np.abs(halves) * 4 / np.pi), 1)).astype(int)
    piece = np.repeat(np.arange(len(counts)), counts)
    shares = (np.arange(len(piece)) - running_sum(counts)[piece]) / counts[piece]
    points = starts[piece] + along_arc(chords[piece], halves[piece], shares)
    points = np.column_stack([points.real, points.imag])
    return points if closed else np.vstack([points, contour[-1:, :2]])


def along_arc(chords: Array, halves: Array, shares: Array) -> Array:
    """Complex offsets from the starts of arcs, given by chord and half angle, at shares of their lengths."""
    ratio = shares * np.sinc(halves * shares / np.pi) / np.sinc(halves / np.pi)
    return chords * ratio * np.exp(1j * halves * (shares - 1))


def area(contour: Array) -> float:
    """The area inside a closed contour, positive if it runs anticlockwise."""
    _, chords, halves = _pieces(contour, True)
    vertices = contour[:, :2] - contour[0, :2]
    # A circular segment is R² (h − sin h cos h), whose terms cancel if the half angle h is small.
    slight = np.abs(halves) < _SLIGHT_ARC
    large = np.where(slight, 1.0, halves)
    by_series = halves / 6 + halves**3 / 45
    by_formula = (large - np.sin(2 * large) / 2) / (2 * np.sin(large)) ** 2
    factors = np.where(slight, by_series, by_formula)
    polygon_area = cross2(vertices, np.roll(vertices, -1, axis=0)).sum() / 2
    return float(polygon_area + factors @ np.abs(chords) ** 2)


def perimeter(contour: Array, closed: bool = True) -> float:
    """The length along a contour."""
    _, chords, halves = _pieces(contour, closed)
    return float((np.abs(chords) / np.sinc(halves / np.pi)).sum())


def backwards(contour: Array, closed: bool = True) -> Array:
    """The same curve, run the other way. A closed one keeps its first vertex."""
    other_way = np.column_stack([contour[::-1, :2], 0.0 - np.roll(contour[::-1, 2], -1)])
    return np.roll(other_way, 1, axis=0) if closed else other_way


def mirrored(contour: Array, about_x: float) -> Array:
    """A closed contour's mirror image in the line x = `about_x`, running the same way round as before."""
    return backwards(contour * [-1, 1, -1] + [2 * about_x, 0, 0])


def compas_polyline(points: Array, closed: bool = False) -> Any:
    """(n, 2) points as a compas polyline in the plane z = 0. A closed one repeats its first point."""
    from compas.geometry import Polyline

    if closed:
        points = np.vstack([points, points[:1]])
    return Polyline([[x, y, 0.0] for x, y in points.tolist()])


def _pieces(contour: Array, closed: bool) -> tuple[Array, Array, Array]:
    """Each piece's complex start and chord, and half the angle that it turns through."""
    starts = contour[:, 0] + 1j * contour[:, 1]
    kept = slice(None if closed else -1)
    return starts[kept], (np.roll(starts, -1) - starts)[kept], 2 * np.arctan(contour[kept, 2])


def _contour(vertices: Array, bulges: Array) -> Array:
    return np.column_stack([vertices.real, vertices.imag, bulges])


def _as_complex(points: Array, tolerance: float, fewest: int) -> Array:
    """(n, 2) points as complex numbers, once they and the tolerance are checked."""
    points = np.asarray(points, dtype=float)
    if points.ndim != 2 or points.shape[1] != 2 or len(points) < fewest or not np.isfinite(points).all():
        raise InputError("a line cannot be fitted with arcs", f"Give at least {fewest} finite points, as (n, 2)")
    if not tolerance > 0:
        raise InputError(f"the tolerance cannot be {tolerance}", "Give a length above zero")
    return points[:, 0] + 1j * points[:, 1]


def _distinct_vertices(line: Array, within: float) -> Array:
    """The indices of the vertices where a piece may end: the first, the last, and one of each cluster between."""
    if np.abs(np.diff(line)).min() > within:
        return np.arange(len(line))
    points, kept = line.tolist(), [0]
    for index, point in enumerate(points[:-1]):
        if abs(point - points[kept[-1]]) > within:
            kept.append(index)
    if len(kept) > 1 and abs(points[-1] - points[kept[-1]]) <= within:
        kept.pop()
    return np.array([*kept, len(points) - 1])
