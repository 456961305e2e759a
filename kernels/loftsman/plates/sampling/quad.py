"""A grid fitted to a plate's outline: two seams, and two ends of which either may be a point."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from loftsman._arrays import Array, at_index, nearest_on, unit
from loftsman.geometry.surfaces.lines import Drawn, Line, Plane, slide_onto_lines
from loftsman.geometry.surfaces.skin import along_sides
from loftsman.plates.sampling.chart import Chart

# The shares s and t of the coarse grid on which a choice of corners is tried.
_TRIAL = np.array([0, 0.01, *np.linspace(0.1, 0.9, 9), 0.99, 1])
# No more choices are tried once one has this squareness.
_GOOD = 0.5
# A choice with over the first squareness gains up to about the second for seams that run forward.
_USABLE, _FORWARD_BONUS = 0.1, 0.3
# Only so many of an outline's sharpest corners are tried.
_MOST_CORNERS = 6
# An outline with fewer corners than this is tried with places on its smooth parts too.
_FEWEST_PLACES = 5
# Such a place moves to a vertex that is within one part in so many of the gap between corners.
_SNAP_PARTS = 20
# Of an edge. Kinks that are nearer together share a line of the grid, which would otherwise have slivers.
_NEAREST_KINKS = 3e-4
# Of the outline's length: a weld's corner this near to it is on it, and a corner this near to a seam's end is that end.
_ON_OUTLINE, _AT_SEAM_END = 1e-3, 0.005
# A guard against rounding, as a share of the outline's length or of the largest cell.
_NEGLIGIBLE = 1e-9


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
        """With the corners that give the squarest grid, and for choice with its seams along the ship."""
        # Its merit, its squareness and its corners.
        best: tuple[float, float, Array] = (-np.inf, -1.0, np.empty(0))
        for choices in _corner_choices(chart):
            for ends in choices:
                squareness = _squareness(chart, ends)
                merit = squareness
                if squareness > _USABLE:
                    merit += _FORWARD_BONUS * _seam_heading(chart, ends)
                best = max(best, (merit, squareness, ends), key=lambda entry: entry[0])
            if best[1] > _GOOD:
                break
        _, squareness, ends = best
        return cls(chart, ends, _lines_round(chart, lines), squareness)

    @classmethod
    def along(cls, chart: Chart, lines: Mapping[int, Line], lower: tuple[float, float]) -> Quad:
        """With its lower seam between these two distances round the outline, and the squarest upper corners."""
        start, end = lower
        # These are measured round the rest of the outline, from the seam's end.
        beyond = (_sharpest_corners(chart) - end) % chart.perimeter
        rest = chart.perimeter - (end - start)
        margin = _AT_SEAM_END * chart.perimeter
        corners = [0.0, *np.sort(beyond[(beyond > margin) & (beyond < rest - margin)]), rest]
        best: tuple[float, Array] = (-np.inf, np.empty(0))
        for places in (corners, np.linspace(0, rest, 7).tolist()):
            for upper_aft, upper_fore in combinations(places, 2):
                ends = np.array([end + upper_aft, end + upper_fore, end + rest, end + chart.perimeter])
                best = max(best, (_squareness(chart, ends), ends), key=lambda entry: entry[0])
            if best[0] > _GOOD / 2:
                break
        squareness, ends = best
        return cls(chart, ends, _lines_round(chart, lines), squareness)

    def kinks(self, least: float) -> tuple[Array, Array]:
        """The shares s, and the shares t, at which the outline turns by over `least` radians. Each has 0 and 1 too."""
        chart = self.chart
        kinks = [chart.kinks(least)]
        marks = chart.piece.marks.ravel()[chart.sides]
        for mark, line in self.lines.items():
            if not isinstance(line, Drawn):
                continue
            corners = line.points[np.abs(line.sideways_turns) > least]
            if corners.size:
                index, gaps = nearest_on(chart.ring_points, corners)
                on_line = (gaps < _ON_OUTLINE * chart.perimeter) & (marks[index.astype(int) % len(marks)] == mark)
                kinks.append(at_index(chart.distances, index[on_line & (index % 1 > 0)]))
        around = (np.concatenate(kinks) - self.ends[0]) % chart.perimeter + self.ends[0]
        limits = np.append(self.ends, self.ends[0] + self.chart.perimeter)
        # Along the upper seam, the fore end, the lower seam and the aft end, as the outline runs.
        shares = [
            (around[(around > start) & (around < stop)] - start) / max(stop - start, 1e-300)
            for start, stop in zip(limits, limits[1:])
        ]
        return _distinct_shares(shares[0], 1 - shares[2]), _distinct_shares(1 - shares[1], shares[3])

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
        # An end that is a point has one place and one normal.
        for end, beside in ((0, 1), (-1, -2)):
            if np.ptp(around[end]) < _NEGLIGIBLE * self.chart.perimeter:
                points[end], normals[end] = points[end, 0], unit(normals[beside].sum(axis=0))
        return points, normals

    def on_chart(self, s: Array, t: Array) -> Array:
        """The grid's flat points. Each list of shares begins with 0 and ends with 1."""
        return _coons(self.chart, self.ends, s, t)[1]

    def triangles(self, s: Array, t: Array) -> Array:
        """The piece's triangle at each point of the grid."""
        return self.chart.locate(self.on_chart(s, t).ravel())[0].reshape(len(s), len(t))

    def _on_outline(self, distances: Array, exact: bool) -> tuple[Array, Array]:
        """Points and normals at these distances round the outline. If `exact`, the points are slid onto their welds."""
        chart, piece = self.chart, self.chart.piece
        index, shares = chart.sides_at(distances)
        triangles, weights = along_sides(chart.sides[index], shares)
        points, normals = piece.points(triangles, weights), piece.normals(triangles, weights)
        if not exact:
            return points, normals
        marks = piece.marks.ravel()[chart.sides]
        at_vertex = shares * np.diff(chart.distances)[index] < _NEGLIGIBLE * chart.perimeter
        at_corner = (marks[index] != marks[index - 1]) & at_vertex
        # Each line, the points that are on it, and whether it is their first line (0) or a corner's second (1).
        lines = [(line, np.flatnonzero(marks[index] == mark), 0) for mark, line in self.lines.items()]
        for corner in np.unique(index[at_corner]):
            rows = np.flatnonzero(at_corner & (index == corner))
            for slot, side in enumerate((corner, corner - 1)):
                # An edge of the surface itself is taken as straight, for the little way that a corner slides.
                chord = np.diff(chart.ring_points, axis=0)[side]
                edge = Plane(points[rows[0]], unit(np.cross(chord, normals[rows[0]])))
                if slot or marks[side] < 0:
                    lines.append((self.lines.get(marks[side], edge), rows, slot))
        return slide_onto_lines(piece, triangles, weights, [entry for entry in lines if len(entry[1])]), normals


