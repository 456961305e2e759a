"""Keeping the surface smooth across tracks that are not knuckles.

Each frame is smooth there, but the strips on the two sides widen at different rates, and between coarse
frames that leaves a crease of a few degrees.
"""

from __future__ import annotations

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from loftsman._arrays import Array, length, subdivide, turn, unit
from loftsman.geometry.surface import DEGREE, Surface, greville

_VISIBLE = np.radians(0.2)
_PARTS_A_BAY = 4
_SHORTEST_ARM = 1e-6


def tangent_across_tracks(surface: Surface, rows: Array, knuckles: Array) -> Surface:
    """Line up the coefficients on either side of each track's row, but for the (t, aft, fore) of `knuckles`."""
    x = np.unique(surface.x_knots)
    lines = BSpline(surface.x_knots, surface.control, DEGREE)
    samples = lines(subdivide(x, _PARTS_A_BAY)[:-1])
    creased = np.zeros((len(rows), len(x) - 1), dtype=bool)
    for k, row in enumerate(rows):
        below, above, real = _arms(samples, row)
        creased[k] = (np.abs(turn(below, above)) * real).reshape(-1, _PARTS_A_BAY).max(axis=1) > _VISIBLE
        creased[k] &= ~_knuckled(knuckles, surface.t_knots[row + 1], x[:-1], x[1:])
    if not creased.any():
        return surface
    finer = subdivide(x, np.where(creased.any(axis=0), _PARTS_A_BAY, 1))
    knots = np.sort(np.concatenate([surface.x_knots, np.setdiff1d(finer, x)]))
    sites = np.clip(greville(knots), x[0], x[-1])
    control = make_interp_spline(sites, lines(sites), DEGREE, knots).c
    # Each coefficient belongs to one bay, and one on a frame's own plane to none.
    bays = np.minimum(np.searchsorted(x, sites, "right") - 1, len(x) - 2)
    inside = np.abs(sites[:, None] - x).min(axis=1) > 1e-9
    for row, own in zip(rows, creased):
        below, above, real = _arms(control, row)
        sizes = length(below)[:, None], length(above)[:, None]
        # The longer arm turns less, so that the coefficients move least.
        direction = unit(sizes[0] * below + sizes[1] * above)
        which = own[bays] & inside & real
        control[which, row - 1] = (control[:, row] - sizes[0] * direction)[which]
        control[which, row + 1] = (control[:, row] + sizes[1] * direction)[which]
    return Surface(knots, surface.t_knots, control)


def _arms(control: Array, row: int) -> tuple[Array, Array, Array]:
    below, above = control[:, row] - control[:, row - 1], control[:, row + 1] - control[:, row]
    return below, above, np.minimum(length(below), length(above)) > _SHORTEST_ARM


def _knuckled(knuckles: Array, t: float, aft: Array, fore: Array) -> Array:
    own = knuckles[np.abs(knuckles[:, 0] - t) < 1e-12]
    return np.asarray(((aft[:, None] < own[:, 2]) & (fore[:, None] > own[:, 1])).any(axis=1))
