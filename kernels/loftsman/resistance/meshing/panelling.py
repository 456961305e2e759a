"""Cutting loose triangles into cells that are small and nearly flat, and making a panel for each.

Nothing is asked of how the triangles join, so a bulb, a dome, a skeg and a barge's square end are all alike.
The triangles are sliced at stations, and each slice is halved again and again: at a knuckle if it has one, else across
its girth, else across the stream.

A cell is an (n, 13) array with a row for each triangle: three corners in columns 0 to 8, the unit normal in 9 to 11,
and the area in 12. Its flatness is the length of the mean of its normals, which is 1 for a plane.

Kernels that call each other share a file, because numba's cache does not notice a change in another.
"""

from __future__ import annotations

import math

import numpy as np

from loftsman._arrays import Array
from loftsman._compiled import compiled
from loftsman.resistance.meshing.panels import CORNERS

Vector = tuple[float, float, float]
# Guards against rounding: a share of an area, and a distance from a plane in flow axes.
_NO_SHARE = 1e-9
_ON_PLANE = 1e-12
# Curvature may make a panel this share of its neighbours' width, and no narrower.
_SMALLEST = 0.2
# No cut is made for the sake of an area under this share of a panel's width squared.
_SLIVER = 0.02
# A normal with more x than this is too near the stream's direction to give a girth.
_FACING_STREAM = 0.999
# A cell that is flatter than this is not searched for a knuckle.
_PLANE = 0.9999
# At a knuckle, two faces meet at more than this angle.
_KNUCKLE = np.radians(15)
# They also explain this share of the variance of the normals: the first in a cell under two panels in area, and the
# second in a larger one.
_SHARP_IF_SMALL = 0.93
_SHARP_IF_LARGE = 0.985
# A cell is folded, as round a thin stem, if it is less flat than this. The second is for one under a panel's area.
_FOLDED = 0.3
_FOLDED_IF_SMALL = 0.8
# A corner is added to a panel only if twice the area that it adds is over this share of the cell's.
_WORTH_A_CORNER = 0.02


@compiled
def _dot(first: Vector, second: Vector) -> float:
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]


@compiled
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@compiled
def _unit(vector: Vector) -> Vector:
    size = max(math.sqrt(_dot(vector, vector)), 1e-300)
    return vector[0] / size, vector[1] / size, vector[2] / size


@compiled
def _corner(cell: Array, t: int, k: int) -> Vector:
    return cell[t, 3 * k], cell[t, 3 * k + 1], cell[t, 3 * k + 2]


@compiled
def _normal(cell: Array, t: int) -> Vector:
    return cell[t, 9], cell[t, 10], cell[t, 11]


@compiled
def _put_piece(part: Array, row: int, cell: Array, t: int, a: Vector, b: Vector, c: Vector, share: float) -> int:
    """Write a piece of triangle t, unless it has no area. Returns the next row."""
    for axis in range(3):
        part[row, axis], part[row, 3 + axis], part[row, 6 + axis] = a[axis], b[axis], c[axis]
        part[row, 9 + axis] = cell[t, 9 + axis]
    part[row, 12] = cell[t, 12] * share
    return row + (share > _NO_SHARE)


@compiled
def _between(a: Vector, b: Vector, share: float) -> Vector:
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])


@compiled
def split(cell: Array, direction: Vector, level: float, by_normal: bool) -> tuple[Array, Array]:
    """Two cells: what is under and over `level` along a direction.

    Triangles are cut at the plane. With `by_normal` they stay whole, and their normals decide the side.
    """
    low, high = np.empty((2 * len(cell) + 1, 13)), np.empty((2 * len(cell) + 1, 13))
    lows = highs = 0
    for t in range(len(cell)):
        a, b, c = _corner(cell, t, 0), _corner(cell, t, 1), _corner(cell, t, 2)
        p, q, r = _dot(a, direction) - level, _dot(b, direction) - level, _dot(c, direction) - level
        # p, q and r are the corners' heights over the level.
        if by_normal:
            p = q = r = _dot(_normal(cell, t), direction) - level
        if max(p, q, r) <= _ON_PLANE:
            lows = _put_piece(low, lows, cell, t, a, b, c, 1.0)
        elif min(p, q, r) >= -_ON_PLANE:
            highs = _put_piece(high, highs, cell, t, a, b, c, 1.0)
        else:
            # Turn the corners until a is alone on its side. Its tip is one triangle, and the rest is two.
            while (q > 0) != (r > 0):
                a, b, c, p, q, r = b, c, a, q, r, p
            s, u = p / (p - q), p / (p - r)
            leaving, returning = _between(a, b, s), _between(a, c, u)
            tip, tips, rest, rests = (high, highs, low, lows) if p > 0 else (low, lows, high, highs)
            tips = _put_piece(tip, tips, cell, t, a, leaving, returning, s * u)
            rests = _put_piece(rest, rests, cell, t, leaving, b, c, 1 - s)
            rests = _put_piece(rest, rests, cell, t, leaving, c, returning, s * (1 - u))
            highs, lows = (tips, rests) if p > 0 else (rests, tips)
    return low[:lows], high[:highs]


