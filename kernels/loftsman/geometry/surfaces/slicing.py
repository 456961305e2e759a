"""Dividing a skin's triangles along many parallel planes at once, with no vertex left on another's side."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, running_sum
from loftsman.geometry.surfaces.skin import UNMARKED, Skin
from loftsman.geometry.topology import edge_keys

# Of the planes' spacing. A plane this near to a vertex is taken to pass through it.
_NEAR = 0.2
# With a triangle's corners in order along the axis: its two short sides, then the one that spans it.
_LOWS, _HIGHS = [0, 1, 0], [1, 2, 2]


def slice_skin(skin: Skin, axis: int, planes: Array, wanted: Array) -> Skin:
    """The `wanted` triangles cut at ascending places along an axis, and any others that must be to match.

    Cutting by one plane after another would cut the earlier cuts' diagonals again, into ever thinner slivers.
    """
    # List each edge once, from its low end to its high end. `edges` has each triangle's three.
    along = skin.vertices[:, axis]
    order = np.argsort(along[skin.triangles], axis=1, kind="stable")
    corners = np.take_along_axis(skin.triangles, order, axis=1)
    lows, highs = corners[:, _LOWS].ravel(), corners[:, _HIGHS].ravel()
    _, firsts, edges = np.unique(edge_keys(lows, highs), return_index=True, return_inverse=True)
    lows, highs, edges = lows[firsts], highs[firsts], edges.reshape(-1, 3)

    # Count the planes that cut each edge.
    gaps = np.pad(np.diff(planes), 1, "edge")
    near = _NEAR * np.minimum(gaps[:-1], gaps[1:])
    first_plane = np.searchsorted(planes - near, along[lows])
    counts = np.maximum(np.searchsorted(planes + near, along[highs]) - first_plane, 0)
    counts *= _to_cut(edges, counts > 0, wanted)
    if not counts.any():
        return skin

    # Put a new vertex at each cut.
    edge, rank = _spread(counts)
    starts, ends = skin.vertices[lows[edge]], skin.vertices[highs[edge]]
    shares = (planes[first_plane[edge] + rank] - starts[:, axis]) / (ends - starts)[:, axis]
    vertices = np.vstack([skin.vertices, starts + shares[:, None] * (ends - starts)])

    # List the points round each triangle that is cut: all the corners first, and then the new vertices.
    is_cut = counts[edges[:, 2]] > 0
    rows = np.flatnonzero(is_cut)
    corner_uv = np.take_along_axis(skin.uv[rows], order[rows, :, None], axis=1)
    side, rank_on_side = _spread(counts[edges[rows]].ravel())
    fresh = running_sum(counts)[edges[rows].ravel()[side]] + rank_on_side
    start_uv = corner_uv[:, _LOWS].reshape(-1, 2)[side]
    end_uv = corner_uv[:, _HIGHS].reshape(-1, 2)[side]
    numbers = np.append(corners[rows].T, len(along) + fresh)
    places = np.vstack([*corner_uv.swapaxes(0, 1), start_uv + shares[fresh, None] * (end_uv - start_uv)])
    owners = np.append(np.tile(np.arange(len(rows)), 3), side // 3)
    on_long_side = np.append(np.zeros(3 * len(rows), dtype=bool), side % 3 == 2)

    # Join them into pieces, which face as their triangles did.
    pieces = _zip_sides(len(rows), owners, on_long_side, vertices[numbers, axis])
    parents = rows[owners[pieces[:, 0]]]
    backwards = (order[parents, 1] - order[parents, 0]) % 3 == 2
    pieces[backwards] = pieces[backwards, ::-1]
    triangles = np.vstack([skin.triangles[~is_cut], numbers[pieces]])
    faces = np.append(skin.faces[~is_cut], skin.faces[parents])
    uv = np.vstack([skin.uv[~is_cut], places[pieces]])
    return Skin(vertices, triangles, faces, uv, np.full(triangles.shape, UNMARKED), skin.form)


def _spread(counts: Array) -> tuple[Array, Array]:
    """For so many items of each kind: each one's kind, and its place among them."""
    kinds = np.repeat(np.arange(len(counts)), counts)
    return kinds, np.arange(len(kinds)) - running_sum(counts)[kinds]


def _to_cut(edges: Array, crossed: Array, wanted: Array) -> Array:
    """The edges of the wanted triangles, and the long side of any triangle that has a side cut."""
    chosen = np.zeros(len(crossed), dtype=bool)
    more = edges[wanted].ravel()
    while len(more):
        chosen[more] = crossed[more]
        more = edges[chosen[edges].any(axis=1) & ~chosen[edges[:, 2]], 2]
    return chosen


def _zip_sides(count: int, owners: Array, on_long_side: Array, along: Array) -> Array:
    """Triangles of the points round `count` triangles. Their low, middle and high corners are listed first.

    Two ways lead from the low corner to the high one: by the long side, and by the two short sides. The points of both
    are taken in order along the axis, and each makes a piece with the last point on either way.
    """
    keys = along.copy()
    keys[2 * count : 3 * count] = np.inf
    # Both ways must have left the low corner before either goes on, or three points would be in line.
    inner = np.lexsort((keys[count:], on_long_side[count:], owners[count:])) + count
    leading = np.diff(2 * owners[inner] + on_long_side[inner], prepend=-1) != 0
    keys[inner[leading]] = -np.inf
    points = np.lexsort((on_long_side[count:], keys[count:], owners[count:])) + count
    steps = np.arange(len(points))
    last_short = np.maximum.accumulate(steps * ~on_long_side[points])
    last_long = np.maximum.accumulate(steps * on_long_side[points])
    onward = np.flatnonzero(keys[points] > -np.inf)
    opening = np.column_stack([np.arange(count), inner[leading].reshape(-1, 2)])
    following = np.column_stack([points[last_short[onward - 1]], points[onward], points[last_long[onward - 1]]])
    return np.vstack([opening, following])
