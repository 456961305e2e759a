"""Closed meshes, packed so that the water cuts only the triangles near it.

Each solid has a binary tree of boxes. A box that is wholly under water gives the sums of all its triangles at once. So
the time of a cut grows only as the square root of the number of triangles, and the cut is still exact.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from loftsman._arrays import Array, dot, running_sum

# Tolerances of the search for an attitude. Their squares are the errors in a lever, as a share of the ship's size.
EXACT, QUICK = 1e-6, 1e-3
# The most triangles in a leaf of the tree.
_LEAF = 4
# The widths of the arrays that `clipping` takes and fills.
_CORNER_COLUMNS = 13
_NODE_COLUMNS = 10
_CUT_COLUMNS = 14
_ATTITUDE_COLUMNS = 6


class Attitudes(NamedTuple):
    """How a ship floats at each of some heels, in metres and radians. All but the heel is NaN where no trim balances.

    Attributes:
        lever: Positive if it turns her to port, and so rights a heel to starboard.
        level: The water is where `up` · point = level.
        gm: The metacentric height at that heel, less the free surfaces.
        liquid_lever: The part of `lever` that is the moment of the slack tanks' liquid about the origin.
        clearance: The height of the lowest opening above the water.
    """

    heel: Array
    lever: Array
    trim: Array
    level: Array
    gm: Array
    liquid_lever: Array
    clearance: Array

    def up(self) -> Array:
        """(heels, 3): the upward direction in the ship's axes."""
        cos_trim = np.cos(self.trim)
        return np.column_stack([np.sin(self.trim), np.sin(self.heel) * cos_trim, np.cos(self.heel) * cos_trim])

    def heights(self, points: Array) -> Array:
        """(heels, points): the height of each point above the water."""
        return self.up() @ points.T - self.level[:, None]