@compiled
def _means(cell: Array) -> tuple[float, Vector, Vector]:
    """The area, the centroid and the mean of the normals."""
    sums = np.zeros(13)
    for t in range(len(cell)):
        for k in range(12):
            sums[k] += cell[t, k] * cell[t, 12]
        sums[12] += cell[t, 12]
    area = sums[12]
    x, y, z = sums[0] + sums[3] + sums[6], sums[1] + sums[4] + sums[7], sums[2] + sums[5] + sums[8]
    return area, (x / 3 / area, y / 3 / area, z / 3 / area), (sums[9] / area, sums[10] / area, sums[11] / area)


@compiled
def _directions(mean: Vector) -> tuple[Vector, Vector]:
    """Directions in a cell's plane: round the girth, and with the stream."""
    normal = _unit(mean)
    across = (0.0, 0.0, 1.0) if abs(normal[0]) > _FACING_STREAM else (1.0, 0.0, 0.0)
    girth = _unit(_cross(normal, across))
    return girth, _cross(normal, girth)


@compiled
def _spread(cell: Array, direction: Vector, area: float, mean: Vector) -> tuple[float, float, float]:
    """Where the cell begins and ends along a direction, and the angle by which its normal turns that way."""
    low, high, variance = np.inf, -np.inf, 0.0
    for t in range(len(cell)):
        for k in range(3):
            along = _dot(_corner(cell, t, k), direction)
            low, high = min(low, along), max(high, along)
        variance += cell[t, 12] * (_dot(_normal(cell, t), direction) - _dot(mean, direction)) ** 2
    # An even spread over an angle has a variance of a twelfth of its square.
    return low, high, math.sqrt(12 * variance / area)


@compiled
def _two_faces(cell: Array, area: float, mean: Vector) -> tuple[Vector, float, float, float, float]:
    """The best parting of the normals into two groups.

    Returns:
        The direction and the level for `split`; about the angle between the groups, in radians; the share of the
        normals' variance that the parting explains (3/4 on a smooth bend, 1 at a knuckle); and the lesser area.
    """
    # Start towards the normal that strays most, and then refine the two groups as k-means does.
    direction, most = (1.0, 0.0, 0.0), -1.0
    for t in range(len(cell)):
        deviation = (cell[t, 9] - mean[0], cell[t, 10] - mean[1], cell[t, 11] - mean[2])
        if cell[t, 12] * _dot(deviation, deviation) > most:
            direction, most = deviation, cell[t, 12] * _dot(deviation, deviation)
    level, gap, share = _dot(mean, direction), 0.0, 0.0
    for _ in range(3):
        face_area = x = y = z = 0.0
        for t in range(len(cell)):
            weight = cell[t, 12] * (_dot(_normal(cell, t), direction) > level)
            face_area, x, y, z = (
                face_area + weight,
                x + weight * cell[t, 9],
                y + weight * cell[t, 10],
                z + weight * cell[t, 11],
            )
        share = face_area / area
        if not _NO_SHARE < share < 1 - _NO_SHARE:
            return direction, level, 0.0, 0.0, 0.0
        rest = 1 - share
        direction = (
            (x / face_area - mean[0]) / rest,
            (y / face_area - mean[1]) / rest,
            (z / face_area - mean[2]) / rest,
        )
        gap = _dot(direction, direction)
        level = _dot(mean, direction) + (0.5 - share) * gap
    explained = share * (1 - share) * gap / max(1 - _dot(mean, mean), 1e-12)
    return direction, level, math.sqrt(gap), explained, area * min(share, 1 - share)


