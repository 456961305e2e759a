"""A fair curve through the few points that an offset table gives on a station.

A spline through so few swings past the flat of side and under the keel. Here each vertex's turn is shared
between its two chords by how much the curve bends beyond them, so straights stay straight and bends convex.
"""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, at_index, distances_along, length, subdivide, turn

_TURN_A_STEP = np.radians(2)
_SLIGHTEST_CORNER = np.radians(8)
# A neighbour that bends the other way counts as one that bends no more than this share as much.
_CONTRARY = 0.15
# The curve leaves a chord by no more than this many times the turn at its other end.
_BULGE = 2.0
_LONGEST_STEP = 1 / 40


def fair_through(
    points: Array, knuckles: set[int], rounding: float, knuckle_angle: float | None
) -> tuple[Array, tuple[int, ...]]:
    """A fine polyline through (y, z) points from the keel up, and the indices of its corners.

    `rounding` is how far a point may be from where it was meant, in metres. With a `knuckle_angle`, a vertex is a
    corner exactly when it turns by more.
    """
    if len(points) < 3:
        return points, ()
    if knuckle_angle:
        knuckles = set((1 + np.flatnonzero(np.abs(_shape(points, rounding)[1]) > knuckle_angle)).tolist())
    flat = bool(abs(points[1, 1] - points[0, 1]) < 1e-9) and 1 not in knuckles
    corners = knuckles if knuckle_angle else knuckles | _between_straights(points, rounding)
    ends = sorted({0, *corners, len(points) - 1, *[1] * flat})
    fine, marks = [points[0]], []
    step = _LONGEST_STEP * distances_along(points)[-1]
    for start, stop in zip(ends, ends[1:]):
        piece = points[start : stop + 1]
        leaves_flat = flat and start == 1 and start not in corners
        leaves_flat = leaves_flat and (bool(knuckle_angle) or _is_tangent(piece, rounding))
        if start and not leaves_flat:
            marks.append(len(fine) - 1)
        for chord, angles in enumerate(_deviations(piece, rounding, leaves_flat)):
            span = np.vstack([piece[chord], _span(piece[chord], piece[chord + 1], angles[0], angles[1], step)])
            # The loft passes its own spline through these, and must be left nothing to guess.
            parts = np.ceil(length(np.diff(span, axis=0)) / step) if len(piece) > 2 or leaves_flat else 1
            fine += list(at_index(span, subdivide(np.arange(len(span), dtype=float), parts))[1:])
    return np.maximum(fine, [0, -np.inf]), tuple(marks)


def _shape(points: Array, rounding: float) -> tuple[Array, Array, Array]:
    """The chords' lengths, the turn at each inner vertex, and which chords are straight."""
    steps = np.diff(points, axis=0)
    chords, turns = length(steps), turn(steps[:-1], steps[1:])
    in_line = np.abs(turns) * chords[:-1] * chords[1:] / (chords[:-1] + chords[1:]) <= rounding
    beside = np.pad(turns * ~in_line, 1)
    # Three points in line where the curve changes its hand are no straight.
    in_line &= beside[:-2] * beside[2:] >= 0
    upright = np.abs(steps[:, 0]) < 1e-9
    # Nor are two of one breadth about the crest of a bulb.
    upright[1:-1] &= steps[:-2, 0] * steps[2:, 0] >= 0
    return chords, turns, np.append(in_line, False) | np.append(False, in_line) | upright


def _between_straights(points: Array, rounding: float) -> set[int]:
    """A chine that falls on a waterline."""
    _, turns, straight = _shape(points, rounding)
    return set((1 + np.flatnonzero(straight[:-1] & straight[1:] & (np.abs(turns) > _SLIGHTEST_CORNER))).tolist())


def _is_tangent(points: Array, rounding: float) -> bool:
    """Whether a curve leaves the flat of bottom as a bilge does, and not as a side leaves a keel or a chine."""
    if len(points) < 3:
        return False
    _, turns, straight = _shape(points, rounding)
    if straight[0] or turns[0] <= 0:
        return False
    rise = _slope(points[1] - points[0])
    return bool(straight[1] or rise - _deviations(points, rounding, False)[0, 0] < max(0.6 * rise, np.radians(15)))


def _slope(step: Array) -> float:
    return float(np.arctan2(step[1], step[0]))


