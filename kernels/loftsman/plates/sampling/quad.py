"""A grid fitted to a plate's outline: two seams, and two ends of which either may be a point."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from loftsman._arrays import Array, at_index, nearest_on, unit
from loftsman.geometry.surfaces.lines import Drawn, Line, Plane, slid
from loftsman.geometry.surfaces.skin import along_sides
from loftsman.plates.sampling.chart import Chart

_TRIAL = np.array([0, 0.01, *np.linspace(0.1, 0.9, 9), 0.99, 1])
# The sine of the sharpest or flattest corner of any cell.
_GOOD = 0.5
_MOST_CORNERS = 6
# Of an edge. Kinks that are nearer together share a line of the grid, which would otherwise have slivers.
_NEAREST_KINKS = 3e-4


@dataclass(frozen=True, eq=False)
class Quad:
    """Shares s run along the seams, and shares t from the lower seam to the upper.

    Attributes:
        ends: How far round the chart's outline the corners are: upper aft, upper fore, lower fore and lower aft.
        lines: The line that each mark of the outline stands for.
        squareness: The sine of its worst cell's worst corner; negative if the grid folds.
    """

    chart: Chart
    ends: Array
    lines: Mapping[int, Line]
    squareness: float

    @classmethod
    def on(cls, chart: Chart, lines: Mapping[int, Line]) -> Quad:
        best: tuple[float, float, Array] = (-np.inf, -1.0, np.empty(0))
        for choices in _corner_choices(chart):
            for ends in choices:
                squareness = _squareness(chart, ends)
                merit = squareness + 0.3 * _lengthwise(chart, ends) * (squareness > 0.1)
                best = max(best, (merit, squareness, ends), key=lambda entry: entry[0])
            if best[1] > _GOOD:
                break
        return cls(chart, best[2], _lines_round(chart, lines), best[1])

    @classmethod
    def along(cls, chart: Chart, lines: Mapping[int, Line], lower: tuple[float, float]) -> Quad:
        """With its lower seam between these two distances round the outline."""
        start, end = lower
        at, turns = chart.corners
        beyond = (at[np.argsort(-turns)][: min(_MOST_CORNERS, np.count_nonzero(turns > 0))] - end) % chart.perimeter
        rest, margin = chart.perimeter - (end - start), 0.005 * chart.perimeter
        corners = [0.0, *np.sort(beyond[(beyond > margin) & (beyond < rest - margin)]), rest]
        best: tuple[float, Array] = (-np.inf, np.empty(0))
        for places in (corners, np.linspace(0, rest, 7).tolist()):
            for upper_aft, upper_fore in combinations(places, 2):
                ends = np.array([end + upper_aft, end + upper_fore, end + rest, end + chart.perimeter])
                best = max(best, (_squareness(chart, ends), ends), key=lambda entry: entry[0])
            if best[0] > _GOOD / 2:
                break
        return cls(chart, best[1], _lines_round(chart, lines), best[0])

    def kinks(self, least: float) -> tuple[Array, Array]:
        """The shares s and t at which the outline has a corner, with 0 and 1."""
        chart, kinks = self.chart, [self.chart.kinks(least)]
        marks = chart.piece.marks.ravel()[chart.sides]
        for mark, line in self.lines.items():
            if isinstance(line, Drawn) and (corners := line.points[np.abs(line.sideways_turns) > least]).size:
                index, gaps = nearest_on(chart.ring_points, corners)
                on_line = (gaps < 1e-3 * chart.perimeter) & (marks[index.astype(int) % len(marks)] == mark)
                kinks.append(at_index(chart.distances, index[on_line & (index % 1 > 0)]))
        around = (np.concatenate(kinks) - self.ends[0]) % chart.perimeter + self.ends[0]
        limits = np.append(self.ends, self.ends[0] + self.chart.perimeter)
        shares = [
            (around[(around > start) & (around < stop)] - start) / max(stop - start, 1e-300)
            for start, stop in zip(limits, limits[1:])
        ]
        return _distinct(shares[0], 1 - shares[2]), _distinct(1 - shares[1], shares[3])

    def grid(self, s: Array, t: Array, exact: bool = True) -> tuple[Array, Array]:
        """(rows, columns, 3) points on the curved surface, and its normals.

        Unless it is `exact`, its edges follow the piece's facets, and may miss their welds by a centimetre or so.
        """
        piece = self.chart.piece
        around, flat = _coons(self.chart, self.ends, s, t)
        inner = np.isnan(around)
        points, normals = np.empty((2, len(s), len(t), 3))
        triangles, weights = self.chart.locate(flat[inner])
        points[inner], normals[inner] = piece.points(triangles, weights), piece.normals(triangles, weights)
        points[~inner], normals[~inner] = self._on_outline(around[~inner], exact)
        for end, beside in ((0, 1), (-1, -2)):
            if np.ptp(around[end]) < 1e-9 * self.chart.perimeter:
                points[end], normals[end] = points[end, 0], unit(normals[beside].sum(axis=0))
        return points, normals

    def on_chart(self, s: Array, t: Array) -> Array:
        """The grid's flat points. Each list of shares begins with 0 and ends with 1."""
        return _coons(self.chart, self.ends, s, t)[1]

    def triangles(self, s: Array, t: Array) -> Array:
        """The piece's triangle at each point of the grid."""
        return self.chart.locate(self.on_chart(s, t).ravel())[0].reshape(len(s), len(t))

    def _on_outline(self, distances: Array, exact: bool) -> tuple[Array, Array]:
        chart, piece = self.chart, self.chart.piece
        index, shares = chart.sides_at(distances)
        triangles, weights = along_sides(chart.sides[index], shares)
        points, normals = piece.points(triangles, weights), piece.normals(triangles, weights)
        if not exact:
            return points, normals
        marks = piece.marks.ravel()[chart.sides]
        at_corner = (marks[index] != marks[index - 1]) & (
            shares * np.diff(chart.distances)[index] < 1e-9 * chart.perimeter
        )
        lines = [(line, np.flatnonzero(marks[index] == mark), 0) for mark, line in self.lines.items()]
        for corner in np.unique(index[at_corner]):
            rows = np.flatnonzero(at_corner & (index == corner))
            for slot, side in enumerate((corner, corner - 1)):
                # An edge of the surface itself is taken as straight, for the little way that a corner slides.
                edge = Plane(
                    points[rows[0]], unit(np.cross(np.diff(chart.ring_points, axis=0)[side], normals[rows[0]]))
                )
                if slot or marks[side] < 0:
                    lines.append((self.lines.get(marks[side], edge), rows, slot))
        return slid(piece, triangles, weights, [entry for entry in lines if len(entry[1])]), normals


