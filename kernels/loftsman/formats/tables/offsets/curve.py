"""A fair curve through the few points that an offset table gives on a station.

A spline through so few swings past the flat of side and under the keel. Here each vertex's turn is shared
between its two chords by how much the curve bends beyond them, so straights stay straight and bends convex.
"""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, at_index, distances_along, length, subdivide, turn

# The polyline has a point for each such turn of the curve,
_TURN_A_STEP = np.radians(2)
# and no step that is longer than this share of the section's girth.
_LONGEST_STEP = 1 / 40
# Two straights that meet at a greater angle meet at a chine.
_SLIGHTEST_CORNER = np.radians(8)
# A neighbour that bends the other way counts as one that bends no more than this share as much.
_CONTRARY = 0.15
# Limits on the ratio of a neighbour's bend to a vertex's, which keep the shares of its turn finite.
_LEAST_RATIO, _MOST_RATIO = 1e-9, 1e3
# Tighter limits on that ratio, where it is carried on to an end of the curve.
_END_RATIOS = (0.4, 4)
# It stands for a bend of zero, as a divisor.
_NO_BEND = 1e-30
# The curve leaves a chord by no more than this many times the turn at its other end.
_BULGE = 2.0
# In metres. Two coordinates that differ by less are the same.
_SAME = 1e-9
# In metres. A curve whose angles times its chord come to less is drawn as that chord.
_LEAST_BULGE = 1e-6
# A curve is tangent to the flat of bottom if it would start at under this share of its first chord's slope,
_TANGENT_SHARE = 0.6
# or at under this slope.
_TANGENT_SLOPE = np.radians(15)
# In radians. The end tangents of a span that turns by more meet too far away to be of use.
_WIDEST_TURN = 2.5
# A span that turns by more is a tight bilge,
_TIGHT_TURN = np.pi / 3
# and is not one arc if the logarithm of the ratio of its two tangents' lengths is over this.
_UNEQUAL_LEGS = 0.05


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
        _, turns, _ = _chords_and_turns(points, rounding)
        knuckles = set((1 + np.flatnonzero(np.abs(turns) > knuckle_angle)).tolist())
    corners = knuckles if knuckle_angle else knuckles | _corners_between_straights(points, rounding)
    # The curve is drawn in pieces, which end at the corners and at the edge of a flat bottom.
    ends = {0, *corners, len(points) - 1}
    has_flat_bottom = bool(abs(points[1, 1] - points[0, 1]) < _SAME) and 1 not in knuckles
    if has_flat_bottom:
        ends.add(1)

    polyline = [points[0]]
    corner_indices = []
    step = _LONGEST_STEP * distances_along(points)[-1]
    ordered_ends = sorted(ends)
    for start, stop in zip(ordered_ends, ordered_ends[1:]):
        piece = points[start : stop + 1]
        starts_at_flat = has_flat_bottom and start == 1 and start not in corners
        starts_level = starts_at_flat and (bool(knuckle_angle) or _is_tangent(piece, rounding))
        if start and not starts_level:
            corner_indices.append(len(polyline) - 1)
        for chord, (leaving, meeting) in enumerate(_tangent_angles(piece, rounding, starts_level)):
            span = np.vstack([piece[chord], _span(piece[chord], piece[chord + 1], leaving, meeting, step)])
            # The loft passes its own spline through these, and must be left nothing to guess.
            parts = np.ceil(length(np.diff(span, axis=0)) / step) if len(piece) > 2 or starts_level else 1
            indices = subdivide(np.arange(len(span), dtype=float), parts)
            polyline += list(at_index(span, indices)[1:])
    # No point may cross the centreline.
    return np.maximum(polyline, [0, -np.inf]), tuple(corner_indices)


def _chords_and_turns(points: Array, rounding: float) -> tuple[Array, Array, Array]:
    """The chords' lengths, the turn at each inner vertex in radians, and which chords are straight."""
    steps = np.diff(points, axis=0)
    chords = length(steps)
    turns = turn(steps[:-1], steps[1:])
    before, after = chords[:-1], chords[1:]
    # This is about how far each vertex is from the line through its neighbours.
    in_line = np.abs(turns) * before * after / (before + after) <= rounding
    clear_turns = np.pad(turns * ~in_line, 1)
    # Three points in line at an inflection are no straight.
    in_line &= clear_turns[:-2] * clear_turns[2:] >= 0
    upright = np.abs(steps[:, 0]) < _SAME
    # Nor are two of one breadth, above and below the widest point of a bulb.
    upright[1:-1] &= steps[:-2, 0] * steps[2:, 0] >= 0
    return chords, turns, np.append(in_line, False) | np.append(False, in_line) | upright


def _corners_between_straights(points: Array, rounding: float) -> set[int]:
    """The indices of the points where two straights meet at an angle, as at a chine that falls on a waterline."""
    _, turns, straight = _chords_and_turns(points, rounding)
    return set((1 + np.flatnonzero(straight[:-1] & straight[1:] & (np.abs(turns) > _SLIGHTEST_CORNER))).tolist())


def _is_tangent(points: Array, rounding: float) -> bool:
    """Whether a curve leaves the flat of bottom as a bilge does, and not as a side leaves a keel or a chine."""
    if len(points) < 3:
        return False
    _, turns, straight = _chords_and_turns(points, rounding)
    if straight[0] or turns[0] <= 0:
        return False
    rise = _slope(points[1] - points[0])
    if straight[1]:
        return True
    starting_slope = rise - _tangent_angles(points, rounding, starts_level=False)[0, 0]
    return bool(starting_slope < max(_TANGENT_SHARE * rise, _TANGENT_SLOPE))


def _slope(step: Array) -> float:
    return float(np.arctan2(step[1], step[0]))


