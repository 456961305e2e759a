"""Turning every triangle to face the sea, and finding those that have no sea on either side, or on both."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import minimum_spanning_tree

from loftsman._arrays import Array, cross2, dot, length, running_sum, unit
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.topology import CROWDED, edge_keys, groups, in_boxes, least_of_each

_PROBES = 48
# A fold may be a sharp stem, or a flaw that would turn all beyond it inside out.
_FOLD = np.cos(np.radians(120))
# Of the area. A sheet this large is turned by what it sees, and a smaller one to agree with its neighbours.
_LARGE = 0.01
# The sky is seen from inside an open boat too.
_WEIGHTS = np.array([[0.3, 0.3], [1.0, 1.0], [1.0, 0.2]])


def facing(mesh: Mesh, twins: Array) -> tuple[Array, Array]:
    """For each triangle: whether it faces inwards, and whether it is a bulkhead or a fin and bounds no volume."""
    count, vectors = len(mesh.triangles), mesh.area_vectors()
    first, second, at_odds, cosines = _joints(mesh, twins)
    flat = cosines > _FOLD
    sheets = groups(count, first[flat], second[flat])
    turned = _agreeing(count, first[flat], second[flat], at_odds[flat], 2 - cosines[flat])
    areas = np.bincount(sheets, length(vectors))
    back, front = _views(mesh, sheets, vectors * np.where(turned, -1, 1)[:, None])
    undecided = np.minimum(back, front) >= 0.6 * np.maximum(back, front)

    sea, each = len(areas), np.arange(len(areas))
    first, second = first[~flat], second[~flat]
    by_sheet = _agreeing(
        sea + 1,
        np.append(sheets[first], each),
        np.append(sheets[second], np.full(sea, sea)),
        np.append(at_odds[~flat] ^ turned[first] ^ turned[second], back > front),
        np.append(
            np.full(len(first), 3), np.where((areas > _LARGE * areas.sum()) & ~undecided, 2, 5) - areas / areas.sum()
        ),
    )
    branching = np.bincount(sheets, (twins == CROWDED).reshape(-1, 3).any(axis=1)) > 0
    return turned ^ (by_sheet ^ by_sheet[sea])[sheets], (undecided & branching & (areas < areas.max()))[sheets]


def doubled(mesh: Mesh, twins: Array, within: float) -> Array:
    """Whether each triangle is in a sheet that lies wholly upon a larger one."""
    first, second, _, cosines = _joints(mesh, twins)
    sheets = groups(len(mesh.triangles), first[cosines > _FOLD], second[cosines > _FOLD])
    if not sheets.any():
        return sheets > 0
    vectors = mesh.area_vectors()
    normals, ranks = unit(vectors), np.argsort(np.argsort(np.bincount(sheets, length(vectors))))
    probes = _probes(sheets, length(vectors))
    covered = np.zeros(len(probes))
    for axis in range(3):
        own = np.flatnonzero(np.abs(normals[probes]).argmax(axis=1) == axis)
        ray, hit, depths = _hits(mesh, probes[own], axis)
        probe = probes[own[ray]]
        upon = (np.abs(depths) < within) & (np.abs(dot(normals[probe], normals[hit])) > 0.99)
        covered[own[ray[upon & (ranks[sheets[hit]] > ranks[sheets[probe]])]]] = 1
    return (np.bincount(sheets[probes], covered) > 0.9 * np.bincount(sheets[probes]))[sheets]


def _joints(mesh: Mesh, twins: Array) -> tuple[Array, Array, Array, Array]:
    """The two triangles at each joint, whether they face opposite ways, and the cosine of the bend."""
    sides, corners = np.flatnonzero(twins > np.arange(len(twins))), mesh.triangles.ravel()
    first, second, at_odds = sides // 3, twins[sides] // 3, corners[sides] == corners[twins[sides]]
    normals = unit(mesh.area_vectors())
    return first, second, at_odds, dot(normals[first], normals[second]) * np.where(at_odds, -1, 1)


def _agreeing(count: int, first: Array, second: Array, at_odds: Array, costs: Array) -> Array:
    """Which things to turn over so that the pairs agree; the cheapest pairs, where not all can."""
    if not at_odds.any():
        return np.zeros(count, dtype=bool)
    keys = edge_keys(first, second)
    pairs = least_of_each(keys, costs)
    tree = minimum_spanning_tree(coo_matrix((costs[pairs], (first[pairs], second[pairs])), (count, count))).tocoo()
    low, high = tree.row.astype(int), tree.col.astype(int)
    odd = at_odds[pairs[np.searchsorted(keys[pairs], edge_keys(low, high))]]
    labels = groups(2 * count, np.append(low, low + count), np.append(high + count * odd, high + count * ~odd))
    return labels[:count] > labels[count:]


def _views(mesh: Mesh, sheets: Array, vectors: Array) -> Array:
    """(2, sheets): how much of the open each sheet sees from its back, and from its front."""
    probes = _probes(sheets, length(vectors))
    normals, views = unit(vectors[probes]), np.zeros((2, len(probes)))
    for axis in range(3):
        ray, _, depths = _hits(mesh, probes, axis)
        # A face that overlaps another does not hide it.
        apart = np.abs(depths) > 1e-4 * np.ptp(mesh.vertices, axis=0).max()
        clear = _WEIGHTS[axis, :, None] * np.abs(normals[:, axis])
        clear[(depths[apart] > 0).astype(int), ray[apart]] = 0
        views += np.where(normals[:, axis] > 0, clear, clear[::-1])
    return np.array([np.bincount(sheets[probes], view) for view in views])


def _probes(sheets: Array, areas: Array) -> Array:
    """A few triangles of each sheet, spread evenly by area."""
    totals, order = np.bincount(sheets, areas), np.argsort(sheets, kind="stable")
    counts = (_PROBES * np.sqrt(totals / totals.max())).clip(5).astype(int)
    sheet = np.repeat(np.arange(len(totals)), counts)
    shares = (np.arange(len(sheet)) - running_sum(counts)[sheet] + 0.5) / counts[sheet]
    places = np.searchsorted(np.cumsum(areas[order]), running_sum(totals)[sheet] + shares * totals[sheet])
    firsts = running_sum(np.bincount(sheets))
    return order[places.clip(firsts[sheet], firsts[sheet + 1] - 1)]


def _hits(mesh: Mesh, probes: Array, axis: int) -> tuple[Array, Array, Array]:
    """Where lines along an axis through these triangles meet others: which line, which triangle, and how far on."""
    weights = np.random.default_rng(0).dirichlet(np.full(3, 3.0), len(probes))
    origins = np.einsum("nk,nki->ni", weights, mesh.vertices[mesh.triangles[probes]])
    flat = np.delete(mesh.vertices, axis, axis=1)[mesh.triangles]
    ray, triangle = in_boxes(np.delete(origins, axis, axis=1), flat)
    arms = flat[triangle] - np.delete(origins, axis, axis=1)[ray, None]
    shares = cross2(np.roll(arms, -1, axis=1), np.roll(arms, -2, axis=1))
    hit = ((shares > 0).all(axis=1) | (shares < 0).all(axis=1)) & (triangle != probes[ray])
    ray, triangle, shares = ray[hit], triangle[hit], shares[hit]
    depths = dot(shares, mesh.vertices[mesh.triangles[triangle], axis]) / shares.sum(axis=1) - origins[ray, axis]
    return ray, triangle, depths