@compiled
def _choose_cut(
    cell: Array, length: float, size: float, depth: float, most_turn: float
) -> tuple[bool, Vector, float, bool]:
    """Whether to cut a cell that lies in a slice of this length, and the arguments for `split`."""
    area, centre, mean = _means(cell)
    width = size * min(1 - centre[2] / depth, 2.0)
    length = max(1.4 * length, width)
    flatness = math.sqrt(_dot(mean, mean))
    if flatness < _PLANE:
        direction, level, angle, explained, lesser = _two_faces(cell, area, mean)
        knuckle = angle > _KNUCKLE and explained > (_SHARP_IF_SMALL if area < 2 * width * length else _SHARP_IF_LARGE)
        folded = flatness < _FOLDED or (flatness < _FOLDED_IF_SMALL and area < width * length)
        if (knuckle or folded) and lesser > _SLIVER * width**2:
            return True, direction, level, True
    girth, stream = _directions(mean)
    for direction, longest in ((girth, width), (stream, length)):
        low, high, turning = _spread(cell, direction, area, mean)
        parts = int(max((high - low) / longest, min(turning / most_turn, (high - low) / (_SMALLEST * width))) + 0.7)
        if parts > 1 and area > _SLIVER * width**2:
            return True, direction, low + (high - low) * (parts // 2) / parts, False
    return False, girth, 0.0, False


@compiled
def cut_into_cells(triangles: Array, stations: Array, size: float, depth: float, most_turn: float) -> list[Array]:
    """Cut triangles into cells. `stations` are the ascending x of the slices, with both ends.

    A cell is `size` wide at the waterline and twice that from `depth` down. It bends by up to `most_turn` radians.
    """
    # An empty list whose type numba can tell.
    cells = [triangles][:0]
    # Each has the numbers of the stations that it lies between.
    waiting = [(triangles, 0, len(stations) - 1)]
    while waiting:
        cell, first, last = waiting.pop()
        if not len(cell):
            continue
        middle = (first + last) // 2
        slicing = middle > first
        wanted, direction, level, by_normal = True, (1.0, 0.0, 0.0), stations[middle], False
        if not slicing:
            wanted, direction, level, by_normal = _choose_cut(
                cell, stations[last] - stations[first], size, depth, most_turn
            )
        low, high = split(cell, direction, level, by_normal) if wanted else (cell, cell[:0])
        if slicing or (len(low) and len(high)):
            waiting.append((high, middle, last))
            waiting.append((low, first, middle if slicing else last))
        else:
            cells.append(cell.copy())
    return cells


@compiled
def _twice_area(u: Array, v: Array, a: int, b: int, c: int) -> float:
    """Of the triangle of points a, b and c in a plane. It is positive if they run anticlockwise."""
    return (u[b] - u[a]) * (v[c] - v[a]) - (v[b] - v[a]) * (u[c] - u[a])


@compiled
def outline(cell: Array, corners: Array) -> float:
    """Fill `corners` with a convex polygon that has the cell's area vector and centroid. Returns its area."""
    area, centre, mean = _means(cell)
    area *= math.sqrt(_dot(mean, mean))
    girth, stream = _directions(mean)
    u, v = np.empty(3 * len(cell)), np.empty(3 * len(cell))
    for k in range(len(u)):
        point = _corner(cell, k // 3, k % 3)
        u[k], v[k] = _dot(point, girth) - _dot(centre, girth), _dot(point, stream) - _dot(centre, stream)
    # Start from two far corners, and keep adding the point that lies farthest outside.
    ring, count = np.zeros(CORNERS + 1, np.intp), 2
    for end in (1, 0, 1):
        other, most = ring[1 - end], -1.0
        for k in range(len(u)):
            apart = (u[k] - u[other]) ** 2 + (v[k] - v[other]) ** 2
            if apart > most:
                ring[end], most = k, apart
    while count < CORNERS:
        most, point_index, side = _WORTH_A_CORNER * area, -1, 0
        for s in range(count):
            for k in range(len(u)):
                gain = _twice_area(u, v, ring[s], k, ring[(s + 1) % count])
                if gain > most:
                    most, point_index, side = gain, k, s
        if point_index < 0:
            break
        for s in range(count, side + 1, -1):
            ring[s] = ring[s - 1]
        ring[side + 1], count = point_index, count + 1
    # Move and scale the polygon to the cell's centroid and area.
    twice_area = middle_u = middle_v = 0.0
    for s in range(1, count - 1):
        a, b, c = ring[0], ring[s], ring[s + 1]
        piece = _twice_area(u, v, a, b, c)
        twice_area, middle_u = twice_area + piece, middle_u + piece * (u[a] + u[b] + u[c]) / 3
        middle_v += piece * (v[a] + v[b] + v[c]) / 3
    if not twice_area > 0:
        return 0.0
    scale = math.sqrt(2 * area / twice_area)
    for s in range(CORNERS):
        k = ring[min(s, count - 1)]
        along, across = scale * (u[k] - middle_u / twice_area), scale * (v[k] - middle_v / twice_area)
        for axis in range(3):
            corners[s, axis] = centre[axis] + along * girth[axis] + across * stream[axis]
    return area