def _tangent_angles(points: Array, rounding: float, starts_level: bool) -> Array:
    """(chords, 2): the angles in radians by which the curve leaves each chord at its start, and meets it at its end."""
    if len(points) == 2:
        return np.zeros((1, 2))
    chords, turns, straight = _chords_and_turns(points, rounding)
    rise = _slope(points[1] - points[0])

    # A bend is a turn for each metre. `ratios` compares the bends before and after each inner vertex with its own.
    bends = turns / (chords[:-1] + chords[1:])
    padded = np.pad(bends, 1, "edge")
    if starts_level:
        padded[0] = rise / chords[0]
    ratios = np.array([padded[:-2], padded[2:]]) / np.where(bends == 0, _NO_BEND, bends)

    # Each turn is shared between the chords before and after it. The cube root gives a conic its own tangents.
    before, after = np.cbrt(np.clip(np.abs(ratios), _LEAST_RATIO, np.where(ratios < 0, _CONTRARY, _MOST_RATIO)))
    # A straight takes no share, unless both chords are straight.
    both_straight = straight[:-1] & straight[1:]
    before = before * chords[:-1] * (~straight[:-1] | both_straight)
    after = after * chords[1:] * (~straight[1:] | both_straight)
    arriving = _limit_bulges(turns * before / (before + after), turns, rise if starts_level else turns[0])
    angles = np.column_stack([np.append(0, turns - arriving), np.append(arriving, 0)])

    # The ends carry on the trend of the bends beside them.
    first_trend, last_trend = np.cbrt(np.clip([ratios[1, 0], ratios[0, -1]], *_END_RATIOS))
    angles[0, 0] = angles[0, 1] / first_trend**0.5
    angles[-1, 1] = angles[-1, 0] / last_trend**0.5
    # A bottom that rises does not first dip under its keel.
    bilge_from_centreline = points[0, 0] == 0 and straight[1] and turns[0] > rise
    if rise > 0 and (starts_level or angles[0, 0] > rise or bilge_from_centreline):
        angles[0, 0] = rise if starts_level or not straight[1] else min(rise, angles[0, 1])
    # Nor does a hollow garboard cross the centreline.
    angles[0, 0] = max(angles[0, 0], min(rise - np.pi / 2, 0))
    # A side that was still opening out does not fall in at the deck, nor a bulb's crown dip.
    top_slope = _slope(points[-1] - points[-2])
    steepest = np.pi / 2 if top_slope <= np.pi / 2 else np.pi
    angles[-1, 1] = min(angles[-1, 1], steepest - top_slope)
    return angles


def _limit_bulges(arriving: Array, turns: Array, first_turn: float) -> Array:
    """Keep a long chord beside a tight bend from bulging. `arriving` is the part of each turn on the chord before."""
    padded = np.concatenate([[first_turn], turns, turns[-1:]])
    sizes = np.abs(padded)
    # A vertex at an inflection turns little, but its chords are as curved as those beyond them.
    at_inflection = padded[:-2] * padded[2:] < 0
    smaller_neighbour = np.minimum(sizes[:-2], sizes[2:])
    sizes[1:-1] = np.maximum(sizes[1:-1], smaller_neighbour * at_inflection)
    least = np.abs(turns) - _BULGE * sizes[2:]
    most = _BULGE * sizes[:-2]
    limited = np.where(least <= most, np.clip(np.abs(arriving), least, most), np.abs(arriving))
    beside_straight = (arriving == 0) | (arriving == turns)
    return np.where(beside_straight, arriving, np.sign(turns) * limited)


def _span(start: Array, end: Array, leaving: float, meeting: float, step: float) -> Array:
    """The points after `start` on a curve that lies these angles off the chord at its ends.

    It is a cubic Bézier curve, or else an arc and a straight. Points are worked on as complex numbers, y + iz.
    """
    first, last = start @ [1, 1j], end @ [1, 1j]
    chord = last - first
    whole_turn = leaving + meeting
    turning = abs(leaving) + abs(meeting)
    steps_for_turning = int(np.ceil(turning / _TURN_A_STEP))
    if turning * abs(chord) < _LEAST_BULGE:
        return end[None]
    outward = np.exp(-1j * leaving) * chord
    inward = np.exp(1j * meeting) * chord
    # As shares of the chord: the handles with which a Bézier curve follows a circular arc.
    handles = np.full(2, 1 / (3 * np.cos(whole_turn / 4) ** 2))
    if leaving * meeting > 0 and abs(whole_turn) < _WIDEST_TURN:
        # By the law of sines: how far each end is from where the two tangents meet, as a share of the chord.
        legs = np.sin([meeting, leaving]) / np.sin(whole_turn)
        if abs(whole_turn) > _TIGHT_TURN and abs(np.log(legs[0] / legs[1])) > _UNEQUAL_LEGS:
            # A tight bilge between two waterlines is a radius, and a straight takes up the rest.
            corner = first + outward * legs[0]
            leg = legs.min()
            arc_ends = _planar(np.array([corner - outward * leg, corner + inward * leg]))
            arc = _span(arc_ends[0], arc_ends[1], whole_turn / 2, whole_turn / 2, step)
            return np.vstack([arc_ends[:1], arc] if legs[0] > legs[1] else [arc, end])
        handles = np.minimum(handles, legs)
    steps_for_length = int(1.5 * abs(chord) / step) + 1
    t = np.linspace(0, 1, max(steps_for_turning, 4, steps_for_length) + 1)[1:]
    control = [first, first + outward * handles[0], last - inward * handles[1], last]
    weights = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3]
    return np.vstack([_planar(np.dot(control, weights))[:-1], end])


def _planar(points: Array) -> Array:
    return np.column_stack([points.real, points.imag])
