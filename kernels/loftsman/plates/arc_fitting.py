"""The search for the longest lines and arcs that keep to a polyline, whose points are complex numbers."""

from __future__ import annotations

import math
from typing import Callable

import numpy as np

from loftsman._arrays import Array, running_sum

# In metres. An arc's centre then fits the five digits of millimetres that older controllers have.
LARGEST_RADIUS = 99.0
# Half an arc's angle. It is a little over a right angle, so that two arcs make any circle.
_WIDEST_HALF_ANGLE = np.radians(100)
# A turn over `_CORNER` may be a corner. So may one over `_KINK`, if it is `_KINK_RATIO` times its neighbours' turns.
_KINK, _CORNER = np.radians([2, 30])
_KINK_RATIO = 3
# Seen from so many tolerances to each side, a corner keeps over this share of its turn. Noise does not.
_CORNER_REACH, _LASTING_TURN = 10, 0.75
# In tolerances: the radius of the smallest arc, and the length under which a last piece is a sliver.
_SMALLEST_RADIUS, _SLIVER = 5, 50
# An arc must be this much longer than the line that it would replace.
_WORTH_AN_ARC = 1.2
# The search tries so many ends in one array, and lengthens or shortens its stride by this factor.
_TRIED_AT_ONCE, _STRIDE_FACTOR = 24, 8
# In metres: guards against rounding, and against division by zero.
_ROUNDING, _TINY = 1e-12, 1e-30
# In radians, more than a full turn: a point beside an end of the chord is near every arc on it.
_ANY_ANGLE = 10.0

# From a run of points and some indices of it, the bulge of a piece from its first point to each, or NaN.
# Those before the last that fits may be left as NaN too.
_Trial = Callable[[Array, Array, float], Array]
# The index of a node, and a bulge.
_Piece = tuple[int, float]


def corners(line: Array, tolerance: float) -> Array:
    """The indices of the vertices that turn sharply, or far more than their neighbours, and not as noise does."""
    if len(line) < 3:
        return np.zeros(0, int)
    steps = np.diff(line)
    turns = np.abs(np.angle(steps[1:] * steps[:-1].conj()))
    beside = np.concatenate([[0], turns, [0]])
    least_kink = np.maximum(_KINK, _KINK_RATIO * np.maximum(beside[:-2], beside[2:]))
    found = np.flatnonzero((turns > _CORNER) | (turns > least_kink))
    if not len(found):
        return found
    girths = running_sum(np.abs(steps))
    vertices, reach = line[found + 1], _CORNER_REACH * tolerance
    before = np.interp(girths[found + 1] - reach, girths, line)
    after = np.interp(girths[found + 1] + reach, girths, line)
    from_afar = np.abs(np.angle((after - vertices) * (vertices - before).conj()))
    return found[from_afar > _LASTING_TURN * turns[found]] + 1


def pieces_between(line: Array, nodes: Array, kept: Array, tolerance: float) -> tuple[list[int], list[float]]:
    """Each piece's first vertex and bulge. Pieces end at the vertices `nodes`, and always at `nodes[kept]`."""
    starts: list[int] = []
    bulges: list[float] = []
    ends = sorted({0, *kept.tolist(), len(nodes) - 1})
    search = _PieceSearch(line, nodes, tolerance)
    for first, last in zip(ends, ends[1:]):
        for start, bulge in search.pieces(first, last):
            starts.append(int(nodes[start]))
            bulges.append(bulge)
    return starts, bulges


