"""The welds with which one piece can be divided."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from loftsman._arrays import Array, at_index, distances_along, length, nearest_on, unit
from loftsman.geometry.surfaces.lines import Plane
from loftsman.plates.sampling.chart import Chart
from loftsman.plates.stock import clear_of_frames, place_on_stock
from loftsman.plates.straking.curves import Locator, contours, faired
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
_NIB = 0.85
_SAMPLES = np.linspace(0, 1, 25)


def as_weld(line: Array) -> Weld:
    """A seam if it runs more along the ship than up or down it."""
    along, across, up = np.abs(np.diff(line, axis=0)).sum(axis=0)
    return Weld("seam" if along > np.hypot(across, up) / 2 else "butt", line)


def _to_line(line: Array, point: Array) -> Array:
    """The move from a point to the nearest place on a polyline."""
    return at_index(line, nearest_on(line, point[None])[0])[0] - point


class Cuts:
    """Shares are of the piece's grid: along it from its aft end, and across it from its lower seam."""

    def __init__(self, piece: Piece, cutter: Cutter, seams: Sequence[Array], structure: Sequence[ShellLine]) -> None:
        """A new seam should carry on any of the `seams` that reaches an end of the piece."""
        self._piece, self._cutter, self._seams, self._structure = piece, cutter, seams, structure
        self._rules, self._locator = piece.rules, Locator.on(piece.skin, piece.rules.size)

    def on_chart(self, flat: Array) -> list[Weld]:
        """Along a line of the piece's chart."""
        chart = self._chart
        line = chart.in_space(flat)[0]
        if (span := distances_along(line)[-1]) < self._rules.overshoot / 4:
            return []
        return [as_weld(self._locator.dropped(faired(line, span / 2)))]

    def across(self, shares: Sequence[float], in_line: bool = True) -> list[Weld]:
        """Butts, which are transverse and clear of the frames wherever the piece runs along the ship."""
        quad, points = self._piece.quad, self._piece.grid[0]
        assert quad is not None
        middle, welds = points[:, points.shape[1] // 2], []
        for share in shares:
            row = np.array(share * (len(middle) - 1))
            if abs(unit(at_index(middle, row + 0.5) - at_index(middle, row - 0.5))[0]) > _LENGTHWISE:
                room = min(share, 1 - share) * np.ptp(middle[:, 0])
                x = self.butt_near(float(at_index(middle, row)[0]), in_line * 2 * _BUTT_SNAP * room / len(shares))
                welds += transverse_butts(self._piece.sheet, x)
            else:
                welds += self.square(share)
        return welds

    def square(self, share: float) -> list[Weld]:
        """A butt along a row of the grid."""
        assert self._piece.quad is not None
        return self.on_chart(self._piece.quad.on_chart(np.array([0, share, 1]), _SAMPLES)[1])

    def butt_near(self, x: float, reach: float) -> float:
        """In line with a neighbour's butt if there is one within reach, and otherwise clear of it and of the frames."""
        vertices, others = self._piece.skin.vertices, []
        low, high = vertices.min(axis=0) - self._rules.least_width, vertices.max(axis=0) + self._rules.least_width
        for mark, line in self._cutter.lines.items():
            if isinstance(line, Plane) and abs(line.point[0] - x) < max(reach, self._rules.least_width):
                ends = self._cutter.welds[mark].points[[0, -1]]
                others += [float(line.point[0])] if ((ends > low) & (ends < high)).all(axis=1).any() else []
        inside = [
            at for at in others if low[0] + 2 * self._rules.least_width < at < high[0] - 2 * self._rules.least_width
        ]
        return min(inside, key=lambda at: abs(at - x), default=clear_of_frames(x, self._rules.frames))

    def along(self, shares: Sequence[float], carrying_on: bool = True) -> list[Weld]:
        """Seams that follow the piece's own. None if one would run beside a deck or a longitudinal."""
        quad, welds = self._piece.quad, []
        assert quad is not None
        for share in shares:
            reach = _SEAM_SNAP / len(shares) * carrying_on
            found = [self._seam_end_near(row, share, reach) for row in (0, -1)]
            ends = [end[0] for end in found if end] or [share]
            lines = quad.on_chart(_SAMPLES, np.array([0, ends[0], ends[-1], 1]))
            # It leaves each end as the strake does, so that it makes no kink with the seam beyond.
            blend = _SAMPLES**2 * (3 - 2 * _SAMPLES)
            for weld in self.on_chart(lines[:, 1] + blend * (lines[:, 2] - lines[:, 1])):
                along = distances_along(weld.points)[:, None] / distances_along(weld.points)[-1]
                aft, fore = (_to_line(end[1], weld.points[at]) if end else 0.0 for end, at in zip(found, (0, -1)))
                welds.append(Weld(weld.kind, weld.points + (1 - along) * aft + along * fore))
        return [] if any(map(self._is_beside_structure, welds)) else welds

    def _seam_end_near(self, row: int, share: float, reach: float) -> tuple[float, Array] | None:
        """The share at which the nearest seam meets an end of the piece, and that seam."""
        edge, shares = self._piece.grid[0][row], np.linspace(max(share - reach, 0), min(share + reach, 1), 201)
        probes, near = at_index(edge, shares * (len(edge) - 1)), 2 * self._rules.overshoot
        low, high = probes.min(axis=0) - 3 * self._rules.least_width, probes.max(axis=0) + 3 * self._rules.least_width
        found = []
        for seam in self._seams if reach else ():
            if len(inside := np.flatnonzero(((seam > low) & (seam < high)).all(axis=1))):
                gaps = nearest_on(seam[max(inside[0] - 1, 0) : inside[-1] + 2], probes)[1]
                found += (
                    [(float(shares[gaps.argmin()]), seam)]
                    if gaps.min() < near and 0 < gaps.argmin() < len(gaps) - 1
                    else []
                )
        return min(found, key=lambda end: abs(end[0] - share), default=None)

    def _is_beside_structure(self, weld: Weld) -> bool:
        x = weld.points[:, 0]
        normals = self._piece.grid[1].reshape(-1, 3).mean(axis=0)
        for line in self._structure:
            # A deck's height is not the distance from it round a shell that slopes.
            clearance = self._rules.weld_clearance * np.sqrt(max(1 - normals[line.axis] ** 2, 0))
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
        return [self._faired(line) for line in lines if distances_along(line)[-1] > self._rules.overshoot / 4]

    def _faired(self, line: Array) -> Weld:
        return as_weld(self._locator.dropped(faired(line, distances_along(line)[-1] / 2)))

    def at_distance(self, edge: Array, distance: float) -> list[Weld]:
        """The line that keeps one distance from a polyline on the piece's outline."""
        sheet = self._piece.sheet
        lines = contours(sheet, nearest_on(edge, sheet.vertices)[1] - distance)
        return [self._faired(line) for line in lines if distances_along(line)[-1] > self._rules.overshoot]

    def through(self, points: Array, axis: int) -> list[Weld]:
        """By the plane through the middle of some points that is square to an axis."""
        sheet, middle = self._piece.sheet, float(points[:, axis].min() + points[:, axis].max()) / 2
        if axis == 0:
            return transverse_butts(sheet, middle)
        return [as_weld(line) for line in contours(sheet, sheet.vertices[:, axis] - middle)]

    def from_notch(self, distance: float) -> list[list[Weld]]:
        """Each of the two edges that meet in a notch, carried on across the piece. The shorter comes first."""
        chart = self._chart
        reach = min(self._rules.least_width / 2, chart.perimeter / 50)
        before, corner, after = chart.on_ring(distance + np.array([-reach, 0, reach]))
        rays = sorted(
            (chart.ray_end(corner, corner - other) for other in (before, after)), key=lambda end: abs(end - corner)
        )
        rays.append(
            chart.ray_end(corner, (corner - before) / abs(corner - before) + (corner - after) / abs(corner - after))
        )
        return [self._ray(corner, end) for end in rays if end != corner]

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
        butts = transverse_butts(self._piece.sheet, float(anchor[0]) + 1e-9 * np.sign(points[-1, 0] - points[0, 0]))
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
        chart, (tip, heading) = self._chart, self._loose_end()
        welds = self.on_chart(np.linspace(chart.flat[tip], chart.ray_end(chart.flat[tip], heading), len(_SAMPLES)))
        return [Weld(weld.kind, np.vstack([self._piece.skin.vertices[tip], weld.points[1:]])) for weld in welds]

    def across_loose_end(self) -> list[Weld]:
        """The butt on which such a line can end."""
        chart, (tip, heading) = self._chart, self._loose_end()
        start, end = (chart.ray_end(chart.flat[tip], way * heading) for way in (1j, -1j))
        return self._ray(start, end, through=tip)

    def _loose_end(self) -> tuple[int, complex]:
        """Its vertex, and the way that it points on the chart."""
        chart, skin = self._chart, self._piece.skin
        tip, side = self._piece.loose_ends[0]
        marks, starts = skin.marks.ravel(), skin.triangles.ravel()
        same = np.unique(starts[(marks == marks[side]) & (skin.twins >= 0)])
        apart = length(skin.vertices[same] - skin.vertices[tip])
        near = same[(apart > 0) & (apart < 2 * self._rules.least_width)]
        return tip, chart.flat[tip] - (chart.flat[near].mean() if len(near) else chart.flat[starts[side]])

    def nib(self, tip: Array) -> list[Weld]:
        """Square across a needle, where it is a little narrower than a bar."""
        chart = self._chart
        at = chart.distances[length(chart.ring_points - tip).argmin()]
        reaches = np.linspace(0, chart.perimeter / 4, 400)[1:]
        before, after = chart.on_ring(at - reaches), chart.on_ring(at + reaches)
        place = int((np.abs(after - before) > _NIB * self._rules.bar_width).argmax())
        return self.on_chart(np.linspace(before[place], after[place], 5))
