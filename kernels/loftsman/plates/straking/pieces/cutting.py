"""Cutting a skin along welds, and reading back from its marks which parts of them bound a piece."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from loftsman._arrays import Array, at_index, distances_along, dot, length, subdivide, unit, without_repeats
from loftsman.geometry.surfaces.lines import Drawn, Line, Plane
from loftsman.geometry.surfaces.skin import UNMARKED, Skin, along_sides
from loftsman.geometry.topology import edge_keys, side_ends
from loftsman.plates.straking.curves import Locator
from loftsman.plates.straking.network import Weld
from loftsman.plates.straking.rules import Rules

# Of the hull's length: a vertex this near to a weld is on it. One on an edge or on another weld may be farther, so
# that a weld along a knuckle leaves no sliver.
_ON_WELD, _ON_EDGE = 2e-6, 3e-5
# A weld that turns by more at one vertex has a corner there, which needs a vertex of the skin.
_CORNER = np.radians(8)
# A weld whose x varies by less is a transverse butt, and is cut by its plane.
_AT_ONE_X = 1e-6
# The cosine of the angle beyond which two surfaces face opposite ways.
_OPPOSITE = -0.8


class Cutter:
    """Cuts one skin, or any pieces of it, and remembers the weld and the line that each mark stands for."""

    def __init__(self, locator: Locator, rules: Rules) -> None:
        self.welds: list[Weld] = []
        self.lines: dict[int, Line] = {}
        self.locator, self._rules = locator, rules
        self._paths: dict[int, Drawn] = {}
        self._gaps: dict[int, float] = {}
        self._normals: dict[int, Array] = {}

    def marks_for(self, welds: Sequence[Weld]) -> list[int]:
        """The marks with which to cut along them. One that only touches the shell at a point has none."""
        return [
            self._mark_for(weld) for weld in welds if distances_along(weld.points)[-1] > _ON_WELD * self._rules.size
        ]

    def _mark_for(self, weld: Weld) -> int:
        mark, points = len(self.welds), self._carried_on(weld.points)
        triangles, weights, gaps = self.locator.nearest(points)
        steps = np.pad(unit(np.diff(points, axis=0)), ((1, 1), (0, 0)))
        normals = self.locator.skin.normals(triangles, weights)
        # An end may be on a knuckle, or over it, where the nearest surface is not the weld's own.
        along = distances_along(points)
        inner = np.flatnonzero(np.minimum(along, along[-1] - along) > 1.2 * self._rules.overshoot)
        normals = normals[np.arange(len(points)).clip(inner[0], inner[-1])] if len(inner) else normals
        path = Drawn(points, unit(np.cross(normals, steps[:-1] + steps[1:])))
        forward = np.median(path.sideways[:, 0])
        transverse = np.ptp(weld.points[:, 0]) < _AT_ONE_X and abs(forward) > 0.1
        self.welds.append(weld)
        self._normals[mark] = normals
        self.lines[mark] = Plane.transverse(float(weld.points[0, 0])) if transverse else path
        self._paths[mark], self._gaps[mark] = path, float(np.percentile(gaps, 80))
        return mark

    def _carried_on(self, points: Array) -> Array:
        """Past both ends, and with no chord so long that the surface's normal changes much along it."""
        points = without_repeats(points, 1e-7)
        tips = points[[0, -1]] + self._rules.overshoot * unit(points[[0, -1]] - points[[1, -2]])
        points = np.vstack([tips[0], points, tips[1]])
        parts = np.ceil(length(np.diff(points, axis=0)) / (2 * self._rules.least_width))
        return at_index(points, subdivide(np.arange(len(points), dtype=float), parts + 2 * (len(parts) < 5)))

    def cut(self, skin: Skin, marks: Sequence[int]) -> Skin:
        """With marked sides along each of these welds. The skin stays in one piece."""
        vertices, count = skin.vertices, len(skin.triangles)
        # The tables have rows to spare, so that a cut costs no more than the triangles that it meets.
        tables = [np.concatenate([table, table]) for table in (skin.triangles, skin.faces, skin.uv, skin.marks)]
        for mark in marks:
            if not len(rows := self._near(vertices, tables[0][:count], mark)):
                continue
            triangles, faces, uv, side_marks = (table[rows] for table in tables)
            patch = self._cut(Skin(vertices, triangles, faces, uv, side_marks, skin.form), mark)
            rows = np.append(rows, count + np.arange(len(patch.triangles) - len(rows)))
            vertices, count = patch.vertices, max(count, int(rows[-1]) + 1)
            while count > len(tables[0]):
                tables = [np.concatenate([table, table]) for table in tables]
            for table, part in zip(tables, (patch.triangles, patch.faces, patch.uv, patch.marks)):
                table[rows] = part
        triangles, faces, uv, side_marks = (table[:count].copy() for table in tables)
        return Skin(vertices, triangles, faces, uv, side_marks, skin.form)

    def _reach(self, mark: int) -> float:
        """How far the weld may stand off the triangles."""
        return 1.5 * self._gaps[mark] + self._rules.overshoot

    def _near(self, vertices: Array, triangles: Array, mark: int) -> Array:
        """The triangles that the weld may cross, and all that share a side with them."""
        points, reach = self._paths[mark].points, self._reach(mark)
        low, high = points.min(axis=0) - reach, points.max(axis=0) + reach
        # One bit for each face of the box that a vertex is outside of.
        outside = np.zeros(len(vertices), dtype=np.uint8)
        for axis in range(3):
            outside |= (vertices[:, axis] < low[axis]).view(np.uint8) << axis
            outside |= (vertices[:, axis] > high[axis]).view(np.uint8) << (axis + 3)
        first, second, third = outside[triangles].T
        rows = np.flatnonzero(first & second & third == 0)
        corners = vertices[triangles[rows]]
        reaches = 1.5 * length(corners - np.roll(corners, 1, axis=1)).max(axis=1) + reach + self._rules.least_width
        return rows[KDTree(points).query(corners[:, 0], distance_upper_bound=reaches.max(initial=0))[0] < reaches]

    def _cut(self, patch: Skin, mark: int) -> Skin:
        path, line = self._paths[mark], self.lines[mark]
        headings = unit(np.diff(path.points, axis=0))
        # A weld can cross a triangle only from side to side, so each of its ends needs a side to end on.
        for tip in (0, -1):
            patch = self._split(patch, Plane(path.points[tip], headings[tip]), mark, path.points[tip])[0]
        if line is path:
            for corner in np.flatnonzero(path.turns > _CORNER):
                across = Plane(path.points[corner], unit(headings[corner - 1] + headings[corner]))
                patch = self._split(patch, across, mark, across.point)[0]
        patch, offsets = self._split(patch, line, mark)
        # Each triangle is on one side or the other, so the sides between the two kinds leave no gap.
        sums = offsets[patch.triangles].sum(axis=1)
        level = np.flatnonzero(sums == 0)
        if len(level):
            sums[level] = line.offsets(patch.vertices[patch.triangles[level]].mean(axis=1))[0]
        starts, ends = side_ends(patch.triangles)
        twins = patch.twins
        sides = np.flatnonzero((twins >= 0) & (offsets[starts] == 0) & (offsets[ends] == 0))
        sides = sides[
            ((sums[sides // 3] > 0) != (sums[twins[sides] // 3] > 0)) & (patch.marks.ravel()[sides] == UNMARKED)
        ]
        first, second = patch.vertices[starts[sides]], patch.vertices[ends[sides]]
        gaps = np.minimum.reduce([path.nearest(point)[1] for point in (first, (first + second) / 2, second)])
        sides = sides[gaps < self._reach(mark) + length(second - first) / 2]
        sides = sides[~self._are_behind(patch, sides, mark)]
        patch.marks.ravel()[np.append(sides, twins[sides])] = mark
        return self._ended(patch, mark)

    def _are_behind(self, patch: Skin, sides: Array, mark: int) -> Array:
        """Which sides are on the other skin of something thin, such as a bulwark or a skeg."""
        if not len(sides):
            return np.zeros(0, dtype=bool)
        middles = along_sides(sides, 0.5)
        index, gaps = self._paths[mark].nearest(patch.points(*middles))
        facing = dot(patch.normals(*middles), self._normals[mark][np.rint(index).astype(int)])
        return (facing < _OPPOSITE) & (gaps > self._rules.dust_width)

    def _split(self, patch: Skin, line: Line, mark: int, only_near: Array | None = None) -> tuple[Skin, Array]:
        """With edges along a line, where the weld is. Also how far each vertex is to one side of it."""
        starts, ends = side_ends(patch.triangles)
        used, offsets = np.unique(starts), np.zeros(len(patch.vertices))
        offsets[used] = line.offsets(patch.vertices[used])[0]
        bounding = (patch.marks.ravel() != UNMARKED) | (patch.twins < 0)
        tolerances = np.full(len(offsets), _ON_WELD * self._rules.size)
        tolerances[starts[bounding]] = _ON_EDGE * self._rules.size
        offsets[np.abs(offsets) < tolerances] = 0
        crossed = np.flatnonzero(offsets[starts] * offsets[ends] < 0)
        crossed = crossed[np.unique(edge_keys(starts[crossed], ends[crossed]), return_index=True)[1]]
        starts, ends = starts[crossed], ends[crossed]
        origins, steps = patch.vertices[starts], patch.vertices[ends] - patch.vertices[starts]
        rises = offsets[ends] - offsets[starts]
        shares = -offsets[starts] / rises
        if len(shares) and isinstance(line, Drawn):
            misses = line.offsets(origins + shares[:, None] * steps)[0]
            shares = (shares - misses / rises).clip(shares / 2, (1 + shares) / 2)
        places = origins + shares[:, None] * steps
        gaps = self._paths[mark].nearest(places)[1] if only_near is None else length(places - only_near)
        # Only what lies within the box that `_near` took can be split without leaving a vertex on another's side.
        points, reach = self._paths[mark].points, self._reach(mark)
        low, high = np.minimum(origins, origins + steps), np.maximum(origins, origins + steps)
        in_box = ((high >= points.min(axis=0) - reach) & (low <= points.max(axis=0) + reach)).all(axis=1)
        wanted = (gaps < reach + length(steps) / 2) & (in_box | (patch.twins[crossed] >= 0))
        return patch.divided(starts[wanted], ends[wanted], shares[wanted]), np.pad(offsets, (0, wanted.sum()))

    def _ended(self, patch: Skin, mark: int) -> Skin:
        """Less the marks that lie beyond the weld's two ends."""
        path = self._paths[mark]
        for tip, inner, last in ((0, 1, 0), (-1, -2, len(path.points) - 1)):
            sides = np.flatnonzero(patch.marks.ravel() == mark)
            if not len(sides):
                break
            outward = unit(path.points[tip] - path.points[inner])
            vertices = np.array(side_ends(patch.triangles))[:, sides]
            points = patch.vertices[vertices]
            past = dot(points - path.points[tip], outward)
            beyond = (path.nearest(points.reshape(-1, 3))[0].reshape(2, -1) == last) & (past > 0)
            patch.marks.ravel()[sides[beyond.all(axis=0)]] = UNMARKED
            leaving = np.flatnonzero(~beyond[0] & beyond[1])
            if len(leaving):
                shares = (past[0, leaving] / np.minimum(past[0, leaving] - past[1, leaving], -1e-12)).clip(0.01, 0.99)
                outer = vertices[1, leaving]
                patch = patch.divided(vertices[0, leaving], outer, shares)
                at_outer = np.isin(patch.triangles, outer)
                patch.marks[(patch.marks == mark) & (at_outer | np.roll(at_outer, -1, axis=1))] = UNMARKED
        return patch

    def parts_in_use(self, used: Mapping[int, Array]) -> list[Weld]:
        """The stretches of the welds on which these (n, 2, 3) marked sides lie."""
        welds = []
        for mark, sides in sorted(used.items()):
            weld, path = self.welds[mark], self._paths[mark]
            along = distances_along(path.points)
            spans = np.sort(at_index(along, path.nearest(sides.reshape(-1, 3))[0]).reshape(-1, 2), axis=1)
            spans = spans[np.argsort(spans[:, 0])] - self._rules.overshoot
            reached = np.maximum.accumulate(spans[:, 1])
            firsts = np.flatnonzero(np.append(True, spans[1:, 0] > reached[:-1] + self._rules.overshoot))
            for start, stop in zip(spans[firsts, 0], reached[np.append(firsts[1:], len(spans)) - 1]):
                if len(points := _stretch(weld.points, start, stop, self._rules.overshoot)) > 1:
                    welds.append(replace(weld, points=points))
        return welds


def _stretch(points: Array, start: float, stop: float, slack: float) -> Array:
    """A polyline between two distances along it. An end that is within `slack` of the line's own is that end."""
    along = distances_along(points)
    start, stop = (0.0 if start < slack else start), (along[-1] if stop > along[-1] - slack else stop)
    if stop - start < slack / 10:
        return points[:0]
    ends = at_index(points, np.interp([start, stop], along, np.arange(len(points))))
    inner = points[(along > start + slack / 100) & (along < stop - slack / 100)]
    return np.vstack([points[0] if start == 0 else ends[0], inner, points[-1] if stop == along[-1] else ends[1]])


def marked_sides(skin: Skin) -> dict[int, Array]:
    """For each weld's mark, the two ends of each side that has it."""
    marks = skin.marks.ravel()
    sides = np.flatnonzero(marks >= 0)
    ends = skin.vertices[np.column_stack(side_ends(skin.triangles))[sides]]
    return {mark: ends[marks[sides] == mark] for mark in np.unique(marks[sides]).tolist()}