class _PieceSearch:
    """Divides one polyline into pieces. Its methods take and give indices into `nodes`, where pieces may end."""

    def __init__(self, line: Array, nodes: Array, tolerance: float) -> None:
        self._line, self._nodes, self._tolerance = line, nodes, tolerance
        self._girths = running_sum(np.abs(np.diff(line)))[nodes]

    def pieces(self, start: int, last: int) -> list[_Piece]:
        """The start and the bulge of each piece between two nodes. Each piece is made as long as it can be."""
        if last == start + 1 or self._try(_line_bulges, start, np.array([last]))[0] == 0:
            return [(start, 0.0)]
        pieces = []
        while start < last:
            end, bulge = self._farthest(_line_bulges, start, start + 1, last) or (start + 1, 0.0)
            arc = self._farthest(_arc_bulges, start, end, last)
            if arc and (arc[0] == last or self._span(start, arc[0]) > _WORTH_AN_ARC * self._span(start, end)):
                end, bulge = arc
            pieces.append((start, bulge))
            start = end
        if len(pieces) > 1 and self._span(pieces[-1][0], last) < _SLIVER * self._tolerance:
            pieces[-2:] = self._split_in_two(pieces[-2][0], last) or pieces[-2:]
        return pieces

    def _span(self, start: int, end: int) -> float:
        return float(self._girths[end] - self._girths[start])

    def _try(self, trial: _Trial, start: int, ends: Array) -> Array:
        """The bulge of a piece from `start` to each of `ends`, or NaN where none fits."""
        first, stops = self._nodes[start], self._nodes[ends]
        return trial(self._line[first : stops[-1] + 1] - self._line[first], stops - first, self._tolerance)

    def _farthest(self, trial: _Trial, start: int, beyond: int, last: int) -> _Piece | None:
        """The farthest end past `beyond`, and its bulge, by strides that grow until one fails and then shrink."""
        best, stride = None, 1
        while beyond < last:
            ends = np.arange(beyond + stride, min(last + stride, beyond + stride * (_TRIED_AT_ONCE + 1)), stride)
            ends[-1] = min(ends[-1], last)
            bulges = self._try(trial, start, ends)
            good = np.isfinite(bulges).nonzero()[0]
            if len(good):
                beyond = int(ends[good[-1]])
                best = beyond, float(bulges[good[-1]])
            if beyond == ends[-1]:
                stride *= _STRIDE_FACTOR
            else:
                last = min(last, beyond + stride - 1)
                stride = max(1, stride // _STRIDE_FACTOR)
        return best

    def _split_in_two(self, start: int, last: int) -> list[_Piece] | None:
        """Two pieces of like length, in place of a long one and a sliver."""
        middle = (start + last) // 2
        halves = []
        for first, end in ((start, middle), (middle, last)):
            bulges = np.concatenate([self._try(trial, first, np.array([end])) for trial in (_line_bulges, _arc_bulges)])
            if np.isnan(bulges).all():
                return None
            halves.append((first, float(bulges[~np.isnan(bulges)][0])))
        return halves


def _about_chords(points: Array, ends: Array) -> tuple[Array, Array]:
    """For each end, the points up to it in axes along its chord and about the chord's middle, and half the chord."""
    chords = points[ends, None]
    halves = np.maximum(np.abs(chords) / 2, _ROUNDING)
    run = np.where(np.arange(len(points)) < ends[:, None], points, chords)
    run *= np.exp(-1j * np.arctan2(chords.imag, chords.real))
    run.real -= halves
    return run, halves


def _line_bulges(points: Array, ends: Array, tolerance: float) -> Array:
    """For each end, zero if a straight line to it keeps to the points, and otherwise NaN."""
    local, half = _about_chords(points, ends)
    squares = local.imag**2 + np.maximum(np.abs(local.real) - half, 0) ** 2
    return np.where(squares.max(axis=1) <= tolerance**2, 0.0, np.nan)


def _arc_bulges(points: Array, ends: Array, tolerance: float) -> Array:
    """The arc of half angle a on a chord 2h is where f = y cos a − u sin a is zero, with u = (x² + y² − h²) / 2h.

    Near the arc f is the distance from it, so each point allows a range of a. The middle of what all allow is then
    checked along every segment, where f is a parabola.
    """
    local, half = _about_chords(points, ends)
    # The middles of the segments are tried with the vertices.
    both = np.concatenate([local, (local[:, 1:] + local[:, :-1]) * 0.5], axis=1)
    x, y = both.real.copy(), both.imag.copy()
    y_squared = y * y
    u = (x * x + y_squared - half**2) / (2 * half)
    reach = np.sqrt(u * u + y_squared)
    wanted = np.arctan2(-y, -u)
    play = np.arcsin(tolerance / np.maximum(reach, tolerance))
    play[reach <= tolerance] = _ANY_ANGLE
    least, greatest = (wanted - play).max(axis=1), (wanted + play).min(axis=1)
    angle = (least + greatest) / 2
    bend = np.abs(np.sin(angle)) / half[:, 0]
    radius_allowed = (bend > 1 / LARGEST_RADIUS) & (bend < 1 / (_SMALLEST_RADIUS * tolerance))
    sound = radius_allowed & (np.abs(angle) < _WIDEST_HALF_ANGLE)
    bulges = np.full(len(ends), np.nan)
    # Only the last arc that holds is ever used, and that is nearly always the last that its points allow.
    for row in (sound & (least <= greatest)).nonzero()[0][::-1].tolist():
        if _arc_holds(local[row, : ends[row] + 1], float(half[row, 0]), float(angle[row]), tolerance):
            bulges[row] = math.tan(angle[row] / 2)
            break
    return bulges


def _arc_holds(local: Array, half: float, angle: float, tolerance: float) -> bool:
    """Whether a polyline, in the axes of its chord, and the arc of this half angle keep to each other."""
    x, y = local.real, local.imag
    sine, cosine = math.sin(angle), math.cos(angle)
    curvature = sine / half
    off = y * cosine - (x * x + y * y - half**2) * (curvature / 2)
    rise = off[1:] - off[:-1]
    bow = np.abs(local[1:] - local[:-1]) ** 2 * (curvature / 2)
    # Along each segment the distance from the arc is a parabola, whose top is at this share of the segment.
    share = (0.5 + rise / np.where(np.abs(bow) > _TINY, 2 * bow, _TINY)).clip(0, 1)
    off_within = off[:-1] + share * (rise + bow * (1 - share))
    worst = np.maximum(np.abs(off[1:]), np.abs(off_within)).max()
    if worst > tolerance * (1 - abs(curvature) * tolerance / 2):
        return False
    # Within the arc's sector, the polyline passes every point of the arc, so the distance holds both ways.
    past_start = (x + half) * cosine - y * sine > -_ROUNDING
    short_of_end = (half - x) * cosine - y * sine > -_ROUNDING
    return bool((past_start & short_of_end if cosine > 0 else past_start | short_of_end).all())
