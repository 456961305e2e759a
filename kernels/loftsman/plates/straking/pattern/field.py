"""A level for each point of a flank, whose curves run as its strakes would, and its sections as tables of that level.

The level grows round the girth at about a metre for each metre, and stays as nearly constant as it can along each
guide. Unlike a share of the girth, it does not jump where a section parts in two, as at a bulb.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_matrix, identity
from scipy.sparse.linalg import splu

from loftsman._arrays import Array, distances_along, dot, length, running_sum, unit
from loftsman.geometry.surfaces.skin import Skin
from loftsman.plates.straking.pattern.guides import Guide
from loftsman.plates.straking.rules import Rules

# The level is fitted to a unit gradient so many times, each time in the direction that it took before.
_PASSES = 3
# The odd power to which a normal's y and z are raised for the first direction. The higher it is, the more of the bilge
# follows either waterlines or buttocks.
_GIRTHWISE_POWER = 3
# A guide holds the level as firmly as a strip of shell that is so many times as wide as it is long, but for
# this share of it at each end.
_GUIDE_WEIGHT, _FADING = 3.0, 0.1
# Where the shell faces along the ship it has no girth to follow, so its levels are only smoothed, with this weight.
_LEAST_WEIGHT = 0.02
# The weight falls as this power of the squared sine of the normal's angle to x: to a half at 25° of entrance.
_BLUNTNESS = 3.5
# A sliver counts as no thinner than this share of its length, or it would lock its neighbours together.
_THINNEST = 1e-4
# Stations are this share of the stock's length apart, within these counts.
_STATION_SPACING, _STATION_COUNTS = 1 / 12, (64, 900)
# A section is parallel body if no normal has more than this share along x.
_PRISMATIC = 2e-4


def solve_levels(flank: Skin, guides: Sequence[Guide], size: float) -> Array:
    """The level of each vertex, from zero up. `size` is the hull's length.

    This is a least-squares fit of the level's gradient to unit vectors that point round the girth.
    """
    gradients, areas, normals = _gradients(flank)
    weights = areas * (1 - normals[:, 0] ** 2).clip(0) ** _BLUNTNESS
    blocks = (weights + _LEAST_WEIGHT * areas)[:, None, None] * gradients @ gradients.swapaxes(1, 2)
    rows = [flank.triangles.repeat(3, axis=1).ravel()]
    columns = [np.tile(flank.triangles, 3).ravel()]
    entries = [blocks.ravel()]
    # A spring along each side of a guide keeps the levels at its two ends alike.
    for guide in guides:
        aft, fore = guide.vertices[:-1], guide.vertices[1:]
        along = distances_along(flank.vertices[guide.vertices])
        # Its hold fades towards its ends, round which the levels would otherwise hook.
        from_end = np.minimum(along[1:], along[-1] - along[:-1]) / along[-1]
        hold = _GUIDE_WEIGHT * along[-1] * np.minimum(from_end / _FADING, 1) ** 2
        stiffness = hold / np.maximum(np.diff(along), 1e-5 * size)
        rows += [aft, fore, aft, fore]
        columns += [aft, fore, fore, aft]
        entries += [stiffness, stiffness, -stiffness, -stiffness]
    count = len(flank.vertices)
    matrix = coo_matrix((np.concatenate(entries), (np.concatenate(rows), np.concatenate(columns))), (count, count))
    # The level is free by a constant, which this faint spring takes up.
    matrix = (matrix + 1e-7 / count * identity(count)).tocsc()
    factor = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})

    aims = _girthwise(normals)
    for _ in range(_PASSES):
        loads = weights[:, None] * dot(gradients, aims[:, None])
        levels = factor.solve(np.bincount(flank.triangles.ravel(), loads.ravel(), count))
        aims = unit(np.einsum("nk,nki->ni", levels[flank.triangles], gradients))
    return levels - levels.min()


def _girthwise(normals: Array) -> Array:
    """The way that the level should first grow: square to waterlines on a side, and to buttocks on a bottom."""
    across = unit(normals[:, 1:]) ** _GIRTHWISE_POWER
    aims = np.column_stack([np.zeros(len(normals)), -across[:, 1], across[:, 0]])
    return unit(aims - dot(aims, normals)[:, None] * normals)


def _gradients(skin: Skin) -> tuple[Array, Array, Array]:
    """(triangles, 3, 3) the gradient of each corner's weight; and each triangle's area and normal."""
    corners = skin.vertices[skin.triangles]
    opposite = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
    vectors = skin.area_vectors()
    areas = np.maximum(length(vectors), _THINNEST * dot(opposite, opposite).max(axis=1) + 1e-300)
    normals = unit(vectors)
    return np.cross(normals[:, None], opposite) / (2 * areas[:, None, None]), areas, normals


def stations_for(aft: float, fore: float, rules: Rules) -> Array:
    """The x of each station. Each is in the middle of an equal share of the length."""
    count = int(np.clip((fore - aft) / (_STATION_SPACING * rules.longest), *_STATION_COUNTS))
    return aft + (fore - aft) * (np.arange(count) + 0.5) / count


class Sections:
    """A flank cut at even stations. Each lookup takes arrays of stations' indices and of levels, which broadcast.

    Attributes:
        levels: The level of each of the flank's vertices.
        x, spacing: The stations, and how far apart they are, in metres.
        top: The flank's highest level.
        lowest, highest: The range of level at each station; not a number if it misses the flank.
        parallel: Whether each station is in a parallel body.
    """

    def __init__(self, flank: Skin, levels: Array, x: Array) -> None:
        self.flank = flank
        self.levels = levels
        self.x = x
        self.spacing = float(x[1] - x[0])
        self.top = float(levels.max())
        stations, triangles, ends, points = _segments(flank, levels, x)
        gradients, _, normals = _gradients(flank)
        sideways = unit(np.einsum("nk,nki->ni", levels[flank.triangles[triangles]], gradients[triangles]))
        steps = points[:, 1] - points[:, 0]

        # All the stations share one ascending table, in which each has a range of keys to itself. A key is a level
        # plus its station's offset. Each segment of a section has two entries, one for each end.
        self._stride = 3 * self.top + 1
        self._keys = np.maximum.accumulate((self._stride * stations[:, None] + ends).ravel())
        self._girths = running_sum(np.abs(dot(steps, sideways))).repeat(2)[1:-1]
        self._points = points.reshape(-1, 3)
        self._normals = normals[triangles]
        self._onward = np.cross(sideways, normals[triangles])
        self._skews = dot(unit(steps), self._onward)
        self._starts = np.interp(self._stride * np.arange(len(x)) - 1, self._keys, self._girths)

        self.lowest, self.highest = np.full((2, len(x)), np.nan)
        np.fmin.at(self.lowest, stations, ends[:, 0])
        np.fmax.at(self.highest, stations, ends[:, 1])
        sloping = np.bincount(stations, length(steps) * np.abs(self._normals[:, 0]), len(x))
        self.parallel = sloping < _PRISMATIC * np.bincount(stations, length(steps), len(x))

    def _key(self, stations: Array, levels: Array) -> Array:
        return self._stride * stations + np.clip(levels, -self.top, 2 * self.top)

    def girths(self, stations: Array, levels: Array) -> Array:
        """The width of the shell below each level, in metres, measured square to the strakes."""
        return np.interp(self._key(stations, levels), self._keys, self._girths) - self._starts[stations]

    def levels_at(self, stations: Array, girths: Array) -> Array:
        """The reverse of `girths`."""
        girths = np.clip(girths, 1e-9, self.girths(stations, np.array(np.inf)) - 1e-9)
        return np.interp(girths + self._starts[stations], self._girths, self._keys) - self._stride * stations

    def widening(self, stations: Array, levels: Array) -> Array:
        """Metres of width for each unit of level."""
        step = self.top / 200
        return (self.girths(stations, levels + step) - self.girths(stations, levels - step)) / (2 * step)

    def holds(self, stations: Array, levels: Array) -> Array:
        """Whether there is shell at each level."""
        # An odd place in the table is between the two ends of a segment.
        return np.searchsorted(self._keys, self._key(stations, levels)) % 2 == 1

    def points(self, stations: Array, levels: Array) -> Array:
        keys = self._key(stations, levels)
        return np.stack([np.interp(keys, self._keys, values) for values in self._points.T], axis=-1)

    def _segment(self, stations: Array, levels: Array) -> Array:
        return (np.searchsorted(self._keys, self._key(stations, levels)) // 2).clip(max=len(self._normals) - 1)

    def normals(self, stations: Array, levels: Array) -> Array:
        return self._normals[self._segment(stations, levels)]

    def slants(self, stations: Array, levels: Array) -> tuple[Array, Array]:
        """The share of x in a strake's direction, and the sine of the angle by which a butt is off square to it."""
        segments = self._segment(stations, levels)
        return np.abs(self._onward[segments, 0]), self._skews[segments]

    def bends(self, stations: Array, levels: Array) -> Array:
        """The sideways curvature of the curve of each level, positive towards higher levels. Zero at its ends."""
        around = [(stations + step).clip(0, len(self.x) - 1) for step in (-1, 0, 1)]
        aft, here, fore = (self.points(neighbours, levels) for neighbours in around)
        sideways = unit(np.cross(fore - aft, self.normals(stations, levels)))
        turns = dot(unit(fore - here) - unit(here - aft), sideways)
        on_shell = np.all([self.holds(neighbours, levels) for neighbours in around], axis=0)
        whole = on_shell & (around[2] - around[0] == 2)
        return whole * 2 * turns / np.maximum(length(fore - here) + length(here - aft), self.spacing)


