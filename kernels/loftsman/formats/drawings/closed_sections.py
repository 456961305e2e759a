"""The shell's part of a section that is given as a closed area: from the keel to the deck edge.

An area is a shapely polygon or several, in half-breadths and heights. A ring is the (n, 2) points round one.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from loftsman._arrays import Array, length, turn, without_repeats
from loftsman.errors import InputError

# GHS begins the top of a section where the slope falls under this.
_DECK_SLOPE = 0.25
# In metres, the rise that a step of a deck may have besides, so that a very short one is not taken for the side.
_DECK_RISE = 1e-4
# A deck edge turns by more than the first angle, or by the second if it is within this share of the half-breadth.
_DECK_EDGE = np.radians(20)
_NARROW_DECK_EDGE = 3 * _DECK_EDGE
_NARROW_DECK = 0.5
# A part with less than this share of the largest one's area is a sliver.
_SLIVER = 1e-4
# These allow for rounding, in metres or in square metres.
_ON_CENTRE = 1e-6
_ON_MARK = 1e-5
_SAME_POINT = 1e-7
_NO_AREA = 1e-9
# In metres, beyond any section.
_FAR = 1e9


def area_within(ring: Array) -> Any:
    """The polygons that a closed polyline bounds, without any neck or bridge that has no width."""
    if len(ring) < 3:
        return shapely.MultiPolygon()
    return _polygons(shapely.make_valid(shapely.polygons(np.vstack([ring, ring[:1]]))))


def port_half(area: Any) -> Any:
    return _polygons(shapely.intersection(area, shapely.box(0, -_FAR, _FAR, _FAR)))


def _polygons(shape: Any) -> Any:
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon(parts[shapely.area(parts) > _NO_AREA].tolist())


def shell_of(half: Any, deck_edges: Array) -> tuple[Array, float]:
    """The shell's points, and the area above the deck edge that an open shell leaves out.

    A bulb and the flare above it are joined along the centreline. `deck_edges` are any points marked as such.
    """
    parts = sorted(shapely.get_parts(half), key=lambda part: part.bounds[1])
    largest = max(part.area for part in parts)
    rings = [_anticlockwise(part) for part in parts if part.area > _SLIVER * largest]
    if len(rings) == 1 and rings[0][:, 0].min() > _ON_CENTRE:
        return _demihull(rings[0])
    if any(ring[:, 0].min() > _ON_CENTRE for ring in rings):
        raise InputError("it is in several pieces side by side", "Name the component of one hull with --layer")
    *lower, top = map(_from_centreline, rings)
    marked = [k for point in deck_edges for k in np.flatnonzero(length(top - point) < _ON_MARK)]
    edge = max(marked, default=0) or _deck_edge(top)
    crown = np.vstack([top[edge:], top[edge] * [0, 1]])
    return np.vstack([*lower, top[: edge + 1]]), float(area_within(crown).area)


def _anticlockwise(polygon: Any) -> Array:
    ring = without_repeats(shapely.get_coordinates(polygon.exterior), _SAME_POINT)
    return (ring if polygon.exterior.is_ccw else ring[::-1])[:-1]


def _from_centreline(ring: Array) -> Array:
    """The part of an anticlockwise ring from its lowest point on the centreline, round to its highest there."""
    central = ring[:, 0] <= _ON_CENTRE
    lowest = int(np.where(central, ring[:, 1], np.inf).argmin())
    highest = int(np.where(central, ring[:, 1], -np.inf).argmax())
    count = (highest - lowest) % len(ring) or len(ring)
    return ring[(lowest + np.arange(count + 1)) % len(ring)]


def _is_deck(steps: Array) -> Array:
    """Which steps run inboard and nearly level."""
    inboard, rise = -steps[:, 0], steps[:, 1]
    return (inboard > 0) & (np.abs(rise) < _DECK_SLOPE * inboard + _DECK_RISE)


def _deck_edge(points: Array) -> int:
    """The index of the point where the deck begins, or of the last if there is no deck.

    A deck begins at a corner, and spans much of the section. The crown of a bulb does neither.
    """
    steps = np.diff(points, axis=0)
    edge = int(np.flatnonzero(np.append(True, ~_is_deck(steps))).max())
    if not 0 < edge < len(steps):
        return len(steps)
    sharpness = turn(steps[edge - 1], steps[edge])
    wide = points[edge, 0] > _NARROW_DECK * points[:, 0].max()
    return edge if sharpness > (_DECK_EDGE if wide else _NARROW_DECK_EDGE) else len(steps)


def _demihull(ring: Array) -> tuple[Array, float]:
    """As `shell_of`, for a demihull: from the inner deck edge, round the keel, to the outer."""
    steps = np.roll(ring, -1, axis=0) - ring
    deck = _is_deck(steps)
    if not deck.any():
        raise InputError("it is clear of the centreline and has no deck", "Give the hull's sections up to a flat deck")
    # Begun at the top of its deck, the ring has the deck at its two ends and the shell between them.
    top = int(np.where(deck, ring[:, 1], -np.inf).argmax())
    ring = np.roll(ring, -top, axis=0)
    deck = np.roll(deck, -top)
    inner = int((~deck).argmax())
    outer = len(deck) - int((~deck[::-1]).argmax())
    closed = np.vstack([ring, ring[:1]])
    crown = np.vstack([closed[outer:], closed[: inner + 1]])
    return closed[inner : outer + 1], float(area_within(crown).area)
