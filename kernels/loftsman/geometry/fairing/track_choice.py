"""Choosing which features the surface follows, by how well the frames then predict one another."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loftsman._arrays import Array, cross2, dot, subdivide
from loftsman.geometry.fairing.frame_curve import FLAT_END, FLAT_START, FrameCurve
from loftsman.geometry.fairing.lengthwise import Runs, fair_lines, frame_scatter, prediction_misses
from loftsman.geometry.fairing.spacing import Spacing
from loftsman.geometry.fairing.steps import step_chains
from loftsman.geometry.fairing.tracks import Chain, Tracks, find_chains, lay_tracks

# The edge of a flat is tried only if it is on so many frames. Each costs a trial, so only so many of the longest are.
_SHORTEST_FLAT_CHAIN = 3
_MOST_FLAT_CHAINS = 8
# A chain's jitter can be measured only on so many frames or more.
_SHORTEST_TO_SMOOTH = 5
# About so many points of each frame are compared, and half as many for one strip.
_SAMPLES = 80
# The values of a `Spacing`'s bias that are tried. The first gives equal shares of girth.
_BIASES = (0.0, 0.5, 1.5)
# In metres. Misses under this are as good as none.
_EXACT = 5e-5
# What one more track must gain in the sum of log misses: one frame predicted some 1.6 times better.
_WORTHWHILE = 0.5
# What a biased spacing must gain, in the same measure.
_WORTH_A_BIAS = 4 * _WORTHWHILE


def fairest_tracks(along: Runs, frames: list[FrameCurve]) -> Tracks:
    """Knuckles and ledges are always followed. The edge of a flat is if that helps, or if it runs the whole length."""
    chains = find_chains(frames) + step_chains(along.x, frames)
    needed = [chain for chain in chains if chain.kind not in (FLAT_START, FLAT_END)]
    shortest = min(_SHORTEST_FLAT_CHAIN, len(frames))
    flat_edges = [chain for chain in chains if chain not in needed and len(chain.girths) >= shortest]
    flat_edges.sort(key=lambda chain: -len(chain.girths))
    optional = [_smooth_chain(along, chain) for chain in flat_edges[:_MOST_FLAT_CHAINS]]

    def tracks_with(chosen: set[int]) -> Tracks:
        return lay_tracks(along.x, frames, needed + [optional[index] for index in sorted(chosen)])

    def cost_with(chosen: set[int]) -> float:
        # A chain of the whole length is favoured as much as a shorter one is charged.
        price = sum(-1 if len(optional[index].girths) == len(frames) else 1 for index in chosen)
        return _unfairness(along, frames, _sample_girths(tracks_with(chosen))) + _WORTHWHILE * price

    if not optional:
        return tracks_with(set())
    # Begin with none or with all, whichever is better. Then try adding or removing each, from the shortest.
    starts = [set(), set(range(len(optional)))]
    costs = [cost_with(start) for start in starts]
    lowest_cost = min(costs)
    best = starts[int(np.argmin(costs))]
    for index in reversed(range(len(optional))):
        trial = best ^ {index}
        trial_cost = cost_with(trial)
        if trial_cost < lowest_cost:
            best, lowest_cost = trial, trial_cost
    return tracks_with(best)


def fairest_spacings(along: Runs, frames: list[FrameCurve], tracks: Tracks) -> list[Spacing]:
    """For each strip, equal shares of girth unless counting the turn as well is clearly better."""
    shares = np.linspace(0, 1, _SAMPLES // 2)
    chosen = []
    for lower, upper in zip(tracks.girths, tracks.girths[1:]):
        spacings = [Spacing(frames, lower, upper, bias) for bias in _BIASES]
        costs = [_unfairness(along, frames, spacing.girths(shares)) for spacing in spacings]
        costs[0] -= _WORTH_A_BIAS
        chosen.append(spacings[int(np.argmin(costs))])
    return chosen


def _sample_girths(tracks: Tracks) -> Array:
    """(frames, samples) girths at equal shares of each strip. A wider strip gets more."""
    counts = 2 + (_SAMPLES * tracks.widths / tracks.widths.sum()).astype(int)
    return np.array([subdivide(on_frame, counts) for on_frame in tracks.girths.T])


def _unfairness(along: Runs, frames: list[FrameCurve], girths: Array) -> float:
    """How badly each frame is predicted by its neighbours, when lines join these (frames, samples) girths.

    It is a sum of logarithms, so that the few frames at the ends, which nothing predicts, do not decide for all.
    """
    points = np.array([frame(on_frame) for frame, on_frame in zip(frames, girths)])
    total = 0.0
    for index, misses in zip(*prediction_misses(along, points)):
        frame = frames[index]
        predicted = points[index] - misses
        # A miss along the frame does no harm, so slide to the girth that is nearest to each prediction.
        nearest = girths[index]
        for _ in range(2):
            nearest = nearest + dot(predicted - frame(nearest), frame.tangents(nearest))
        gaps = cross2(predicted - frame(nearest), frame.tangents(nearest))
        mean_square = gaps**2 @ np.gradient(girths[index]) / max(np.ptp(girths[index]), 1e-9)
        total += np.log(_EXACT + np.sqrt(mean_square))
    return total


def _smooth_chain(along: Runs, chain: Chain) -> Chain:
    """Fair the edge of a flat. A curve leaves its tangent so gently that the place is found with some jitter."""
    if len(chain.girths) < _SHORTEST_TO_SMOOTH:
        return chain
    part = along.part(chain.frames)
    girths = chain.girths[:, None, None]
    no_normals = np.zeros_like(girths)
    jitter = frame_scatter(part, girths, no_normals)
    return replace(chain, girths=fair_lines(part, girths, no_normals, jitter, np.inf).values.ravel())
