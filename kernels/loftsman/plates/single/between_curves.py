"""The surface of a plate that is given only by curves: its flat outline, or curves that cross it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.interpolate import make_interp_spline

from loftsman._arrays import Array, distances_along, length, unit, without_repeats
from loftsman.errors import InputError
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.polygons import area_vector, in_best_plane, span_polygon
from loftsman.geometry.surfaces.patch import Patch

# In metres: points that are one, and how far a flat outline may leave its plane.
_SAME_POINT, _MOST_WARP = 1e-6, 1e-3
# A vertex that turns by more is a corner, and not a point on a fair curve.
_SHARPEST_TURN = np.radians(30)
# Each curve is carried by this many points. A cubic through them follows a half circle to a millionth of its radius.
_POINTS_ALONG = 41
_GIVE_SURFACE = "Give the plate as a surface or a mesh"


def sheet_from_curves(curves: Sequence[Array]) -> Patch | Mesh:
    """The plane within one closed curve, or the loft through two or more open ones, in metres.

    Curves have no outside, so the sheet faces away from the centreline and down, as a ship's shell does.
    """
    lines = [without_repeats(curve, _SAME_POINT) for curve in curves]
    if any(len(line) < 2 for line in lines):
        raise InputError("one of its curves has no length", "Remove that curve")
    closed = [bool(length(line[0] - line[-1]) <= _SAME_POINT) for line in lines]
    if closed == [True]:
        return _fill_outline(lines[0][:-1])
    if len(lines) < 2 or any(closed):
        raise InputError(
            "these curves do not bound a plate",
            "Give one closed flat outline, or two or more open curves in order across the plate",
        )
    return _loft(lines)


def _fill_outline(ring: Array) -> Mesh:
    normal = area_vector(ring)
    if not length(normal) > _SAME_POINT**2 or np.ptp(ring @ unit(normal)) > _MOST_WARP:
        raise InputError("its outline is not flat, or encloses nothing, so it does not fix the plate", _GIVE_SURFACE)
    if not shapely.linearrings(in_best_plane(ring)).is_simple:
        raise InputError("its outline crosses itself", "Give its corners in turn, all the way round")
    if not _faces_outwards(ring, normal):
        ring = ring[::-1]
    return Mesh(ring, span_polygon(ring))


def _loft(lines: list[Array]) -> Patch:
    """Points at equal shares of the curves' lengths are joined: by straight lines if there are only two curves."""
    grid = _same_way_round([_respace(line) for line in lines])
    _check_in_order(grid)
    ring = np.vstack([grid[:, 0], grid[-1], grid[::-1, -1], grid[0, ::-1]])
    if not _faces_outwards(ring, area_vector(ring)):
        grid = grid[::-1]
    positions = distances_along(grid.swapaxes(0, 1)).mean(axis=0)
    along = make_interp_spline(np.linspace(0, 1, _POINTS_ALONG), grid.swapaxes(0, 1), k=3)
    across = make_interp_spline(positions / positions[-1], along.c.swapaxes(0, 1), k=min(3, len(grid) - 1))
    weights = np.ones((*across.c.shape[:2], 1))
    return Patch(across.t, along.t, np.concatenate([across.c, weights], axis=-1))


def _respace(line: Array) -> Array:
    """Evenly spaced points on a fair curve through a polyline's vertices."""
    directions = unit(np.diff(line, axis=0))
    if ((directions[:-1] * directions[1:]).sum(axis=1) < np.cos(_SHARPEST_TURN)).any():
        raise InputError(
            f"one of its curves has a corner of over {np.degrees(_SHARPEST_TURN):.0f}°",
            "Split the plate there if it is a knuckle, or else give the curve more points",
        )
    distances = distances_along(line)
    curve = make_interp_spline(distances, line, k=min(3, len(line) - 1))
    return curve(np.linspace(0, distances[-1], _POINTS_ALONG))


def _same_way_round(lines: list[Array]) -> Array:
    """(curves, points, 3), with each curve running the way that keeps it nearest to the one before."""
    rows = lines[:1]
    for line in lines[1:]:
        is_reversed = length(line[::-1] - rows[-1]).sum() < length(line - rows[-1]).sum()
        rows.append(line[::-1] if is_reversed else line)
    return np.array(rows)


def _check_in_order(grid: Array) -> None:
    """Refuse curves that are repeated or shuffled, and the edges of a plate, which would loft to a folded sheet."""
    steps = np.diff(grid, axis=0)
    repeated = (length(steps).max(axis=1) <= _SAME_POINT).any()
    turns_back = ((steps[:-1] * steps[1:]).sum(axis=(1, 2)) <= 0).any()
    ends = grid[:, [0, -1]]
    # Two curves may meet at a pointed end. More than two that meet are the plate's edges.
    meet = len(grid) > 2 and (length(ends[:-1, :, None] - ends[1:, None]) <= _SAME_POINT).any()
    if repeated or turns_back or meet:
        raise InputError(
            "its curves meet, or do not follow one another across it",
            "Give two opposite edges, with any curves between them in order; or give a surface or a mesh",
        )


def _faces_outwards(points: Array, normal: Array) -> bool:
    side = -1 if points[:, 1].mean() < 0 else 1
    return bool(side * normal[1] - normal[2] >= 0)
