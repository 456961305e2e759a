"""A finely sampled section as the points that are worth writing or lofting."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from loftsman._arrays import Array, at_index, distances_along, length, running_sum, turn
from loftsman.geometry.section import Section

# The most that a thinned curve should turn at one vertex.
_TURN_A_STEP = np.radians(3)
# However little it bends, a curve that is not straight has about so many chords.
_FEWEST_CHORDS = 8
# A marked knuckle is kept if it turns by over the first angle. Any vertex that turns by over the second is one.
_KNUCKLE = np.radians(2)
_SHARP = np.radians(45)
# Where none are marked, a knuckle also turns by over so many times as much as the vertices beside it.
_SHARPER_THAN_NEIGHBOURS = 3
# A spur turns back by over this angle, and is under so many sags wide.
_SPUR = np.radians(150)
_SPUR_WIDTH = 40
# A distance is negligible if so many of it make a sag.
_NEGLIGIBLE_IN_A_SAG = 10
# A stray follows a fall of over this share of the section's height, and is shorter than this share of that fall.
_LEAP = 0.3
_STRAY_LENGTH = 0.2


def thin_section(section: Section, name: str, sag: float) -> Section:
    """As few of its points as keep to the curve, spread so evenly that a reader takes none for a corner.

    `sag` is how far a chord may lie from the curve, in metres. The result has its knuckles marked.
    """
    section = _without_strays(section)
    kept = _without_spurs(section.points, sag)
    points = section.points[kept]
    if len(points) < 3:
        return Section(section.x, points, name, ())
    turns = np.pad(_turns(points), 1)
    if section.knuckles is None:
        marked = _corners(turns)
    else:
        new_indices = np.cumsum(kept) - 1
        marked = new_indices[list(section.knuckles)].tolist()
    knuckles = [k for k in marked if turns[k] > _KNUCKLE] + np.flatnonzero(turns > _SHARP).tolist()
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
        remainder = girths[-1] - girths[k + 1]
        if fall > _LEAP * np.ptp(points[:, 1]) and 0 < remainder < _STRAY_LENGTH * fall:
            earlier = tuple(knuckle for knuckle in knuckles if knuckle < k)
            return Section(section.x, points[: k + 1], section.name, earlier)
    return section


def _without_spurs(points: Array, sag: float) -> Array:
    """Which points to keep. Where a mesh's facets overlap, a cut runs back over itself for a little way."""
    kept = np.arange(len(points))
    while True:
        kept = kept[np.append(True, length(np.diff(points[kept], axis=0)) > sag / _NEGLIGIBLE_IN_A_SAG)]
        steps = np.diff(points[kept], axis=0)
        arms = np.minimum(length(steps[:-1]), length(steps[1:]))
        turns = np.abs(turn(steps[:-1], steps[1:]))
        spurs = np.flatnonzero((turns > _SPUR) & (arms * np.sin(turns) < _SPUR_WIDTH * sag))
        if not len(spurs):
            return np.isin(np.arange(len(points)), kept)
        kept = np.delete(kept, 1 + spurs[arms[spurs].argmin()])


def _turns(points: Array) -> Array:
    """The angle, in radians and without its sign, at each vertex but the two ends."""
    steps = np.diff(points, axis=0)
    return np.abs(turn(steps[:-1], steps[1:]))


def _corners(turns: Array) -> list[int]:
    """The corners of a curve that is sampled so finely that only they turn much more than the vertices beside them."""
    beside = np.maximum(turns[:-2], turns[2:])
    return (1 + np.flatnonzero(turns[1:-1] > _KNUCKLE + _SHARPER_THAN_NEIGHBOURS * beside)).tolist()


def _spread(points: Array, sag: float) -> Array:
    """Some of a smooth curve's points, closer together where it bends more. A straight line keeps only its ends."""
    simplified = shapely.simplify(shapely.linestrings(points), sag / _NEGLIGIBLE_IN_A_SAG)
    if len(shapely.get_coordinates(simplified)) == 2:
        return points[[0, -1]]
    turns = np.pad(_turns(points), 1, "edge")
    chords = length(np.diff(points, axis=0))
    bends = (turns[:-1] + turns[1:]) / 2
    # How many new chords each old one calls for. A chord that turns through a and is c long sags by a c / 8.
    for_sag = np.sqrt(bends * chords / (8 * sag))
    needs = np.maximum(for_sag, bends / _TURN_A_STEP) + _FEWEST_CHORDS * chords / chords.sum()
    running_need = running_sum(np.minimum(needs, 1))
    even_steps = np.linspace(0, running_need[-1], int(running_need[-1]) + 2)
    kept = np.unique(np.interp(even_steps, running_need, np.arange(len(points))).round())
    if len(kept) > 3:
        return points[kept.astype(int)]
    # Three key points would be read as a circular arc, so each chord is halved instead.
    return at_index(points, np.linspace(0, len(points) - 1, 2 * len(points) - 1))
