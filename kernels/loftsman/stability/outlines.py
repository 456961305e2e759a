"""What stability needs of a hull besides its volume: its deck, its profile, and the tanks within it."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import shapely
from scipy.spatial import ConvexHull, QhullError

from loftsman._arrays import Array, cross2, length
from loftsman.geometry.closing import UPWARD
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.topology import edge_keys, groups, side_ends
from loftsman.hydrostatics.immersion import Immersion

# A smaller share of all that faces upward is the top of a bulb, a skeg or a bossing.
_LEAST_DECK = 0.03
# The z of a unit normal. A triangle with less is a wall, on which a place has no one height.
_LEAST_UPWARD = 1e-3
# In metres. A place that is this near a triangle in plan counts as over it.
_PLAN_SLACK = 1e-3
# The y of a unit normal. A triangle with less is seen edge-on from abeam.
_LEAST_TO_PORT = 1e-6
# As shares of the hull's size: the grids to which the profile's edges are snapped. A rippled bottom has thousands of
# edges nearly in line, whose crossings take minutes to find unless they merge. So many edges get the coarse grid.
_FINE_GRID = 1e-8
_COARSE_GRID = 5e-5
_MANY_EDGES = 1000
# The bits of the number of a box's corner say whether it has the high x, y and z.
_BOX_FACES = (0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)


def deck_corners(solid: Mesh) -> Array | None:
    """(n, 3): the points of the decks that can be the first to go under. It is None if nothing faces upward."""
    vectors = solid.area_vectors()
    upward = vectors[:, 2] > UPWARD * length(vectors)
    if not upward.any():
        return None
    triangles = solid.triangles[upward]
    plan_areas = vectors[upward, 2]
    # For each triangle, the connected patch that it is in, and that patch's area.
    patches = groups(len(solid.vertices), *side_ends(triangles))[triangles[:, 0]]
    patch_areas = np.bincount(patches, plan_areas)[patches]
    is_deck = patch_areas >= min(_LEAST_DECK * plan_areas.sum(), patch_areas.max())
    points = solid.vertices[np.unique(triangles[is_deck])]
    # Only a corner of their convex hull can be the lowest. Raised copies give a flat deck a volume.
    with suppress(QhullError):
        raised = points + np.array([0, 0, np.ptp(points)])
        outermost = ConvexHull(np.vstack([points, raised])).vertices
        return points[np.unique(outermost % len(points))]
    return points


def top_at(solid: Mesh, places: Array) -> Array:
    """The z of the hull's top over each (x, y). It is NaN more than a millimetre off the hull."""
    vectors = solid.area_vectors()
    upward = vectors[:, 2] > _LEAST_UPWARD * length(vectors)
    corners = solid.vertices[solid.triangles[upward]]
    normals = vectors[upward]
    low = corners[..., :2].min(axis=1) - _PLAN_SLACK
    high = corners[..., :2].max(axis=1) + _PLAN_SLACK
    heights = np.full(len(places), np.nan)
    for number, place in enumerate(places):
        near = np.flatnonzero(((low <= place) & (place <= high)).all(axis=1))
        plan = corners[near, :, :2]
        edges = np.roll(plan, -1, axis=1) - plan
        holding = near[(cross2(edges, place - plan) >= -_PLAN_SLACK * length(edges)).all(axis=1)]
        if len(holding):
            from_corner = place - corners[holding, 0, :2]
            falls = (from_corner * normals[holding, :2]).sum(axis=1) / normals[holding, 2]
            # Just outside a steep triangle, its plane may be far above it.
            highest = corners[holding, :, 2].max(axis=1)
            heights[number] = np.minimum(corners[holding, 0, 2] - falls, highest).max()
    return heights


def profile_edges(solid: Mesh | None, silhouettes: Sequence[Array]) -> Array:
    """(n, 2, 2): the (x, z) edges, clockwise, of all that is seen from abeam. What overlaps counts once."""
    shapes = [shapely.make_valid(shapely.Polygon(points)) for points in silhouettes]
    if solid is not None:
        shapes += list(_side_view(solid))
    edges = [np.empty((0, 2, 2))]
    for part in shapely.get_parts(shapely.union_all(shapes)):
        for index, ring in enumerate(shapely.get_rings(part)):
            points = shapely.get_coordinates(ring)
            # The first ring is the outer one. The others are holes, and must run the other way.
            if ring.is_ccw == (index == 0):
                points = points[::-1]
            edges.append(np.stack([points[:-1], points[1:]], axis=1))
    return np.concatenate(edges)


