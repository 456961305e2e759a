"""Steps in the hull's edges, as at the break of a forecastle or the heel of a skeg.

The lower level carries on as a track, so that the step disturbs no line that passes beside it.
"""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, running_sum
from loftsman.geometry.fairing.frame_curve import STEP, FrameCurve
from loftsman.geometry.fairing.tracks import Chain

# A step moves the edge this many times faster than the bays beside it do, and this many times farther round the
# girth than off it.
_CONTRAST = 4.0
# Of the taller frame's girth: the least and the greatest height of a step.
_LEAST_STEP = 0.04
_GREATEST_STEP = 0.9


def step_chains(x: Array, frames: list[FrameCurve]) -> list[Chain]:
    """A ledge for each step of either edge. It crosses the taller frames until the edge steps back, if it does."""
    return _ledges(x, frames, upper=False) + _ledges(x, frames, upper=True)


def _ledges(x: Array, frames: list[FrameCurve], upper: bool) -> list[Chain]:
    """The chains of the upper edge's steps, or of the lower edge's."""
    whole_girths = np.array([frame.girth for frame in frames])
    rises = _step_rises(x, frames, upper)
    levels = running_sum(rises)
    chains = []
    closing_bays = set()
    for bay in np.flatnonzero(rises):
        if bay in closing_bays:
            continue
        # The way to the taller frames: 1 is forward, and −1 is aft.
        onward = int(np.sign(rises[bay]))
        short_frame = bay if onward > 0 else bay + 1
        tall_frames = np.arange(short_frame + onward, len(x) if onward > 0 else -1, onward)
        # The ledge's girth from the edge, on each of them.
        depths = levels[tall_frames] - levels[short_frame]
        stepped_back = depths < abs(rises[bay]) / 2
        if stepped_back.any():
            # The ledge ends at that second step, and slopes so as to meet the edge beyond it.
            count = int(stepped_back.argmax())
            closing_bays.add(tall_frames[count] - 1 if onward > 0 else tall_frames[count])
            tall_frames = tall_frames[:count]
            depths = depths[:count] - np.linspace(0, depths[count], count)
        depths = np.minimum(depths, _GREATEST_STEP * whole_girths[tall_frames])
        girths = whole_girths[tall_frames] - depths if upper else depths
        chains.append(Chain(STEP, int(tall_frames.min()), girths[::onward]))
    return chains


def _step_rises(x: Array, frames: list[FrameCurve], upper: bool) -> Array:
    """For each bay, the girth by which the fore frame reaches beyond the aft one at this edge, or zero if no step."""
    rises = np.zeros(len(x) - 1)
    fore_gaps, aft_gaps = np.zeros_like(rises), np.zeros_like(rises)
    for bay, (aft, fore) in enumerate(zip(frames, frames[1:])):
        fore_overhang, fore_gaps[bay] = _overhang(fore, aft, upper)
        aft_overhang, aft_gaps[bay] = _overhang(aft, fore, upper)
        rises[bay] = max(fore_overhang, -aft_overhang, key=abs)

    rates = np.abs(rises) / np.diff(x)
    for bay, rise in enumerate(rises):
        taller, gap = (frames[bay + 1], fore_gaps[bay]) if rise > 0 else (frames[bay], aft_gaps[bay])
        rates_beside = np.append(rates[max(bay - 1, 0) : bay], rates[bay + 1 : bay + 2])
        sudden = len(rates_beside) and rates[bay] > _CONTRAST * rates_beside.max()
        # A raked stem also shortens the frames, but moves them inboard as it does.
        in_line = _CONTRAST * gap < abs(rise)
        likely_height = _LEAST_STEP * taller.girth < abs(rise) < _GREATEST_STEP * taller.girth
        if not (sudden and in_line and likely_height):
            rises[bay] = 0
    return rises


def _overhang(tall: FrameCurve, short: FrameCurve, upper: bool) -> tuple[float, float]:
    """The girth by which one frame reaches beyond the other's end, and how far that end lies off it, in metres."""
    end = short(np.array([short.girth if upper else 0.0]))
    (girth,), (gap,) = tall.locate(end)
    return float(tall.girth - girth if upper else girth), gap
