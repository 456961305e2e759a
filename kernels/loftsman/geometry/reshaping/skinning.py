"""One NURBS surface fitted to a part of a meshed shell."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import make_lsq_spline
from scipy.spatial import KDTree

from loftsman._arrays import Array, at_distances, distances_along, length, nearest_on, subdivide
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.surfaces.patch import Patch
from loftsman.geometry.surfaces.skin import Skin

# The surface has this many spans each way, and is fitted to this many points in each.
_SPANS, _SAMPLES_A_SPAN = 40, 3
# Of the part's extent. A cut along its very edge might miss it.
_INSET = 1e-5
# Of the part's extent. A gap in a cut that is narrower is a crack in the mesh.
_CRACK = 0.005
# Of the hull's length. A vertex that is this near to a bound is on it.
_ON_BOUND = 1e-9


def port_part(shell: Mesh, bounds: Array) -> Mesh:
    """What lies to port between an aft x and a fore x, and a low z and a high z."""
    part = Skin.of(shell)
    size = np.ptp(shell.vertices, axis=0).max()
    aft, fore, low, high = bounds
    for axis, sense, bound in ((0, 1, aft), (0, -1, fore), (2, 1, low), (2, -1, high), (1, 1, 0.0)):
        # The clip makes an infinite bound finite.
        inside = np.clip(sense * (part.vertices[:, axis] - bound), -size, size)
        part, inside = part.split_at(inside * (np.abs(inside) > _ON_BOUND * size))
        part = part.only(inside[part.triangles].min(axis=1) >= 0)
    return part


def fit_surface(part: Mesh, axis: int) -> tuple[Patch, float] | None:
    """A bicubic through the part's sections (axis 0) or waterlines (2), and the most that the two lie apart.

    They lie far apart if a cut is not one curve, as through a bulbous bow and the flare above it. None if one is empty.
    """
    # A mesh is cut square to its first axis, so that one is swapped with this.
    order = [axis, 1, 2 - axis]
    turned = Mesh(part.vertices[:, order], part.triangles)
    shares = np.linspace(0, 1, _SPANS * _SAMPLES_A_SPAN + 1)
    along = turned.vertices[:, 0]
    # Waterlines change fastest just above the keel.
    places = along.min() + np.ptp(along) * (shares**2 if axis == 2 else shares).clip(_INSET, 1 - _INSET)
    # And they turn most at their ends.
    girths = (1 - np.cos(np.pi * shares)) / 2 if axis == 2 else shares
    rows: list[Array] = []
    for place in places:
        curves = turned.cut(place)
        if not curves:
            return None
        curve = _join_across_cracks(curves, _CRACK * np.ptp(part.vertices, axis=0).max())
        row = np.insert(at_distances(curve, girths * distances_along(curve)[-1]), 0, place, axis=1)[:, order]
        if rows:
            # It must run the same way as the row before.
            row = min(row, row[::-1], key=lambda points: length(points - rows[-1]).sum())
        rows.append(row)
    control = grid = np.array(rows)
    knots = np.pad(np.linspace(0, 1, _SPANS + 1), 3, "edge")
    for _ in range(2):
        control = make_lsq_spline(shares, control, knots).c.swapaxes(0, 1)
    patch = Patch(knots, knots, np.insert(control, 3, 1.0, axis=-1))
    strays = length(patch.grid(shares, shares) - grid).max()
    return patch, float(max(strays, _distances(patch, part.vertices).max()))


def _join_across_cracks(curves: list[Array], crack: float) -> Array:
    """The longest curve, carried on across cracks by the others."""
    *rest, whole = sorted(curves, key=lambda curve: distances_along(curve)[-1])
    while rest:
        gaps = length(np.array([curve[[0, -1]] for curve in rest])[:, :, None] - whole[[-1, 0]])
        if gaps.min() > crack:
            break
        nearest, far_end, at_start = np.unravel_index(gaps.argmin(), gaps.shape)
        whole = whole[:: -1 if at_start else 1]
        piece = rest.pop(nearest)[:: -1 if far_end else 1]
        # The two may overlap.
        (overlap,), _ = nearest_on(piece, whole[-1:])
        whole = np.vstack([whole, piece[int(np.ceil(overlap)) :]])
    return whole


def _distances(patch: Patch, points: Array) -> Array:
    """Each point's distance from the patch: from the nearest of a grid, and then by Gauss-Newton steps."""
    lines = [subdivide(patch.breaks(axis), 8) for axis in (0, 1)]
    uv = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1).reshape(-1, 2)
    least, nearest = KDTree(patch.points(uv)).query(points)
    uv = uv[nearest]
    for _ in range(4):
        on_patch, by_u, by_v = patch.tangents(uv)
        steps = np.linalg.pinv(np.stack([by_u, by_v], axis=-1)) @ (points - on_patch)[..., None]
        uv = np.clip(uv + steps[..., 0], 0, 1)
        least = np.minimum(least, length(patch.points(uv) - points))
    return least
