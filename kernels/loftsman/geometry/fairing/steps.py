"""Steps in the hull's edges, as at the break of a forecastle or the heel of a skeg.

The lower level carries on as a track, so that the step disturbs no line that passes beside it.
"""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, running_sum
from loftsman.geometry.fairing.frame_curve import STEP, FrameCurve
from loftsman.geometry.fairing.tracks import Chain

# A step moves the edge this many times faster than the bays beside it do.
_CONTRAST = 4.0


def step_chains(x: Array, frames: list[FrameCurve]) -> list[Chain]:
    totals = np.array([frame.girth for frame in frames])
    chains = []
    for upper in (False, True):
        rises = _rises(x, frames, upper)
        levels = running_sum(rises)
        done = set()
        for bay in np.flatnonzero(rises):
            if bay in done:
                continue
            onward = int(np.sign(rises[bay]))
            low, height = bay + (onward < 0), abs(rises[bay])
            raised = np.arange(low + onward, len(x) if onward > 0 else -1, onward)
            depths = levels[raised] - levels[low]
            if (depths < height / 2).any():
                count = int((depths < height / 2).argmax())
                done.add(raised[count] - (onward > 0))
                raised, depths = raised[:count], depths[:count] - np.linspace(0, depths[count], count)
            depths = np.minimum(depths, 0.9 * totals[raised])
            girths = totals[raised] - depths if upper else depths
            chains.append(Chain(STEP, int(raised.min()), girths[::onward]))
    return chains


def _rises(x: Array, frames: list[FrameCurve], upper: bool) -> Array:
    """For each bay, how far the fore frame reaches beyond the aft one at this edge, or zero if it is no step."""
    ends = [frame(np.array([frame.girth * upper])) for frame in frames]
    gaps = np.zeros((len(x) - 1, 2))

    def overhang(tall: int, short: int) -> float:
        (girth,), (gap,) = frames[tall].locate(ends[short])
        gaps[min(tall, short), int(tall > short)] = gap
        return float(frames[tall].girth - girth if upper else girth)

    rises = np.array([max(overhang(i + 1, i), -overhang(i, i + 1), key=abs) for i in range(len(x) - 1)])
    rates = np.abs(rises) / np.diff(x)
    for i, rise in enumerate(rises):
        beside = np.append(rates[max(i - 1, 0) : i], rates[i + 1 : i + 2])
        girth = frames[i + (rise > 0)].girth
        sudden = len(beside) and rates[i] > _CONTRAST * beside.max()
        # A raked stem also shortens the frames, but moves them inboard as it does.
        in_line = _CONTRAST * gaps[i, int(rise > 0)] < abs(rise)
        if not (sudden and in_line and 0.04 * girth < abs(rise) < 0.9 * girth):
            rises[i] = 0
    return rises
