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

KNUCKLE, FLAT_START, FLAT_END, STEP = "knuckle", "flat start", "flat end", "step"


@dataclass(frozen=True)
class Feature:
    """A place on a frame that neighbouring frames may share. `turn` is a knuckle's signed angle."""

    kind: str
    girth: float
    turn: float = 0.0


@dataclass(frozen=True, eq=False)
class FrameCurve:
    """(y, z) as a function of girth from the lower end."""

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
        girths = np.concatenate([[low], self.samples[(self.samples > low) & (self.samples < high)], [high]])
        index, gaps = nearest_on(self(girths), points)
        return at_index(girths, index), gaps

    @property
    def coarseness(self) -> float:
        """The greatest cubic term between two drawn points: how much of the shape is the spline's own guess."""
        steps, (cubic, square, slope, _) = np.diff(self.curve.x), self.curve.c
        return float((np.abs(cross2(cubic, unit(slope + square * steps[:, None]))) * steps**3).max())

    @cached_property
    def samples(self) -> Array:
        """Girths between which the curve is all but straight."""
        knots = self.curve.x
        bends = length(self.curve.c[1]) * 2 + length(self.curve.c[0]) * 6 * np.diff(knots)
        return subdivide(knots, np.clip(np.ceil(np.diff(knots) * np.sqrt(bends / 4e-4)), 1, 32))


def fair_frame(points: Array, knuckles: Iterable[int], noise: float) -> FrameCurve:
    """Pass a curve through a section's points, whose scatter has the standard deviation `noise`."""
    if len(points) == 1:
        return FrameCurve(PPoly(_line(points[0], points[0], 1.0), [0.0, 1e-12]), 0.0, ())
    ends = sorted({0, *knuckles, len(points) - 1})
    pieces: list[PPoly] = []
    marks: list[tuple[str, int]] = []
    for start, stop in zip(ends, ends[1:]):
        if start:
            marks.append((KNUCKLE, len(pieces)))
        parts = _smooth_parts(points[start : stop + 1], noise)
        for i, (piece, is_flat) in enumerate(parts):
            if i:
                marks.append((FLAT_START if is_flat else FLAT_END, len(pieces)))
            pieces.append(piece)
    joints = running_sum(np.array([piece.x[-1] for piece in pieces]))
    knots = np.concatenate([*(piece.x[:-1] + joint for piece, joint in zip(pieces, joints)), joints[-1:]])
    features = tuple(
        Feature(kind, float(joints[i]), float(turn(pieces[i - 1](pieces[i - 1].x[-1], 1), pieces[i](0, 1))))
        for kind, i in marks
    )
    curve = PPoly(np.concatenate([piece.c for piece in pieces], axis=1), knots)
    return FrameCurve(curve, float(joints[-1]), features)


def _smooth_parts(points: Array, noise: float) -> list[tuple[PPoly, bool]]:
    """Flats, and the curves that run tangentially between them, each with whether it is a flat."""
    girths = distances_along(points)
    parts = []
    start, heading, reached = points[0], None, 0.0
    for flat in find_flats(points, noise):
        # A flat that is the whole piece keeps the corners as drawn; the pieces must meet.
        first = points[0] if flat.girths[0] <= 1e-6 else flat.ends[0]
        last = points[-1] if flat.girths[1] >= girths[-1] - 1e-6 else flat.ends[1]
        direction = unit(last - first)
        if flat.girths[0] > 1e-6:
            between = points[(girths > reached) & (girths < flat.girths[0])]
            parts.append((_curve(np.vstack([start, between, first]), noise, heading, direction), False))
        span = float(length(last - first))
        parts.append((PPoly(_line(first, last, span), [0.0, span]), True))
        start, heading, reached = last, direction, flat.girths[1]
    if reached < girths[-1] - 1e-6:
        parts.append((_curve(np.vstack([start, points[girths > reached]]), noise, heading, None), False))
    return parts


def _line(start: Array, end: Array, span: float) -> Array:
    return np.array([[0.0, 0.0], [0.0, 0.0], (end - start) / span, start])[:, None]


def _curve(points: Array, noise: float, entry: Array | None, leaving: Array | None) -> PPoly:
    points = _thinned(points, noise)
    ends = [("not-a-knot" if tangent is None else (1, tangent)) for tangent in (entry, leaving)]
    girths = distances_along(points)
    nodes, weights = np.polynomial.legendre.leggauss(3)
    for _ in range(2):
        spline = CubicSpline(girths, points, bc_type=ends)
        steps = np.diff(girths)
        speeds = length(spline(girths[:-1, None] + steps[:, None] * (nodes + 1) / 2, 1))
        girths = running_sum(steps * (speeds @ weights) / 2)
    tangents = CubicSpline(girths, points, bc_type=ends)(girths, 1)
    if len(points) > 2:
        free = slice(int(entry is not None), len(points) - (leaving is not None))
        tangents[free] = _without_bulges(points, tangents, noise)[free]
    return CubicHermiteSpline(girths, points, tangents)


def _without_bulges(points: Array, tangents: Array, noise: float) -> Array:
    """Let no tangent leave a chord by more than the polyline turns at that chord's quieter end.

    A fair curve through evenly spaced points is untouched; a long chord beside a tight bend stays straight.
    """
    chords = np.diff(points, axis=0)
    turns = np.pad(turn(chords[:-1], chords[1:]), 1, "edge")
    sizes = np.abs(turns)
    inflected = np.where(turns[:-2] * turns[2:] < 0, np.minimum(sizes[:-2], sizes[2:]), 0)
    sizes[1:-1] = np.maximum(sizes[1:-1], inflected)
    leeway = 1.2 * np.minimum(sizes[:-1], sizes[1:]) + 3 * noise / length(chords) + 1e-12
    # At each vertex, angles are measured from the chord that arrives; the first has only one chord.
    turns[[0, -1]] = 0
    before, after = np.append(leeway[0], leeway), np.append(leeway, leeway[-1])
    low, high = np.maximum(-before, turns - after), np.minimum(before, turns + after)
    angles = turn(np.vstack([chords[0], chords]), tangents)
    change = np.where(low <= high, np.clip(angles, low, high), turns * before / (before + after)) - angles
    turned = (tangents @ [1, 1j]) * np.exp(1j * change)
    return np.column_stack([turned.real, turned.imag])


def _thinned(points: Array, noise: float) -> Array:
    """Drop points so close to the last that their scatter, or a rounded digit, would swing the tangent."""
    girths = distances_along(points)
    steps = np.diff(girths)
    beside = np.minimum(np.append(steps[1:], np.inf), np.append(np.inf, steps[:-1]))
    closest = np.maximum(100 * noise, np.minimum(0.2 * beside, 0.005))
    kept = [0]
    for i in range(1, len(points) - 1):
        if girths[i] - girths[kept[-1]] >= closest[i - 1] and girths[-1] - girths[i] >= closest[-1]:
            kept.append(i)
    return points[[*kept, -1]]
