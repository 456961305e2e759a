"""A path in a controller's whole units. Every end is rounded from its true place, so that errors never add up."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from loftsman._arrays import Array

# In metres: five digits of millimetres.
_LARGEST_RADIUS = 99.99
# In units: the farthest that rounding moves a point.
_ROUNDING = math.sqrt(0.5)
# In units. Rounding could put the end of a shorter arc behind its start, and the machine would cut a whole circle.
_SHORTEST_ARC = 5
# In radians. An arc of more than a quarter turn, with a little for rounding, is halved.
_WIDEST_SWEEP = math.pi / 2 + 1e-6
# The whole points that are tried round an arc's centre, and the shares of the arc at which each is checked.
_NEIGHBOURS = (np.arange(-2, 3)[:, None] + 1j * np.arange(-2, 3)).ravel()
_SHARES = np.linspace(0, 1, 9)


class Move(NamedTuple):
    """Complex numbers with whole parts. A line has no `centre`, and an arc's is measured from its start."""

    end: complex
    centre: complex | None = None
    anticlockwise: bool = False


def moves(path: Array, unit: float, tolerance: float) -> list[Move]:
    """A move to the start of an open contour, and then along it within `tolerance`, which is near a unit or more."""
    points = ((path[:, 0] + 1j * path[:, 1]) / unit).tolist()
    found = [Move(_whole(points[0]))]
    for start, end, bulge in zip(points, points[1:], path[:, 2].tolist()):
        for move in _piece_moves(start, end, bulge, tolerance / unit, _LARGEST_RADIUS / unit):
            if move.end != found[-1].end:
                found.append(move)
    return found


def _whole(point: complex) -> complex:
    return complex(round(point.real), round(point.imag))


def _piece_moves(start: complex, end: complex, bulge: float, tolerance: float, largest: float) -> Iterator[Move]:
    """One line or arc if that will do, or else its two halves."""
    if abs(bulge * (end - start)) / 2 <= tolerance - _ROUNDING:
        yield Move(_whole(end))
        return
    centre = _centre(start, end, 4 * math.atan(bulge), tolerance, largest)
    if centre is not None:
        yield Move(_whole(end), centre - _whole(start), bulge > 0)
        return
    middle = (start + end) / 2 - 0.5j * bulge * (end - start)
    half_bulge = math.tan(math.atan(bulge) / 2)
    yield from _piece_moves(start, middle, half_bulge, tolerance, largest)
    yield from _piece_moves(middle, end, half_bulge, tolerance, largest)


def _centre(start: complex, end: complex, sweep: float, tolerance: float, largest: float) -> complex | None:
    """A whole centre about equally far from both rounded ends, that keeps to the arc with either radius."""
    first, last = _whole(start), _whole(end)
    if abs(sweep) > _WIDEST_SWEEP or abs(last - first) < _SHORTEST_ARC:
        return None
    to_centre = 1 / (1 - cmath.exp(1j * sweep))
    true_centre = start + (end - start) * to_centre
    centres = _whole(first + (last - first) * to_centre) + _NEIGHBOURS
    radii = np.abs(np.array([[first], [last]]) - centres)
    arc = true_centre + (start - true_centre) * np.exp(1j * sweep * _SHARES)
    errors = np.abs(np.abs(arc[:, None, None] - centres) - radii).max(axis=(0, 1))
    mismatch = np.abs(radii[0] - radii[1])
    turns = ((last - centres) * (first - centres).conj()).imag * sweep > 0
    good = turns & (errors <= tolerance) & (mismatch <= tolerance / 4) & (radii[0] < largest)
    return complex(centres[np.where(good, errors + 2 * mismatch, np.inf).argmin()]) if good.any() else None
