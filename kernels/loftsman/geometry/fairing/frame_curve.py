"""A drawn frame as a continuous curve that keeps its corners and flats."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicHermiteSpline, CubicSpline, PPoly

from loftsman._arrays import (
    Array,
    at_index,
    cross2,
    distances_along,
    length,
    nearest_on,
    running_sum,
    subdivide,
    turn,
    unit,
)
from loftsman.geometry.fairing.flats import find_flats
from loftsman.geometry.fairing.knuckles import SLIGHTEST, find_knuckles
from loftsman.geometry.section import Section

# The kinds of feature. No frame has a step by itself: `steps` finds them by comparing frames.
KNUCKLE, FLAT_START, FLAT_END, STEP = "knuckle", "flat start", "flat end", "step"

# Of the greatest girth. Slight corners that are this close together are the facets of a curve.
_FACET_SHARE = 0.04
# In metres of girth. A flat that comes this near to a knuckle or an edge reaches it.
_SAME_GIRTH = 1e-6
# In metres: how far the curve may stand off the chord between two of its samples, and the most of them in a span.
_SAMPLE_SAG = 5e-5
_MOST_SAMPLES_A_SPAN = 32
# A tangent may leave a chord by this many times the polyline's turn, and by this many noises over the chord's length.
_LEEWAY_TURNS = 1.2
_LEEWAY_NOISES = 3
# In noises. The direction of a shorter chord is mostly scatter.
_SHORTEST_CHORD_NOISES = 100
# A chord is also too short if it is under this share of both its neighbours, and under this many metres.
_STUB_SHARE = 0.2
_LONGEST_STUB = 0.005


@dataclass(frozen=True)
class Feature:
    """A place on a frame that neighbouring frames may share. `turn` is a knuckle's signed angle, in radians."""

    kind: str
    girth: float
    turn: float = 0.0


@dataclass(frozen=True, eq=False)
class FrameCurve:
    """(y, z) as a function of girth from the lower end. Call it with girths to get points.

    Attributes:
        curve: Cubic pieces between the drawn points.
        girth: The whole girth, in metres.
        features: Its knuckles and the ends of its flats, from the keel up.
    """

    curve: PPoly
    girth: float
    features: tuple[Feature, ...]

    def __call__(self, girths: Array | float) -> Array:
        return self.curve(np.clip(girths, 0, self.girth))

    def tangents(self, girths: Array | float) -> Array:
        return unit(self.curve(np.clip(girths, 0, self.girth), 1))

    def locate(self, points: Array, low: float = 0.0, high: float = np.inf) -> tuple[Array, Array]:
        """The girth, between the limits, that lies nearest to each point, and how near."""
        high = min(high, self.girth)
        between = self.samples[(self.samples > low) & (self.samples < high)]
        girths = np.concatenate([[low], between, [high]])
        index, gaps = nearest_on(self(girths), points)
        return at_index(girths, index), gaps

    @property
    def knuckle_turns(self) -> list[float]:
        """The size of the angle at each knuckle, in radians."""
        return [abs(feature.turn) for feature in self.features if feature.kind == KNUCKLE]

    @property
    def coarseness(self) -> float:
        """The greatest cubic term between two drawn points, in metres: how much of the shape is the spline's guess."""
        steps = np.diff(self.curve.x)
        cubic, square, slope, _ = self.curve.c
        directions = unit(slope + square * steps[:, None])
        return float((np.abs(cross2(cubic, directions)) * steps**3).max())

    @cached_property
    def samples(self) -> Array:
        """Girths between which the curve is all but straight."""
        steps = np.diff(self.curve.x)
        cubic, square, _, _ = self.curve.c
        greatest_bends = length(square) * 2 + length(cubic) * 6 * steps
        # A chord of length h on a curvature k has a sag of k h² / 8.
        parts = np.ceil(steps * np.sqrt(greatest_bends / (8 * _SAMPLE_SAG)))
        return subdivide(self.curve.x, np.clip(parts, 1, _MOST_SAMPLES_A_SPAN))


