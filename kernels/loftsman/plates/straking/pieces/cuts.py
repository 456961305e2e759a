"""The welds with which one piece can be divided."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from loftsman._arrays import Array, at_index, distances_along, length, nearest_on, unit
from loftsman.geometry.surfaces.lines import Plane
from loftsman.plates.sampling.chart import Chart
from loftsman.plates.stock import clear_of_frames, place_on_stock
from loftsman.plates.straking.curves import Locator, contours, fair_polyline
from loftsman.plates.straking.network import Weld
from loftsman.plates.straking.pattern.setting_out import transverse_butts
from loftsman.plates.straking.pieces.cutting import Cutter
from loftsman.plates.straking.pieces.piece import Piece
from loftsman.plates.yard.features import ShellLine

# A plate whose middle line has over this share of x takes transverse butts. Others are cut square.
_LENGTHWISE = 0.7
# A butt or a seam is moved by up to this share of the plate, to be in line with its neighbour's.
_BUTT_SNAP, _SEAM_SNAP = 0.12, 0.27
# A seam runs beside a deck or a longitudinal if over this share of it is too near.
_BESIDE = 0.3
# A cut with under this share of x in its direction is made transverse.
_ALL_BUT_TRANSVERSE = 0.03
# Of a bar's width: the width at which a needle's tip is cut off.
_TIP_WIDTH = 0.85
# The shares at which a cut is sampled along its length.
_SAMPLES = np.linspace(0, 1, 25)


def as_weld(line: Array) -> Weld:
    """A seam if it runs more along the ship than up or down it."""
    along, across, up = np.abs(np.diff(line, axis=0)).sum(axis=0)
    return Weld("seam" if along > np.hypot(across, up) / 2 else "butt", line)


def _to_line(line: Array, point: Array) -> Array:
    """The move from a point to the nearest place on a polyline."""
    return at_index(line, nearest_on(line, point[None])[0])[0] - point


class _SeamEnd(NamedTuple):
    """A seam that meets one end of a piece, and the share of that end at which it does so."""

    share: float
    seam: Array


class Cuts:
    """The ways to cut one piece. Each gives the welds of one cut, or none if there is no such cut.

    Shares are of the piece's grid: along it from its aft end, and across it from its lower seam.
    """

    def __init__(self, piece: Piece, cutter: Cutter, seams: Sequence[Array], structure: Sequence[ShellLine]) -> None:
        """A new seam should carry on any of the `seams` that reaches an end of the piece."""
        self._piece = piece
        self._cutter = cutter
        self._seams = seams
        self._structure = structure
        self._rules = piece.rules
        self._locator = Locator.on(piece.skin, piece.rules.size)

    def on_chart(self, flat: Array) -> list[Weld]:
        """A weld along these complex points of the piece's chart."""
        line = self._chart.in_space(flat)[0]
        if distances_along(line)[-1] < self._rules.overshoot / 4:
            return []
        return [self._fair_weld(line)]

    def across(self, shares: Sequence[float], in_line: bool = True) -> list[Weld]:
        """Butts, which are transverse and clear of the frames wherever the piece runs along the ship.

        If `in_line`, each may move some way to be in line with a neighbour's butt.
        """
        points = self._piece.grid[0]
        middle = points[:, points.shape[1] // 2]
        welds = []
        for share in shares:
            row = np.array(share * (len(middle) - 1))
            heading = unit(at_index(middle, row + 0.5) - at_index(middle, row - 0.5))
            if abs(heading[0]) > _LENGTHWISE:
                room = min(share, 1 - share) * np.ptp(middle[:, 0])
                reach = 2 * _BUTT_SNAP * room / len(shares) if in_line else 0.0
                x = self.butt_near(float(at_index(middle, row)[0]), reach)
                welds += transverse_butts(self._piece.sheet, x)
            else:
                welds += self.square(share)
        return welds

    def square(self, share: float) -> list[Weld]:
        """A butt along a row of the grid."""
        assert self._piece.quad is not None
        return self.on_chart(self._piece.quad.on_chart(np.array([0, share, 1]), _SAMPLES)[1])

    def butt_near(self, x: float, reach: float) -> float:
        """The x for a butt: that of a neighbour's butt, or else the nearest that is clear of the frames.

        A neighbour's butt is taken if it is within `reach`, or within the least width.
        """
        least_width = self._rules.least_width
        low = self._piece.skin.vertices.min(axis=0) - least_width
        high = self._piece.skin.vertices.max(axis=0) + least_width
        neighbours = []
        for mark, line in self._cutter.lines.items():
            if isinstance(line, Plane) and abs(line.point[0] - x) < max(reach, least_width):
                ends = self._cutter.welds[mark].points[[0, -1]]
                if ((ends > low) & (ends < high)).all(axis=1).any():
                    neighbours.append(float(line.point[0]))
        # Each part must be at least the least width long.
        inside = [other for other in neighbours if low[0] + 2 * least_width < other < high[0] - 2 * least_width]
        return min(inside, key=lambda other: abs(other - x), default=clear_of_frames(x, self._rules.frames))

    def along(self, shares: Sequence[float], carrying_on: bool = True) -> list[Weld]:
        """Seams that follow the piece's own. There are none if one would run beside a deck or a longitudinal.

        If `carrying_on`, each end may move some way to meet a seam that stops there.
        """
        quad = self._piece.quad
        assert quad is not None
        # It leaves each end as the strake does, so that it makes no kink with the seam beyond.
        blend = _SAMPLES**2 * (3 - 2 * _SAMPLES)
        welds = []
        for share in shares:
            reach = _SEAM_SNAP / len(shares) if carrying_on else 0.0
            aft, fore = (self._seam_end_near(row, share, reach) for row in (0, -1))
            end_shares = [end.share for end in (aft, fore) if end] or [share]
            lines = quad.on_chart(_SAMPLES, np.array([0, end_shares[0], end_shares[-1], 1]))
            for weld in self.on_chart(lines[:, 1] + blend * (lines[:, 2] - lines[:, 1])):
                # Each end is then moved exactly onto the seam that it carries on.
                distances = distances_along(weld.points)
                along = distances[:, None] / distances[-1]
                aft_move = _to_line(aft.seam, weld.points[0]) if aft else 0.0
                fore_move = _to_line(fore.seam, weld.points[-1]) if fore else 0.0
                welds.append(Weld(weld.kind, weld.points + (1 - along) * aft_move + along * fore_move))
        return [] if any(map(self._is_beside_structure, welds)) else welds

    def _seam_end_near(self, row: int, share: float, reach: float) -> _SeamEnd | None:
        """The nearest seam that meets the grid's first (0) or last (-1) row within `reach` of a share."""
        if not reach:
            return None
        edge = self._piece.grid[0][row]
        shares = np.linspace(max(share - reach, 0), min(share + reach, 1), 201)
        probes = at_index(edge, shares * (len(edge) - 1))
        margin = 3 * self._rules.least_width
        low, high = probes.min(axis=0) - margin, probes.max(axis=0) + margin
        ends = []
        for seam in self._seams:
            inside = np.flatnonzero(((seam > low) & (seam < high)).all(axis=1))
            if not len(inside):
                continue
            gaps = nearest_on(seam[max(inside[0] - 1, 0) : inside[-1] + 2], probes)[1]
            nearest = gaps.argmin()
            # One that is nearest to the first or the last probe is beyond the reach.
            if gaps[nearest] < 2 * self._rules.overshoot and 0 < nearest < len(gaps) - 1:
                ends.append(_SeamEnd(float(shares[nearest]), seam))
        return min(ends, key=lambda end: abs(end.share - share), default=None)

    def _is_beside_structure(self, weld: Weld) -> bool:
        x = weld.points[:, 0]
        mean_normal = self._piece.grid[1].reshape(-1, 3).mean(axis=0)
        for line in self._structure:
            # A deck's height is not the distance from it round a shell that slopes.
            clearance = self._rules.weld_clearance * np.sqrt(max(1 - mean_normal[line.axis] ** 2, 0))
            near = (np.abs(line.over(weld.points)) < clearance) & (x > line.span[0]) & (x < line.span[1])
            if line.axis and near.mean() > _BESIDE:
                return True
        return False

    def straight(self, share: float, lengthwise: bool) -> list[Weld]:
        """A straight line on the chart, along or across its narrowest box."""
        chart = self._chart
        flat = place_on_stock(chart.flat, chart.ring, 1.0)
        heights = flat.imag if lengthwise else flat.real
        lines = contours(chart.piece, heights - (heights.min() + share * np.ptp(heights)))
        return [self._fair_weld(line) for line in lines if distances_along(line)[-1] > self._rules.overshoot / 4]

    def _fair_weld(self, line: Array) -> Weld:
        return as_weld(self._locator.project(fair_polyline(line, distances_along(line)[-1] / 2)))

    def at_distance(self, edge: Array, distance: float) -> list[Weld]:
        """The line that keeps one distance from a polyline on the piece's outline."""
        sheet = self._piece.sheet
        lines = contours(sheet, nearest_on(edge, sheet.vertices)[1] - distance)
        return [self._fair_weld(line) for line in lines if distances_along(line)[-1] > self._rules.overshoot]

    def through(self, points: Array, axis: int) -> list[Weld]:
        """A cut by the plane that is square to an axis, and goes through the middle of some points."""
        sheet = self._piece.sheet
        middle = float(points[:, axis].min() + points[:, axis].max()) / 2
        if axis == 0:
            return transverse_butts(sheet, middle)
        return [as_weld(line) for line in contours(sheet, sheet.vertices[:, axis] - middle)]

    def from_notch(self, distance: float) -> list[list[Weld]]:
        """The cuts from the notch that is this far round the outline.

        They are each of its two edges carried on across the piece, the shorter first, and then the line between those.
        """
        chart = self._chart
        reach = min(self._rules.least_width / 2, chart.perimeter / 50)
        before, corner, after = chart.on_ring(distance + np.array([-reach, 0, reach]))
        headings = corner - before, corner - after
        ends = sorted((chart.ray_end(corner, heading) for heading in headings), key=lambda end: abs(end - corner))
        ends.append(chart.ray_end(corner, headings[0] / abs(headings[0]) + headings[1] / abs(headings[1])))
        return [self._ray(corner, end) for end in ends if end != corner]

    def _ray(self, start: complex, end: complex, through: int | None = None) -> list[Weld]:
        """A straight cut. It is made transverse, through its start or a vertex, if it runs across the ship."""
        welds = self.on_chart(np.linspace(start, end, len(_SAMPLES)))
        if not welds or not self._faces_sideways:
            return welds
        points = welds[0].points
        span = distances_along(points)[-1]
        if np.ptp(points[:, 0]) > (_ALL_BUT_TRANSVERSE if through is None else _LENGTHWISE) * span:
            return welds
        anchor = points[0] if through is None else self._piece.skin.vertices[through]
        # A hair's breadth along the cut, so that it is on the right side of an edge that is in its plane.
        nudge = 1e-9 * np.sign(points[-1, 0] - points[0, 0])
        butts = transverse_butts(self._piece.sheet, float(anchor[0]) + nudge)
        middle = points[[len(points) // 2]] if through is None else anchor[None]
        reach = _ALL_BUT_TRANSVERSE * span + self._rules.overshoot
        return [butt for butt in butts if nearest_on(butt.points, middle)[1][0] < reach] or welds

    @property
    def _chart(self) -> Chart:
        assert self._piece.chart is not None
        return self._piece.chart

    @property
    def _faces_sideways(self) -> bool:
        return bool(abs(unit(self._piece.skin.area_vectors().sum(axis=0))[0]) < _LENGTHWISE)

    def from_loose_end(self) -> list[Weld]:
        """A weld or a knuckle that stops within the piece, carried on to its edge."""
        chart = self._chart
        tip, heading = self._loose_end()
        welds = self.on_chart(np.linspace(chart.flat[tip], chart.ray_end(chart.flat[tip], heading), len(_SAMPLES)))
        return [Weld(weld.kind, np.vstack([self._piece.skin.vertices[tip], weld.points[1:]])) for weld in welds]

    def across_loose_end(self) -> list[Weld]:
        """A butt across the first loose end, on which that line can end."""
        chart = self._chart
        tip, heading = self._loose_end()
        start, end = (chart.ray_end(chart.flat[tip], way * heading) for way in (1j, -1j))
        return self._ray(start, end, through=tip)

    def _loose_end(self) -> tuple[int, complex]:
        """The vertex of the first loose end, and the way that it points on the chart."""
        chart = self._chart
        skin = self._piece.skin
        tip, side = self._piece.loose_ends[0]
        marks = skin.marks.ravel()
        starts = skin.triangles.ravel()
        on_line = np.unique(starts[(marks == marks[side]) & (skin.twins >= 0)])
        apart = length(skin.vertices[on_line] - skin.vertices[tip])
        near = on_line[(apart > 0) & (apart < 2 * self._rules.least_width)]
        return tip, chart.flat[tip] - (chart.flat[near].mean() if len(near) else chart.flat[starts[side]])

    def across_tip(self, tip: Array) -> list[Weld]:
        """A cut square across the needle with this tip, where it is a little narrower than a bar."""
        chart = self._chart
        tip_distance = chart.distances[length(chart.ring_points - tip).argmin()]
        reaches = np.linspace(0, chart.perimeter / 4, 400)[1:]
        before, after = chart.on_ring(tip_distance - reaches), chart.on_ring(tip_distance + reaches)
        place = int((np.abs(after - before) > _TIP_WIDTH * self._rules.bar_width).argmax())
        return self.on_chart(np.linspace(before[place], after[place], 5))
