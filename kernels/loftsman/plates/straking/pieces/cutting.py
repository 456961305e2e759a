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
# In metres. A weld whose x varies by less is a transverse butt, and is cut by its plane.
_AT_ONE_X = 1e-6
# The cosine of the angle beyond which two surfaces face opposite ways.
_OPPOSITE = -0.8
# A butt is cut by its plane only if the surface crosses that plane: its sideways direction has over this share of x.
_CROSSES_PLANE = 0.1
# In overshoots. Points this near to an end of an extended weld take their normals from farther in.
_END_ZONE = 1.2
# A weld stands off the skin by the gap that this percentage of its points are within.
_USUAL_GAP = 80
# A weld's reach is so many times that gap, and a triangle's so many times its longest side.
_REACH_MARGIN = 1.5
# A weld with fewer chords than this has each cut into two more parts.
_FEW_CHORDS = 5
# Parts of the slack at a weld's end: a stretch under the first is nothing, and a vertex within the second is the end.
_SHORTEST_PARTS, _SAME_POINT_PARTS = 10, 100


class Cutter:
    """Cuts one skin, or any pieces of it, and remembers what each mark stands for.

    A weld's "path" is the weld carried on a little past both its ends.

    Attributes:
        welds: The weld of each mark.
        lines: What each mark is cut by: the plane of a transverse butt, or else the weld's path.
    """

    def __init__(self, locator: Locator, rules: Rules) -> None:
        self.welds: list[Weld] = []
        self.lines: dict[int, Line] = {}
        self.locator = locator
        self._rules = rules
        self._paths: dict[int, Drawn] = {}
        self._stand_offs: dict[int, float] = {}
        self._normals: dict[int, Array] = {}

    def marks_for(self, welds: Sequence[Weld]) -> list[int]:
        """Record these welds, and give the marks with which to cut along them. One of next to no length gets none."""
        return [
            self._mark_for(weld) for weld in welds if distances_along(weld.points)[-1] > _ON_WELD * self._rules.size
        ]

    def _mark_for(self, weld: Weld) -> int:
        """Record a weld with its path and its line, and give its new mark."""
        mark = len(self.welds)
        points = self._extend(weld.points)
        triangles, weights, gaps = self.locator.nearest(points)
        steps = np.pad(unit(np.diff(points, axis=0)), ((1, 1), (0, 0)))
        normals = self.locator.skin.normals(triangles, weights)
        # An end may be on a knuckle, or over it, where the nearest surface is not the weld's own.
        along = distances_along(points)
        inner = np.flatnonzero(np.minimum(along, along[-1] - along) > _END_ZONE * self._rules.overshoot)
        if len(inner):
            normals = normals[np.arange(len(points)).clip(inner[0], inner[-1])]
        path = Drawn(points, unit(np.cross(normals, steps[:-1] + steps[1:])))
        forward = np.median(path.sideways[:, 0])
        transverse = np.ptp(weld.points[:, 0]) < _AT_ONE_X and abs(forward) > _CROSSES_PLANE

        self.welds.append(weld)
        self._normals[mark] = normals
        self.lines[mark] = Plane.transverse(float(weld.points[0, 0])) if transverse else path
        self._paths[mark] = path
        self._stand_offs[mark] = float(np.percentile(gaps, _USUAL_GAP))
        return mark

    def _extend(self, points: Array) -> Array:
        """A weld's path. No chord of it is so long that the surface's normal changes much along it."""
        points = without_repeats(points, 1e-7)
        tips = points[[0, -1]] + self._rules.overshoot * unit(points[[0, -1]] - points[[1, -2]])
        points = np.vstack([tips[0], points, tips[1]])
        parts = np.ceil(length(np.diff(points, axis=0)) / (2 * self._rules.least_width))
        if len(parts) < _FEW_CHORDS:
            parts += 2
        return at_index(points, subdivide(np.arange(len(points), dtype=float), parts))

    def cut(self, skin: Skin, marks: Sequence[int]) -> Skin:
        """The skin with marked sides along the welds of these marks. It stays in one piece."""
        vertices = skin.vertices
        count = len(skin.triangles)
        # The tables have rows to spare, so that a cut costs no more than the triangles that it meets.
        tables = [np.concatenate([table, table]) for table in (skin.triangles, skin.faces, skin.uv, skin.marks)]
        for mark in marks:
            rows = self._triangles_near(vertices, tables[0][:count], mark)
            if not len(rows):
                continue
            triangles, faces, uv, side_marks = (table[rows] for table in tables)
            patch = self._cut_along(Skin(vertices, triangles, faces, uv, side_marks, skin.form), mark)
            rows = np.append(rows, count + np.arange(len(patch.triangles) - len(rows)))
            vertices = patch.vertices
            count = max(count, int(rows[-1]) + 1)
            while count > len(tables[0]):
                tables = [np.concatenate([table, table]) for table in tables]
            for table, part in zip(tables, (patch.triangles, patch.faces, patch.uv, patch.marks)):
                table[rows] = part
        triangles, faces, uv, side_marks = (table[:count].copy() for table in tables)
        return Skin(vertices, triangles, faces, uv, side_marks, skin.form)

    def _reach(self, mark: int) -> float:
        """How far the weld may stand off the triangles."""
        return _REACH_MARGIN * self._stand_offs[mark] + self._rules.overshoot

    def _triangles_near(self, vertices: Array, triangles: Array, mark: int) -> Array:
        """The triangles that the weld may cross, and all that share a side with them."""
        points = self._paths[mark].points
        reach = self._reach(mark)
        low, high = points.min(axis=0) - reach, points.max(axis=0) + reach
        # One bit for each face of the box that a vertex is outside of.
        outside = np.zeros(len(vertices), dtype=np.uint8)
        for axis in range(3):
            outside |= (vertices[:, axis] < low[axis]).view(np.uint8) << axis
            outside |= (vertices[:, axis] > high[axis]).view(np.uint8) << (axis + 3)
        first, second, third = outside[triangles].T
        rows = np.flatnonzero(first & second & third == 0)
        corners = vertices[triangles[rows]]
        longest_sides = length(corners - np.roll(corners, 1, axis=1)).max(axis=1)
        reaches = _REACH_MARGIN * longest_sides + reach + self._rules.least_width
        gaps = KDTree(points).query(corners[:, 0], distance_upper_bound=reaches.max(initial=0))[0]
        return rows[gaps < reaches]

    def _cut_along(self, patch: Skin, mark: int) -> Skin:
        """The triangles near one weld, split and marked along it."""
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
        sides = self._sides_on_weld(patch, offsets, mark)
        patch.marks.ravel()[np.append(sides, patch.twins[sides])] = mark
        return self._trim_ends(patch, mark)

    def _sides_on_weld(self, patch: Skin, offsets: Array, mark: int) -> Array:
        """The unmarked sides that a weld runs along, given how far each vertex is to one side of its line."""
        path, line = self._paths[mark], self.lines[mark]
        # Each triangle is on one side or the other, so the sides between the two kinds leave no gap.
        sums = offsets[patch.triangles].sum(axis=1)
        level = np.flatnonzero(sums == 0)
        if len(level):
            sums[level] = line.offsets(patch.vertices[patch.triangles[level]].mean(axis=1))[0]
        starts, ends = side_ends(patch.triangles)
        twins = patch.twins
        sides = np.flatnonzero((twins >= 0) & (offsets[starts] == 0) & (offsets[ends] == 0))
        parting = (sums[sides // 3] > 0) != (sums[twins[sides] // 3] > 0)
        sides = sides[parting & (patch.marks.ravel()[sides] == UNMARKED)]
        # The line goes on beyond the weld, and may meet the skin again elsewhere.
        first, second = patch.vertices[starts[sides]], patch.vertices[ends[sides]]
        gaps = np.minimum.reduce([path.nearest(point)[1] for point in (first, (first + second) / 2, second)])
        sides = sides[gaps < self._reach(mark) + length(second - first) / 2]
        return sides[~self._are_behind(patch, sides, mark)]

    def _are_behind(self, patch: Skin, sides: Array, mark: int) -> Array:
        """Which sides are on the other skin of something thin, such as a bulwark or a skeg."""
        if not len(sides):
            return np.zeros(0, dtype=bool)
        middles = along_sides(sides, 0.5)
        index, gaps = self._paths[mark].nearest(patch.points(*middles))
        facing = dot(patch.normals(*middles), self._normals[mark][np.rint(index).astype(int)])
        return (facing < _OPPOSITE) & (gaps > self._rules.dust_width)

    def _split(self, patch: Skin, line: Line, mark: int, only_near: Array | None = None) -> tuple[Skin, Array]:
        """The patch with edges along a line, and how far each of its vertices is to one side of that line.

        It is split only near the weld with this mark, or `only_near` one point.
        """
        starts, ends = side_ends(patch.triangles)
        used = np.unique(starts)
        offsets = np.zeros(len(patch.vertices))
        offsets[used] = line.offsets(patch.vertices[used])[0]
        bounding = (patch.marks.ravel() != UNMARKED) | (patch.twins < 0)
        tolerances = np.full(len(offsets), _ON_WELD * self._rules.size)
        tolerances[starts[bounding]] = _ON_EDGE * self._rules.size
        offsets[np.abs(offsets) < tolerances] = 0

        crossed = np.flatnonzero(offsets[starts] * offsets[ends] < 0)
        crossed = crossed[np.unique(edge_keys(starts[crossed], ends[crossed]), return_index=True)[1]]
        starts, ends = starts[crossed], ends[crossed]
        origins = patch.vertices[starts]
        steps = patch.vertices[ends] - origins
        rises = offsets[ends] - offsets[starts]
        shares = -offsets[starts] / rises
        if len(shares) and isinstance(line, Drawn):
            # The line is curved, so the first guess is corrected once.
            misses = line.offsets(origins + shares[:, None] * steps)[0]
            shares = (shares - misses / rises).clip(shares / 2, (1 + shares) / 2)
        places = origins + shares[:, None] * steps

        gaps = self._paths[mark].nearest(places)[1] if only_near is None else length(places - only_near)
        # Only what lies within the box of `_triangles_near` can be split without leaving a vertex on another's side.
        points = self._paths[mark].points
        reach = self._reach(mark)
        low, high = np.minimum(origins, origins + steps), np.maximum(origins, origins + steps)
        in_box = ((high >= points.min(axis=0) - reach) & (low <= points.max(axis=0) + reach)).all(axis=1)
        wanted = (gaps < reach + length(steps) / 2) & (in_box | (patch.twins[crossed] >= 0))
        return patch.divided(starts[wanted], ends[wanted], shares[wanted]), np.pad(offsets, (0, wanted.sum()))

    def _trim_ends(self, patch: Skin, mark: int) -> Skin:
        """The patch without the marks that lie beyond the two ends of the weld's path."""
        path = self._paths[mark]
        for tip, inner, last in ((0, 1, 0), (-1, -2, len(path.points) - 1)):
            sides = np.flatnonzero(patch.marks.ravel() == mark)
            if not len(sides):
                break
            outward = unit(path.points[tip] - path.points[inner])
            # (2, sides) for the start and the end of each marked side.
            vertices = np.array(side_ends(patch.triangles))[:, sides]
            points = patch.vertices[vertices]
            past = dot(points - path.points[tip], outward)
            at_tip = path.nearest(points.reshape(-1, 3))[0].reshape(2, -1) == last
            beyond = at_tip & (past > 0)
            patch.marks.ravel()[sides[beyond.all(axis=0)]] = UNMARKED
            leaving = np.flatnonzero(~beyond[0] & beyond[1])
            if len(leaving):
                # A side that passes the tip is split there, and only its inner part keeps the mark.
                shares = (past[0, leaving] / np.minimum(past[0, leaving] - past[1, leaving], -1e-12)).clip(0.01, 0.99)
                outer = vertices[1, leaving]
                patch = patch.divided(vertices[0, leaving], outer, shares)
                at_outer = np.isin(patch.triangles, outer)
                patch.marks[(patch.marks == mark) & (at_outer | np.roll(at_outer, -1, axis=1))] = UNMARKED
        return patch

    def parts_in_use(self, used: Mapping[int, Array]) -> list[Weld]:
        """The stretches of the welds that are in use, given the (n, 2, 3) ends of the sides that have each mark."""
        welds = []
        for mark, sides in sorted(used.items()):
            weld, path = self.welds[mark], self._paths[mark]
            along = distances_along(path.points)
            places = path.nearest(sides.reshape(-1, 3))[0]
            spans = np.sort(at_index(along, places).reshape(-1, 2), axis=1)
            # As distances along the weld itself, which begins one overshoot after its path.
            spans = spans[np.argsort(spans[:, 0])] - self._rules.overshoot
            reached = np.maximum.accumulate(spans[:, 1])
            # A new stretch begins after each gap.
            firsts = np.flatnonzero(np.append(True, spans[1:, 0] > reached[:-1] + self._rules.overshoot))
            for start, stop in zip(spans[firsts, 0], reached[np.append(firsts[1:], len(spans)) - 1]):
                points = _stretch(weld.points, start, stop, self._rules.overshoot)
                if len(points) > 1:
                    welds.append(replace(weld, points=points))
        return welds


def _stretch(points: Array, start: float, stop: float, slack: float) -> Array:
    """A polyline between two distances along it. An end that is within `slack` of the line's own is that end."""
    along = distances_along(points)
    if start < slack:
        start = 0.0
    if stop > along[-1] - slack:
        stop = along[-1]
    if stop - start < slack / _SHORTEST_PARTS:
        return points[:0]
    ends = at_index(points, np.interp([start, stop], along, np.arange(len(points))))
    margin = slack / _SAME_POINT_PARTS
    inner = points[(along > start + margin) & (along < stop - margin)]
    first = points[0] if start == 0 else ends[0]
    last = points[-1] if stop == along[-1] else ends[1]
    return np.vstack([first, inner, last])


def marked_sides(skin: Skin) -> dict[int, Array]:
    """For each weld's mark, the two ends of each side that has it."""
    marks = skin.marks.ravel()
    sides = np.flatnonzero(marks >= 0)
    ends = skin.vertices[np.column_stack(side_ends(skin.triangles))[sides]]
    return {mark: ends[marks[sides] == mark] for mark in np.unique(marks[sides]).tolist()}
