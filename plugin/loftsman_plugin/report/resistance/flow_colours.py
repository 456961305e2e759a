"""The colour scales of pressure and wave height, which the pictures and the Rhino models share."""

from __future__ import annotations

import numpy as np
from matplotlib import colormaps

from loftsman._arrays import Array, length
from loftsman.resistance.results import Resistance

SCALE = colormaps["RdBu_r"]
# A scale covers these shares of the hull's area and of the water's points. Peaks at the stem would leave the rest pale.
_HULL_COVERED = 0.97
_WATER_COVERED = 0.99


def colours() -> Array:
    """Rows of red, green and blue, from the lowest value to the highest."""
    return SCALE(np.linspace(0, 1, 255), bytes=True)[:, :3]


def pressure_limit(run: Resistance) -> float:
    """The pressure coefficient at the top of the scale."""
    # By area, as the panels crowd where the pressure peaks.
    arms = run.outlines - run.outlines[:, :1]
    return _limit(run.pressures, length(np.cross(arms[:, :-1], arms[:, 1:]).sum(axis=1)), _HULL_COVERED)


def height_limit(run: Resistance) -> float:
    """The wave height at the top of the scale, in metres."""
    heights = np.concatenate([grid[..., 2].ravel() for grid in run.waves]) - run.waterline
    return _limit(heights, np.ones(len(heights)), _WATER_COVERED)


def _limit(values: Array, weights: Array, share: float) -> float:
    """The size that this share of the weighted values is under, to two figures; or 1 if that is zero."""
    sizes = np.abs(np.nan_to_num(values))
    order = np.argsort(sizes)
    limit = np.interp(share * weights.sum(), np.cumsum(weights[order]), sizes[order])
    return float(f"{limit:.2g}") or 1.0
