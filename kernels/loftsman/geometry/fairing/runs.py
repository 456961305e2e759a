"""Finding the parallel body, and the folds across the hull such as the foot of a barge's rake."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, dot, length, runs
from loftsman.geometry.fairing.lengthwise import Runs

_SLIGHTEST_FOLD = np.radians(1.5)
# A fold turns this many times more than the frames beside it.
_CONTRAST = 6.0
# One-sided slope at a parallel body's end over the next bay's chord slope: 0 for a tangent shoulder,
# 1/2 for a crest between two like frames, 1 for a fold.
_CREST, _FOLD = 0.3, 0.72


def find_runs(x: Array, points: Array, normals: Array, same: Array, noise: float, strips: Array) -> tuple[Runs, Array]:
    """The hull's runs, and for each frame which lines are folded there, from (frames, lines, 2) points.

    `same` marks the bays whose two frames are copies, and `strips` numbers each line's band between knuckles.
    """
    parallel = same | _same_but_for_scatter(points, normals, noise)
    slopes = np.diff(points, axis=0) / np.diff(x)[:, None, None]
    across, full = _turns(slopes, normals)
    floor = _SLIGHTEST_FOLD + 15 * noise / np.minimum(np.diff(x)[:-1], np.diff(x)[1:])
    edges = ~normals[1:-1].any(axis=-1)
    members = strips[:, None] == np.arange(strips.max() + 1)
    turning = (across > 1e-3).astype(int) @ members
    folds = np.pad(_isolated(x, across, floor).astype(int) @ members >= np.maximum(2, 0.1 * turning), ((1, 1), (0, 0)))
    corners = np.pad((_isolated(x, full, floor) & edges).any(axis=1), 1)
    for start, stop in runs(parallel):
        ends = [(start, -1), (stop, 1)]
        ratios = [_shoulder(x, slopes, normals, parallel, frame, onward) for frame, onward in ends]
        even = 0 < start < len(x) - 2 and np.diff(x)[start] < 1.5 * np.diff(x)[[start - 1, start + 1]].max()
        if stop - start == 1 and even and all(ratio is None or _CREST < ratio < _FOLD for ratio in ratios):
            parallel[start] = False
            continue
        folds[start : stop + 1] = corners[start + 1 : stop] = False
        for (frame, _), ratio in zip(ends, ratios):
            if ratio is None or ratio > _FOLD:
                folds[frame] = (across[frame - 1] > floor[frame - 1]) @ members
    return Runs(x, parallel, folds.any(axis=1) | corners), folds[:, strips]


def line_corners(x: Array, points: Array) -> Array:
    """The frames at which a line of (frames, 1, 2) points turns a corner."""
    turns = _turns(np.diff(points, axis=0) / np.diff(x)[:, None, None], np.zeros_like(points))[1]
    return np.pad(_isolated(x, turns, np.full(len(turns), _SLIGHTEST_FOLD)).any(axis=1), 1)


def fold_between_frames(x: Array, points: Array, normals: Array, noise: float) -> tuple[int, float] | None:
    """A bay in which two straight runs of frames meet, and the share of it at which they do."""
    if len(x) < 6:
        return None
    across = _turns(np.diff(points, axis=0) / np.diff(x)[:, None, None], normals)[0]
    turns = across.max(axis=1)
    floor = 15 * noise / np.diff(x).min() + 1e-4
    for i in range(1, len(turns) - 2):
        pair, beside = turns[i : i + 2], turns[[i - 1, i + 2]].max()
        if pair.sum() > 2 * _SLIGHTEST_FOLD and pair.min() > max(floor, 20 * beside):
            aft, own, fore = (
                dot(points[k + 1] - points[k], normals[i + 1]) / (x[k + 1] - x[k]) for k in (i, i + 1, i + 2)
            )
            share = float((fore - own) @ (fore - aft) / max((fore - aft) @ (fore - aft), 1e-30))
            miss = np.abs(share * aft + (1 - share) * fore - own).max()
            if 0.01 < share < 0.99 and miss < 0.02 * np.abs(fore - aft).max() + floor:
                return i + 1, share
    return None


def _turns(slopes: Array, normals: Array) -> tuple[Array, Array]:
    """At each inner frame, each line's turn out of the surface, and its whole turn."""
    aft, fore = (np.arctan(dot(side, normals[1:-1])) for side in (slopes[:-1], slopes[1:]))
    return np.abs(fore - aft), length(np.diff(np.arctan(slopes), axis=0))


def _isolated(x: Array, turns: Array, floor: Array) -> Array:
    if len(turns) < 2:
        return np.zeros(turns.shape, dtype=bool)
    # Neither the turn nor the curvature alone will do where the spacing changes.
    standing = np.ones(turns.shape, dtype=bool)
    for measure in (turns, turns / (x[2:] - x[:-2])[:, None]):
        padded = np.concatenate([2 * measure[1:2], measure, 2 * measure[-2:-1]])
        standing &= measure > _CONTRAST * np.maximum(padded[:-2], padded[2:])
    return standing & (turns > floor[:, None])


def _shoulder(x: Array, slopes: Array, normals: Array, parallel: Array, frame: int, onward: int) -> float | None:
    """None if there is only one bay beyond the frame to judge by."""
    near = frame if onward > 0 else frame - 1
    far = near + onward
    if not 0 <= near < len(slopes):
        return 0.0
    if not 0 <= far < len(slopes):
        return None
    if parallel[far]:
        return 1.0
    first, second = dot(slopes[near], normals[frame]), dot(slopes[far], normals[frame])
    bays = np.diff(x)
    at_frame = first - (second - first) * bays[near] / (bays[near] + bays[far])
    return float(at_frame @ first / max(first @ first, 1e-30))


def _same_but_for_scatter(points: Array, normals: Array, noise: float) -> Array:
    def spread(vectors: Array, frames: slice) -> Array:
        """Root mean square for each frame; an edge may not wander either."""
        edges = length(vectors[:, [0, -1]]).max(axis=1) / 3
        return np.maximum(np.sqrt((dot(vectors, normals[frames]) ** 2).mean(axis=1)), edges)

    same = np.zeros(len(points) - 1, dtype=bool)
    for start, stop in runs(spread(np.diff(points, axis=0), slice(1, None)) < 2.5 * noise):
        while stop - start >= 4:
            frames = slice(start, stop + 1)
            misses = spread(points[frames] - np.median(points[frames], axis=0), frames)
            if max(misses[0], misses[-1]) < 1.3 * noise and misses.max() < 2 * noise:
                same[start:stop] = True
                break
            start, stop = (start + 1, stop) if misses[0] > misses[-1] else (start, stop - 1)
    return same
