"""Telling a frame's corners from its curvature and from the scatter of its points."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from loftsman._arrays import Array, cross2, distances_along, dot, length, turn, unit

# In radians. Any sharper turn is a corner, unless it is the crest of a tight bend.
SHARP = np.radians(28)
# In radians. No slighter turn is a corner, unless the user gives a knuckle angle.
SLIGHTEST = np.radians(2.5)
# With so few points nothing shows that a curve was meant.
_POLYGON_POINTS = 5
# The median size of a normal variable, in standard deviations.
_MEDIAN_OF_NORMAL = 0.6745
# A vertex is compared with two on each side of it.
_WINDOW = 5
# In standard deviations of the turn that scatter gives a vertex. A lesser turn may be chance.
_CHANCE_DEVIATIONS = 6
# So many slight corners close together are the facets of a curve.
_FEWEST_FACETS = 3
# Chords or turns are equal if they differ by under this share. Turns may differ by so many radians more.
_EVEN_SHARE = 0.03
_EVEN_TURN = 0.003
# In a tight bend, each vertex turns by over this share of the one that is nearer to the crest.
_DYING_AWAY = 0.25
# A spike stands out by this many times the variation of the turns round it.
_SPIKE_CONTRAST = 4
# In noises: the length of the arms between which a slight turn is measured, and the least offset that it must make.
_ARM_NOISES = 200
_OFFSET_NOISES = 12
# A slight corner turns this many times more than the curve round it.
_SLIGHT_CONTRAST = 3


def difference_weights(positions: Array) -> Array:
    """Weights of the highest divided difference at the positions on the last axis.

    With five positions they give zero for any cubic. They are scaled to pass white noise unchanged.
    """
    gaps = positions[..., :, None] - positions[..., None, :] + np.eye(positions.shape[-1])
    return unit(1 / gaps.prod(axis=-1))


def robust_deviation(residuals: Array) -> float:
    """A standard deviation that ignores the few large values that real shape causes."""
    return float(np.median(np.abs(residuals)) / _MEDIAN_OF_NORMAL) if residuals.size else 0.0


def point_scatter(polylines: Iterable[Array]) -> float:
    """The standard deviation of the points about a fair curve, in metres."""
    residuals = [np.empty(0)]
    for points in polylines:
        if len(points) >= _WINDOW:
            firsts = np.arange(len(points) - _WINDOW + 1)
            windows = points[firsts[:, None] + np.arange(_WINDOW)]
            directions = unit(windows[:, -1] - windows[:, 0])
            offsets = cross2(directions[:, None], windows - windows[:, :1])
            residuals.append(dot(difference_weights(distances_along(windows)), offsets))
    return robust_deviation(np.concatenate(residuals))


def find_knuckles(points: Array, noise: float, facet_reach: float, threshold: float | None = None) -> list[int]:
    """Indices of a polyline's corners.

    A corner turns sharply, or much more than the vertices beside it. Three slight corners within
    `facet_reach` metres are the facets of a curve. With a `threshold`, in radians, a corner is any greater
    turn and nothing else.
    """
    if len(points) < 3:
        return []
    chords = np.diff(points, axis=0)
    # There is a turn for each inner vertex, so turns[k] is at points[k + 1].
    turns = turn(chords[:-1], chords[1:])
    sizes = length(chords)
    chance_turns = _chance_turns(sizes, noise)
    is_polygon = len(points) <= _POLYGON_POINTS
    if not threshold and is_polygon and _is_even_arc(turns, sizes):
        return []

    least = threshold or (SLIGHTEST if is_polygon else SHARP)
    is_crest = _crests_of_bends(turns) & (threshold is None)
    is_sharp = (np.abs(turns) > np.maximum(least, chance_turns)) & ~is_crest[1:-1]
    sharp = (1 + np.flatnonzero(is_sharp)).tolist()

    ends = [0, *sharp, len(points) - 1]
    slight = []
    for start, stop in zip(ends, ends[1:]):
        slight += [start + index for index in _slight_knuckles(points[start : stop + 1], noise, threshold)]
    if not threshold:
        slight = [vertex for vertex in _without_facets(slight, points, facet_reach) if not is_crest[vertex]]
        slight += _spikes(turns, sizes, chance_turns)
    return sorted({*sharp, *slight})


def _chance_turns(sizes: Array, noise: float) -> Array:
    """For each inner vertex, the most that scatter could make it turn, in radians, from the chords' lengths."""
    before, after = 1 / sizes[:-1], 1 / sizes[1:]
    return _CHANCE_DEVIATIONS * noise * np.sqrt(before**2 + after**2 + (before + after) ** 2)


