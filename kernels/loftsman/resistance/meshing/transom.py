"""Finding a transom, and the edge from which the flow leaves a stern."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from loftsman._arrays import Array, length
from loftsman.geometry.topology import groups, members
from loftsman.resistance.meshing.triangle_soup import TriangleSoup
from loftsman.resistance.meshing.waterline import ON_CENTRELINE, Lobe

# A face is a transom if it is steep and flatter in plan than any round stern, or if the flow must turn at a knuckle to
# reach it. Steepness is the part of the unit normal that points aft: these are rakes of 50° and 65° from the vertical.
_STEEP = 0.64
_RAKED = 0.42
# Flatness in plan is the length of the sum of a face's horizontal area vectors, over the sum of their lengths.
_FLAT = 0.95
# A flat transom faces aft by at least this share of how much it faces down. A flat counter does not.
_UPRIGHT = 0.9
# A knuckle is a jump of this much in steepness.
_KNUCKLE = 0.25
# A lip at the foot of a transom faces up and a little aft, by these parts of its unit normal.
_LIP_UP = 0.5
_LIP_AFT = 0.02
# A transom is wider than a stern post, as a share of the waterplane's width.
_NARROWEST = 0.08
# In ship lengths: it is shorter than a run, and it comes this near to the end of the waterplane.
_LONGEST = 0.15
_NEAR_THE_END = 0.02
# In ship lengths: the last of the hull that gives the run its slope, and the largest rounding of a transom's edge.
_RUN = 0.01
_FILLET = 0.004
# That rounding is steeper than the run by this much.
_FILLET_STEEPER = 0.2
# Holtrop and Mennen's drag coefficient of a wet transom, which is the fall of the water behind it over U²/2g.
_BASE_SUCTION = 0.2
# The Froude number, on a transom's depth, at which the water falls to its foot.
DRY_FROUDE = (2 / _BASE_SUCTION) ** 0.5
# The water leaves an edge at no more than this slope.
_STEEPEST_RUN = 0.5
# Guards against rounding, in ship lengths: on a cutting plane, within a lobe's width, and beside a face.
_ON_PLANE = 1e-11
_WITHIN = 1e-9
_BESIDE = 1e-6


def is_transom(wet: TriangleSoup, lobes: list[Lobe]) -> Array:
    """For each triangle, whether it is part of a flat face that ends a waterplane, or of the rounding of its edge."""
    found = np.zeros(len(wet), dtype=bool)
    aft, _, up = wet.normals.T
    is_lip = (aft > _LIP_AFT) & (up > _LIP_UP)
    for least, breaks_flow in ((_STEEP, _is_flat), (_STEEP, _has_knuckle), (_RAKED, _has_knuckle)):
        for face in _connected_faces(wet, (aft > least) | is_lip):
            if not found[face].any() and any(_ends_waterplane(wet.only(face), lobe) for lobe in lobes):
                found[face] = breaks_flow(wet, face)
    if found.any():
        found |= _is_fillet(wet, found)
    return found


def _is_fillet(wet: TriangleSoup, on_transom: Array) -> Array:
    """For each triangle, whether it is close beside the transom and clearly steeper than the run ahead of it."""
    transom_corners = KDTree(wet.only(on_transom).corners.reshape(-1, 3))
    gaps = transom_corners.query(wet.corners, distance_upper_bound=2 * _RUN)[0]
    on_run = ~on_transom & (gaps.min(axis=1) < 2 * _RUN) & (gaps.max(axis=1) > _FILLET)
    if not on_run.any():
        return np.zeros(len(wet), dtype=bool)
    steepness = wet.normals[:, 0]
    run_steepness = np.average(steepness[on_run], weights=wet.areas[on_run])
    return (gaps.max(axis=1) < _FILLET) & (steepness > run_steepness + _FILLET_STEEPER)


def _connected_faces(wet: TriangleSoup, chosen: Array) -> list[Array]:
    """The indices of the `chosen` triangles, in groups that share vertices."""
    indices = np.flatnonzero(chosen)
    # Adding zero makes -0.0 the same as 0.0.
    corners = wet.only(indices).corners.reshape(-1, 3).round(7) + 0.0
    _, vertices = np.unique(corners, axis=0, return_inverse=True)
    # A graph of the triangles and then the vertices, in which each triangle is linked to its three.
    labels = groups(4 * len(indices), np.arange(len(indices)).repeat(3), len(indices) + vertices.ravel())
    return [indices[group] for group in members(labels[: len(indices)])]


def _ends_waterplane(face: TriangleSoup, lobe: Lobe) -> bool:
    """Whether a face reaches the water at the stern of this lobe, and has a transom's size."""
    points = face.corners.reshape(-1, 3)
    top = points[points[:, 2] > -_ON_PLANE]
    inner, outer = lobe.sides
    top = top[(top[:, 1] > inner - _WITHIN) & (top[:, 1] < outer + _WITHIN)]
    if not len(top) or top[:, 0].max() < lobe.ends[1] - _NEAR_THE_END:
        return False
    return bool(np.ptp(top[:, 1]) > _NARROWEST * lobe.width and np.ptp(points[:, 0]) < _LONGEST)