def fair_frames(sections: list[Section], noise: float, knuckle_angle: float | None) -> list[FrameCurve]:
    """A curve for each section, with the knuckles that it states, or else with those that are found in it."""
    facet_reach = _FACET_SHARE * max(distances_along(section.points)[-1] for section in sections)
    frames: list[FrameCurve] = []
    for index, section in enumerate(sections):
        if index and np.array_equal(section.points, sections[index - 1].points):
            frames.append(frames[-1])
        elif section.knuckles is not None:
            frames.append(fair_frame(section.points, section.knuckles, noise))
        else:
            suspected = find_knuckles(section.points, noise, facet_reach, knuckle_angle)
            frame = fair_frame(section.points, suspected, noise)
            # A vertex between two long chords of a curve turns, but the curves on either side of it do not.
            real = [vertex for vertex, size in zip(suspected, frame.knuckle_turns) if knuckle_angle or size > SLIGHTEST]
            frames.append(frame if real == suspected else fair_frame(section.points, real, noise))
    return frames


def fair_frame(points: Array, knuckles: Iterable[int], noise: float) -> FrameCurve:
    """Pass a curve through a section's (n, 2) points, with corners at the indices `knuckles`."""
    if len(points) == 1:
        return FrameCurve(PPoly(_line_coefficients(points[0], points[0], 1.0), [0.0, 1e-12]), 0.0, ())
    corners = sorted({0, *knuckles, len(points) - 1})
    pieces: list[PPoly] = []
    # The kind of feature at the start of each piece but the first.
    kinds: list[str] = []
    for start, stop in zip(corners, corners[1:]):
        if start:
            kinds.append(KNUCKLE)
        for index, (piece, is_flat) in enumerate(_smooth_parts(points[start : stop + 1], noise)):
            if index:
                kinds.append(FLAT_START if is_flat else FLAT_END)
            pieces.append(piece)

    joints = running_sum(np.array([piece.x[-1] for piece in pieces]))
    features = []
    for kind, girth, below, above in zip(kinds, joints[1:], pieces, pieces[1:]):
        angle = turn(below(below.x[-1], 1), above(0, 1))
        features.append(Feature(kind, float(girth), float(angle)))
    knots = [piece.x[:-1] + joint for piece, joint in zip(pieces, joints)]
    coefficients = np.concatenate([piece.c for piece in pieces], axis=1)
    curve = PPoly(coefficients, np.concatenate([*knots, joints[-1:]]))
    return FrameCurve(curve, float(joints[-1]), tuple(features))


def _smooth_parts(points: Array, noise: float) -> list[tuple[PPoly, bool]]:
    """Between two corners: the flats, and the curves that are tangent to them, each with whether it is a flat."""
    girths = distances_along(points)
    parts = []
    # Where the last flat ended: its point, its direction and its girth.
    start, heading, reached = points[0], None, 0.0
    for flat in find_flats(points, noise):
        low, high = flat.girths
        # A flat that reaches a corner ends on it as drawn, as the pieces must meet.
        first = points[0] if low <= _SAME_GIRTH else flat.ends[0]
        last = points[-1] if high >= girths[-1] - _SAME_GIRTH else flat.ends[1]
        direction = unit(last - first)
        if low > _SAME_GIRTH:
            between = points[(girths > reached) & (girths < low)]
            parts.append((_fit_curve(np.vstack([start, between, first]), noise, heading, direction), False))
        span = float(length(last - first))
        parts.append((PPoly(_line_coefficients(first, last, span), [0.0, span]), True))
        start, heading, reached = last, direction, high
    if reached < girths[-1] - _SAME_GIRTH:
        parts.append((_fit_curve(np.vstack([start, points[girths > reached]]), noise, heading, None), False))
    return parts