def _lines_round(chart: Chart, lines: Mapping[int, Line]) -> dict[int, Line]:
    return {mark: lines[mark] for mark in np.unique(chart.piece.marks.ravel()[chart.sides]).tolist() if mark >= 0}


def _coons(chart: Chart, ends: Array, s: Array, t: Array) -> tuple[Array, Array]:
    """How far round the outline each point of the grid's edge is, and all its flat points.

    Coons, "Surfaces for Computer-Aided Design of Space Forms".
    """
    upper_aft, upper_fore, lower_fore, lower_aft = ends
    around = np.full((len(s), len(t)), np.nan)
    around[:, 0], around[:, -1] = lower_aft + s * (lower_fore - lower_aft), upper_aft + s * (upper_fore - upper_aft)
    around[0] = lower_aft + t * (upper_aft + chart.perimeter - lower_aft)
    around[-1] = lower_fore + t * (upper_fore - lower_fore)
    lower, upper, aft, fore = (chart.on_ring(edge) for edge in (around[:, 0], around[:, -1], around[0], around[-1]))
    ruled = lower[:, None] + t * (upper - lower)[:, None]
    return around, ruled + (1 - s[:, None]) * (aft - ruled[0]) + s[:, None] * (fore - ruled[-1])


def _squareness(chart: Chart, ends: Array) -> float:
    flat = _coons(chart, ends, _TRIAL, _TRIAL)[1]
    along, across = np.diff(flat, axis=0), np.diff(flat, axis=1)
    products = np.array([a * b.conj() for a in (along[:, :-1], along[:, 1:]) for b in (across[:-1], across[1:])])
    sizes = np.abs(products)
    real = sizes > 1e-9 * sizes.max()
    return float((products.imag[real] / sizes[real]).min(initial=1.0)) if real.any() else -1.0


def _lengthwise(chart: Chart, ends: Array) -> float:
    """How well the seams run forward; or, on a transom, outboard or up."""
    corners = chart.ring_points[chart.sides_at(ends)[0]]
    return float(unit(corners[1] + corners[2] - corners[0] - corners[3]) @ [1, 0.3, 0.1])


def _corner_choices(chart: Chart) -> Iterator[list[Array]]:
    """First among the outline's own corners, and then with places on its smooth parts as well."""
    at, turns = chart.corners
    at = np.sort(at[np.argsort(-turns)[: min(_MOST_CORNERS, np.count_nonzero(turns > 0))]])
    yield [ends for four in combinations(at, 4) for ends in _turned(four, chart.perimeter)]
    threes = [[*three[: k + 1], *three[k:]] for three in combinations(at, 3) for k in range(3)]
    twos = [[first, first, second, second] for first, second in combinations(at, 2)]
    yield [ends for four in threes + twos for ends in _turned(four, chart.perimeter)]
    while len(at) < 5:
        gaps = np.diff(at, append=at[0] + chart.perimeter) if len(at) else np.zeros(1)
        start, gap = (at[gaps.argmax()], gaps.max()) if len(at) else (0.0, chart.perimeter)
        between = start + gap * np.linspace(0.1, 0.9, 33)
        # Where the outline stands farthest out.
        bows = np.abs(chart.on_ring(between) - chart.on_ring(np.array([[start], [start + gap]]))).sum(axis=0)
        place = between[(bows * (1 - 1e-4 * np.linspace(-1, 1, 33) ** 2)).argmax()] % chart.perimeter
        # A corner in the middle of a side would leave its cell no area.
        vertex = chart.distances[np.abs(chart.distances[:-1] - place).argmin()]
        at = np.sort(np.append(at, vertex if abs(vertex - place) < gap / 20 else place))
    yield [ends for four in combinations(at, 4) for ends in _turned(four, chart.perimeter)]


def _turned(corners: tuple[float, ...] | list[float], perimeter: float) -> Iterator[Array]:
    """The ways to name four corners in which neither seam is a point."""
    twice = np.append(corners, np.add(corners, perimeter))
    for first in range(4):
        ends = twice[first : first + 4]
        if ends[1] > ends[0] and ends[3] > ends[2]:
            yield ends


def _distinct(*shares: Array) -> Array:
    values = np.unique(np.concatenate([[0.0], *shares]))
    return np.append(values[(np.diff(values, prepend=-1) > _NEAREST_KINKS) & (values < 1 - _NEAREST_KINKS)], 1.0)
