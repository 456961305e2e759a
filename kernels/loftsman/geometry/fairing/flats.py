"""Finding the straight parts of a frame, and where the curve leaves them.

A flat shows itself in one of two ways: as a long stretch of points in line, or as one chord that is the tangent to
the arcs at its ends.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, cross2, distances_along, dot, length, turn, unit

# The tolerance within which points are in line: so many noises, but at least so many metres.
_TOLERANCE_NOISES = 4
_LEAST_TOLERANCE = 5e-6
# Of the polyline's girth. A shorter stretch of points in line is not looked at.
_SHORTEST_SHARE = 0.02
# A flat is this many times longer than the chords that fit the curve on either side of it.
_CONTRAST = 3.0
# In tolerances. No point of a flat is farther from its fitted line.
_FARTHEST_OFF_LINE = 1.5
# In metres: a guard against rounding in girths.
_ROUNDING = 1e-9
# Two vertices are on one arc if their curvatures differ by under this share.
_SAME_BEND = 0.1
# A tangent chord must end this far from where the arc would have gone: so many noises, and so many metres more.
_CLEAR_NOISES = 16
_CLEAR_METRES = 1e-3
# A tangent chord's turn may be wrong by this share of the difference between a tangent and a chord of the arc.
_TANGENT_MISS = 0.15
# In tolerances. The curve is followed this far off a flat's line, to find where it left it.
_DEPARTURE_REACH = 30
# A flat's end is kept short of the first vertex beyond it, at no more than this share of that chord.
_LATEST_DEPARTURE = 0.9


@dataclass(frozen=True)
class Flat:
    """A straight between two distances along a polyline, with its (2, 2) end points on the fitted line."""

    girths: tuple[float, float]
    ends: Array

    @property
    def direction(self) -> Array:
        return unit(self.ends[1] - self.ends[0])


def find_flats(points: Array, noise: float) -> list[Flat]:
    """The flats of a polyline without corners, in order. None overlaps the one before it."""
    girths = distances_along(points)
    flats = _long_flats(points, girths, max(_TOLERANCE_NOISES * noise, _LEAST_TOLERANCE))
    for chord in _tangent_chords(points, noise):
        low, high = girths[chord : chord + 2]
        if not any(flat.girths[0] < high and flat.girths[1] > low for flat in flats):
            flats.append(Flat((float(low), float(high)), points[chord : chord + 2]))
    flats.sort(key=lambda flat: flat.girths)
    return flats[:1] + [flat for before, flat in zip(flats, flats[1:]) if flat.girths[0] > before.girths[1]]


def _long_flats(points: Array, girths: Array, tolerance: float) -> list[Flat]:
    """The stretches of points in line that are much longer than those beside them, from the longest down."""
    reach = _straight_reaches(points, tolerance)
    spans = girths[reach] - girths
    chord_is_free = np.ones(len(points) - 1, dtype=bool)
    flats = []
    for start in np.argsort(-spans, kind="stable").tolist():
        stop = int(reach[start])
        if spans[start] < _SHORTEST_SHARE * girths[-1]:
            break
        # A stretch may share only its end chords with a longer one.
        if not chord_is_free[start + 1 : stop - 1].all() or not chord_is_free[(start + stop) // 2]:
            continue
        chord_is_free[start:stop] = False
        span_before = girths[start] - girths[np.argmax(reach >= start)]
        if spans[start] >= _CONTRAST * max(span_before, spans[stop]):
            flat = _fit_flat(points, girths, start, stop, tolerance)
            inside = points[(girths >= flat.girths[0] - _ROUNDING) & (girths <= flat.girths[1] + _ROUNDING)]
            offsets = np.abs(cross2(flat.direction, inside - flat.ends[0]))
            if offsets.max(initial=0) < _FARTHEST_OFF_LINE * tolerance:
                flats.append(flat)
    return flats


def _tangent_chords(points: Array, noise: float) -> list[int]:
    """Chords that are the tangent to the circular arc at each of their inner ends, however short they are."""
    chords = np.diff(points, axis=0)
    sizes = length(chords)
    turns = turn(chords[:-1], chords[1:])
    bends = 2 * turns / (sizes[:-1] + sizes[1:])
    is_tangent = np.ones(len(chords), dtype=bool)
    for way in (1, -1):
        fits = _arc_follows(sizes[::way], turns[::way], bends[::way], noise)
        # The last chord has no arc to fit on this side. The two before it have too few vertices to show one.
        is_tangent &= np.concatenate([fits, [False, False, True]])[-len(chords) :][::way]
    return np.flatnonzero(is_tangent).tolist() if len(chords) > 3 else []


def _arc_follows(sizes: Array, turns: Array, bends: Array, noise: float) -> Array:
    """For each chord but the last three, whether those after it are on an arc to which it is the tangent."""
    size, next_size = sizes[:-3], sizes[1:-2]
    bend, next_bend = bends[1:-1], bends[2:]
    is_arc = np.abs(next_bend - bend) < _SAME_BEND * np.abs(bend)
    turn_as_tangent = bend * next_size / 2
    # As one more chord of that arc, it would turn by this much more.
    extra_as_chord = np.abs(bend * size / 2)
    is_clear = extra_as_chord * size > _CLEAR_NOISES * noise + _CLEAR_METRES
    return is_arc & is_clear & (np.abs(turns[:-2] - turn_as_tangent) < _TANGENT_MISS * extra_as_chord)


def _straight_reaches(points: Array, tolerance: float) -> Array:
    """For each vertex, the farthest later one such that a line from it passes near all between.

    Each later vertex narrows the range of bearings that such a line can have, until there is none.
    """
    count = len(points)
    reach = np.minimum(np.arange(count) + 1, count - 1)
    active = np.arange(count - 1)
    heading = unit(np.diff(points, axis=0))
    low, high = np.full(count - 1, -np.inf), np.full(count - 1, np.inf)
    for ahead in range(1, count):
        active = active[active + ahead < count]
        chords = points[active + ahead] - points[active]
        bearing = np.arctan2(cross2(heading[active], chords), dot(heading[active], chords))
        leeway = tolerance / np.maximum(length(chords), tolerance / 3)
        low[active] = np.maximum(low[active], bearing - leeway)
        high[active] = np.minimum(high[active], bearing + leeway)
        active = active[low[active] <= high[active]]
        if not len(active):
            break
        reach[active] = active + ahead
    return reach


def _fit_flat(points: Array, girths: Array, start: int, stop: int, tolerance: float) -> Flat:
    """The flat of the vertices from `start` to `stop`.

    They reach a little way into the curve at each end. So the line is fitted again, to those between its own ends.
    """
    core = np.arange(start, stop + 1)
    for _ in range(2):
        centre = points[core].mean(axis=0)
        direction = np.linalg.svd(points[core] - centre, full_matrices=False)[2][0]
        direction *= np.sign(direction @ (points[stop] - points[start]))
        offsets = np.abs(cross2(direction, points - centre))
        along = (points - centre) @ direction
        ends = np.array([along[start], along[stop]])
        if start > 0:
            ends[0] = -_departure(-along[start::-1], offsets[start::-1], tolerance)
        if stop < len(points) - 1:
            ends[1] = _departure(along[stop:], offsets[stop:], tolerance)
        # Ends that would leave less than a third of it are not believed.
        if ends[1] - ends[0] < (along[stop] - along[start]) / 3:
            ends = np.array([along[start], along[stop]])
        limits = girths[[start, stop]] + ends - along[[start, stop]]
        inside = np.flatnonzero((girths >= limits[0] - tolerance) & (girths <= limits[1] + tolerance))
        if len(inside) >= 2 and np.ptp(girths[inside]) > np.ptp(limits) / 2:
            core = inside
    return Flat((float(limits[0]), float(limits[1])), centre + ends[:, None] * direction)


def _departure(along: Array, offsets: Array, tolerance: float) -> float:
    """How far along its tangent a curve leaves it. The square root of the offset grows linearly from there.

    `along` and `offsets` place the vertices against the tangent, beginning with the last that was in line.
    """
    first_far = int(np.argmax(np.append(offsets, np.inf) > _DEPARTURE_REACH * tolerance))
    curved = np.flatnonzero(offsets[: max(3, 1 + first_far)] > tolerance)
    if len(curved) < 2 or np.ptp(along[curved]) <= 0:
        return float(along[0])
    roots = np.sqrt(offsets[curved])
    slope, intercept = np.polyfit(along[curved] - along[0], roots, 1, w=roots)
    if slope <= 0:
        return float(along[0])
    # The first vertex may be on the curve already, but not by more than the tolerance allows.
    earliest = -2 * np.sqrt(tolerance) / slope
    latest = (along[1] - along[0]) * _LATEST_DEPARTURE
    return float(along[0] + np.clip(-intercept / slope, earliest, latest))