def _lines_round(chart: Chart, lines: Mapping[int, Line]) -> dict[int, Line]:
    return {mark: lines[mark] for mark in np.unique(chart.piece.marks.ravel()[chart.sides]).tolist() if mark >= 0}


def _coons(chart: Chart, ends: Array, s: Array, t: Array) -> tuple[Array, Array]:
    """How far round the outline each point of the grid's edge is, and all its flat points.

    Coons, "Surfaces for Computer-Aided Design of Space Forms".
    """
    upper_aft, upper_fore, lower_fore, lower_aft = ends
    around = np.full((len(s), len(t)), np.nan)
    around[:, 0] = lower_aft + s * (lower_fore - lower_aft)
    around[:, -1] = upper_aft + s * (upper_fore - upper_aft)
    around[0] = lower_aft + t * (upper_aft + chart.perimeter - lower_aft)
    around[-1] = lower_fore + t * (upper_fore - lower_fore)
    lower, upper = chart.on_ring(around[:, 0]), chart.on_ring(around[:, -1])
    aft, fore = chart.on_ring(around[0]), chart.on_ring(around[-1])
    ruled = lower[:, None] + t * (upper - lower)[:, None]
    return around, ruled + (1 - s[:, None]) * (aft - ruled[0]) + s[:, None] * (fore - ruled[-1])