def _side_view(solid: Mesh) -> Array:
    """The (x, z) polygons that lie within the rim of all that faces to port."""
    vectors = solid.area_vectors()
    starts, ends = side_ends(solid.triangles[vectors[:, 1] > _LEAST_TO_PORT * length(vectors)])
    # An edge that two of those triangles share is not on the rim.
    _, first, count = np.unique(edge_keys(starts, ends), return_index=True, return_counts=True)
    rim_vertices = np.column_stack([starts, ends])[first[count % 2 == 1]]
    rim = solid.vertices[rim_vertices][..., ::2]

    share = _FINE_GRID if len(rim) < _MANY_EDGES else _COARSE_GRID
    grid = 2.0 ** np.floor(np.log2(share * np.ptp(solid.vertices, axis=0).max()))
    snapped = np.round(rim / grid) * grid
    has_length = (snapped[:, 0] != snapped[:, 1]).any(axis=1)
    lines = shapely.linestrings(np.unique(snapped[has_length], axis=0))
    return shapely.get_parts(shapely.polygonize([shapely.union_all(lines, grid_size=grid)]))


def above_water(edges: Array, trim: float, level: float) -> tuple[float, float, float]:
    """A profile's area above the water, the moment of that area about the water, and the waterline's length."""
    along = edges @ [np.cos(trim), -np.sin(trim)]
    height = edges @ [np.sin(trim), np.cos(trim)] - level
    rise = height[:, 1] - height[:, 0]
    run = along[:, 1] - along[:, 0]
    crossing = (height[:, 0] > 0) != (height[:, 1] > 0)

    # Each edge adds the trapezium between its dry part and the water.
    start, end = np.maximum(height, 0).T
    dry_run = run * np.divide(end - start, rise, out=np.ones(len(rise)), where=crossing)
    area = dry_run @ (start + end) / 2
    moment = dry_run @ (start**2 + start * end + end**2) / 6

    at_water = along[crossing, 0] - run[crossing] * height[crossing, 0] / rise[crossing]
    waterline_length = float(np.ptp(at_water)) if len(at_water) else 0.0
    return float(area), float(moment), waterline_length


def box(low: Array, high: Array) -> Array:
    """(12, 3, 3): the triangles of the box between two corners, facing outwards."""
    corners = np.where(np.indices((2, 2, 2)).reshape(3, 8).T, high, low)
    faces = np.array(_BOX_FACES)
    return corners[faces[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)]


def within_box(corners: Array, low: Array, high: Array) -> Array:
    """The part of a closed mesh that is in a box. Both meshes are (n, 3, 3)."""
    for axis in range(3):
        for sign, limit in ((1, high[axis]), (-1, low[axis])):
            if not len(corners) or (sign * corners[..., axis]).max() <= sign * limit:
                continue
            corners = _cut_off(corners, axis, sign, limit)
    return corners


def _cut_off(corners: Array, axis: int, sign: int, limit: float) -> Array:
    """A closed mesh without what lies past a limit on one axis, in the direction of `sign`.

    The cut is closed by a fan. Where the cut is not convex, the fan's triangles overlap with opposite signs, which
    leaves every integral exact.
    """
    # The mesh is turned so that this direction is up, and the part to keep is then the part under water.
    rotation = np.roll(np.eye(3), 2 - axis, axis=0) * np.array([[1], [sign], [sign]])
    points = corners.reshape(-1, 3) @ rotation.T
    kept = Immersion.of(Mesh(points, np.arange(len(points)).reshape(-1, 3)), sign * limit)
    next_corners = np.roll(kept.corners, -1, axis=1)
    on_cut = (kept.corners[..., 2] == 0) & (next_corners[..., 2] == 0)
    starts, ends = kept.corners[on_cut], next_corners[on_cut]
    fan = np.stack([ends, starts, np.broadcast_to(starts[:1], starts.shape)], axis=1)
    return (np.concatenate([kept.corners, fan]) + kept.origin) @ rotation