@dataclass(frozen=True, eq=False)
class Solids:
    """A hull and its tanks, in the arrays that the kernels of `clipping` take.

    Attributes:
        corners: For each triangle, its nine coordinates. Then come the volume and the three first moments of the
            tetrahedron between it and its solid's origin.
        nodes: For each box, its centre, half its size, and the sums of those four figures over its triangles. Within a
            solid the root is node 1, and the children of node n are 2n and 2n + 1.
        layout: For each solid, its first node, its first triangle, its number of leaves, and the triangles in a leaf.
        origins: The middle of each solid, from which its own coordinates are measured.
    """

    corners: Array
    nodes: Array
    layout: Array
    origins: Array

    @classmethod
    def of(cls, meshes: Sequence[Array]) -> Solids:
        """Each mesh is (n, 3, 3), by triangle, corner and axis, and faces outwards."""
        middles = [(mesh.min(axis=(0, 1)) + mesh.max(axis=(0, 1))) / 2 for mesh in meshes]
        origins = np.array(middles).reshape(-1, 3)
        trees = [_build_tree(mesh - origin) for mesh, origin in zip(meshes, origins)]
        triangle_counts = np.array([len(corners) for corners, _ in trees], dtype=int)
        node_counts = np.array([len(nodes) for _, nodes in trees], dtype=int)
        leaves = node_counts // 2
        layout = [running_sum(node_counts)[:-1], running_sum(triangle_counts)[:-1], leaves, triangle_counts // leaves]
        # A ship with a KN table may have no solids at all.
        return cls(
            corners=np.vstack([np.empty((0, _CORNER_COLUMNS)), *(corners for corners, _ in trees)]),
            nodes=np.vstack([np.empty((0, _NODE_COLUMNS)), *(nodes for _, nodes in trees)]),
            layout=np.column_stack(layout).astype(np.int64),
            origins=origins,
        )

    def volume(self, solid: int) -> float:
        return float(self.nodes[self.layout[solid, 0] + 1, 6])

    def centre(self, solid: int) -> Array:
        return self.origins[solid] + self.nodes[self.layout[solid, 0] + 1, 7:] / self.volume(solid)

    def fill(self, solid: int, volume: float) -> tuple[Array, float, float]:
        """Fill a solid on an even keel: the volume's centre, its surface's z, and its transverse second moment."""
        # numba is slow to import.
        from loftsman.stability import clipping

        cuts = np.zeros((len(self.layout), _CUT_COLUMNS))
        clipping.fill(self.corners, self.nodes, self.layout, solid, np.eye(3), float(volume), EXACT, cuts)
        cut = cuts[solid]
        origin = self.origins[solid]
        centre = origin + cut[clipping.AHEAD : clipping.ABOVE + 1]
        return centre, float(origin[2] + cut[clipping.HEIGHT]), float(cut[clipping.TRANSVERSE])

    def sweep(
        self, fluids: Array, moment: Array, openings: Array, heels: Array, stop_past: float, tolerance: float
    ) -> Attitudes:
        """Her attitudes, by `clipping.sweep`. `moment` is that of all that cannot shift, divided by the ship's mass."""
        from loftsman.stability import clipping

        origins = self.origins[fluids[:, 0].astype(int)]
        shares = fluids[:, 2]
        offset = moment + shares @ origins
        points = np.vstack([origins[:1], openings])
        # The kernel reads the first cut even if there are no solids, so there is one to spare.
        cuts = np.zeros((len(self.layout) + 1, _CUT_COLUMNS))
        attitudes = np.empty((len(heels), _ATTITUDE_COLUMNS))
        loading = fluids, offset, points, np.array(heels, dtype=float), float(stop_past), tolerance
        count = clipping.sweep(self.corners, self.nodes, self.layout, *loading, np.empty((3, 3)), cuts, attitudes)
        # The kernel measured each liquid from its own tank's origin.
        attitudes[:, clipping.LIQUID_LEVER] += distance_to_port(np.maximum(shares, 0) @ origins, heels)
        return Attitudes(heels[:count], *attitudes[:count].T)


def distance_to_port(point: Array, heels: Array) -> Array:
    """How far to port of the origin a point is, measured level, at each heel."""
    return point[1] * np.cos(heels) - point[2] * np.sin(heels)


def _build_tree(mesh: Array) -> tuple[Array, Array]:
    """The `corners` and the `nodes` of one solid."""
    leaves = 1 << max(int(np.ceil(np.log2(len(mesh) / _LEAF))), 0)
    per_leaf = -(-len(mesh) // leaves)
    ordered = mesh[np.argsort(_z_order(mesh[:, 0] + mesh[:, 1] + mesh[:, 2]), kind="stable")]
    # The leaves are filled up with triangles that are only a point.
    padding = np.broadcast_to(ordered[-1, 0], (leaves * per_leaf - len(mesh), 3, 3))
    triangles = np.concatenate([ordered, padding])
    first, second, third = triangles.transpose(1, 0, 2)
    volumes = dot(first, np.cross(second - first, third - first)) / 6
    sums = np.column_stack([volumes, volumes[:, None] * (first + second + third) / 4])

    # The boxes are made from the leaves up. A level of n boxes begins at node n.
    points = np.ascontiguousarray(triangles.reshape(leaves, -1, 3).transpose(1, 0, 2))
    low, high = points.min(axis=0), points.max(axis=0)
    totals = sums.reshape(leaves, per_leaf, 4).sum(axis=1)
    nodes = np.zeros((2 * leaves, _NODE_COLUMNS))
    while True:
        count = len(low)
        nodes[count : 2 * count] = np.hstack([(low + high) / 2, (high - low) / 2, totals])
        if count == 1:
            return np.hstack([triangles.reshape(-1, 9), sums]), nodes
        low = np.minimum(low[::2], low[1::2])
        high = np.maximum(high[::2], high[1::2])
        totals = totals[::2] + totals[1::2]


def _z_order(points: Array) -> Array:
    """Morton's code, by which near points sort together.

    The water lies nearly along the ship, so x is given two bits fewer, and boxes are split in y and z first.
    """
    spans = np.maximum(np.ptp(points, axis=0), 1e-300) * [4, 1, 1]
    cells = ((points - points.min(axis=0)) / spans * 1023).astype(np.int64)
    # Spread each coordinate's ten bits out to every third place.
    for shift, mask in ((16, 0x030000FF), (8, 0x0300F00F), (4, 0x030C30C3), (2, 0x09249249)):
        cells = (cells | cells << shift) & mask
    return cells[:, 0] | cells[:, 2] << 1 | cells[:, 1] << 2
