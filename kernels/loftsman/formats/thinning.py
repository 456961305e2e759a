"""A finely sampled section as the points that are worth writing or lofting."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from loftsman._arrays import Array, at_index, distances_along, length, running_sum, turn
from loftsman.geometry.section import Section

_TURN_A_STEP, _KNUCKLE, _SHARP, _SPUR = np.radians([3, 2, 45, 150])
# In sags.
_SPUR_WIDTH = 40


def thin_section(section: Section, name: str, sag: float) -> Section:
    """As few of its points as keep to the curve, spread so evenly that a reader takes none for a corner."""
    section = _without_strays(section)
    fresh = _without_spurs(section.points, sag)
    points = section.points[fresh]
    if len(points) < 3:
        return Section(section.x, points, name, ())
    knuckles = _corners(points) if section.knuckles is None else (np.cumsum(fresh) - 1)[list(section.knuckles)].tolist()
    steps = np.diff(points, axis=0)
    turns = np.pad(np.abs(turn(steps[:-1], steps[1:])), 1)
    knuckles = [k for k in knuckles if turns[k] > _KNUCKLE] + np.flatnonzero(turns > _SHARP).tolist()
    points, marks = thinned_between(points, knuckles, sag)
    return Section(section.x, points, name, marks)


def thinned_between(points: Array, knuckles: Sequence[int], sag: float) -> tuple[Array, tuple[int, ...]]:
    """The fewer points of a sound curve whose knuckles are known, and where those knuckles then are."""
    ends = sorted({0, *knuckles, len(points) - 1})
    pieces = [_spread(points[start : stop + 1], sag) for start, stop in zip(ends, ends[1:])]
    marks = np.cumsum([len(piece) - 1 for piece in pieces[:-1]], dtype=int)
    return np.vstack([points[:1], *(piece[1:] for piece in pieces)]), tuple(marks.tolist())


def _without_strays(section: Section) -> Section:
    """A sliver of a mesh that joins nothing comes last in a cut, after a leap back down from the deck edge."""
    points, knuckles = section.points, section.knuckles or ()
    girths = distances_along(points)
    for k in knuckles:
        fall = points[k, 1] - points[k + 1, 1]
        if fall > 0.3 * np.ptp(points[:, 1]) and 0 < girths[-1] - girths[k + 1] < 0.2 * fall:
            return Section(section.x, points[: k + 1], section.name, tuple(own for own in knuckles if own < k))
    return section


def _without_spurs(points: Array, sag: float) -> Array:
    """Which points to keep. Where a mesh's facets overlap, a cut runs back over itself for a little way."""
    kept = np.arange(len(points))
    while True:
        kept = kept[np.append(True, length(np.diff(points[kept], axis=0)) > sag / 10)]
        steps = np.diff(points[kept], axis=0)
        arms = np.minimum(length(steps[:-1]), length(steps[1:]))
        turns = np.abs(turn(steps[:-1], steps[1:]))
        spurs = np.flatnonzero((turns > _SPUR) & (arms * np.sin(turns) < _SPUR_WIDTH * sag))
        if not len(spurs):
            return np.isin(np.arange(len(points)), kept)
        kept = np.delete(kept, 1 + spurs[arms[spurs].argmin()])


def _corners(points: Array) -> list[int]:
    """Of a curve sampled so finely that only a corner turns much more than the vertices beside it."""
    steps = np.diff(points, axis=0)
    turns = np.pad(np.abs(turn(steps[:-1], steps[1:])), 1)
    return (1 + np.flatnonzero(turns[1:-1] > _KNUCKLE + 3 * np.maximum(turns[:-2], turns[2:]))).tolist()


def _spread(points: Array, sag: float) -> Array:
    if len(shapely.get_coordinates(shapely.simplify(shapely.linestrings(points), sag / 10))) == 2:
        return points[[0, -1]]
    steps = np.diff(points, axis=0)
    turns, chords = np.pad(np.abs(turn(steps[:-1], steps[1:])), 1, "edge"), length(steps)
    bends = (turns[:-1] + turns[1:]) / 2
    # A chord that turns through a and is c long sags by a c / 8.
    needs = np.maximum(np.sqrt(bends * chords / (8 * sag)), bends / _TURN_A_STEP) + 8 * chords / chords.sum()
    counted = running_sum(np.minimum(needs, 1))
    kept = np.unique(
        np.interp(np.linspace(0, counted[-1], int(counted[-1]) + 2), counted, np.arange(len(points))).round()
    )
    # Three key points would be read as a circular arc.
    return (
        points[kept.astype(int)]
        if len(kept) > 3
        else at_index(points, np.linspace(0, len(points) - 1, 2 * len(points) - 1))
    )