def _is_flat(wet: TriangleSoup, indices: Array) -> bool:
    """Whether the face is nearly straight in plan, and upright enough."""
    face = wet.only(indices)
    aft, across, up = face.areas @ face.normals
    if face.corners[..., 1].min() <= ON_CENTRELINE:
        # The starboard half cancels it.
        across = 0.0
    flat_in_plan = np.hypot(aft, across) > _FLAT * face.areas @ length(face.normals[:, :2])
    return bool(flat_in_plan and aft > -_UPRIGHT * up)


def _has_knuckle(wet: TriangleSoup, indices: Array) -> bool:
    """Whether the steepness jumps at most of the vertices that the face shares with the rest."""
    face = wet.only(indices)
    rest = wet.only(np.delete(np.arange(len(wet)), indices))
    rest = rest.only(rest.corners[..., 0].max(axis=1) > face.corners[..., 0].min() - _BESIDE)
    gaps, nearest = KDTree(face.corners.reshape(-1, 3)).query(rest.corners, distance_upper_bound=1e-7)
    touching = np.isfinite(gaps)
    jumps = face.normals[nearest[touching] // 3, 0] - rest.normals[np.nonzero(touching)[0], 0]
    return bool(len(jumps) and np.median(jumps) > _KNUCKLE)


@dataclass(frozen=True, eq=False)
class TrailingEdge:
    """Where the buttocks at some y leave the hull: their x, their depth, and their rise for a unit of run."""

    x: Array
    depth: Array
    slope: Array

    @classmethod
    def of(cls, shell: TriangleSoup, transom: TriangleSoup, lobe: Lobe, y: Array) -> TrailingEdge:
        """At each y: the foot of the transom, or the end of the waterline where there is no transom."""
        # A buttock on the centreplane, or at a corner, would only graze the transom.
        y = np.clip(y, y.min() + 1e-3 * np.ptp(y), y.max() - 1e-3 * np.ptp(y))
        x = lobe.extremes(1, y)[1]
        depth = np.zeros(len(y))
        for k, place in enumerate(y.tolist()):
            points = _buttock(transom, place).reshape(-1, 2)
            if len(points):
                x[k], depth[k] = points[points[:, 1].argmin()] * [1, -1]
        x = np.where(np.isfinite(x), x, lobe.ends[1])
        run = shell.only(shell.corners[..., 0].max(axis=1) > x.min() - 2 * _RUN)
        return cls(x, depth, np.array([_slope_of_run(run, *place) for place in zip(x, y, -depth)]))

    def heights(self, x: Array, gravity: float) -> Array:
        """The water's height at each buttock's x, as if it ran on ahead of the edge."""
        # Behind a wet transom, the water falls only a share of the way.
        dry = np.minimum(hollow(gravity) / np.maximum(self.depth, 1e-12), 1)
        return dry * (np.minimum(self.slope, _STEEPEST_RUN) * (x - self.x) - self.depth)


def hollow(gravity: float) -> float:
    """How far the water can fall behind a transom. One that is no deeper runs dry."""
    return _BASE_SUCTION / (2 * gravity)


def transom_force(transom: TriangleSoup, gravity: float) -> tuple[Array, Array]:
    """(n, 3) points and forces, over ρ U²: the still water's pressure that the port half of a transom has lost."""
    parts = TriangleSoup(np.vstack([part.rows for part in transom.split_at(2, -hollow(gravity))]))
    centres = parts.corners.mean(axis=1)
    lost = gravity * np.minimum(-centres[:, 2], hollow(gravity))
    return centres, (lost * parts.areas)[:, None] * parts.normals


def transom_drag(transom: TriangleSoup, gravity: float) -> float:
    """The drag of that lost pressure on the port half, over ½ ρ U²."""
    return 2 * float(transom_force(transom, gravity)[1][:, 0].sum())


def _buttock(triangles: TriangleSoup, y: float) -> Array:
    """The cut through the triangles at y, as (n, 2, 2) segments in x and z."""
    across = triangles.corners[..., 1]
    met = triangles.only((across.min(axis=1) < y - _ON_PLANE) & (across.max(axis=1) >= y - _ON_PLANE))
    return met.split_at(1, y)[0].edges_on(1, y)[..., ::2]


def _slope_of_run(run: TriangleSoup, x: float, y: float, z: float) -> float:
    """The slope of the buttock at y, over the last of the hull before the point (x, z) where the flow leaves it."""
    segments = _buttock(run, y)
    if not len(segments):
        return 0.0
    heights = Lobe(segments).extremes(0, np.array([x - _RUN]))[:, 0]
    height_ahead = min(heights, key=lambda height: abs(height - z))
    return float(np.nan_to_num((z - height_ahead) / _RUN))
