"""Joining faces whose edges run together but do not share their vertices."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from loftsman._arrays import Array, dot, length, unit
from loftsman.geometry.surfaces.skin import Skin, along_sides
from loftsman.geometry.topology import (
    OBLIQUE,
    OPEN,
    coincident,
    groups,
    in_boxes,
    least_of_each,
    members,
    next_side,
    side_ends,
)

# Shares of the hull's length. Near edges are joined first, so that a narrow face is not stepped over.
SAME_POINT = 1e-7
GAPS = (4e-5, 3e-4, 3e-3)
# Only between the long chords of a coarse mesh is the widest gap closed, and only up to this share of their length.
_CHORD_GAP = 0.04
_PARALLEL = 0.8


def welded(skin: Skin, size: float) -> Skin:
    return skin.merged(coincident(skin.vertices, SAME_POINT * size))


def stitched(skin: Skin, size: float) -> tuple[Skin, Array]:
    """A welded skin with its gaps closed, and the place and width (x, y, z, width) of each."""
    gaps = [np.empty((0, 4))]
    for gap in size * np.array(GAPS[:2] if skin.form.patches else GAPS):
        if not skin.form.patches and gap <= size * GAPS[1]:
            skin, moves = _clusters_merged(skin, gap)
            gaps.append(moves)
        for step in (_ends_merged, _sides_split) * 2:
            vertices, sides, shares, widths = _meetings(skin, gap, size * GAPS[1])
            if not len(sides):
                break
            gaps.append(np.column_stack([skin.vertices[vertices], widths]))
            skin = step(skin, vertices, sides, shares, gap)
    return skin, np.vstack(gaps)


def _clusters_merged(skin: Skin, gap: float) -> tuple[Skin, Array]:
    """Make one of loose vertices that are far nearer to each other than their sides are long."""
    starts, ends = side_ends(skin.triangles)
    sizes, reach = length(skin.vertices[ends] - skin.vertices[starts]), np.full(len(skin.vertices), gap)
    np.minimum.at(reach, np.append(starts, ends), 0.1 * np.tile(sizes, 2))
    loose = np.unique(starts[skin.twins == OPEN])
    first, second = loose[KDTree(skin.vertices[loose]).query_pairs(gap, output_type="ndarray").T]
    widths = length(skin.vertices[first] - skin.vertices[second])
    close = widths < np.minimum(reach[first], reach[second])
    return _merged(skin, first[close], second[close]), np.column_stack([skin.vertices[first], widths])[close]


def _merged(skin: Skin, first: Array, second: Array) -> Skin:
    if not len(first):
        return skin
    labels = groups(len(skin.vertices), first, second)
    centres = np.column_stack([np.bincount(labels, values) / np.bincount(labels) for values in skin.vertices.T])
    return replace(skin, vertices=centres).merged(labels)


def _meetings(skin: Skin, gap: float, always: float) -> tuple[Array, Array, Array, Array]:
    """Vertices on open edges, the open side that each should lie on, the share along it, and the distance."""
    starts, ends = side_ends(skin.triangles)
    sides = np.flatnonzero(skin.twins == OPEN)
    if not len(sides):
        return sides, sides, sides, sides
    edges = skin.vertices[np.column_stack([starts[sides], ends[sides]])]
    seen = edges @ OBLIQUE
    end, other = in_boxes(seen.reshape(-1, 2), seen, gap)
    vertex = np.where(end % 2, ends[sides[end // 2]], starts[sides[end // 2]])
    steps = edges[other, 1] - edges[other, 0]
    shares = dot(skin.vertices[vertex] - edges[other, 0], steps) / dot(steps, steps)
    offsets = skin.vertices[vertex] - edges[other, 0] - shares.clip(0, 1)[:, None] * steps
    near = length(offsets) <= np.minimum(gap, np.maximum(always, _CHORD_GAP * length(steps)))
    near &= (skin.triangles[sides[other] // 3] != vertex[:, None]).all(axis=1)
    end, other, vertex = end[near], other[near], vertex[near]
    steps, shares, offsets = steps[near], shares[near], offsets[near]

    own_steps = edges[end // 2, 1 - end % 2] - edges[end // 2, end % 2]
    far_shares = shares + dot(own_steps, steps) / dot(steps, steps)
    overlap = np.abs(far_shares.clip(0, 1) - shares.clip(0, 1)) * length(steps)
    beside = overlap > 0.1 * np.minimum(length(steps), length(own_steps))
    beside &= np.abs(dot(unit(steps), unit(own_steps))) > _PARALLEL
    # The two edges of one narrow strip are not a gap in it.
    inward = skin.vertices[ends[next_side(sides[other])]] - edges[other, 0]
    inward = unit(np.cross(np.cross(steps, inward), steps))
    bodies = skin.bodies()
    one_body = bodies[sides[other] // 3] == bodies[sides[end // 2] // 3]
    beside &= ~(one_body & (dot(offsets, inward) > np.maximum(0.9 * length(offsets), 0.3 * min(gap, always))))
    best = np.flatnonzero(beside)[least_of_each(vertex[beside], length(offsets[beside]))]
    return vertex[best], sides[other[best]], shares[best].clip(0, 1), length(offsets[best])


def _ends_merged(skin: Skin, vertices: Array, sides: Array, shares: Array, gap: float) -> Skin:
    """Make one of two vertices that are each other's nearest along the gap."""
    starts, ends = (own[sides] for own in side_ends(skin.triangles))
    nearer = np.where(shares < 0.5, starts, ends)
    sizes = length(skin.vertices[ends] - skin.vertices[starts])
    from_end = np.minimum(shares, 1 - shares) * sizes
    partner = np.full(len(skin.vertices), -1)
    partner[vertices] = nearer
    close = (from_end <= np.minimum(gap, 0.4 * sizes)) & ((partner[nearer] == vertices) | (from_end <= 1e-3 * gap))
    return _merged(skin, vertices[close], nearer[close])


def _sides_split(skin: Skin, vertices: Array, sides: Array, shares: Array, gap: float) -> Skin:
    """Put each vertex into the side that it lies on."""
    starts, ends = (own[sides] for own in side_ends(skin.triangles))
    inner = np.flatnonzero((shares > 0) & (shares < 1))
    chords = skin.vertices[ends] - skin.vertices[starts]
    for _ in range(3 * bool(skin.form.patches)):
        # A surface does not keep an even pace along its edge.
        misses = skin.vertices[vertices] - skin.points(*along_sides(sides, shares))
        shares = (shares + dot(misses, chords) / dot(chords, chords)).clip(shares / 2, (1 + shares) / 2)
    table: list[tuple[int, int, float, int]] = []
    for rows in members(sides[inner]):
        rows = inner[rows[np.argsort(shares[inner[rows]])]]
        _halve(table, [starts[rows[0]], *vertices[rows], ends[rows[0]]], [0.0, *shares[rows], 1.0])
    return skin.split(*map(np.array, zip(*table))).merged(np.arange(len(skin.vertices))) if table else skin


def _halve(table: list[tuple[int, int, float, int]], chain: list[int], shares: list[float]) -> None:
    """List the splits that turn the edge between a chain's ends into the chain."""
    if len(chain) > 2:
        middle = len(chain) // 2
        share = (shares[middle] - shares[0]) / max(shares[-1] - shares[0], 1e-12)
        table.append((chain[0], chain[-1], min(max(share, 1e-6), 1 - 1e-6), chain[middle]))
        _halve(table, chain[: middle + 1], shares[: middle + 1])
        _halve(table, chain[middle:], shares[middle:])
