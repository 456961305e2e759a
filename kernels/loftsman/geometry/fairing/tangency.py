"""Keeping the surface smooth across tracks that are not knuckles.

Each frame is smooth there, but the strips on the two sides widen at different rates, and between coarse
frames that leaves a crease of a few degrees.
"""

from __future__ import annotations

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from loftsman._arrays import Array, length, subdivide, turn, unit
from loftsman.geometry.surface import DEGREE, Surface, greville

# In radians. A slighter crease is left.
_VISIBLE = np.radians(0.2)
# A bay is searched for a crease at so many places, and is cut into so many spans to take one out.
_PARTS_A_BAY = 4
# In metres. A shorter arm has no direction, as its strip is empty.
_SHORTEST_ARM = 1e-6
# Guards against rounding: in x, in metres, and in t.
_SAME_X = 1e-9
_SAME_T = 1e-12


def tangent_across_tracks(surface: Surface, track_rows: Array, knuckles: Array) -> Surface:
    """The surface with the coefficients on either side of each track's row put in line with it.

    `knuckles` are left as they are. They are (n, 3) rows of t, aft x and fore x.
    """
    x = np.unique(surface.x_knots)
    lines = BSpline(surface.x_knots, surface.control, DEGREE)
    samples = lines(subdivide(x, _PARTS_A_BAY)[:-1])
    creased = np.zeros((len(track_rows), len(x) - 1), dtype=bool)
    for track, row in enumerate(track_rows):
        below, above, has_arms = _arms(samples, row)
        angles = np.abs(turn(below, above)) * has_arms
        creased[track] = angles.reshape(-1, _PARTS_A_BAY).max(axis=1) > _VISIBLE
        creased[track] &= ~_bays_with_knuckle(knuckles, surface.t_knots[row + 1], x)
    if not creased.any():
        return surface

    # Put more knots in the creased bays. This does not change the lines.
    finer = subdivide(x, np.where(creased.any(axis=0), _PARTS_A_BAY, 1))
    knots = np.sort(np.concatenate([surface.x_knots, np.setdiff1d(finer, x)]))
    sites = np.clip(greville(knots), x[0], x[-1])
    control = make_interp_spline(sites, lines(sites), DEGREE, knots).c
    # Each coefficient belongs to one bay, and one on a frame's own plane to none.
    bay_of_site = np.minimum(np.searchsorted(x, sites, "right") - 1, len(x) - 2)
    between_frames = np.abs(sites[:, None] - x).min(axis=1) > _SAME_X
    for row, creased_bays in zip(track_rows, creased):
        _line_up_arms(control, row, creased_bays[bay_of_site] & between_frames)
    return Surface(knots, surface.t_knots, control)


def _line_up_arms(control: Array, row: int, wanted: Array) -> None:
    """Turn the two arms at a row into one line, in place, at the `wanted` sites along the ship."""
    below, above, has_arms = _arms(control, row)
    below_size, above_size = length(below)[:, None], length(above)[:, None]
    # The longer arm turns less, so that the coefficients move least.
    direction = unit(below_size * below + above_size * above)
    which = wanted & has_arms
    control[which, row - 1] = (control[:, row] - below_size * direction)[which]
    control[which, row + 1] = (control[:, row] + above_size * direction)[which]


def _arms(control: Array, row: int) -> tuple[Array, Array, Array]:
    """The vectors up to a row and on from it, along which the two strips meet it, and whether both have a length."""
    below = control[:, row] - control[:, row - 1]
    above = control[:, row + 1] - control[:, row]
    return below, above, np.minimum(length(below), length(above)) > _SHORTEST_ARM


def _bays_with_knuckle(knuckles: Array, t: float, x: Array) -> Array:
    """For each bay, whether the track at this t is a knuckle there."""
    _, aft, fore = knuckles[np.abs(knuckles[:, 0] - t) < _SAME_T].T
    overlaps = (x[:-1, None] < fore) & (x[1:, None] > aft)
    return np.asarray(overlaps.any(axis=1))