def _squareness(chart: Chart, ends: Array) -> float:
    """The sine of the worst corner of any cell of a trial grid with these corners. It is negative if the grid folds."""
    flat = _coons(chart, ends, _TRIAL, _TRIAL)[1]
    along, across = np.diff(flat, axis=0), np.diff(flat, axis=1)
    # At each corner of each cell, the angle of this product is that between its two sides.
    corners = product((along[:, :-1], along[:, 1:]), (across[:-1], across[1:]))
    products = np.array([first * second.conj() for first, second in corners])
    sizes = np.abs(products)
    has_area = sizes > _NEGLIGIBLE * sizes.max()
    return float((products.imag[has_area] / sizes[has_area]).min(initial=1.0)) if has_area.any() else -1.0


def _seam_heading(chart: Chart, ends: Array) -> float:
    """How well the seams run forward; or, on a transom, outboard or up."""
    corners = chart.ring_points[chart.sides_at(ends)[0]]
    return float(unit(corners[1] + corners[2] - corners[0] - corners[3]) @ [1, 0.3, 0.1])


def _sharpest_corners(chart: Chart) -> Array:
    """How far round the outline its sharpest outward corners are, the sharpest first."""
    distances, turns = chart.corners
    return distances[np.argsort(-turns)[: min(_MOST_CORNERS, np.count_nonzero(turns > 0))]]


def _corner_choices(chart: Chart) -> Iterator[list[Array]]:
    """Three rounds of choices for a grid's four corners, each for when the round before has no good one."""
    corners = np.sort(_sharpest_corners(chart))
    yield [ends for four in combinations(corners, 4) for ends in _corner_orders(four, chart.perimeter)]
    # A corner that is taken twice is a pointed end.
    one_point = [[*three[: k + 1], *three[k:]] for three in combinations(corners, 3) for k in range(3)]
    two_points = [[first, first, second, second] for first, second in combinations(corners, 2)]
    yield [ends for four in one_point + two_points for ends in _corner_orders(four, chart.perimeter)]
    while len(corners) < _FEWEST_PLACES:
        corners = np.sort(np.append(corners, _place_between(chart, corners)))
    yield [ends for four in combinations(corners, 4) for ends in _corner_orders(four, chart.perimeter)]


def _place_between(chart: Chart, corners: Array) -> float:
    """A place for one more corner: where the outline stands farthest out, in the longest gap between these."""
    start, gap = 0.0, chart.perimeter
    if len(corners):
        gaps = np.diff(corners, append=corners[0] + chart.perimeter)
        start, gap = corners[gaps.argmax()], gaps.max()
    trials = start + gap * np.linspace(0.1, 0.9, 33)
    bows = np.abs(chart.on_ring(trials) - chart.on_ring(np.array([[start], [start + gap]]))).sum(axis=0)
    # On a straight edge they are all equal, and the middle one is taken.
    preference = 1 - 1e-4 * np.linspace(-1, 1, len(trials)) ** 2
    place = trials[(bows * preference).argmax()] % chart.perimeter
    # A corner in the middle of a side would leave its cell no area.
    vertex = chart.distances[np.abs(chart.distances[:-1] - place).argmin()]
    return vertex if abs(vertex - place) < gap / _SNAP_PARTS else place


def _corner_orders(corners: tuple[float, ...] | list[float], perimeter: float) -> Iterator[Array]:
    """The ways to name four corners in which neither seam is a point."""
    twice = np.append(corners, np.add(corners, perimeter))
    for first in range(4):
        ends = twice[first : first + 4]
        if ends[1] > ends[0] and ends[3] > ends[2]:
            yield ends


def _distinct_shares(*shares: Array) -> Array:
    values = np.unique(np.concatenate([[0.0], *shares]))
    return np.append(values[(np.diff(values, prepend=-1) > _NEAREST_KINKS) & (values < 1 - _NEAREST_KINKS)], 1.0)
