"""Closing a shell with decks, ends and covers, so that it has a volume."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, distances_along, length, runs, unit
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.polygons import area_vector, span_polygon
from loftsman.geometry.topology import chains, edge_keys, proper, side_ends

# A face is a deck if its normal has this much of the upright in it.
UPWARD = 0.7
# An opening that is under this share of the shell's area is a hole in it, and not its deck or end.
_HOLE = 0.02


@dataclass(frozen=True, eq=False)
class Closed:
    """A closed mesh that faces outwards.

    Attributes:
        mesh: The given triangles, and then those that close them.
        deck, ends: The areas added that face up, and that do not.
        holes: The area and the centre of each opening that is small and to one side, or is in the bottom.
        flooding_height: The lowest z of an open deck's edge, or infinity.
    """

    mesh: Mesh
    deck: float
    ends: float
    holes: list[tuple[float, Array]]
    flooding_height: float


def close_shell(shell: Mesh) -> Closed:
    """`shell` has both sides, is welded, and faces outwards."""
    vertices, area = shell.vertices, shell.area
    size = float(np.ptp(vertices, axis=0).max())
    covers, holes, large = [np.empty((0, 3), dtype=int)], [], [np.empty(0, dtype=bool)]
    for ring in _openings(shell.triangles):
        points = vertices[ring]
        across = area_vector(points)
        one_side = abs(np.sign(points[:, 1].round(9)).sum()) == len(ring)
        cover = None if one_side and abs(across[1]) > 0.1 * area else _cover(points, 1e-6 * size)
        if cover is None and one_side and abs(across[1]) <= 0.1 * area:
            cover = span_polygon(points)
        if cover is None:
            # A ragged opening, or a side that nowhere meets its twin, is carried square in to the centreplane.
            feet = np.arange(len(ring)) + len(vertices)
            vertices = np.vstack([vertices, points * [1, 0, 1]])
            onward, next_feet = np.roll(ring, -1), np.roll(feet, -1)
            cover = np.column_stack([ring, onward, next_feet, ring, next_feet, feet]).reshape(-1, 3)
        else:
            cover = ring[cover]
        covers.append(cover[proper(cover)])
        own = Mesh(vertices, covers[-1]).area
        is_hole = (one_side and own < _HOLE * area) or -across[2] > 0.9 * own
        large.append(np.full(len(covers[-1]), not is_hole))
        if is_hole and own > 1e-5 * area:
            holes.append((own, points.mean(axis=0)))
    added = Mesh(vertices, np.vstack(covers))
    vectors = added.area_vectors()
    areas = length(vectors) * np.concatenate(large)
    upright = unit(vectors)[:, 2]
    level = np.abs(upright) > UPWARD
    lows = vertices[added.triangles, 2].min(axis=1)
    return Closed(
        Mesh(vertices, np.vstack([shell.triangles, added.triangles])),
        abs(float(areas[level] @ np.sign(upright[level]))),
        float(areas[~level].sum()),
        holes,
        _lowest_deck(lows[level], (areas * np.sign(upright))[level], area, np.ptp(vertices[:, 2])),
    )


def _lowest_deck(lows: Array, areas: Array, shell_area: float, depth: float) -> float:
    """Areas that face down are negative. The foot of a transom, or a crack, is too little deck to count."""
    order = np.argsort(lows)
    enough = np.flatnonzero(np.cumsum(areas[order])[::-1] <= 0.002 * shell_area)
    if not len(order) or (len(enough) and enough[0] == 0):
        return np.inf
    height = lows[order[-enough[0] if len(enough) else 0]]
    return float(lows[(areas > 0) & (lows > height - 0.02 * depth)].min(initial=height))


def _openings(triangles: Array) -> list[Array]:
    """Rings of vertices round what is missing, running the way that its triangles would."""
    starts, ends = side_ends(triangles)
    keys, edge = np.unique(edge_keys(starts, ends), return_inverse=True)
    surplus = np.bincount(edge, np.where(starts < ends, 1, -1)).astype(int)
    keys, surplus = np.repeat(keys, np.abs(surplus)), np.repeat(surplus, np.abs(surplus))
    low, high = keys >> 32, keys & 0xFFFFFFFF
    starts, ends = np.where(surplus > 0, [high, low], [low, high])
    return [starts[chain] for chain in chains(starts, ends) if len(chain) > 2]


def _cover(points: Array, tolerance: float) -> Array | None:
    arms = points - points.mean(axis=0)
    if np.ptp(arms @ np.linalg.eigh(arms.T @ arms)[1][:, 0]) < tolerance:
        return span_polygon(points)
    rest, covers = np.roll(np.arange(len(points)), -int(np.abs(np.diff(points[:, 0])).argmax()) - 1), []
    # Lines from side to side would pass outside a tunnel stern, so such a plane end is filled first.
    for start, stop in reversed(runs(np.abs(np.diff(points[rest, 0])) < tolerance)):
        end = rest[start : stop + 1]
        rises = np.diff(points[end, 2])
        if np.count_nonzero(np.diff(np.sign(rises[np.abs(rises) > tolerance]))) > 1:
            covers.append(end[span_polygon(points[end])])
            rest = np.delete(rest, slice(start + 1, stop))
    if len(rest) > 2:
        if (across := _athwartships(points[rest], tolerance)) is None:
            return None
        covers.append(rest[across])
    return np.vstack(covers)


def _athwartships(points: Array, tolerance: float) -> Array | None:
    """Join each point of the port edge to its like to starboard, which suits sheer, steps and transoms."""
    y = points[:, 1] - (points[:, 1].max() + points[:, 1].min()) / 2
    to_port = y > tolerance
    firsts = np.flatnonzero(to_port & ~np.roll(to_port, 1))
    if len(firsts) != 1 or abs(y.mean()) > 0.25 * np.abs(y).mean():
        return None
    order = np.roll(np.arange(len(y)), -int(firsts[0]))
    port, starboard = order[: to_port.sum()], order[: to_port.sum() - 1 : -1]
    # A point on the centreline belongs to both edges.
    port = np.concatenate([starboard[:1][y[starboard[:1]] >= -tolerance], port])
    port = np.concatenate([port, starboard[-1:][y[starboard[-1:]] >= -tolerance]])
    along = [distances_along(points[edge] * [1, 1e-3, 1]) for edge in (port, starboard)]
    shares = np.concatenate([own[1:] / max(own[-1], tolerance) for own in along])
    on_port = np.argsort(shares, kind="stable") < len(port) - 1
    i, j = np.cumsum(on_port), np.cumsum(~on_port)
    return np.column_stack([port[i - on_port], np.where(on_port, port[i], starboard[j]), starboard[j - ~on_port]])
