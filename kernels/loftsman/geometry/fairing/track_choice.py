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

_MOST_FLAT_CHAINS = 8
_SAMPLES = 80
_BIASES = (0.0, 0.5, 1.5)
# Misses under this are as good as none.
_EXACT = 5e-5
# In the sum of log misses: one frame predicted some 1.6 times better.
_WORTHWHILE = 0.5


def fairest_tracks(along: Runs, frames: list[FrameCurve]) -> Tracks:
    """Knuckles are always followed. The edge of a flat is if that helps, or if it runs the whole length."""
    chains = find_chains(frames) + step_chains(along.x, frames)
    needed = [chain for chain in chains if chain.kind not in (FLAT_START, FLAT_END)]
    edges = [chain for chain in chains if chain not in needed and len(chain.girths) >= min(3, len(frames))]
    edges = sorted(edges, key=lambda chain: -len(chain.girths))[:_MOST_FLAT_CHAINS]
    edges = [_steadied(along, chain) for chain in edges]

    def tracks(chosen: set[int]) -> Tracks:
        return lay_tracks(along.x, frames, needed + [edges[k] for k in sorted(chosen)])

    def cost(chosen: set[int]) -> float:
        price = sum(-1 if len(edges[k].girths) == len(frames) else 1 for k in chosen)
        return _unfairness(along, frames, _samples(tracks(chosen))) + _WORTHWHILE * price

    if not edges:
        return tracks(set())
    starts = [set(), set(range(len(edges)))]
    costs = [cost(start) for start in starts]
    lowest, chosen = min(costs), starts[int(np.argmin(costs))]
    for k in reversed(range(len(edges))):
        if (trial := cost(chosen ^ {k})) < lowest:
            lowest, chosen = trial, chosen ^ {k}
    return tracks(chosen)


def fairest_spacings(along: Runs, frames: list[FrameCurve], tracks: Tracks) -> list[Spacing]:
    """For each strip, equal shares of girth unless counting the turn as well is clearly better."""
    shares, chosen = np.linspace(0, 1, _SAMPLES // 2), []
    for lower, upper in zip(tracks.girths, tracks.girths[1:]):
        spacings = [Spacing(frames, lower, upper, bias) for bias in _BIASES]
        costs = [_unfairness(along, frames, spacing.girths(shares)) for spacing in spacings]
        costs[0] -= 4 * _WORTHWHILE
        chosen.append(spacings[int(np.argmin(costs))])
    return chosen


def _samples(tracks: Tracks) -> Array:
    widths = np.diff(tracks.girths, axis=0).max(axis=1)
    counts = 2 + (_SAMPLES * widths / widths.sum()).astype(int)
    return np.array([subdivide(column, counts) for column in tracks.girths.T])


def _unfairness(along: Runs, frames: list[FrameCurve], girths: Array) -> float:
    """Logarithms, so that the few frames at the ends, which nothing predicts, do not decide for all."""
    points = np.array([frame(row) for frame, row in zip(frames, girths)])
    total = 0.0
    for i, misses in zip(*prediction_misses(along, points)):
        frame, predicted, nearest = frames[i], points[i] - misses, girths[i]
        for _ in range(2):
            nearest = nearest + dot(predicted - frame(nearest), frame.tangents(nearest))
        gaps = cross2(predicted - frame(nearest), frame.tangents(nearest))
        total += np.log(_EXACT + np.sqrt(gaps**2 @ np.gradient(girths[i]) / max(np.ptp(girths[i]), 1e-9)))
    return total


def _steadied(along: Runs, chain: Chain) -> Chain:
    """A curve leaves its tangent so gently that the place is found with some jitter."""
    part, girths = along.part(chain.frames), chain.girths[:, None, None]
    if len(girths) < 5:
        return chain
    no_normals = np.zeros_like(girths)
    jitter = frame_scatter(part, girths, no_normals)
    return replace(chain, girths=fair_lines(part, girths, no_normals, jitter, np.inf).values.ravel())
