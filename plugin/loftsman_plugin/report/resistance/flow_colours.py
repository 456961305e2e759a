"""The colour scales of pressure and wave height, which the pictures and the Rhino models share."""

from __future__ import annotations

import numpy as np
from matplotlib import colormaps

from loftsman._arrays import Array, length
from loftsman.resistance.results import Resistance

SCALE = colormaps["RdBu_r"]


def colours() -> Array:
    """Rows of red, green and blue, from the lowest value to the highest."""
    return SCALE(np.linspace(0, 1, 255), bytes=True)[:, :3]


def pressure_limit(run: Resistance) -> float:
    # By area, as the panels crowd where the pressure peaks.
    arms = run.outlines - run.outlines[:, :1]
    return _limit(run.pressures, length(np.cross(arms[:, :-1], arms[:, 1:]).sum(axis=1)), 0.97)


def height_limit(run: Resistance) -> float:
    heights = np.concatenate([grid[..., 2].ravel() for grid in run.waves]) - run.waterline
    return _limit(heights, np.ones(len(heights)), 0.99)


def _limit(values: Array, weights: Array, share: float) -> float:
    """The few peaks at the stem would leave all the rest pale."""
    sizes = np.abs(np.nan_to_num(values))
    order = np.argsort(sizes)
    return float(f"{np.interp(share * weights.sum(), np.cumsum(weights[order]), sizes[order]):.2g}") or 1.0