def _is_even_arc(turns: Array, sizes: Array) -> bool:
    """Equal chords and equal turns were made by dividing an arc, not by placing chines."""
    mean_turn = abs(turns.mean())
    even = np.ptp(sizes) < _EVEN_SHARE * sizes.mean() and np.ptp(turns) < _EVEN_SHARE * mean_turn + _EVEN_TURN
    return bool(len(turns) > 1 and even and mean_turn < SHARP)


def _without_facets(corners: list[int], points: Array, reach: float) -> list[int]:
    """The corners that have fewer than two others within `reach` metres of girth."""
    girths = distances_along(points)[corners]
    return [vertex for vertex, girth in zip(corners, girths) if (np.abs(girths - girth) < reach).sum() < _FEWEST_FACETS]


def _crests_of_bends(turns: Array) -> Array:
    """For each vertex of a long polyline, whether it is the crest of a tight bend, which dies away on both sides."""
    padded = np.pad(turns, 3, constant_values=np.nan)
    at_vertex = padded[2:-2]
    is_crest = (np.abs(at_vertex) < 2 * SHARP) & (len(at_vertex) > 2 * _POLYGON_POINTS)
    for near, far in ((padded[1:-3], padded[:-4]), (padded[3:-1], padded[4:])):
        # The products also ask for the same sign. NaN is beyond the polyline's end, and does not count against it.
        near_follows = near * at_vertex > _DYING_AWAY * at_vertex**2
        far_stops = far * near <= _DYING_AWAY * near**2
        is_crest &= np.isnan(near) | (near_follows & ~far_stops)
    return is_crest


def _spikes(turns: Array, sizes: Array, chance_turns: Array) -> list[int]:
    """Vertices that turn more than a curve that is otherwise steady on both sides of them."""
    if len(turns) < _WINDOW:
        return []
    arms = (sizes[:-1] + sizes[1:]) / 2
    bends = sliding_window_view(turns / arms, _WINDOW)
    excess = np.abs(bends[:, 2] - bends[:, [1, 3]].mean(axis=1)) * arms[2:-2]
    variation = np.ptp(bends[:, [0, 1, 3, 4]], axis=1) * arms[2:-2]
    needed = np.maximum(SLIGHTEST, _SPIKE_CONTRAST * variation) + chance_turns[2:-2] / 2
    # The middle of the first window is vertex 3.
    return (3 + np.flatnonzero(excess > needed)).tolist()


def _slight_knuckles(points: Array, noise: float, threshold: float | None) -> list[int]:
    """The corners between two sharp ones. Turns are measured between arms long enough for scatter to matter little."""
    last = len(points) - 1
    if last < 2:
        return []
    girths = distances_along(points)
    vertices = np.arange(last + 1)
    arm = _ARM_NOISES * noise
    ahead = np.clip(np.maximum(np.searchsorted(girths, girths + arm), vertices + 1), 0, last)
    behind = np.clip(np.minimum(np.searchsorted(girths, girths - arm, "right") - 1, vertices - 1), 0, last)
    shorter_arm = np.minimum(girths[ahead] - girths, girths - girths[behind])
    turns = np.abs(turn(points - points[behind], points[ahead] - points)) * (shorter_arm > 0)

    # A curve turns at three or more vertices near one another, though not at each if it was cut from a
    # mesh. One corner, or a pair, does not. So the curve's turn is the second greatest within four arms either way.
    near = [behind, ahead]
    for _ in range(3):
        near += [behind[near[-2]], ahead[near[-1]]]
    curve_turns = np.sort(turns[np.array(near)], axis=0)[-2]
    needed = threshold or np.minimum(_SLIGHT_CONTRAST * curve_turns + SLIGHTEST, curve_turns + SHARP)
    stands_out = (turns > needed) & (turns * shorter_arm > _OFFSET_NOISES * noise)

    # All vertices within an arm of a corner seem to turn. The corner is the one that turns most.
    corners = []
    for vertex in np.flatnonzero(stands_out):
        first = behind[vertex] + 1
        if first + turns[first : ahead[vertex]].argmax() == vertex:
            corners.append(int(vertex))
    return corners
