"""Fitting plates to the stock."""

from __future__ import annotations

import numpy as np
import shapely

from loftsman._arrays import Array

# In metres. With this, a plate that is drawn exactly as wide as the stock fits it.
FIT_TOLERANCE = 2e-4
# A butt's weld stays this many metres from a frame's, or a quarter of the spacing if that is less.
_CLEARANCE = 0.15
# Beside those in which it lies on an edge, a plate is tried in so many attitudes.
_ATTITUDES = 721
# In metres: a guard against rounding, and a bias that settles a tie between two places.
_ROUNDING, _FORWARD_BIAS = 1e-9, 1e-6
# A plate lies across the stock if the cosine between its forward direction and the stock's length is under this.
_LIES_ACROSS = 0.2


def _clear_places(frames: Array) -> Array:
    """The places, ascending, that are just clear of one frame and no nearer to another."""
    places = np.sort(np.concatenate([frames - _clearance(frames), frames + _clearance(frames)]))
    return places[_are_clear(places, frames)]


def clear_of_frames(x: float, frames: Array, way: float = 0.0) -> float:
    """The nearest place to x at which a butt may be. A `way` of 1 seeks only forward, and one of -1 only aft."""
    if not len(frames) or _are_clear(np.array([x]), frames)[0]:
        return float(x)
    places = _clear_places(frames)
    places = places[way * (places - x) >= 0]
    # On a frame it goes forward, whatever the rounding.
    return float(places[np.abs(places - x - _FORWARD_BIAS).argmin()])


def _clearance(frames: Array) -> float:
    """How far a butt keeps from these frames. It goes by their usual spacing, as a bulkhead may be close to a frame."""
    return min(_CLEARANCE, float(np.quantile(np.diff(frames), 0.25)) / 4) if len(frames) > 1 else _CLEARANCE


def _are_clear(places: Array, frames: Array) -> Array:
    after = np.searchsorted(frames, places)
    beside = frames[np.clip([after - 1, after], 0, len(frames) - 1)]
    return np.abs(beside - places).min(axis=0) > _clearance(frames) - _ROUNDING


def _convex_hull(outline: Array) -> Array:
    """The closed ring of complex points round a complex outline."""
    return shapely.get_coordinates(shapely.linestrings(outline.real, outline.imag).convex_hull) @ [1, 1j]


def turn_to_fit(outline: Array, stock: tuple[float, float]) -> complex:
    """The turn, as a unit complex number, with which a complex outline takes the least of the length or the width."""
    hull = _convex_hull(outline)
    headings = np.angle(np.diff(hull))
    turns = np.exp(-1j * np.concatenate([headings, headings + np.pi / 2, np.linspace(0, np.pi, _ATTITUDES)]))
    turned = hull * turns[:, None]
    length_used = np.ptp(turned.real, axis=1) / stock[0]
    width_used = np.ptp(turned.imag, axis=1) / stock[1]
    turn = turns[np.maximum(length_used, width_used).argmin()]
    return complex(turn if turn.real >= 0 else -turn)


def place_on_stock(points: Array, outline: Array, forward: complex) -> Array:
    """Complex `points` turned so that the outline is as narrow as it can be in y, and moved to the origin.

    The direction `forward` ends up pointing to the right.
    """
    hull = _convex_hull(outline)
    turns = np.exp(-1j * np.angle(np.diff(hull)))
    widths = np.ptp((hull * turns[:, None]).imag, axis=1)
    turn = turns[widths.argmin()]
    ahead = forward * turn
    # A plate that is longer round the girth than along the ship lies with its fore end up.
    if (ahead.real if abs(ahead.real) > _LIES_ACROSS * abs(ahead) else ahead.imag) < 0:
        turn = -turn
    hull = hull * turn
    return points * turn - complex(hull.real.min(), hull.imag.min())
