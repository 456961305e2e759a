"""Finding a transom, and the edge from which the flow leaves a stern."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from loftsman._arrays import Array, length
from loftsman.geometry.topology import groups, members
from loftsman.resistance.meshing.triangle_soup import TriangleSoup
from loftsman.resistance.meshing.waterline import Lobe

# A face is a transom if it is steep and flatter in plan than any round stern, or if the flow must turn at a knuckle to
# reach it. Steepness is how far aft its normal points, and a knuckle is a jump in that.
_STEEP, _FLAT = 0.64, 0.95
_RAKED, _KNUCKLE = 0.42, 0.25
# It is wider than a stern post, as a share of the waterplane, and shorter than a run.
_NARROWEST, _LONGEST = 0.08, 0.15
# The last of the ship's length that gives the run its slope, and the largest rounding of a transom's edge.
_RUN, _FILLET = 0.01, 0.004
# Holtrop and Mennen's drag coefficient of a wet transom, which is the fall of the water behind it over U²/2g.
_BASE_SUCTION = 0.2
DRY_FROUDE = (2 / _BASE_SUCTION) ** 0.5
_STEEPEST_RUN = 0.5


def is_transom(wet: TriangleSoup, lobes: list[Lobe]) -> Array:
    """For each triangle, whether it is part of a flat face that ends a waterplane, or of the rounding of its edge."""
    found = np.zeros(len(wet), dtype=bool)
    aft, _, up = wet.normals.T
    for least, breaks_flow in ((_STEEP, _is_flat), (_STEEP, _has_knuckle), (_RAKED, _has_knuckle)):
        # A lip at the foot of a transom faces up.
        for face in _connected(wet, (aft > least) | ((aft > 0.02) & (up > 0.5))):
            if not found[face].any() and any(_ends(wet.only(face), lobe) for lobe in lobes):
                found[face] = breaks_flow(wet, face)
    if found.any():
        gaps = KDTree(wet.only(found).corners.reshape(-1, 3)).query(wet.corners, distance_upper_bound=2 * _RUN)[0]
        run = ~found & (gaps.min(axis=1) < 2 * _RUN) & (gaps.max(axis=1) > _FILLET)
        if run.any():
            found |= (gaps.max(axis=1) < _FILLET) & (aft > np.average(aft[run], weights=wet.areas[run]) + 0.2)
    return found


def _connected(wet: TriangleSoup, chosen: Array) -> list[Array]:
    indices = np.flatnonzero(chosen)
    _, vertices = np.unique(wet.only(indices).corners.reshape(-1, 3).round(7) + 0.0, axis=0, return_inverse=True)
    labels = groups(4 * len(indices), np.arange(len(indices)).repeat(3), len(indices) + vertices.ravel())
    return [indices[group] for group in members(labels[: len(indices)])]


def _ends(face: TriangleSoup, lobe: Lobe) -> bool:
    points = face.corners.reshape(-1, 3)
    top = points[points[:, 2] > -1e-11]
    top = top[(top[:, 1] > lobe.sides[0] - 1e-9) & (top[:, 1] < lobe.sides[1] + 1e-9)]
    if not len(top) or top[:, 0].max() < lobe.ends[1] - 0.02:
        return False
    return bool(np.ptp(top[:, 1]) > _NARROWEST * lobe.width and np.ptp(points[:, 0]) < _LONGEST)


def _is_flat(wet: TriangleSoup, indices: Array) -> bool:
    face = wet.only(indices)
    aft, across, up = face.areas @ face.normals
    across *= face.corners[..., 1].min() > 1e-5
    return bool(np.hypot(aft, across) > _FLAT * face.areas @ length(face.normals[:, :2]) and aft > -0.9 * up)


def _has_knuckle(wet: TriangleSoup, indices: Array) -> bool:
    """Whether the steepness jumps at most of the vertices that the face shares with the rest."""
    face, rest = wet.only(indices), wet.only(np.delete(np.arange(len(wet)), indices))
    rest = rest.only(rest.corners[..., 0].max(axis=1) > face.corners[..., 0].min() - 1e-6)
    gaps, nearest = KDTree(face.corners.reshape(-1, 3)).query(rest.corners, distance_upper_bound=1e-7)
    touching = np.isfinite(gaps)
    jumps = face.normals[nearest[touching] // 3, 0] - rest.normals[np.nonzero(touching)[0], 0]
    return bool(len(jumps) and np.median(jumps) > _KNUCKLE)


@dataclass(frozen=True, eq=False)
class Edge:
    """Where the buttocks at some y leave the hull: their x, their depth, and their rise for a unit of run."""

    x: Array
    depth: Array
    slope: Array

    @classmethod
    def of(cls, shell: TriangleSoup, transom: TriangleSoup, lobe: Lobe, y: Array) -> Edge:
        # A buttock on the centreplane, or at a corner, would only graze the transom.
        y = np.clip(y, y.min() + 1e-3 * np.ptp(y), y.max() - 1e-3 * np.ptp(y))
        x, depth = lobe.extremes(1, y)[1], np.zeros(len(y))
        for k, place in enumerate(y.tolist()):
            if len(points := _buttock(transom, place).reshape(-1, 2)):
                x[k], depth[k] = points[points[:, 1].argmin()] * [1, -1]
        x = np.where(np.isfinite(x), x, lobe.ends[1])
        run = shell.only(shell.corners[..., 0].max(axis=1) > x.min() - 2 * _RUN)
        return cls(x, depth, np.array([_rise(run, *place) for place in zip(x, y, -depth)]))

    def heights(self, x: Array, gravity: float) -> Array:
        """The water's height at each buttock's x, as if it ran on ahead of the edge."""
        dry = np.minimum(hollow(gravity) / np.maximum(self.depth, 1e-12), 1)
        return dry * (np.minimum(self.slope, _STEEPEST_RUN) * (x - self.x) - self.depth)


def hollow(gravity: float) -> float:
    """How far the water can fall behind a transom. One that is no deeper runs dry."""
    return _BASE_SUCTION / (2 * gravity)


def transom_force(transom: TriangleSoup, gravity: float) -> tuple[Array, Array]:
    """The points and forces that stand for the still water's pressure that the port half of a transom has lost."""
    parts = TriangleSoup(np.vstack([part.rows for part in transom.parted(2, -hollow(gravity))]))
    centres = parts.corners.mean(axis=1)
    lost = gravity * np.minimum(-centres[:, 2], hollow(gravity))
    return centres, (lost * parts.areas)[:, None] * parts.normals


def transom_drag(transom: TriangleSoup, gravity: float) -> float:
    return 2 * float(transom_force(transom, gravity)[1][:, 0].sum())


def _buttock(heap: TriangleSoup, y: float) -> Array:
    """(n, 2, 2) segments in x and z."""
    across = heap.corners[..., 1]
    met = heap.only((across.min(axis=1) < y - 1e-11) & (across.max(axis=1) >= y - 1e-11))
    return met.parted(1, y)[0].edges_on(1, y)[..., ::2]


def _rise(run: TriangleSoup, x: float, y: float, z: float) -> float:
    if not len(segments := _buttock(run, y)):
        return 0.0
    heights = Lobe(segments).extremes(0, np.array([x - _RUN]))[:, 0]
    return float(np.nan_to_num((z - min(heights, key=lambda height: abs(height - z))) / _RUN))