def _segments(flank: Skin, levels: Array, x: Array) -> tuple[Array, Array, Array, Array]:
    """The segments in which stations cross triangles, by station and then by level.

    For each: its station, its triangle, the (n, 2) levels of its ends, and their (n, 2, 3) points.
    """
    order = np.argsort(flank.vertices[flank.triangles, 0], axis=1)
    corners = np.take_along_axis(flank.triangles, order, axis=1)
    first, last = (np.searchsorted(x, flank.vertices[corners[:, end], 0]) for end in (0, 2))
    triangles = np.repeat(np.arange(len(corners)), last - first)
    stations = first[triangles] + np.arange(len(triangles)) - running_sum(last - first)[triangles]
    # Each corner is (x, y, z, level). A station crosses a triangle's longest side in x, and one of the other two.
    aft, middle, fore = np.column_stack([flank.vertices, levels])[corners[triangles].T]
    before_middle = (x[stations] < middle[:, 0])[:, None]
    ends = []
    for start, end in ((aft, fore), (np.where(before_middle, aft, middle), np.where(before_middle, middle, fore))):
        share = (x[stations] - start[:, 0]) / np.maximum(end[:, 0] - start[:, 0], 1e-300)
        ends.append(start + share[:, None] * (end - start))
    pairs = np.stack(ends, axis=1)
    falling = pairs[:, 0, 3] > pairs[:, 1, 3]
    pairs = np.where(falling[:, None, None], pairs[:, ::-1], pairs)
    order = np.lexsort((pairs[:, 0, 3], stations))
    return stations[order], triangles[order], pairs[order, :, 3], pairs[order, :, :3]