def _line_coefficients(start: Array, end: Array, span: float) -> Array:
    """A straight line as one cubic piece of a `PPoly`."""
    return np.array([[0.0, 0.0], [0.0, 0.0], (end - start) / span, start])[:, None]


def _fit_curve(points: Array, noise: float, first_tangent: Array | None, last_tangent: Array | None) -> PPoly:
    """A cubic spline of girth through the points. An end that is given no tangent is free."""
    points = _drop_close_points(points, noise)
    end_conditions = [("not-a-knot" if tangent is None else (1, tangent)) for tangent in (first_tangent, last_tangent)]
    # The girths begin as the chords' lengths, and are twice replaced by the spline's arc lengths.
    girths = distances_along(points)
    nodes, weights = np.polynomial.legendre.leggauss(3)
    for _ in range(2):
        spline = CubicSpline(girths, points, bc_type=end_conditions)
        steps = np.diff(girths)
        speeds = length(spline(girths[:-1, None] + steps[:, None] * (nodes + 1) / 2, 1))
        girths = running_sum(steps * (speeds @ weights) / 2)
    tangents = CubicSpline(girths, points, bc_type=end_conditions)(girths, 1)
    if len(points) > 2:
        free = slice(0 if first_tangent is None else 1, None if last_tangent is None else -1)
        tangents[free] = _limit_tangents(points, tangents, noise)[free]
    return CubicHermiteSpline(girths, points, tangents)


def _limit_tangents(points: Array, tangents: Array, noise: float) -> Array:
    """Let no tangent leave a chord by much more than the polyline turns at that chord's quieter end.

    A fair curve through evenly spaced points is untouched; a long chord beside a tight bend stays straight.
    """
    chords = np.diff(points, axis=0)
    turns = np.pad(turn(chords[:-1], chords[1:]), 1, "edge")
    # A vertex at an inflection hardly turns, though it is on no straight. It counts as its lesser neighbour.
    sizes = np.abs(turns)
    is_inflection = turns[:-2] * turns[2:] < 0
    at_inflections = np.where(is_inflection, np.minimum(sizes[:-2], sizes[2:]), 0)
    sizes[1:-1] = np.maximum(sizes[1:-1], at_inflections)
    quieter = np.minimum(sizes[:-1], sizes[1:])
    leeway = _LEEWAY_TURNS * quieter + _LEEWAY_NOISES * noise / length(chords) + 1e-12

    # At each vertex, angles are measured from the chord that arrives; the first has only one chord.
    turns[[0, -1]] = 0
    leeway_before = np.append(leeway[0], leeway)
    leeway_after = np.append(leeway, leeway[-1])
    least = np.maximum(-leeway_before, turns - leeway_after)
    most = np.minimum(leeway_before, turns + leeway_after)
    angles = turn(np.vstack([chords[0], chords]), tangents)
    # Where no angle suits both chords, they share the turn in proportion to their leeway.
    compromise = turns * leeway_before / (leeway_before + leeway_after)
    change = np.where(least <= most, np.clip(angles, least, most), compromise) - angles
    rotated = (tangents @ [1, 1j]) * np.exp(1j * change)
    return np.column_stack([rotated.real, rotated.imag])


def _drop_close_points(points: Array, noise: float) -> Array:
    """Drop points so close to the last that their scatter, or a rounded digit, would swing the tangent."""
    girths = distances_along(points)
    steps = np.diff(girths)
    shorter_neighbour = np.minimum(np.append(steps[1:], np.inf), np.append(np.inf, steps[:-1]))
    shortest = np.maximum(_SHORTEST_CHORD_NOISES * noise, np.minimum(_STUB_SHARE * shorter_neighbour, _LONGEST_STUB))
    kept = [0]
    for index in range(1, len(points) - 1):
        girth = girths[index]
        if girth - girths[kept[-1]] >= shortest[index - 1] and girths[-1] - girth >= shortest[-1]:
            kept.append(index)
    return points[[*kept, -1]]
