"""Telling a frame's corners from its curvature and from the scatter of its points."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from loftsman._arrays import Array, cross2, distances_along, dot, length, turn, unit

# Any sharper turn is a corner, whatever stands beside it.
SHARP = np.radians(28)
SLIGHTEST = np.radians(2.5)
# With so few points nothing shows that a curve was meant.
_POLYGON_POINTS = 5
_MEDIAN_OF_NORMAL = 0.6745


def unexplained(positions: Array) -> Array:
    """Weights of the fourth divided difference on the last axis, scaled to pass white noise unchanged."""
    gaps = positions[..., :, None] - positions[..., None, :] + np.eye(positions.shape[-1])
    return unit(1 / gaps.prod(axis=-1))


def scatter(residuals: Array) -> float:
    """A standard deviation that ignores the few large values that real shape causes."""
    return float(np.median(np.abs(residuals)) / _MEDIAN_OF_NORMAL) if residuals.size else 0.0


def point_scatter(polylines: Iterable[Array]) -> float:
    """The standard deviation of the points about a fair curve, in metres."""
    residuals = [np.empty(0)]
    for points in polylines:
        if len(points) >= 5:
            windows = points[np.arange(len(points) - 4)[:, None] + np.arange(5)]
            across = cross2(unit(windows[:, -1] - windows[:, 0])[:, None], windows - windows[:, :1])
            residuals.append(dot(unexplained(distances_along(windows)), across))
    return scatter(np.concatenate(residuals))


def find_knuckles(points: Array, noise: float, facet: float, threshold: float | None = None) -> list[int]:
    """Indices of a polyline's corners.

    A corner turns sharply, or much more than the vertices beside it. Three slight corners within
    `facet` metres are the facets of a curve. With a `threshold`, in radians, a corner is any greater
    turn and nothing else.
    """
    if len(points) < 3:
        return []
    steps = np.diff(points, axis=0)
    turns, chords = turn(steps[:-1], steps[1:]), length(steps)
    before, after = 1 / chords[:-1], 1 / chords[1:]
    by_chance = 6 * noise * np.sqrt(before**2 + after**2 + (before + after) ** 2)
    if not threshold and len(points) <= _POLYGON_POINTS and _is_even_arc(turns, chords):
        return []
    least = threshold or (SLIGHTEST if len(points) <= _POLYGON_POINTS else SHARP)
    rounded = _rounded(turns) & (threshold is None)
    sharp = (1 + np.flatnonzero((np.abs(turns) > np.maximum(least, by_chance)) & ~rounded[1:-1])).tolist()
    ends = [0, *sharp, len(points) - 1]
    slight = [
        start + index
        for start, stop in zip(ends, ends[1:])
        for index in _slight_knuckles(points[start : stop + 1], noise, threshold)
    ]
    if not threshold:
        girths = distances_along(points)[slight]
        slight = [
            k for k, girth in zip(slight, girths) if (np.abs(girths - girth) < facet).sum() < 3 and not rounded[k]
        ]
        slight += _spikes(turns, chords, by_chance)
    return sorted({*sharp, *slight})


def _is_even_arc(turns: Array, chords: Array) -> bool:
    """Equal chords and equal turns were made by dividing an arc, not by placing chines."""
    even = np.ptp(chords) < 0.03 * chords.mean() and np.ptp(turns) < 0.03 * abs(turns.mean()) + 0.003
    return bool(len(turns) > 1 and even and abs(turns.mean()) < SHARP)


def _rounded(turns: Array) -> Array:
    """The vertices of a long polyline that are the crest of a tight bend, which dies away on both sides."""
    turns = np.pad(turns, 3, constant_values=np.nan)
    own = turns[2:-2]
    rounded = (np.abs(own) < 2 * SHARP) & (len(own) > 2 * _POLYGON_POINTS)
    for near, far in ((turns[1:-3], turns[:-4]), (turns[3:-1], turns[4:])):
        rounded &= np.isnan(near) | ((near * own > 0.25 * own**2) & ~(far * near <= 0.25 * near**2))
    return rounded


def _spikes(turns: Array, chords: Array, by_chance: Array) -> list[int]:
    """Vertices that turn more than a curve that is otherwise steady on both sides of them."""
    if len(turns) < 5:
        return []
    arms = (chords[:-1] + chords[1:]) / 2
    bends = sliding_window_view(turns / arms, 5)
    excess = np.abs(bends[:, 2] - bends[:, [1, 3]].mean(axis=1)) * arms[2:-2]
    unsteady = np.ptp(bends[:, [0, 1, 3, 4]], axis=1) * arms[2:-2]
    return (3 + np.flatnonzero(excess > np.maximum(SLIGHTEST, 4 * unsteady) + by_chance[2:-2] / 2)).tolist()


def _slight_knuckles(points: Array, noise: float, threshold: float | None) -> list[int]:
    """Turns are measured between arms long enough for the scatter to matter little."""
    last = len(points) - 1
    if last < 2:
        return []
    girths, index, arm = distances_along(points), np.arange(last + 1), 200 * noise
    ahead = np.clip(np.maximum(np.searchsorted(girths, girths + arm), index + 1), 0, last)
    behind = np.clip(np.minimum(np.searchsorted(girths, girths - arm, "right") - 1, index - 1), 0, last)
    shortest = np.minimum(girths[ahead] - girths, girths - girths[behind])
    turns = np.abs(turn(points - points[behind], points[ahead] - points)) * (shortest > 0)
    # A curve turns at three or more vertices near one another, though not at each if it was cut from a
    # mesh. One corner, or a pair, does not.
    near = [behind, ahead]
    for _ in range(3):
        near += [behind[near[-2]], ahead[near[-1]]]
    beside = np.sort(turns[np.array(near)], axis=0)[-2]
    needed = threshold or np.minimum(3 * beside + SLIGHTEST, beside + SHARP)
    found = (turns > needed) & (turns * shortest > 12 * noise)
    return [int(i) for i in np.flatnonzero(found) if behind[i] + 1 + turns[behind[i] + 1 : ahead[i]].argmax() == i]