def _deviations(points: Array, rounding: float, level_start: bool) -> Array:
    """For each chord, the angles by which the curve leaves it at the start and meets it at the end."""
    if len(points) == 2:
        return np.zeros((1, 2))
    chords, turns, straight = _shape(points, rounding)
    rise = _slope(points[1] - points[0])
    bends = turns / (chords[:-1] + chords[1:])
    own = np.where(bends == 0, 1e-30, bends)
    bends = np.pad(bends, 1, "edge")
    if level_start:
        bends[0] = rise / chords[0]
    # The cube root gives a conic its own tangents.
    ratios = np.array([bends[:-2], bends[2:]]) / own
    before, after = np.cbrt(np.clip(np.abs(ratios), 1e-9, np.where(ratios < 0, _CONTRARY, 1e3)))
    both = straight[:-1] & straight[1:]
    before, after = before * chords[:-1] * (~straight[:-1] | both), after * chords[1:] * (~straight[1:] | both)
    arriving = _held_back(turns * before / (before + after), turns, rise if level_start else turns[0])
    angles = np.column_stack([np.append(0, turns - arriving), np.append(arriving, 0)])
    # The ends carry on the trend of the bends beside them.
    trends = np.cbrt(np.clip([ratios[1, 0], ratios[0, -1]], 0.4, 4))
    angles[0, 0], angles[-1, 1] = angles[0, 1] / trends[0] ** 0.5, angles[-1, 0] / trends[1] ** 0.5
    if rise > 0 and (level_start or angles[0, 0] > rise or (points[0, 0] == 0 and straight[1] and turns[0] > rise)):
        angles[0, 0] = rise if level_start or not straight[1] else min(rise, angles[0, 1])
    # Nor does a hollow garboard cross the centreline.
    angles[0, 0] = max(angles[0, 0], min(rise - np.pi / 2, 0))
    top = _slope(points[-1] - points[-2])
    # A side that was still opening out does not fall in at the deck, nor a bulb's crown dip.
    angles[-1, 1] = min(angles[-1, 1], (np.pi / 2 if top <= np.pi / 2 else np.pi) - top)
    return angles


def _held_back(arriving: Array, turns: Array, first: float) -> Array:
    """Keep a long chord beside a tight bend from bulging."""
    every = np.concatenate([[first], turns, turns[-1:]])
    sizes = np.abs(every)
    sizes[1:-1] = np.maximum(sizes[1:-1], np.minimum(sizes[:-2], sizes[2:]) * (every[:-2] * every[2:] < 0))
    least, most = np.abs(turns) - _BULGE * sizes[2:], _BULGE * sizes[:-2]
    held = np.where(least <= most, np.clip(np.abs(arriving), least, most), np.abs(arriving))
    return np.where((arriving == 0) | (arriving == turns), arriving, np.sign(turns) * held)


def _span(start: Array, end: Array, leaving: float, meeting: float, step: float) -> Array:
    """The points after `start` on a curve that lies these angles off the chord at its ends."""
    first, last = start @ [1, 1j], end @ [1, 1j]
    chord = last - first
    count = int(np.ceil((abs(leaving) + abs(meeting)) / _TURN_A_STEP))
    if (abs(leaving) + abs(meeting)) * abs(chord) < 1e-6:
        return end[None]
    outward, inward = np.exp(-1j * leaving) * chord, np.exp(1j * meeting) * chord
    handles = np.full(2, 1 / (3 * np.cos((leaving + meeting) / 4) ** 2))
    share = np.linspace(0, 1, max(count, 4, int(1.5 * abs(chord) / step) + 1) + 1)[1:]
    if leaving * meeting > 0 and abs(leaving + meeting) < 2.5:
        legs = np.sin([meeting, leaving]) / np.sin(leaving + meeting)
        if abs(leaving + meeting) > np.pi / 3 and abs(np.log(legs[0] / legs[1])) > 0.05:
            # A tight bilge between two waterlines is a radius, and a straight takes up the rest.
            corner, leg = first + outward * legs[0], legs.min()
            arc = _planar(np.array([corner - outward * leg, corner + inward * leg]))
            half = (leaving + meeting) / 2
            inner = _span(arc[0], arc[1], half, half, step)
            return np.vstack([arc[:1], inner] if legs[0] > legs[1] else [inner, end])
        handles = np.minimum(handles, legs)
    control = [first, first + outward * handles[0], last - inward * handles[1], last]
    weights = [(1 - share) ** 3, 3 * share * (1 - share) ** 2, 3 * share**2 * (1 - share), share**3]
    return np.vstack([_planar(np.dot(control, weights))[:-1], end])


def _planar(points: Array) -> Array:
    return np.column_stack([points.real, points.imag])
